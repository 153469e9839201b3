namespace Aniso.Formats.Hdf5;

/// <summary>How a dataset finds its chunks. The numbers are those of the layout message.</summary>
internal enum IndexKind
{
    OldTree,
    SingleChunk,
    Implicit,
    FixedArray,
    ExtensibleArray,
    Tree,
}

/// <summary>Where the samples of a dataset lie: in its header, in one run of the file, or in chunks.</summary>
internal sealed record Layout
{
    private const int Compact = 0, Contiguous = 1, Chunked = 2, Virtual = 3;

    /// <summary>That of the samples or of the chunks' index; undefined where nothing was written yet.</summary>
    public long Address { get; private init; } = Fields.Undefined;

    /// <summary>The bytes of contiguous samples, or of a single filtered chunk, where they are stated.</summary>
    public long? StoredBytes { get; private init; }

    /// <summary>The samples, where the header holds them.</summary>
    public ArraySegment<byte>? Samples { get; private init; }

    public long[]? ChunkShape { get; private init; }

    public IndexKind Index { get; private init; }

    /// <summary>The filters that a single chunk did not go through.</summary>
    public uint SkippedFilters { get; private init; }

    /// <summary>Whether chunks that stand out over the dataset's edge went through no filter.</summary>
    public bool EdgesAreUnfiltered { get; private init; }

    public static Layout Read(ObjectHeader dataset)
    {
        if (dataset.Has(Message.ExternalFiles))
            throw Hdf5File.Unsupported("samples in external files");
        Fields fields = dataset.Get(Message.Layout);
        int version = fields.Byte();
        if (version is < 1 or > 5)
            throw Hdf5File.Unsupported($"a layout of version {version}");
        if (version < 3)
            return ReadOld(fields);
        switch (fields.Byte())
        {
            case Compact:
                return new Layout { Samples = fields.Bytes(fields.UInt16()) };
            case Contiguous:
                return new Layout { Address = fields.Address(), StoredBytes = fields.Length() };
            case Chunked when version == 3:
                int count = fields.Byte();
                return new Layout { Address = fields.Address(), ChunkShape = ReadShape(fields, count, 4) };
            case Chunked:
                return ReadIndexed(fields);
            case Virtual:
                throw Hdf5File.Unsupported("a virtual dataset", "Open the datasets that it is made of.");
            default:
                throw Hdf5File.Damaged("a dataset has no known layout");
        }
    }

    private static Layout ReadOld(Fields fields)
    {
        (int count, int kind) = (fields.Byte(), fields.Byte());
        return kind == Compact
            ? new Layout { Samples = fields.Skip(5 + 4 * count).Bytes(fields.UInt32()) }
            : new Layout { Address = fields.Skip(5).Address(), ChunkShape = kind == Chunked ? ReadShape(fields, count, 4) : null };
    }

    private static Layout ReadIndexed(Fields fields)
    {
        int flags = fields.Byte();
        var layout = new Layout
        {
            EdgesAreUnfiltered = (flags & 1) != 0,
            ChunkShape = ReadShape(fields, fields.Byte(), fields.Byte()),
            Index = (IndexKind)fields.Byte(),
        };
        if (layout.Index == IndexKind.SingleChunk && (flags & 2) != 0)
            layout = layout with { StoredBytes = fields.Length(), SkippedFilters = (uint)fields.UInt32() };

        // Each index repeats these parameters in its own header.
        fields.Skip(layout.Index switch
        {
            IndexKind.SingleChunk or IndexKind.Implicit => 0,
            IndexKind.FixedArray => 1,
            IndexKind.ExtensibleArray => 5,
            IndexKind.Tree => 6,
            _ => throw Hdf5File.Damaged("its chunks have no known index"),
        });
        return layout with { Address = fields.Address() };
    }

    // The last length is that of a sample in bytes.
    private static long[] ReadShape(Fields fields, int count, int width) =>
        [.. Enumerable.Range(0, count).Select(_ => fields.Number(width)).ToArray().SkipLast(1)];
}
