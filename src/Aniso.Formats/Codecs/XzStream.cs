using System.Buffers.Binary;
using System.Security.Cryptography;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Codecs;

/// <summary>
/// The .xz container around LZMA2: blocks, each with its filters and check, then an index. The package's own reader of it verifies no
/// check, and lacks the delta filter that libtiff always writes.
/// </summary>
internal sealed class XzStream : ForwardStream
{
    public const int HeaderBytes = 12;

    private const int NoCheck = 0, Crc32Check = 1, Crc64Check = 4, Sha256Check = 10, DeltaFilter = 3, Lzma2Filter = 0x21;

    private readonly Input input;
    private readonly long most;
    private readonly int check;
    private readonly IncrementalHash? sha256;
    private readonly byte[] history = new byte[256];
    private Stream? block;
    private long blocks, decoded;
    private ulong crc;
    private int distance;
    private byte cursor;

    /// <param name="stored">What follows the header.</param>
    /// <param name="header">The first <see cref="HeaderBytes"/>.</param>
    /// <param name="most">The most bytes that are expected.</param>
    public XzStream(Stream stored, ReadOnlySpan<byte> header, long most)
    {
        (input, this.most, check) = (new Input(stored), most, header[7]);
        Require(header[6] == 0 && check is NoCheck or Crc32Check or Crc64Check or Sha256Check && EndsInCrc(header[6..]));
        sha256 = check == Sha256Check ? IncrementalHash.CreateHash(HashAlgorithmName.SHA256) : null;
    }

    public static bool HasSignature(ReadOnlySpan<byte> head) => head is [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0, ..];

    public override int Read(Span<byte> buffer)
    {
        while (block is not null || StartBlock())
        {
            Span<byte> bytes = buffer[..block!.Read(buffer)];
            if (bytes.IsEmpty)
            {
                EndBlock();
                continue;
            }

            for (int i = 0; distance > 0 && i < bytes.Length; i++, cursor++)
                history[cursor] = bytes[i] += history[(byte)(cursor - distance)];
            if (check is Crc32Check or Crc64Check)
                crc = (check == Crc32Check ? Crc.Of32Bits : Crc.Of64Bits).Compute(bytes, crc);
            sha256?.AppendData(bytes);
            decoded += bytes.Length;
            return bytes.Length;
        }

        return 0;
    }

    protected override void Dispose(bool disposing)
    {
        block?.Dispose();
        sha256?.Dispose();
        base.Dispose(disposing);
    }

    private static void Require(bool holds)
    {
        if (!holds)
            throw new InvalidDataException("The xz data is damaged.");
    }

    private static bool EndsInCrc(ReadOnlySpan<byte> bytes) =>
        Crc.Of32Bits.Compute(bytes[..^4]) == BinaryPrimitives.ReadUInt32LittleEndian(bytes[^4..]);

    /// <summary>Seven bits to a byte, the lowest first.</summary>
    private static long ReadNumber(Stream from)
    {
        long value = 0;
        for (int shift = 0, next = 0x80; next >= 0x80; shift += 7)
        {
            Require((next = from.ReadByte()) >= 0 && shift < 63);
            value |= (next & 0x7FL) << shift;
        }

        return value;
    }

    private bool StartBlock()
    {
        int words = input.ReadByte();
        if (words == 0)
        {
            ReadIndex();
            return false;
        }

        byte[] header = new byte[4 * words + 4];
        header[0] = (byte)words;
        input.ReadExactly(header.AsSpan(1));
        Require(EndsInCrc(header));
        var fields = new MemoryStream(header, 2, header.Length - 6);
        for (int optionalSize = 0x40; optionalSize <= 0x80; optionalSize <<= 1)
        {
            if ((header[1] & optionalSize) != 0)
                ReadNumber(fields);
        }

        int filters = (header[1] & 3) + 1;
        distance = filters == 2 ? ReadFilter(fields, DeltaFilter) + 1 : 0;
        block = Lzma.OpenVersion2(input, ReadFilter(fields, Lzma2Filter), most);
        Array.Clear(history);
        (crc, blocks) = (0, blocks + 1);
        return true;
    }

    private static byte ReadFilter(Stream fields, int expected) => ReadNumber(fields) == expected && ReadNumber(fields) == 1
        ? (byte)fields.ReadByte()
        : throw new InvalidDataException("The xz data has a filter other than delta and LZMA2.");

    private void EndBlock()
    {
        block!.Dispose();
        block = null;
        SkipPadding();
        Span<byte> stated = stackalloc byte[32];
        stated.Clear();
        input.ReadExactly(stated[..(check switch { NoCheck => 0, Crc32Check => 4, Crc64Check => 8, _ => 32 })]);
        Require(sha256 is null ? BinaryPrimitives.ReadUInt64LittleEndian(stated) == crc : stated.SequenceEqual(sha256.GetHashAndReset()));
    }

    // The index repeats the lengths of the blocks, which shows whether any was lost.
    private void ReadIndex()
    {
        Require(ReadNumber(input) == blocks);
        for (; blocks > 0; blocks--)
        {
            ReadNumber(input);
            decoded -= ReadNumber(input);
        }

        SkipPadding();
        Span<byte> end = stackalloc byte[4 + HeaderBytes];
        input.ReadExactly(end);
        Require(decoded == 0 && end.EndsWith("YZ"u8));
    }

    private void SkipPadding()
    {
        while (input.Count % 4 != 0)
            Require(input.ReadByte() == 0);
    }

    /// <summary>Counts the bytes, since the parts of a stream are padded to multiples of four. Its end is an error.</summary>
    private sealed class Input(Stream stored) : ForwardStream
    {
        private readonly EndlessStream inner = new(stored);

        public long Count { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            inner.ReadExactly(buffer);
            Count += buffer.Length;
            return buffer.Length;
        }

        public override int ReadByte()
        {
            Count++;
            return inner.ReadByte();
        }
    }
}
