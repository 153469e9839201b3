namespace Aniso.Engine;

/// <summary>Room on disks, and working files. Aniso.Formats compiles this file too.</summary>
internal static class Disk
{
    /// <summary>On Linux /tmp often lives in memory, and /var/tmp does not.</summary>
    public static string DefaultScratchFolder =>
        OperatingSystem.IsLinux() && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("TMPDIR")) && Directory.Exists("/var/tmp")
            ? "/var/tmp"
            : Path.GetTempPath();

    /// <summary>The bytes that this user may still write; null where the system does not say.</summary>
    public static long? GetFree(string folder) => Measure(folder)?.Free;

    /// <summary>The kind of file system, such as ext4 or nfs; null where the system does not say.</summary>
    public static string? GetFileSystem(string folder) => Ask(folder, drive => drive.DriveFormat);

    /// <summary>.NET does not tell a folder's device, but two disks hardly ever have the same size and nearly the same room.</summary>
    public static bool AreSame(string folder, string other) =>
        Measure(folder) is { } a && Measure(other) is { } b && a.Size == b.Size && Math.Abs(a.Free - b.Free) <= a.Size / 1000;

    /// <summary>A file that no other user can read, and that disappears with its handle even if the process is killed.</summary>
    /// <param name="folder">Where it takes its room.</param>
    /// <param name="unlink">Lets tests stand in for the file system.</param>
    public static FileStream CreateWorkingFile(string folder, Action<string>? unlink = null)
    {
        string name = Path.Join(folder, $".aniso-{Guid.NewGuid():n}.tmp");
        var settings = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, Share = FileShare.None };
        if (!OperatingSystem.IsWindows())
        {
            settings.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            var created = new FileStream(name, settings);
            try
            {
                (unlink ?? File.Delete)(name);
                created.SetLength(0);
                return created;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // Some shared folders cannot delete an open file, or lose it then. There it keeps a name, and outlives a killed process.
                created.Dispose();
                File.Delete(name);
            }
        }

        settings.Options = FileOptions.DeleteOnClose;
        return new FileStream(name, settings);
    }

    // Some network and user-space file systems report zero for everything.
    private static (long Size, long Free)? Measure(string folder) =>
        Ask<(long, long)?>(folder, drive => drive.TotalSize > 0 ? (drive.TotalSize, drive.AvailableFreeSpace) : null);

    private static T? Ask<T>(string folder, Func<DriveInfo, T> question)
    {
        try
        {
            return question(new DriveInfo(Path.GetFullPath(folder)));
        }
        catch (Exception error) when (error is ArgumentException or IOException or UnauthorizedAccessException)
        {
            // On Windows a network share has no drive.
            return default;
        }
    }
}
