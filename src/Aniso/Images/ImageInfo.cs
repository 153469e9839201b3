namespace Aniso;

/// <summary>The linear map from a stored number to the value it stands for: value = Slope · stored + Intercept.</summary>
/// <param name="Slope">The factor; not 0.</param>
/// <param name="Intercept">The value of a stored 0.</param>
public readonly record struct ValueScale(double Slope, double Intercept);

/// <summary>The values that mark pixels without data, such as the corners outside a CT scanner's field of view.</summary>
/// <param name="Min">The least of them.</param>
/// <param name="Max">The greatest; the same where there is one value.</param>
public readonly record struct PaddingRange(double Min, double Max);

/// <summary>Header fields that Aniso does not use. A writer of the format they came from puts them back.</summary>
public abstract class FormatMetadata
{
    /// <summary>The name of the format that the fields belong to.</summary>
    public abstract string Format { get; }
}

/// <summary>Everything about an image but its samples.</summary>
/// <param name="Width">Pixels along x, the fastest axis.</param>
/// <param name="Height">Pixels along y.</param>
/// <param name="Depth">Slices along z. An image of one slice is a 2D image.</param>
/// <param name="Channels">Samples in each pixel, alpha included.</param>
/// <param name="TimePoints">Images in the series. Filters treat them one by one.</param>
public sealed record ImageInfo(int Width, int Height, int Depth = 1, int Channels = 1, int TimePoints = 1)
{
    /// <summary>Pixels along x, the fastest axis.</summary>
    public int Width { get; init => field = Count(value, nameof(Width)); } = Count(Width, nameof(Width));

    /// <summary>Pixels along y.</summary>
    public int Height { get; init => field = Count(value, nameof(Height)); } = Count(Height, nameof(Height));

    /// <summary>Slices along z. An image of one slice is a 2D image.</summary>
    public int Depth { get; init => field = Count(value, nameof(Depth)); } = Count(Depth, nameof(Depth));

    /// <summary>Samples in each pixel, alpha included.</summary>
    public int Channels { get; init => field = Count(value, nameof(Channels)); } = Count(Channels, nameof(Channels));

    /// <summary>Images in the series. Filters treat them one by one.</summary>
    public int TimePoints { get; init => field = Count(value, nameof(TimePoints)); } = Count(TimePoints, nameof(TimePoints));

    /// <summary>What the channels mean.</summary>
    public ChannelKind ChannelKind { get; init; }

    /// <summary>Whether the last channel is alpha, which passes through filters unchanged and steers nothing.</summary>
    public bool HasAlpha { get; init; }

    /// <summary>Whether the colours are multiplied by alpha already, as a TIFF's may be.</summary>
    public bool IsPremultiplied { get => field && HasAlpha; init; }

    /// <summary>
    /// A name and a colour for each channel, alpha included. It is null where the file gives none, or the list has another length.
    /// </summary>
    public IReadOnlyList<ChannelLabel>? ChannelLabels { get => field?.Count == Channels ? field : null; init; }

    /// <summary>The ICC profile that says which colours or greys the values stand for; empty for none. It is never applied.</summary>
    public ReadOnlyMemory<byte> IccProfile { get; init => field = value.IsEmpty ? default : value; }

    /// <summary>
    /// The diffusion weighting of each time point or, in an image of one time point, of each channel. It is null where the file gives
    /// none, or the list has another length.
    /// </summary>
    public IReadOnlyList<DiffusionGradient>? Gradients
    {
        get => field?.Count == (TimePoints > 1 ? TimePoints : Channels) ? field : null;
        init;
    }

    /// <summary>The type in which a file stores the samples, and in which they are written.</summary>
    public SampleType SampleType { get; init; }

    /// <summary>How stored numbers map to values; null where they are the values. Samples in memory are always values.</summary>
    public ValueScale? Scale { get; init; }

    /// <summary>The unit of the values, after any <see cref="Scale"/>, in the file's own word: "HU", "mM".</summary>
    public string? ValueUnit { get; init; }

    /// <summary>The values that the file declares to be padding. Filters treat them like <see cref="RunOptions.NoData"/>.</summary>
    public PaddingRange? Padding { get; init; }

    /// <summary>Whether the file says that its values are labels, whose averages mean nothing. Filters then warn.</summary>
    public bool IsLabelMap { get; init; }

    /// <summary>Spacing, origin, orientation and units.</summary>
    public Geometry Geometry { get; init => field = value ?? throw new ArgumentNullException(nameof(Geometry)); } = Geometry.Unknown;

    /// <summary>The other header fields of the file that the image came from.</summary>
    public FormatMetadata? Metadata { get; init; }

    /// <summary>The number of spatial axes: 3 for more than one slice, else 2.</summary>
    public int Dimensions => Depth > 1 ? 3 : 2;

    /// <summary>The axes, slowest first, out of "tzyxc". Time, z and channel axes of length 1 are left out.</summary>
    public string Axes => (TimePoints > 1 ? "t" : "") + (Depth > 1 ? "z" : "") + "yx" + (Channels > 1 ? "c" : "");

    /// <summary>The smallest spacing along the spatial axes; 1 where the file gives none.</summary>
    public double FinestSpacing => Geometry.Spacing is { } h ? Math.Min(Math.Min(h.X, h.Y), Depth > 1 ? h.Z : h.X) : 1;

    /// <summary>The number of samples in the whole image.</summary>
    public long SampleCount => checked((long)Width * Height * Depth * Channels * TimePoints);

    /// <summary>The length of each of <see cref="Axes"/>.</summary>
    public int[] GetShape()
    {
        string axes = Axes;
        int[] shape = new int[axes.Length];
        for (int i = 0; i < shape.Length; i++)
            shape[i] = axes[i] switch { 't' => TimePoints, 'z' => Depth, 'y' => Height, 'x' => Width, _ => Channels };
        return shape;
    }

    /// <summary>Divides the image into runs of rows of about half a megabyte, in the order in which a sink takes them.</summary>
    public IEnumerable<Rows> GetBatches()
    {
        int count = RowsPerBatch;
        for (int time = 0; time < TimePoints; time++)
        {
            for (int z = 0; z < Depth; z++)
            {
                for (int y = 0; y < Height; y += count)
                    yield return new Rows(time, z, y, Math.Min(count, Height - y));
            }
        }
    }

    /// <summary>A batch of 2¹⁷ samples stays in the second-level cache between being read and being converted.</summary>
    internal int RowsPerBatch => (int)Math.Clamp((1 << 17) / ((long)Width * Channels), 1, Height);

    internal bool HasWideIntegers => SampleType is SampleType.UInt32 or SampleType.Int32 or SampleType.UInt64 or SampleType.Int64;

    /// <summary>The description of a region of one time point.</summary>
    internal ImageInfo Crop(Region region, int time) => this with
    {
        Width = region.Width,
        Height = region.Height,
        Depth = region.Depth,
        TimePoints = 1,
        Geometry = Geometry.MovedTo(region.X, region.Y, region.Z) with
        {
            TimeOrigin = Geometry.TimeOrigin + (time == 0 ? 0 : time * Geometry.TimeStep),
        },
        Gradients = TimePoints > 1 ? Gradients?.Skip(time).Take(1).ToArray() : Gradients,
        Metadata = null,
    };

    internal bool HasSizeOf(ImageInfo other) =>
        (Width, Height, Depth, Channels, TimePoints) == (other.Width, other.Height, other.Depth, other.Channels, other.TimePoints);

    internal string DescribeSize() =>
        $"{Width}×{Height}" + (Depth > 1 ? $"×{Depth}" : "") + (TimePoints > 1 ? $" at {TimePoints} times" : "");

    private static int Count(int value, string name) => value >= 1 ? value : throw new OptionException(name, "must be at least 1");
}
