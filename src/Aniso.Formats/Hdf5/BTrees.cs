namespace Aniso.Formats.Hdf5;

/// <summary>Walks both versions of HDF5's B-trees, which index the members of groups and the chunks of datasets.</summary>
internal static class BTrees
{
    // With two children to a node at least, no file can fill a deeper tree.
    private const int MostLevels = 64;

    // The signature, version and type, and the checksum.
    private const int NodePrefixBytes = 6, NodeFrameBytes = NodePrefixBytes + Hdf5File.ChecksumBytes;

    /// <summary>What the lowest nodes of a version 1 tree point to, each with the key before it.</summary>
    public static IEnumerable<(Fields Key, long Address)> ReadLeaves(Hdf5File file, long root, int keyBytes)
    {
        Queue<long> nodes = new([root]);
        HashSet<long> seen = [];
        while (nodes.TryDequeue(out long address))
        {
            Hdf5File.Require(seen.Add(address), "an index runs in a circle");
            Fields head = file.Read(address, 8, "TREE").Skip(1);
            (int level, int count) = (head.Byte(), head.UInt16());
            Fields entries = file.Read(address + 8 + 2 * file.AddressBytes, (long)count * (keyBytes + file.AddressBytes));
            for (int i = 0; i < count; i++)
            {
                (Fields key, long child) = (entries.Take(keyBytes), entries.Address());
                if (level > 0)
                    nodes.Enqueue(child);
                else
                    yield return (key, child);
            }
        }
    }

    /// <summary>All records of a version 2 tree, in no particular order.</summary>
    public static IEnumerable<Fields> ReadRecords(Hdf5File file, long address)
    {
        Fields header = file.ReadChecked(address, 18 + file.AddressBytes + file.LengthBytes, "BTHD").Skip(2);
        (long nodeBytes, int recordBytes, int depth) = (header.UInt32(), header.UInt16(), header.UInt16());
        Hdf5File.Require(recordBytes > 0 && nodeBytes > NodeFrameBytes && depth < MostLevels, "an index has impossible sizes");
        (int countBytes, int[] pointerBytes) = GetWidths(file, nodeBytes - NodeFrameBytes, recordBytes, depth);
        Queue<(long Address, long Count, int Level)> nodes = new([(header.Skip(2).Address(), header.UInt16(), depth)]);
        HashSet<long> seen = [];
        while (nodes.TryDequeue(out (long Address, long Count, int Level) next))
        {
            if (next.Address == Fields.Undefined && next.Count == 0)
                continue;
            Hdf5File.Require(seen.Add(next.Address), "an index runs in a circle");
            long length = NodePrefixBytes + next.Count * recordBytes + (next.Count + 1) * pointerBytes[next.Level];
            Fields node = file.ReadChecked(next.Address, length, next.Level == 0 ? "BTLF" : "BTIN").Skip(2);
            for (long i = 0; i < next.Count; i++)
                yield return node.Take(recordBytes);
            while (node.Left > 0)
            {
                Fields pointer = node.Take(pointerBytes[next.Level]);
                nodes.Enqueue((pointer.Address(), pointer.Number(countBytes), next.Level - 1));
            }
        }
    }

    /// <summary>A pointer counts the records in its child, and those of all descendants, in as few bytes as can hold them.</summary>
    private static (int CountBytes, int[] PointerBytes) GetWidths(Hdf5File file, long room, int recordBytes, int depth)
    {
        long below = room / recordBytes;
        int countBytes = Fields.WidthOf(below);
        int[] pointerBytes = new int[depth + 1];
        for (int level = 1; level <= depth; level++)
        {
            pointerBytes[level] = file.AddressBytes + countBytes + (level > 1 ? Fields.WidthOf(below) : 0);
            long records = (room - pointerBytes[level]) / (recordBytes + pointerBytes[level]);
            below = (records + 1) * below + records;
        }

        return (countBytes, pointerBytes);
    }
}
