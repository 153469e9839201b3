using Microsoft.Win32.SafeHandles;

namespace Aniso.Formats.Common;

/// <summary>Room on disk for a reader whose decoded data does not fit in memory.</summary>
internal static class TemporaryFile
{
    // On Linux /tmp often lives in memory, and /var/tmp does not.
    public static string Folder =>
        OperatingSystem.IsLinux() && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("TMPDIR")) && Directory.Exists("/var/tmp")
            ? "/var/tmp"
            : Path.GetTempPath();

    public static SafeFileHandle Create()
    {
        string name = Path.Join(Folder, $"aniso-{Guid.NewGuid():n}.tmp");
        SafeFileHandle handle = File.OpenHandle(name, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, FileOptions.DeleteOnClose);

        // Without a name the file goes away even if the process is killed.
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(handle, UnixFileMode.UserRead | UnixFileMode.UserWrite);
            File.Delete(name);
        }

        return handle;
    }
}
