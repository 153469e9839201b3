using System.Buffers.Binary;
using System.IO.Compression;
using Aniso.Formats.Streams;
using K4os.Compression.LZ4;
using ZstdSharp;

namespace Aniso.Formats.Codecs;

/// <summary>Decompresses whole chunks and Blosc's streams, never past a limit. No buffer is larger than its input could fill.</summary>
internal static class Compressors
{
    private const long Lz4Ratio = 256, ZstdRatio = 1 << 15;

    [ThreadStatic]
    private static Decompressor? zstd;

    public static InvalidDataException TooLong() => new("it holds more data than the metadata says");

    public static InvalidDataException Damaged(string codec, Exception? cause = null) => new($"its {codec} data does not decode", cause);

    public static ArraySegment<byte> Gzip(ArraySegment<byte> input, int limit, ref byte[] buffer)
    {
        ArraySegment<byte> output = Reserve(ref buffer, limit, input.Count * Deflate.LargestRatio);
        using var stream = new GZipStream(new MemoryStream(input.Array!, input.Offset, input.Count), CompressionMode.Decompress);
        int length = Inflate(stream, output, "gzip");

        // GZipStream does not report data that is cut short, so the length is checked against the trailer.
        bool whole = input.Count >= 18 && BinaryPrimitives.ReadInt32LittleEndian(input[^4..]) == length;
        return whole ? output[..length] : throw Damaged("gzip");
    }

    public static ArraySegment<byte> Zlib(ArraySegment<byte> input, int limit, ref byte[] buffer)
    {
        ArraySegment<byte> output = Reserve(ref buffer, limit, input.Count * Deflate.LargestRatio);
        return output[..Zlib(input, output)];
    }

    public static int Zlib(ArraySegment<byte> input, Span<byte> output)
    {
        var source = new EndlessStream(new MemoryStream(input.Array!, input.Offset, input.Count));
        using var stream = new ZLibStream(source, CompressionMode.Decompress);
        return Inflate(stream, output, "zlib");
    }

    public static ArraySegment<byte> Zstd(ArraySegment<byte> input, int limit, ref byte[] buffer)
    {
        try
        {
            long stated = long.CreateSaturating(Decompressor.GetDecompressedSize(input.AsSpan()));
            ArraySegment<byte> output = Reserve(ref buffer, limit, Math.Min(stated, input.Count * ZstdRatio));
            return output[..Zstd(input, output)];
        }
        catch (ZstdException error)
        {
            throw Damaged("zstd", error);
        }
    }

    public static int Zstd(ReadOnlySpan<byte> input, Span<byte> output)
    {
        try
        {
            return (zstd ??= new Decompressor()).TryUnwrap(input, output, out int length) ? length : throw TooLong();
        }
        catch (ZstdException error)
        {
            throw Damaged("zstd", error);
        }
    }

    public static ArraySegment<byte> Bzip2(ArraySegment<byte> input, int limit, ref byte[] buffer)
    {
        ArraySegment<byte> output = Reserve(ref buffer, limit, input.Count * Codecs.Bzip2.LargestRatio);
        using Stream stream = Codecs.Bzip2.Open(new MemoryStream(input.Array!, input.Offset, input.Count));
        return output[..Inflate(stream, output, "bzip2")];
    }

    public static ArraySegment<byte> Lzma(ArraySegment<byte> input, int limit, ref byte[] buffer)
    {
        ArraySegment<byte> output = Reserve(ref buffer, limit, input.Count * Codecs.Lzma.LargestRatio);
        using Stream stream = Codecs.Lzma.Open(new MemoryStream(input.Array!, input.Offset, input.Count), output.Count);
        return output[..Inflate(stream, output, "LZMA")];
    }

    /// <summary>The framing of numcodecs: the decoded length, then one block.</summary>
    public static ArraySegment<byte> Lz4(ArraySegment<byte> input, int limit, ref byte[] buffer)
    {
        if (!BinaryPrimitives.TryReadUInt32LittleEndian(input, out uint length))
            throw Damaged("lz4");
        ArraySegment<byte> output = length <= limit ? Reserve(ref buffer, (int)length, input.Count * Lz4Ratio) : throw TooLong();
        return Lz4(input[4..], output) == length ? output : throw Damaged("lz4");
    }

    /// <summary>The decoded length; negative for damaged data.</summary>
    public static int Lz4(ReadOnlySpan<byte> input, Span<byte> output) => LZ4Codec.Decode(input, output);

    private static ArraySegment<byte> Reserve(ref byte[] buffer, int limit, long possible) =>
        ReusedBuffer.Reserve(ref buffer, (int)Math.Min(limit, possible));

    private static int Inflate(Stream stream, Span<byte> output, string codec)
    {
        try
        {
            int length = stream.ReadAtLeast(output, output.Length, throwOnEndOfStream: false);
            if (stream.ReadByte() < 0)
                return length;
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw Damaged(codec, error);
        }

        throw TooLong();
    }
}
