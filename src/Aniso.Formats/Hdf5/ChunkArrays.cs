using System.Numerics;

namespace Aniso.Formats.Hdf5;

/// <summary>
/// Walks the two arrays that index chunks since HDF5 1.10. They give an entry for each number whose block has been written. A large block
/// is cut into pages, each with a checksum, and a bitmap tells which pages exist.
/// </summary>
internal static class ChunkArrays
{
    /// <summary>The index of a dataset that cannot grow without limit: one block.</summary>
    public static IEnumerable<(long Number, Fields Entry)> ReadFixed(Hdf5File file, long address)
    {
        Fields header = file.ReadChecked(address, 8 + file.LengthBytes + file.AddressBytes, "FAHD").Skip(2);
        (int entryBytes, int pageBits, long count, long block) = (header.Byte(), header.Byte(), header.Length(), header.Address());
        Hdf5File.Require(entryBytes > 0 && pageBits < 32 && count is >= 0 and < 1L << 48, "an index has impossible sizes");
        var entries = new Entries(file, entryBytes, 1L << pageBits);
        int prefixBytes = 6 + file.AddressBytes;
        if (block == Fields.Undefined)
            return [];
        if (entries.CountPages(count) is not (> 0 and long pages))
            return entries.ReadBlock(block, prefixBytes, "FADB", 0, count);
        long bitmapBytes = (pages + 7) / 8;
        ArraySegment<byte> bitmap = file.ReadChecked(block, prefixBytes + bitmapBytes, "FADB").Skip(prefixBytes - 4).Bytes(bitmapBytes);
        return entries.ReadPages(block + prefixBytes + bitmapBytes + Hdf5File.ChecksumBytes, bitmap, 0, 0, count);
    }

    /// <summary>
    /// The index of a dataset with one unlimited axis. A few entries lie in its first block. Then follow tiers of blocks, in which the
    /// number of blocks and their length double by turns. The first block points to those of the low tiers, and to a list for each other.
    /// </summary>
    public static IEnumerable<(long Number, Fields Entry)> ReadExtensible(Hdf5File file, long address)
    {
        Fields header = file.ReadChecked(address, 12 + 6 * file.LengthBytes + file.AddressBytes, "EAHD").Skip(2);
        (int entryBytes, int numberBits, int inline) = (header.Byte(), header.Byte(), header.Byte());
        (int shortestBlock, int shortestList, int pageBits) = (header.Byte(), header.Byte(), header.Byte());
        long root = header.Skip(6 * file.LengthBytes).Address();
        int tiers = 1 + numberBits - BitOperations.Log2((uint)shortestBlock), lowTiers = 2 * BitOperations.Log2((uint)shortestList);
        Hdf5File.Require(
            entryBytes > 0 && numberBits <= 48 && pageBits < 32 && shortestBlock > 0 && shortestList > 0 && tiers >= lowTiers,
            "an index has impossible sizes");
        if (root == Fields.Undefined)
            yield break;

        var entries = new Entries(file, entryBytes, 1L << pageBits);
        int pointers = 2 * (shortestList - 1) + tiers - lowTiers, prefixBytes = 6 + file.AddressBytes + (numberBits + 7) / 8;
        Fields first = file.ReadChecked(root, 6 + file.AddressBytes * (1 + pointers) + inline * entryBytes, "EAIB");
        first.Skip(2 + file.AddressBytes);
        long number = 0;
        for (; number < inline; number++)
            yield return (number, first.Take(entryBytes));
        HashSet<long> seen = [];
        for (int tier = 0; tier < tiers; tier++)
        {
            long blocks = 1L << (tier / 2), length = (long)shortestBlock << ((tier + 1) / 2), pages = entries.CountPages(length);
            long bitmapBytes = blocks * ((pages + 7) / 8), listBytes = prefixBytes + bitmapBytes + blocks * file.AddressBytes;
            Fields? list = tier < lowTiers ? first
                : first.Address() is not Fields.Undefined and long at ? file.ReadChecked(at, listBytes, "EASB").Skip(prefixBytes - 4)
                : null;
            ArraySegment<byte> bitmap = list?.Bytes(bitmapBytes) ?? default;
            for (long i = 0; list is not null && i < blocks; i++)
            {
                if (list.Address() is not (not Fields.Undefined and long block))
                    continue;
                Hdf5File.Require(seen.Add(block), "an index runs in a circle");
                foreach ((long, Fields) entry in pages == 0
                    ? entries.ReadBlock(block, prefixBytes, "EADB", number + i * length, length)
                    : entries.ReadPages(block + prefixBytes + Hdf5File.ChecksumBytes, bitmap, i * pages, number + i * length, length))
                {
                    yield return entry;
                }
            }

            number += blocks * length;
        }
    }

    private sealed class Entries(Hdf5File file, int entryBytes, long pageLength)
    {
        /// <summary>Zero for a block that is not cut into pages.</summary>
        public long CountPages(long count) => count > pageLength ? (count - 1) / pageLength + 1 : 0;

        public IEnumerable<(long, Fields)> ReadBlock(long address, int prefixBytes, string signature, long first, long count)
        {
            Fields block = file.ReadChecked(address, prefixBytes + count * entryBytes, signature).Skip(prefixBytes - signature.Length);
            for (long i = 0; i < count; i++)
                yield return (first + i, block.Take(entryBytes));
        }

        public IEnumerable<(long, Fields)> ReadPages(long address, ArraySegment<byte> bitmap, long firstBit, long first, long count)
        {
            for (long page = 0, done = 0; done < count; page++, done += pageLength)
            {
                long bit = firstBit + page, at = address + done * entryBytes + page * Hdf5File.ChecksumBytes;
                if ((bitmap[(int)(bit / 8)] & 0x80 >> (int)(bit % 8)) == 0)
                    continue;
                foreach ((long, Fields) entry in ReadBlock(at, 0, "", first + done, Math.Min(pageLength, count - done)))
                    yield return entry;
            }
        }
    }
}
