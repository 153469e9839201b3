using System.Buffers.Binary;
using System.Text;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Hdf5;

/// <summary>
/// An open HDF5 file: its superblock, and its structures by address. Damage and what is not read are an
/// <see cref="InvalidDataException"/> in whole sentences.
/// </summary>
internal sealed class Hdf5File
{
    public const int ChecksumBytes = 4;

    private const int LargestStructure = 64 << 20, LargestSuperblock = 128, FirstUserBlock = 512;

    private readonly InputFile input;

    // Addresses count from the superblock, which may follow a block of the user's, as in MATLAB's files.
    private readonly long start;

    public Hdf5File(InputFile input)
    {
        this.input = input;
        byte[] head = new byte[LargestSuperblock];
        start = FindSuperblock(input) ?? throw new InvalidDataException("This is not an HDF5 file: it lacks the signature.");
        Fields fields = new Fields(this, new(head, 0, input.Read(start, head))).Skip(Signature.Length);
        int version = fields.Byte();
        if (version > 3)
            throw Unsupported($"a superblock of version {version}");
        (AddressBytes, LengthBytes) = (fields.Skip(version < 2 ? 4 : 0).Byte(), fields.Byte());
        Require(AddressBytes is 2 or 4 or 8 && LengthBytes is 2 or 4 or 8, "its superblock gives no possible width of addresses");
        long first = fields.Skip(version switch { 0 => 9, 1 => 13, _ => 1 }).Address(), end = fields.Skip(AddressBytes).Address();
        Root = fields.Skip(version < 2 ? AddressBytes + LengthBytes : 0).Address();
        if (version >= 2)
            ReadChecked(0, Signature.Length + 4 + 4 * AddressBytes);
        if (end - first > input.Length - start)
            throw input.Truncated($"it has {input.Length} of its {end - first + start} bytes");
    }

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A];

    public int AddressBytes { get; }

    public int LengthBytes { get; }

    /// <summary>The address of the root group's header.</summary>
    public long Root { get; }

    public static bool HasSignature(ReadOnlySpan<byte> head)
    {
        int at = 0;
        while (at < head.Length && !head[at..].StartsWith(Signature))
            at = Math.Max(FirstUserBlock, 2 * at);
        return at < head.Length;
    }

    public static long? FindSuperblock(InputFile input)
    {
        Span<byte> head = stackalloc byte[Signature.Length];
        for (long at = 0; input.Read(at, head) == head.Length; at = Math.Max(FirstUserBlock, 2 * at))
        {
            if (head.SequenceEqual(Signature))
                return at;
        }

        return null;
    }

    public static void Require(bool holds, string otherwise)
    {
        if (!holds)
            throw Damaged(otherwise);
    }

    public static InvalidDataException Damaged(string clause) => new($"The file is damaged: {clause}. Copy or export it again.");

    public static InvalidDataException Unsupported(string what, string remedy = "Save the array again with h5py, compressed by gzip.") =>
        new($"It uses {what}, which Aniso does not read. {remedy}");

    /// <summary>The offset in the file of a run of bytes, which must lie within it.</summary>
    public long Locate(long address, long length) => address >= 0 && length >= 0 && address <= input.Length - start - length
        ? start + address
        : throw Damaged("it points past its own end");

    public void Read(long address, Span<byte> bytes) => input.ReadExactly(Locate(address, bytes.Length), bytes);

    public byte[] ReadBytes(long address, long length)
    {
        Locate(address, length);
        Require(length <= LargestStructure, $"a part of its metadata takes over {LargestStructure >> 20} MB");
        byte[] bytes = new byte[length];
        Read(address, bytes);
        return bytes;
    }

    /// <summary>The fields of a structure, after its signature if it has one.</summary>
    public Fields Read(long address, long length, string signature = "") => After(signature, ReadBytes(address, length));

    /// <summary>The same for a structure whose checksum follows its <paramref name="length"/>.</summary>
    public Fields ReadChecked(long address, long length, string signature = "")
    {
        Locate(address, length);
        ArraySegment<byte> bytes = ReadBytes(address, length + ChecksumBytes);
        uint stated = BinaryPrimitives.ReadUInt32LittleEndian(bytes[^ChecksumBytes..]);
        Require(Checksums.Lookup3(bytes[..^ChecksumBytes]) == stated, "a checksum of its metadata is wrong");
        return After(signature, bytes[..^ChecksumBytes]);
    }

    private Fields After(string signature, ArraySegment<byte> bytes)
    {
        var fields = new Fields(this, bytes);
        return Ascii.Equals(fields.Bytes(signature.Length), signature) ? fields : throw Damaged($"a {signature} block is missing");
    }
}
