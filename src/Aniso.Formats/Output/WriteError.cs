namespace Aniso.Formats.Output;

/// <summary>Words the system's errors for the user. Its own messages name the hidden working file, which means nothing to them.</summary>
internal static class WriteError
{
    // .NET reports a file that outgrows its file system, or the process's limit, as an argument out of range.
    public static bool IsFromSystem(Exception error) => error is IOException or UnauthorizedAccessException
        || (error is ArgumentOutOfRangeException && error.Message.Contains("file length", StringComparison.OrdinalIgnoreCase));

    public static IOException For(string path, Exception error) => new($"{path}: Cannot be written: " + error switch
    {
        DirectoryNotFoundException => "its folder does not exist.",
        UnauthorizedAccessException => "permission denied.",
        _ when BusyFiles.IsBusy(error) => "another program has it open. Close it there, or choose another name.",
        ArgumentOutOfRangeException => "it is larger than a file may be there.",
        _ => error.Message.Split(" : '")[0].TrimEnd('.') + ".",
    }, error);

    public static void Guard(string path, Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (IsFromSystem(error))
        {
            throw For(path, error);
        }
    }
}
