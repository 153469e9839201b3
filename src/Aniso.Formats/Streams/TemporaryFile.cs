using Microsoft.Win32.SafeHandles;

namespace Aniso.Formats.Streams;

/// <summary>Room on disk for a reader whose decoded data does not fit in memory. The file is created by the first write.</summary>
/// <param name="options">The folder, and the token that stops the writing.</param>
/// <param name="length">The most that the file will hold.</param>
internal sealed class TemporaryFile(ReadOptions options, long length) : IDisposable
{
    private FileStream? file;
    private SafeFileHandle? handle;

    private string Folder => options.ScratchFolder ?? Disk.DefaultScratchFolder;

    /// <summary>Refuses a file that will be filled whole and cannot fit, before any of the work.</summary>
    public void CheckRoom()
    {
        if (Disk.GetFree(Folder) is long free && free < length)
            throw Refusal($"{ByteSize.Format(free)} are free");
    }

    /// <summary>Whether the disk has room for so many files of this length, as far as the system tells.</summary>
    public bool Fits(int times) => !(Disk.GetFree(Folder) / times < length);

    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        options.CancellationToken.ThrowIfCancellationRequested();
        try
        {
            RandomAccess.Write(handle ??= (file = Disk.CreateWorkingFile(Folder)).SafeFileHandle, bytes, offset);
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

    private IOException Refusal(string cause, Exception? error = null)
    {
        string remedy = options.ScratchFolder is not null ? "Choose another scratch folder"
            : $"Set {(OperatingSystem.IsWindows() ? "TMP" : "TMPDIR")} to another folder";
        return new($"{Folder}: Reading needs {ByteSize.Format(length)} of disk for a working file, and {cause}. {remedy}.", error);
    }
}
