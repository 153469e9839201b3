using Aniso.Formats.Codecs;
using Microsoft.Win32.SafeHandles;

namespace Aniso.Formats.Streams;

/// <summary>An open file that is read by position, so that any number of cursors can share it.</summary>
internal sealed class InputFile : IDisposable
{
    private readonly SafeFileHandle handle;

    public InputFile(string path)
    {
        Path = path;
        try
        {
            handle = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException($"{path}: Cannot be read: permission denied.", error);
        }

        Length = RandomAccess.GetLength(handle);
    }

    public string Path { get; }

    public long Length { get; }

    /// <summary>Fills the buffer, or as much of it as the file holds.</summary>
    public int Read(long offset, Span<byte> buffer)
    {
        int done = 0;
        while (done < buffer.Length && offset < Length && RandomAccess.Read(handle, buffer[done..], offset + done) is > 0 and int count)
            done += count;
        return done;
    }

    public void ReadExactly(long offset, Span<byte> buffer)
    {
        if (Read(offset, buffer) < buffer.Length)
            throw Truncated();
    }

    public bool HasGzipAt(long offset) => GetCompressionAt(offset) == DataEncoding.Gzip;

    /// <summary>Gzip or bzip2 where their signature stands, else raw.</summary>
    public DataEncoding GetCompressionAt(long offset)
    {
        Span<byte> magic = stackalloc byte[4];
        magic = magic[..Read(offset, magic)];
        return Inflater.IsGzip(magic) ? DataEncoding.Gzip : Bzip2.HasSignature(magic) ? DataEncoding.Bzip2 : DataEncoding.Raw;
    }

    /// <summary>A run of the file's bytes, by default to its end.</summary>
    public SegmentStream OpenAt(long offset, long? length = null) =>
        new(ReadExactly, offset, length ?? Math.Max(0, Length - offset), reverseBits: false);

    public ImageFormatException Truncated(string detail = "it ends before all of its data") =>
        new(Path, $"The file is truncated: {detail}. Copy or export it again.");

    public void Dispose() => handle.Dispose();
}
