using Microsoft.Win32.SafeHandles;

namespace Aniso.Formats.Common;

/// <summary>Room on disk for a reader whose decoded data does not fit in memory. The file is created by the first write.</summary>
/// <param name="options">The folder, and the token that stops the writing.</param>
/// <param name="length">The most that the file will hold.</param>
internal sealed class TemporaryFile(ReadOptions options, long length) : IDisposable
{
    private FileStream? file;
    private SafeFileHandle? handle;

    // On Linux /tmp often lives in memory, and /var/tmp does not.
    private static string DefaultFolder =>
        OperatingSystem.IsLinux() && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("TMPDIR")) && Directory.Exists("/var/tmp")
            ? "/var/tmp"
            : Path.GetTempPath();

    private string Folder => options.ScratchFolder ?? DefaultFolder;

    /// <summary>Refuses a file that will be filled whole and cannot fit, before any of the work.</summary>
    public void CheckRoom()
    {
        if (DiskSpace.GetFree(Folder) is long free && free < length)
            throw Refusal($"{DiskSpace.Format(free)} are free");
    }

    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        options.CancellationToken.ThrowIfCancellationRequested();
        try
        {
            RandomAccess.Write(handle ??= (file = Create()).SafeFileHandle, bytes, offset);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            throw Refusal("this folder is full or cannot be written", error);
        }
    }

    public void Read(long offset, Span<byte> bytes)
    {
        if (RandomAccess.Read(handle!, bytes, offset) != bytes.Length)
            throw new IOException($"{Folder}: A working file could not be read back.");
    }

    public void Dispose() => file?.Dispose();

    private FileStream Create()
    {
        string name = Path.Join(Folder, $".aniso-{Guid.NewGuid():n}.tmp");
        var settings = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, Share = FileShare.None };
        if (OperatingSystem.IsWindows())
        {
            settings.Options = FileOptions.DeleteOnClose;
            return new FileStream(name, settings);
        }

        // The folder may be shared with other users. Without a name the file goes away even if the process is killed.
        settings.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var created = new FileStream(name, settings);
        File.Delete(name);
        return created;
    }

    private IOException Refusal(string cause, Exception? error = null)
    {
        string remedy = options.ScratchFolder is not null ? "Choose another scratch folder"
            : $"Set {(OperatingSystem.IsWindows() ? "TMP" : "TMPDIR")} to another folder";
        return new($"{Folder}: Reading needs {DiskSpace.Format(length)} of disk for a working file, and {cause}. {remedy}.", error);
    }
}
