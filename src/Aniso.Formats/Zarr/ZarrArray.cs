using System.Globalization;
using System.Text.Json;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Zarr;

/// <summary>How an array is cut into chunks and how those are encoded, in the same terms for versions 2 and 3.</summary>
internal sealed class ZarrArray
{
    private const int MaxRank = 16, MaxChunkBytes = 1 << 30;

    private readonly string keyPrefix = "";
    private readonly string separator;

    public ZarrArray(ZarrNode node)
    {
        JsonElement metadata = node.Array;
        (Store, Folder) = (node.Store, node.Folder);
        int rank = metadata.Get("shape").Items().Length;
        if (rank is < 1 or > MaxRank)
            throw Json.Invalid("shape", metadata.Get("shape"), $"a list of 1 to {MaxRank} lengths");
        Shape = metadata.Get("shape").Lengths("shape", rank);
        Order = [.. Enumerable.Range(0, rank)];

        if (node.Version == 2)
        {
            (Type, BigEndian) = DataType.FromCode(metadata.Get("dtype"));
            FileShape = ChunkShape = metadata.Get("chunks").Lengths("chunks", rank);
            JsonElement stated = metadata.Get("dimension_separator");
            separator = Separator(stated, stated.IsAbsent() && IsNested() ? "/" : ".");
            if (metadata.Get("order").Text() is not ("C" or "F"))
                throw Json.Invalid("order", metadata.Get("order"), "C or F");
            if (metadata.Get("order").Text() == "F")
                Array.Reverse(Order);
            foreach (JsonElement codec in metadata.Get("filters").Items().Append(metadata.Get("compressor")).Where(c => !c.IsAbsent()))
                Codecs.Add(codec.Get("id"), codec);
        }
        else
        {
            Type = DataType.FromName(metadata.Get("data_type"));
            JsonElement grid = metadata.Get("chunk_grid"), keys = metadata.Get("chunk_key_encoding");
            if (NameOf(grid).Text() != "regular")
                throw CodecChain.Unsupported("chunk grid", NameOf(grid));
            if (NameOf(keys).Text() is not ("default" or "v2"))
                throw CodecChain.Unsupported("chunk key encoding", NameOf(keys));
            if (metadata.Get("storage_transformers").Items() is [JsonElement transformer, ..])
                throw CodecChain.Unsupported("storage transformer", NameOf(transformer));
            FileShape = ChunkShape = grid.Get("configuration").Get("chunk_shape").Lengths("chunk_shape", rank);
            bool asVersion2 = NameOf(keys).Text() == "v2";
            separator = Separator(keys.Get("configuration").Get("separator"), asVersion2 ? "." : "/");
            keyPrefix = asVersion2 ? "" : "c" + separator;
            AddCodecs(metadata.Get("codecs"), Codecs);
        }

        Fill = DataType.Fill(metadata.Get("fill_value"), Type);
        double bytes = Product(ChunkShape) * Type.Size();
        ChunkBytes = bytes <= MaxChunkBytes ? (int)bytes : throw new InvalidDataException(
            $"Its chunks of {string.Join('×', ChunkShape)} samples take more than 1 GB each. Save it with smaller chunks.");
    }

    public Store Store { get; }

    public string Folder { get; }

    public int[] Shape { get; }

    /// <summary>The shape of what one file holds: a chunk or a shard.</summary>
    public int[] FileShape { get; }

    /// <summary>The shape of what is decoded at once.</summary>
    public int[] ChunkShape { get; private set; }

    public int ChunkBytes { get; }

    /// <summary>The axes of a decoded chunk, slowest first.</summary>
    public int[] Order { get; private set; }

    public SampleType Type { get; }

    public bool BigEndian { get; private set; }

    /// <summary>The sample that stands wherever a chunk is not stored.</summary>
    public byte[] Fill { get; }

    /// <summary>The levels of shards around a chunk, outermost first.</summary>
    public List<ShardLayout> Shards { get; } = [];

    /// <summary>The codecs of a chunk.</summary>
    public CodecChain Codecs { get; private set; } = new();

    public static double Product(IEnumerable<int> lengths) => lengths.Aggregate(1.0, (product, length) => product * length);

    /// <summary>The name, within <see cref="Folder"/>, of the file that holds the sample at a position.</summary>
    public string KeyOf(int[] position) =>
        keyPrefix + string.Join(separator, position.Select((p, axis) => (p / FileShape[axis]).ToString(CultureInfo.InvariantCulture)));

    private static JsonElement NameOf(JsonElement extension) => extension.Get("name").Or(extension);

    private static string Separator(JsonElement given, string usual) =>
        given.IsAbsent() ? usual : given.Text() is "." or "/" ? given.Text()! : throw Json.Invalid("the separator", given, "'.' or '/'");

    private static bool IsBigEndian(JsonElement codec) => codec.Get("configuration").Get("endian") is var endian && endian.Text() switch
    {
        "big" => true,
        "little" or null => false,
        _ => throw Json.Invalid("endian", endian, "little or big"),
    };

    // Early stores put their chunks in nested folders without saying so; they would read as nothing but the fill value.
    private bool IsNested() => Store.ListFolders(Folder, withLinks: true).Any(folder => Path.GetFileName(folder).All(char.IsAsciiDigit));

    private void AddCodecs(JsonElement codecs, CodecChain chain)
    {
        bool serialised = false;
        foreach (JsonElement codec in codecs.Items())
        {
            JsonElement configuration = codec.Get("configuration");
            switch (NameOf(codec).Text())
            {
                case "transpose" when !serialised:
                    Transpose(configuration.Get("order"));
                    break;
                case "bytes" or "endian" when !serialised:
                    (BigEndian, serialised) = (IsBigEndian(codec), true);
                    break;
                case "sharding_indexed" when !serialised:
                    AddShard(configuration, chain);
                    serialised = true;
                    break;
                case "bitround" or "numcodecs.bitround":
                    break;
                case "numcodecs.delta" when !serialised:
                    chain.Add(NameOf(codec), configuration);
                    break;
                default:
                    chain.Add(serialised ? NameOf(codec) : throw CodecChain.Unsupported("array codec", NameOf(codec)), configuration);
                    break;
            }
        }

        if (!serialised)
            throw Json.Invalid("codecs", codecs, "a list that has bytes or sharding_indexed");
    }

    private void Transpose(JsonElement order)
    {
        int[] unchanged = [.. Enumerable.Range(0, Shape.Length)];
        int[]? permutation = order.Text() switch
        {
            "C" => unchanged,
            "F" => [.. unchanged.OrderDescending()],
            _ => order.Numbers(Shape.Length)?.Select(axis => (int)axis).ToArray(),
        };
        if (permutation is null || !permutation.Order().SequenceEqual(unchanged))
            throw Json.Invalid("the order of transpose", order, "a permutation of the axes");
        Order = Array.ConvertAll(permutation, axis => Order[axis]);
    }

    private void AddShard(JsonElement configuration, CodecChain outerCodecs)
    {
        // After a transpose, the inner shape is given in the transposed order.
        int[] given = configuration.Get("chunk_shape").Lengths("a shard's chunk_shape", Shape.Length), inner = new int[Shape.Length];
        for (int i = 0; i < given.Length; i++)
            inner[Order[i]] = given[i];
        if (inner.Where((length, axis) => ChunkShape[axis] % length != 0).Any())
            throw Json.Invalid("a shard's chunk_shape", configuration.Get("chunk_shape"), "a divisor of the shard's shape");

        JsonElement[] index = configuration.Get("index_codecs").Items();
        JsonElement location = configuration.Get("index_location");
        if (Array.ConvertAll(index, codec => NameOf(codec).Text()) is not (["bytes" or "endian"] or ["bytes" or "endian", "crc32c"]))
            throw CodecChain.Unsupported("shard index codecs", configuration.Get("index_codecs"));
        if (!location.IsAbsent() && location.Text() is not ("start" or "end"))
            throw Json.Invalid("index_location", location, "start or end");

        Shards.Add(new ShardLayout(ChunkShape, inner, Order, outerCodecs)
        {
            IndexAtStart = location.Text() == "start",
            BigEndian = IsBigEndian(index[0]),
            HasChecksum = index.Length == 2,
        });
        (ChunkShape, Codecs) = (inner, new CodecChain());
        AddCodecs(configuration.Get("codecs"), Codecs);
    }
}
