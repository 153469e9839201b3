using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Aniso.Engine;

/// <summary>A working file of floats. It disappears with its handle, even if the process is killed. Threads may use it at once.</summary>
internal sealed class ScratchFile : IDisposable
{
    // A span of bytes must be shorter than 2 GB.
    private const int Piece = 1 << 26;

    private readonly string folder;
    private readonly FileStream file;
    private readonly SafeFileHandle handle;

    public ScratchFile(string folder)
    {
        this.folder = folder;
        try
        {
            file = Disk.CreateWorkingFile(folder);
            handle = file.SafeFileHandle;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new AnisoException($"{folder}: Working files cannot be created there. Choose another scratch folder.", error);
        }
    }

    public static string FolderOf(Job job) => job.Resources.ScratchFolder ?? Disk.DefaultScratchFolder;

    /// <summary>A new file that ends with the job at the latest.</summary>
    public static ScratchFile For(Job job) => job.Own(new ScratchFile(FolderOf(job)));

    /// <summary>Refuses working files that would not fit beside what the sinks have yet to write.</summary>
    public static void CheckSpace(string folder, long bytes, List<ImageSink> sinks)
    {
        new ScratchFile(folder).Dispose();
        long results = sinks.Sum(sink => sink.GetDiskBytes(folder));
        if (Disk.GetFree(folder) is long free && free - results < bytes)
        {
            throw new AnisoException($"{folder}: The job needs {ByteSize.Format(bytes + results)} of disk for working files" +
                $"{(results > 0 ? " and results" : "")}, and {ByteSize.Format(free)} are free. " +
                "Choose another scratch folder, or allow more memory.", new IOException("The disk is too full."));
        }
    }

    public void Read(long position, Ptr floats, long count)
    {
        for (long done = 0; done < count; done += Piece)
        {
            Span<byte> bytes = MemoryMarshal.AsBytes((floats + (nint)done).Span((int)Math.Min(Piece, count - done)));
            for (long offset = (position + done) * sizeof(float); !bytes.IsEmpty;)
            {
                int read = RandomAccess.Read(handle, bytes, offset);
                if (read == 0)
                    throw new AnisoException($"{folder}: A working file ended early.");
                bytes = bytes[read..];
                offset += read;
            }
        }
    }

    public void Write(long position, Ptr floats, long count)
    {
        try
        {
            for (long done = 0; done < count; done += Piece)
            {
                Span<float> piece = (floats + (nint)done).Span((int)Math.Min(Piece, count - done));
                RandomAccess.Write(handle, MemoryMarshal.AsBytes(piece), (position + done) * sizeof(float));
            }
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            throw new AnisoException($"{folder}: A working file cannot grow; the disk may be full. Choose another scratch folder.", error);
        }
    }

    public void Dispose() => file.Dispose();
}
