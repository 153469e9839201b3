namespace Aniso.Formats.Hdf5;

/// <summary>Where a chunk lies, and a bit for each filter that it did not go through.</summary>
internal readonly record struct StoredChunk(long Address, int Bytes, uint SkippedFilters);

/// <summary>The stored chunks of a dataset. The whole index is read at once, so that a damaged one is found before any work.</summary>
internal sealed class ChunkIndex
{
    private const int MostChunks = 1 << 24, EntryBytes = 72;

    private readonly Hdf5File file;
    private readonly long[] counts;
    private readonly int chunkBytes;
    private readonly Dictionary<long, StoredChunk> chunks = [];

    public ChunkIndex(Hdf5File file, Layout layout, Dataspace space, int chunkBytes)
    {
        (this.file, this.chunkBytes) = (file, chunkBytes);
        long[] shape = layout.ChunkShape!;
        counts = CountChunks(space.Shape, shape);
        if (layout.Address == Fields.Undefined)
            return;
        switch (layout.Index)
        {
            case IndexKind.SingleChunk:
                Hdf5File.Require(Total == 1, "a dataset has too few chunks");
                Add(new long[shape.Length], layout.Address, layout.StoredBytes ?? chunkBytes, layout.SkippedFilters);
                break;
            case IndexKind.OldTree:
                foreach ((Fields key, long address) in BTrees.ReadLeaves(file, layout.Address, keyBytes: 8 * (shape.Length + 2)))
                {
                    (long bytes, long skipped) = (key.UInt32(), key.UInt32());
                    Add(Array.ConvertAll(shape, length => Place(key.Number(8), length)), address, bytes, skipped);
                }

                break;
            case IndexKind.Tree:
                foreach (Fields record in BTrees.ReadRecords(file, layout.Address))
                {
                    Fields entry = record.Take(record.Left - 8 * shape.Length);
                    Add(Array.ConvertAll(shape, _ => record.Number(8)), entry);
                }

                break;
            default:
                AddNumbered(layout, space);
                break;
        }
    }

    /// <summary>How many chunks are stored.</summary>
    public int Count => chunks.Count;

    /// <summary>How many chunks the dataset has, stored or not.</summary>
    public long Total => counts.Aggregate(1L, (product, count) => product * count);

    public int LargestBytes { get; private set; }

    public long BufferBytes => (long)Count * EntryBytes;

    /// <summary>The chunk at a place, counted in chunks along each axis; null if it is not stored.</summary>
    public StoredChunk? Find(long[] place) => chunks.TryGetValue(KeyOf(place), out StoredChunk chunk) ? chunk : null;

    private static long[] CountChunks(long[] lengths, long[] shape) =>
        [.. lengths.Select((length, axis) => length == Fields.Undefined ? long.MaxValue : (length - 1) / shape[axis] + 1)];

    private static long Place(long start, long length) =>
        start % length == 0 ? start / length : throw Hdf5File.Damaged("a chunk lies off the grid");

    private long KeyOf(long[] place)
    {
        long key = 0;
        for (int axis = 0; axis < place.Length; axis++)
            key = key * counts[axis] + place[axis];
        return key;
    }

    /// <summary>These indexes number the chunks of the largest shape that the dataset may take, an unlimited axis slowest.</summary>
    private void AddNumbered(Layout layout, Dataspace space)
    {
        long[] limits = CountChunks(space.Limits, layout.ChunkShape!), place = new long[limits.Length];
        Hdf5File.Require(limits.Zip(counts).All(pair => pair.First >= pair.Second), "a dataset is larger than its own limit");
        int[] fastestFirst = [.. Enumerable.Range(0, limits.Length).Reverse().OrderBy(axis => space.Limits[axis] == Fields.Undefined)];
        if (layout.Index == IndexKind.Implicit)
        {
            // All chunks lie side by side, unfiltered.
            long total = long.CreateSaturating(limits.Aggregate(1.0, (product, count) => product * count));
            file.Locate(layout.Address, long.CreateSaturating((double)total * chunkBytes));
            for (long number = 0; number < total; number++)
                Add(PlaceOf(number), layout.Address + number * chunkBytes, chunkBytes, skipped: 0);
            return;
        }

        bool isFixed = layout.Index == IndexKind.FixedArray;
        foreach ((long number, Fields entry) in
            isFixed ? ChunkArrays.ReadFixed(file, layout.Address) : ChunkArrays.ReadExtensible(file, layout.Address))
        {
            Add(PlaceOf(number), entry);
        }

        long[] PlaceOf(long number)
        {
            foreach (int axis in fastestFirst)
                (number, place[axis]) = Math.DivRem(number, limits[axis]);
            return place;
        }
    }

    /// <summary>An entry is an address, and for a filtered dataset also the length and the skipped filters.</summary>
    private void Add(long[] place, Fields entry)
    {
        long address = entry.Address();
        (long bytes, long skipped) = entry.Left == 0 ? (chunkBytes, 0) : (entry.Number(entry.Left - 4), entry.UInt32());
        if (address != Fields.Undefined)
            Add(place, address, bytes, skipped);
    }

    private void Add(long[] place, long address, long bytes, long skipped)
    {
        // A dataset that has shrunk may still have chunks beyond its edge.
        for (int axis = 0; axis < place.Length; axis++)
        {
            Hdf5File.Require(place[axis] >= 0, "a chunk lies off the grid");
            if (place[axis] >= counts[axis])
                return;
        }

        file.Locate(address, bytes);
        Hdf5File.Require(bytes > 0 && bytes <= FilterPipeline.Bound(chunkBytes), "a chunk has an impossible length");
        Hdf5File.Require(chunks.TryAdd(KeyOf(place), new StoredChunk(address, (int)bytes, (uint)skipped)), "two chunks have one place");
        LargestBytes = Math.Max(LargestBytes, (int)bytes);
        if (Count > MostChunks)
            throw new InvalidDataException($"The dataset has more than {MostChunks} chunks. Save it with larger ones.");
    }
}
