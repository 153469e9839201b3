using System.Buffers.Binary;
using Aniso.Formats.Streams;
using SharpCompress.Compressors.LZMA;

namespace Aniso.Formats.Codecs;

/// <summary>
/// Decodes LZMA in its several wrappings, with the errors of a <see cref="PackageStream"/>. Each takes the most bytes that are expected,
/// because no dictionary needs to be larger than they are, whatever the header asks for.
/// </summary>
internal static class Lzma
{
    /// <summary>The most that LZMA can expand: a match of 273 bytes for a third of a bit.</summary>
    public const long LargestRatio = 8192;

    // The strongest preset of xz takes a quarter of this.
    private const int LargestDictionary = 256 << 20, SmallestDictionary = 4096;

    /// <summary>An upper estimate of what a decoder holds.</summary>
    public static long GetDecoderBytes(long most) => Math.Min(2 * most, LargestDictionary) + (1 << 18);

    /// <summary>An .xz stream, or the older .lzma: five bytes of properties, the length, and the data.</summary>
    public static Stream Open(Stream stored, long most) => new PackageStream(() =>
    {
        byte[] head = new byte[XzStream.HeaderBytes];
        stored.ReadExactly(head);
        if (XzStream.HasSignature(head))
            return new XzStream(stored, head, most);
        byte[] header = [.. head, 0];
        stored.ReadExactly(header.AsSpan(head.Length));
        long length = BinaryPrimitives.ReadInt64LittleEndian(header.AsSpan(5));
        return length >= -1 ? Start(stored, header[..5], length, most) : throw new InvalidDataException("The length is damaged.");
    });

    /// <summary>A member of a zip archive: a version, the length of the properties, the properties, and the data.</summary>
    public static Stream OpenZipped(Stream stored, long length) => new PackageStream(() =>
    {
        byte[] header = new byte[9];
        stored.ReadExactly(header);
        return header is [_, _, 5, 0, ..] ? Start(stored, header[4..], length, length) : throw new InvalidDataException("No LZMA header.");
    });

    /// <summary>The LZMA2 data of one xz block. It reads no byte beyond that.</summary>
    public static Stream OpenVersion2(Stream stored, byte dictionaryCode, long most)
    {
        static long SizeOf(int code) => (2L | (code & 1L)) << (code / 2 + 11);
        if (dictionaryCode > 40)
            throw new InvalidDataException("The size of the dictionary is damaged.");
        long needed = Dictionary(SizeOf(dictionaryCode), most);
        byte code = 0;
        while (SizeOf(code) < needed)
            code++;
        return new LzmaStream([code], stored, -1, -1, null, isLzma2: true);
    }

    private static LzmaStream Start(Stream stored, byte[] properties, long length, long most)
    {
        Span<byte> size = properties.AsSpan(1);
        BinaryPrimitives.WriteInt32LittleEndian(size, Dictionary(BinaryPrimitives.ReadUInt32LittleEndian(size), most));
        return new LzmaStream(properties, new EndlessStream(stored), -1, length);
    }

    private static int Dictionary(long stated, long most) => Math.Min(stated, most) is <= LargestDictionary and long size
        ? (int)Math.Max(size, SmallestDictionary)
        : throw new InvalidDataException($"The dictionary takes more than {LargestDictionary >> 20} MB.");
}
