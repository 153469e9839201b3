using System.Buffers.Binary;
using Aniso.Formats.Codecs;

namespace Aniso.Formats.Hdf5;

/// <summary>The filters that a dataset's chunks went through, undone last to first.</summary>
internal sealed class FilterPipeline
{
    private const int MostFilters = 8, FirstPlugin = 256;
    private const int Deflate = 1, ByteShuffle = 2, Fletcher32 = 3, Szip = 4, NBit = 5, ScaledOffsets = 6;
    private const int Bzip2Plugin = 307, LzfPlugin = 32000, BloscPlugin = 32001, Lz4Plugin = 32004, BitShufflePlugin = 32008;
    private const int ZfpPlugin = 32013, ZstdPlugin = 32015, Blosc2Plugin = 32026;

    private readonly List<Decoder> decoders = [];
    private readonly byte[][] buffers;
    private int fixedBytes;

    public FilterPipeline(Fields? fields, int sampleSize)
    {
        (int version, int count) = (fields?.Byte() ?? 0, fields?.Byte() ?? 0);
        if (count > MostFilters)
            throw Hdf5File.Unsupported($"more than {MostFilters} filters");
        fields?.Skip(version == 1 ? 6 : 0);
        for (int i = 0; i < count; i++)
        {
            int id = fields!.UInt16(), nameBytes = version == 1 || id >= FirstPlugin ? fields.UInt16() : 0;
            int length = fields.Skip(2).UInt16();
            Fields values = fields.Skip(nameBytes).Take(version == 1 ? Fields.PadTo8(4 * length) : 4 * length);
            decoders.Add(Choose(id, [.. Enumerable.Range(0, length).Select(_ => (int)values.UInt32())], sampleSize));
        }

        buffers = [.. decoders.Select(_ => Array.Empty<byte>())];
    }

    private delegate ArraySegment<byte> Decoder(ArraySegment<byte> input, int limit, ref byte[] buffer);

    /// <summary>The most that a chunk may take between filters, since data that does not compress grows.</summary>
    public static int Bound(int chunkBytes) => chunkBytes + chunkBytes / 4 + 4096;

    public long GetBufferBytes(int chunkBytes) => decoders.Count == 0 ? 0 : (decoders.Count + 1L) * Bound(chunkBytes) + fixedBytes;

    /// <summary>Valid until the next call. Damage is an <see cref="InvalidDataException"/> with a clause about the chunk.</summary>
    public ArraySegment<byte> Decode(ArraySegment<byte> bytes, uint skipped, int chunkBytes)
    {
        for (int i = decoders.Count - 1; i >= 0; i--)
        {
            if ((skipped >> i & 1) == 0)
                bytes = decoders[i](bytes, Bound(chunkBytes), ref buffers[i]);
        }

        return bytes;
    }

    private static ArraySegment<byte> Unshuffle(ArraySegment<byte> input, int size, ref byte[] buffer)
    {
        ArraySegment<byte> output = ReusedBuffer.Reserve(ref buffer, input.Count);
        Shuffle.UndoBytes(input, output, size);
        return output;
    }

    private static ArraySegment<byte> RemoveChecksum(ArraySegment<byte> input, int limit, ref byte[] buffer)
    {
        if (input.Count >= 4)
        {
            // Before version 1.6.3 the bytes of each half were swapped.
            uint stated = BinaryPrimitives.ReadUInt32LittleEndian(input[^4..]), sum = Checksums.Fletcher32(input[..^4]);
            if (stated == sum || stated == uint.RotateLeft(BinaryPrimitives.ReverseEndianness(sum), 16))
                return input[..^4];
        }

        throw new InvalidDataException("its checksum is wrong");
    }

    private Decoder Choose(int id, int[] values, int sampleSize)
    {
        fixedBytes += id == Bzip2Plugin ? Bzip2.DecoderBytes : 0;
        return id switch
        {
            Deflate => Compressors.Zlib,
            ByteShuffle => (ArraySegment<byte> input, int _, ref byte[] buffer) => Unshuffle(input, sampleSize, ref buffer),
            Fletcher32 => RemoveChecksum,
            ScaledOffsets => new ScaleOffset(values, sampleSize).Decode,
            Bzip2Plugin => Compressors.Bzip2,
            LzfPlugin => Plugins.Lzf,
            BloscPlugin => Blosc.Decode,
            Lz4Plugin => Plugins.Lz4,
            ZstdPlugin => Compressors.Zstd,
            BitShufflePlugin => (ArraySegment<byte> input, int limit, ref byte[] buffer) =>
                Plugins.BitShuffle(input, limit, ref buffer, sampleSize, values.ElementAtOrDefault(3), values.ElementAtOrDefault(4)),
            _ => throw Hdf5File.Unsupported(
                "the filter " + id switch
                {
                    Szip => "szip",
                    NBit => "n-bit",
                    ZfpPlugin => "ZFP",
                    Blosc2Plugin => "Blosc 2",
                    _ => $"numbered {id}",
                },
                "Convert it: h5repack -f NONE IN OUT"),
        };
    }
}
