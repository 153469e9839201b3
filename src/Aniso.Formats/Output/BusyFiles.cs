namespace Aniso.Formats.Output;

/// <summary>Windows does not rename what a program has open, and virus scanners and indexers open every new file for a moment.</summary>
internal static class BusyFiles
{
    private const int AccessDenied = unchecked((int)0x80070005), SharingViolation = unchecked((int)0x80070020);

    // The pauses double, and add up to two and a half seconds.
    private const int FirstPause = 10, LastPause = 1280;

    /// <summary>Whether it is how Windows refuses a file that is open. Elsewhere an IOException holds a small error number.</summary>
    public static bool IsBusy(Exception error) => error is IOException { HResult: SharingViolation or AccessDenied };

    public static void Retry(Action rename, Action<int>? sleep = null)
    {
        for (int pause = FirstPause; ; pause *= 2)
        {
            try
            {
                rename();
                return;
            }
            catch (Exception error) when (
                pause <= LastPause && (IsBusy(error) || (OperatingSystem.IsWindows() && error is UnauthorizedAccessException)))
            {
                (sleep ?? Thread.Sleep)(pause);
            }
        }
    }
}
