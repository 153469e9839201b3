using System.Buffers;
using System.Buffers.Binary;
using ZstdSharp;

namespace Aniso.Formats.Codecs;

/// <summary>The Blosc 1 frame: a header, the offset of each block, and shuffled blocks as one or several compressed streams.</summary>
internal static class Blosc
{
    private const int HeaderBytes = 16, Version = 2;
    private const int ByteShuffled = 1, Uncompressed = 2, BitShuffled = 4, Unsplit = 16;
    private const int BloscLzCode = 0, Lz4Code = 1, SnappyCode = 2, ZlibCode = 3, ZstdCode = 4;

    /// <summary>A block's offset and its stream's length follow the header.</summary>
    private const int SingleStreamStart = HeaderBytes + 8;

    public static int GetMaxFrameBytes(int length) => SingleStreamStart + Compressor.GetCompressBound(length);

    public static ArraySegment<byte> Decode(ArraySegment<byte> frame, int limit, ref byte[] buffer)
    {
        if (frame.Count < HeaderBytes || ReadLength(frame, 12) > frame.Count)
            throw new InvalidDataException("it is shorter than its blosc header says");
        int flags = frame[2], typeSize = frame[3], length = ReadLength(frame, 4), blockSize = Math.Min(length, ReadLength(frame, 8));
        if (frame[0] > Version)
            throw new InvalidDataException("it is no Blosc 1 frame");
        if (length > limit)
            throw Compressors.TooLong();
        if ((flags & Uncompressed) != 0)
            return frame.Count - HeaderBytes >= length ? frame.Slice(HeaderBytes, length) : throw Damaged();
        if (blockSize == 0 || typeSize == 0 || length >> 15 > frame.Count)
            throw Damaged();

        ArraySegment<byte> output = ReusedBuffer.Reserve(ref buffer, length);
        bool byBytes = (flags & ByteShuffled) != 0 && typeSize > 1, byBits = !byBytes && (flags & BitShuffled) != 0;
        byte[] shuffled = byBytes || byBits ? ArrayPool<byte>.Shared.Rent(blockSize) : [];
        for (int done = 0, entry = HeaderBytes; done < length; done += Math.Min(blockSize, length - done), entry += 4)
        {
            Span<byte> block = output.AsSpan(done, Math.Min(blockSize, length - done));
            Span<byte> target = byBytes || byBits ? shuffled.AsSpan(0, block.Length) : block;

            // A full block may have a stream for each byte of the type. Old frames lack the flag, so the sizes decide too.
            bool split = (flags & Unsplit) == 0 && block.Length == blockSize && typeSize <= 16 && blockSize / typeSize >= 128;
            DecodeStreams(frame, ReadLength(frame, entry), split ? typeSize : 1, flags >> 5, target);
            if (byBytes)
                Shuffle.UndoBytes(target, block, typeSize);
            else if (byBits)
                Shuffle.UndoBits(target, block, typeSize);
        }

        ArrayPool<byte>.Shared.Return(shuffled);
        return output;
    }

    /// <summary>Writes one byte-shuffled block with zstd, and returns the length of the frame.</summary>
    public static int Encode(ReadOnlySpan<byte> data, int typeSize, Compressor zstd, Span<byte> shuffled, Span<byte> frame)
    {
        Shuffle.Bytes(data, shuffled, typeSize);
        int packed = zstd.Wrap(shuffled, frame[SingleStreamStart..]), length = SingleStreamStart + packed;
        int flags = ZstdCode << 5 | Unsplit | ByteShuffled;
        if (length < HeaderBytes + data.Length)
        {
            BinaryPrimitives.WriteInt32LittleEndian(frame[HeaderBytes..], HeaderBytes + 4);
            BinaryPrimitives.WriteInt32LittleEndian(frame[(HeaderBytes + 4)..], packed);
        }
        else
        {
            data.CopyTo(frame[HeaderBytes..]);
            (flags, length) = (flags | Uncompressed, HeaderBytes + data.Length);
        }

        (frame[0], frame[1], frame[2], frame[3]) = (Version, 1, (byte)flags, (byte)typeSize);
        BinaryPrimitives.WriteInt32LittleEndian(frame[4..], data.Length);
        BinaryPrimitives.WriteInt32LittleEndian(frame[8..], data.Length);
        BinaryPrimitives.WriteInt32LittleEndian(frame[12..], length);
        return length;
    }

    private static void DecodeStreams(ArraySegment<byte> frame, int at, int streams, int code, Span<byte> block)
    {
        int each = block.Length % streams == 0 ? block.Length / streams : throw Damaged();
        for (int i = 0; i < streams; i++)
        {
            int packed = ReadLength(frame, at);
            ArraySegment<byte> input = packed <= frame.Count - at - 4 ? frame.Slice(at + 4, packed) : throw Damaged();
            Span<byte> output = block.Slice(i * each, each);
            at += 4 + packed;
            if (packed == each)
                input.AsSpan().CopyTo(output);
            else if (Decompress(code, input, output) != each)
                throw Damaged();
        }
    }

    private static int Decompress(int code, ArraySegment<byte> input, Span<byte> output) => code switch
    {
        BloscLzCode => BloscLz.Decode(input, output),
        Lz4Code => Compressors.Lz4(input, output),
        ZlibCode => Compressors.Zlib(input, output),
        ZstdCode => Compressors.Zstd(input, output),
        SnappyCode => throw new InvalidDataException("it uses snappy, and Aniso reads blosc only with lz4, zstd, zlib or blosclz"),
        _ => throw Damaged(),
    };

    private static int ReadLength(ReadOnlySpan<byte> frame, int at) =>
        at <= frame.Length - 4 && BinaryPrimitives.ReadInt32LittleEndian(frame[at..]) is >= 0 and int length ? length : throw Damaged();

    private static InvalidDataException Damaged() => Compressors.Damaged("blosc");
}
