using System.Numerics;

namespace Aniso.Formats.Hdf5;

/// <summary>
/// The heap for many links or attributes. Its space is a table of blocks whose rows double in size; a block that is too large to hold
/// objects directly is such a table again.
/// </summary>
internal sealed class FractalHeap
{
    private readonly Hdf5File file;
    private readonly long width, firstSize, largestDirect, root;
    private readonly int rootRows, offsetBytes, lengthBytes;
    private readonly bool checksBlocks;
    private readonly Dictionary<long, Fields> blocks = [];

    public FractalHeap(Hdf5File file, long address)
    {
        this.file = file;
        if (file.Read(address, 9, "FRHP").Skip(3).UInt16() != 0)
            throw Hdf5File.Unsupported("a compressed list of names");
        Fields header = file.ReadChecked(address, 22 + 12 * file.LengthBytes + 3 * file.AddressBytes).Skip(9);
        checksBlocks = (header.Byte() & 2) != 0;
        long largestObject = header.UInt32();
        width = header.Skip(10 * file.LengthBytes + 2 * file.AddressBytes).UInt16();
        (firstSize, largestDirect, offsetBytes) = (header.Length(), header.Length(), (header.UInt16() + 7) / 8);
        (root, rootRows) = (header.Skip(2).Address(), header.UInt16());
        Hdf5File.Require(
            width > 0 && firstSize > 0 && largestDirect >= firstSize && largestDirect <= int.MaxValue && rootRows < 64,
            "a heap has impossible sizes");
        lengthBytes = Math.Min((Log2(largestDirect) + 7) / 8, Fields.WidthOf(largestObject));
    }

    private int PrefixBytes => 5 + file.AddressBytes + offsetBytes;

    /// <summary>The object with an ID; null for one that is kept outside the table, as an attribute of many kilobytes is.</summary>
    public Fields? Find(Fields id)
    {
        if (id.Byte() >> 4 != 0)
            return null;
        (long offset, long length) = (id.Number(offsetBytes), id.Number(lengthBytes));
        (long address, long size) = (root, firstSize);
        for (int rows = rootRows; rows > 0;)
        {
            Fields table = ReadTable(address, rows);
            int row = 0;
            for (size = firstSize; offset / width >= size; size *= ++row > 1 ? 2 : 1)
                offset -= width * size;
            address = table.Skip((row * width + offset / size) * file.AddressBytes).Address();
            offset %= size;
            int inner = size <= largestDirect ? 0 : Log2(size) - Log2(firstSize * width) + 1;
            rows = inner < rows ? inner : throw Hdf5File.Damaged("a heap runs in a circle");
        }

        return ReadDirect(address, size).Skip(offset).Take(length);
    }

    private static int Log2(long value) => BitOperations.Log2((ulong)value);

    private Fields ReadTable(long address, int rows)
    {
        if (!blocks.TryGetValue(address, out Fields? table))
            blocks[address] = table = file.ReadChecked(address, PrefixBytes + rows * width * file.AddressBytes, "FHIB");
        return table.Copy().Skip(PrefixBytes - 4);
    }

    private Fields ReadDirect(long address, long size)
    {
        if (blocks.TryGetValue(address, out Fields? known))
            return known.Copy();
        byte[] bytes = file.ReadBytes(address, size);
        var block = new Fields(file, bytes);
        if (checksBlocks)
        {
            // The checksum covers the whole block, with zeros in its own place.
            long stated = block.Copy().Skip(PrefixBytes).UInt32();
            Array.Clear(bytes, PrefixBytes, Hdf5File.ChecksumBytes);
            Hdf5File.Require(Checksums.Lookup3(bytes) == stated, "a checksum of its metadata is wrong");
        }

        return (blocks[address] = block).Copy();
    }
}
