using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Aniso.Formats.Codecs;

namespace Aniso.Formats.Hdf5;

/// <summary>The registered filters that have a framing of their own: h5py's LZF, and the LZ4 and bitshuffle of X-ray detectors.</summary>
internal static class Plugins
{
    private const int HeaderBytes = 12;
    private const long LzfRatio = 88, Lz4Ratio = 256, ZstdRatio = 1 << 15;

    /// <summary>A control byte starts either up to 32 literal bytes, or a copy of up to 264 bytes from up to 8192 back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ArraySegment<byte> Lzf(ArraySegment<byte> stored, int limit, ref byte[] buffer)
    {
        ArraySegment<byte> reserved = ReusedBuffer.Reserve(ref buffer, (int)Math.Min(limit, stored.Count * LzfRatio));
        Span<byte> input = stored, output = reserved;
        int done = 0;
        for (int at = 0; at < input.Length;)
        {
            int control = input[at++], length = control >> 5, following = length == 0 ? control + 1 : length == 7 ? 2 : 1;
            if (following > input.Length - at)
                throw Compressors.Damaged("LZF");
            if (length == 0)
            {
                done += input.Slice(at, following).TryCopyTo(output[done..]) ? following : throw Compressors.TooLong();
                at += following;
                continue;
            }

            length += 2 + (length == 7 ? input[at++] : 0);
            int distance = ((control & 31) << 8 | input[at++]) + 1;
            if (distance > done || length > output.Length - done)
                throw Compressors.Damaged("LZF");
            for (int end = done + length; done < end; done++)
                output[done] = output[done - distance];
        }

        return reserved[..done];
    }

    /// <summary>Blocks, each after its length. One that would not shrink is stored as it is.</summary>
    public static ArraySegment<byte> Lz4(ArraySegment<byte> input, int limit, ref byte[] buffer)
    {
        (int total, int blockBytes) = ReadHeader(ref input, limit, Lz4Ratio, "lz4");
        ArraySegment<byte> output = ReusedBuffer.Reserve(ref buffer, total);
        for (Span<byte> rest = output; !rest.IsEmpty; rest = rest[Math.Min(blockBytes, rest.Length)..])
        {
            Span<byte> block = rest[..Math.Min(blockBytes, rest.Length)], packed = TakeBlock(ref input, "lz4");
            if (packed.Length == block.Length)
                packed.CopyTo(block);
            else if (Compressors.Lz4(packed, block) != block.Length)
                throw Compressors.Damaged("lz4");
        }

        return output;
    }

    /// <summary>Blocks of samples with their bits transposed, each compressed or not. A rest of under eight is plain.</summary>
    public static ArraySegment<byte> BitShuffle(
        ArraySegment<byte> input, int limit, ref byte[] buffer, int size, int blockLength, int compression)
    {
        const string Name = "bitshuffle";
        const int None = 0, WithLz4 = 2, WithZstd = 3, UsualBlockBytes = 8192;
        (int total, int blockBytes) = compression switch
        {
            None => (input.Count, blockLength == 0 ? UsualBlockBytes : int.CreateSaturating((long)blockLength * size)),
            WithLz4 or WithZstd => ReadHeader(ref input, limit, ZstdRatio, Name),
            _ => throw Compressors.Damaged(Name),
        };
        if (blockBytes <= 0 || blockBytes % (8 * size) != 0)
            throw Compressors.Damaged(Name);
        Span<byte> rest = ReusedBuffer.Reserve(ref buffer, total);
        byte[] unpacked = ArrayPool<byte>.Shared.Rent(Math.Min(blockBytes, total));
        for (int length; (length = Math.Min(blockBytes, rest.Length - rest.Length % (8 * size))) > 0; rest = rest[length..])
        {
            Span<byte> shuffled = compression == None ? input[..length] : unpacked.AsSpan(0, length);
            if (compression == None)
                input = input[length..];
            else if (Unpack(TakeBlock(ref input, Name), shuffled) != length)
                throw Compressors.Damaged(Name);
            Shuffle.UndoBits(shuffled, rest, size);
        }

        ArrayPool<byte>.Shared.Return(unpacked);
        (input.Count >= rest.Length ? input.AsSpan(0, rest.Length) : throw Compressors.Damaged(Name)).CopyTo(rest);
        return new ArraySegment<byte>(buffer, 0, total);

        int Unpack(Span<byte> packed, Span<byte> block) =>
            compression == WithLz4 ? Compressors.Lz4(packed, block) : Compressors.Zstd(packed, block);
    }

    private static (int Total, int BlockBytes) ReadHeader(ref ArraySegment<byte> input, int limit, long ratio, string codec)
    {
        if (input.Count < HeaderBytes)
            throw Compressors.Damaged(codec);
        (long total, int blockBytes) = (BinaryPrimitives.ReadInt64BigEndian(input), BinaryPrimitives.ReadInt32BigEndian(input[8..]));
        if (total < 0 || total > Math.Min(limit, input.Count * ratio) || blockBytes <= 0)
            throw Compressors.Damaged(codec);
        input = input[HeaderBytes..];
        return ((int)total, blockBytes);
    }

    private static Span<byte> TakeBlock(ref ArraySegment<byte> input, string codec)
    {
        if (!BinaryPrimitives.TryReadInt32BigEndian(input, out int length) || length < 0 || length > input.Count - 4)
            throw Compressors.Damaged(codec);
        Span<byte> block = input.AsSpan(4, length);
        input = input[(4 + length)..];
        return block;
    }
}
