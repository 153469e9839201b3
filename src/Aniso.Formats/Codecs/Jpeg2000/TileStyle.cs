using System.Buffers.Binary;

namespace Aniso.Formats.Codecs;

/// <summary>How the tiles of a JPEG 2000 stream are coded, or one of them (ITU-T T.800, A.6).</summary>
internal sealed class TileStyle(int components)
{
    private const int Cod = 0xFF52, Coc = 0xFF53, Qcd = 0xFF5C, Qcc = 0xFF5D, Rgn = 0xFF5E, Poc = 0xFF5F, MostProgressions = 256;

    private readonly ComponentStyle?[] codings = new ComponentStyle?[components];
    private readonly Quantisation?[] quantisations = new Quantisation?[components];
    private readonly List<Progression> changes = [];
    private ComponentStyle? coding;
    private Quantisation? quantisation;
    private TileStyle? main;
    private int order;

    public int Layers { get; private set; }

    /// <summary>Whether the first three components are luma and colour differences.</summary>
    public bool MixesComponents { get; private set; }

    /// <summary>For each component, by how many bits the coefficients of a region of interest were raised.</summary>
    public int[] RegionShifts { get; private init; } = new int[components];

    public List<Progression> Progressions =>
        changes.Count > 0 ? changes : main?.changes is [_, ..] shared ? shared : [new(order, Layers, 0, int.MaxValue, 0, int.MaxValue)];

    public TileStyle ForTile() => new(components)
    {
        main = this,
        order = order,
        Layers = Layers,
        MixesComponents = MixesComponents,
        RegionShifts = [.. RegionShifts],
    };

    // A tile's header comes before the main one, and in each a component's own segment before the general one.
    public ComponentStyle GetCoding(int c) => codings[c] ?? coding ?? main?.GetCoding(c) ?? throw Malformed();

    public Quantisation GetQuantisation(int c) => quantisations[c] ?? quantisation ?? main?.GetQuantisation(c) ?? throw Malformed();

    public static InvalidDataException Malformed() => Damage.Malformed("coding style");

    public void Read(int marker, ReadOnlySpan<byte> data)
    {
        switch (marker)
        {
            case Cod when data is [_, <= 4, _, _, <= 1, ..]:
                (order, Layers, MixesComponents) = (data[1], BinaryPrimitives.ReadUInt16BigEndian(data[2..]), data[4] == 1);
                coding = Layers > 0 ? new ComponentStyle(data[0], data[5..]) : throw Malformed();
                break;
            case Coc when data.Length > 2 && data[0] < components:
                codings[data[0]] = new ComponentStyle(data[1], data[2..]);
                break;
            case Qcd:
                quantisation = new Quantisation(data.ToArray());
                break;
            case Qcc when data.Length > 1 && data[0] < components:
                quantisations[data[0]] = new Quantisation(data[1..].ToArray());
                break;
            case Rgn when data is [_, 0, _] && data[0] < components:
                RegionShifts[data[0]] = data[2];
                break;
            case Poc when data.Length % 7 == 0 && changes.Count + data.Length / 7 <= MostProgressions:
                for (; !data.IsEmpty; data = data[7..])
                {
                    int layers = BinaryPrimitives.ReadUInt16BigEndian(data[2..]), lastComponent = (data[5] + 255) % 256;
                    changes.Add(new(data[6] <= 4 ? data[6] : throw Malformed(), layers, data[0], data[4], data[1], lastComponent + 1));
                }

                break;
            case Cod or Coc or Qcc or Rgn or Poc:
                throw Malformed();
            case >= 0xFF70 and <= 0xFF79:
                throw new NotSupportedException("JPEG 2000 Part 2");
        }
    }
}

/// <summary>The options of the block coder (table A.19).</summary>
[Flags]
internal enum BlockStyle
{
    Bypass = 1,
    ResetsContexts = 2,
    TerminatesEachPass = 4,
    VerticallyCausal = 8,
    SegmentationSymbols = 32,
    HighThroughput = 64,
}

/// <summary>The wavelet of a component, and its division into precincts and code-blocks, whose sizes are powers of two.</summary>
internal sealed class ComponentStyle
{
    private readonly byte[] precincts;

    public ComponentStyle(byte flags, ReadOnlySpan<byte> data)
    {
        if (data is not [<= 32, <= 8, <= 8, _, <= 1, ..] || data[1] + data[2] > 8 || flags > 7)
            throw TileStyle.Malformed();
        (Levels, BlockSize, Blocks, IsReversible) = (data[0], (data[1] + 2, data[2] + 2), (BlockStyle)data[3], data[4] == 1);
        precincts = (flags & 1) != 0 ? data[5..].ToArray() : [.. Enumerable.Repeat((byte)0xFF, Levels + 1)];
        if (precincts.Length <= Levels || precincts.Skip(1).Any(size => size < 16 || size % 16 == 0))
            throw TileStyle.Malformed();
        if (Blocks >= BlockStyle.HighThroughput)
            throw new NotSupportedException("High-Throughput JPEG 2000");
    }

    public int Levels { get; }

    public (int X, int Y) BlockSize { get; }

    public BlockStyle Blocks { get; }

    /// <summary>Whether the wavelet is the 5/3 on integers, and not the 9/7.</summary>
    public bool IsReversible { get; }

    public (int X, int Y) GetPrecinctSize(int resolution) => (precincts[resolution] & 15, precincts[resolution] >> 4);
}

/// <summary>The steps in which the coefficients of each subband are given (E.1).</summary>
internal sealed class Quantisation(byte[] data)
{
    /// <param name="band">0 for the lowest, then three for each further resolution.</param>
    /// <returns>The bit planes of its magnitudes, and its step as a fraction of its nominal range.</returns>
    public (int Planes, double Step) Get(int band)
    {
        int word = (data is [byte first, ..] ? first & 31 : -1) switch
        {
            0 when data.Length > 1 + band => data[1 + band] >> 3 << 11,
            1 when data.Length > 2 => BinaryPrimitives.ReadUInt16BigEndian(data.AsSpan(1)) - (Math.Max(band - 1, 0) / 3 << 11),
            2 when data.Length > 2 + 2 * band => BinaryPrimitives.ReadUInt16BigEndian(data.AsSpan(1 + 2 * band)),
            _ => throw TileStyle.Malformed(),
        };
        (int guardBits, int exponent, int mantissa) = (data[0] >> 5, word >> 11, word & 2047);
        return (guardBits + exponent - 1, Math.ScaleB(1 + mantissa / 2048.0, -exponent));
    }
}
