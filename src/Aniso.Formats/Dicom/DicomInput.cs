using System.IO.Compression;
using Aniso.Formats.Codecs;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Dicom;

/// <summary>The bytes of a file, front to back. Once <see cref="Inflate"/> is called, positions count inflated bytes.</summary>
internal sealed class DicomInput : IDisposable
{
    private readonly FileStream file;
    private readonly long length;
    private Stream stream;
    private byte[] discarded = [];

    public DicomInput(string path)
    {
        try
        {
            stream = file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize: 8192);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException($"{path}: Cannot be read: permission denied.", error);
        }

        length = file.Length;
    }

    public long Position { get; private set; }

    /// <summary>Where in the file the deflated data starts; null if there is none.</summary>
    public long? DeflateStart { get; private set; }

    /// <summary>The position past which deflated data counts as expanding beyond what its header explains.</summary>
    public long InflateLimit { get; set; } = 256 << 20;

    public static InvalidDataException Truncated() => new("The file is cut short. Copy or export it again.");

    public static InvalidDataException Damaged(string cause) => new($"The file is damaged: {cause}. Copy or export it again.");

    /// <summary>Whether so many more bytes could follow.</summary>
    public bool MayHold(double count) => Position + count <= (DeflateStart is null ? length : (double)length * Deflate.LargestRatio);

    public void Inflate(long start)
    {
        if (stream != file)
            stream.Dispose();
        (file.Position, DeflateStart, Position) = (start, start, 0);
        stream = new BufferedStream(new DeflateStream(new EndlessStream(file), CompressionMode.Decompress, leaveOpen: true));
    }

    /// <summary>Fills the buffer unless the data ends, and returns how much was read.</summary>
    public int ReadSome(Span<byte> buffer)
    {
        CheckLimit(Position + buffer.Length);
        try
        {
            int count = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
            Position += count;
            DecodedTally.Add(DeflateStart is null ? 0 : count);
            return count;
        }
        catch (EndOfStreamException)
        {
            throw Truncated();
        }
        catch (InvalidDataException)
        {
            throw Damaged("its deflated data does not decode");
        }
    }

    public void Read(Span<byte> buffer)
    {
        if (ReadSome(buffer) < buffer.Length)
            throw Truncated();
    }

    public void Skip(long count) => Seek(Position + count);

    public void Seek(long position)
    {
        if (!MayHold(position - Position))
            throw Truncated();
        if (DeflateStart is not { } start)
        {
            Position = file.Position = position;
            return;
        }

        CheckLimit(position);
        if (position < Position)
            Inflate(start);
        if (discarded.Length == 0)
            discarded = new byte[1 << 16];
        while (Position < position)
            Read(discarded.AsSpan(0, (int)Math.Min(discarded.Length, position - Position)));
    }

    /// <summary>Reads deflated data to its end, which shows whether it is whole.</summary>
    public void Drain()
    {
        Span<byte> rest = stackalloc byte[256];
        for (int count = 1; DeflateStart is not null && count > 0;)
            count = ReadSome(rest);
    }

    public void Dispose()
    {
        stream.Dispose();
        file.Dispose();
    }

    private void CheckLimit(long position)
    {
        if (DeflateStart is not null && position > InflateLimit)
            throw Damaged("its deflated data expands far past what its header describes");
    }
}
