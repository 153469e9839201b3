namespace Aniso.Engine;

/// <summary>
/// How the engine lays out an image: a stack of planes along the slowest axis, z. A 2D image is a stack of planes of one row, so its
/// y axis is the grid's z. A plane holds its channels one after another, each as padded rows and a guard of one vector.
/// </summary>
internal sealed class Grid
{
    // A band of some 6000 pixels, with the rows and planes that its stencils reach, fits a second-level cache of 1 MB.
    // In a band of under 16 rows, fetching the neighbouring bands' rows would cost more than the cache saves.
    private const int BandPixels = 6144, FewestBandRows = 16;

    public Grid(int dimensions, int width, int height, int depth, int channels, Xyz spacing)
    {
        if (((long)width + 2 * Lanes.Widest) * height * channels > int.MaxValue / 2)
            throw new AnisoException($"A slice of {width}×{height}×{channels} samples is too large: the limit is 2³⁰.");
        (Dimensions, Width, Height, Depth, Channels) = (dimensions, width, height, depth, channels);
        Spacing = dimensions == 2 ? spacing with { Y = spacing.X } : spacing;
        RowStride = Lanes.RoundUp(width);

        // Rows that are a multiple of 1 KB apart would compete for a few cache sets.
        if (height > 1 && RowStride % 256 == 0)
            RowStride += Lanes.Widest;
        ChannelStride = (int)Arena.Stride(RowStride * height + Lanes.Widest);
        Bands = AllRows.CountPieces(Math.Max(FewestBandRows, BandPixels / RowStride));
        BandRows = AllRows.CountPieces(Bands);
        Bands = AllRows.CountPieces(BandRows);
    }

    public int Dimensions { get; }

    public int Width { get; }

    public int Height { get; }

    public int Depth { get; }

    public int Channels { get; }

    /// <summary>The spacing along the grid's axes, in the file's units.</summary>
    public Xyz Spacing { get; }

    public double FinestSpacing => Math.Min(Spacing.X, Math.Min(Spacing.Y, Spacing.Z));

    /// <summary>The spacing in units of the finest. Kernels work in these, so that their numbers stay near 1.</summary>
    public Xyz RelativeSpacing => new(Spacing.X / FinestSpacing, Spacing.Y / FinestSpacing, Spacing.Z / FinestSpacing);

    public int RowStride { get; }

    public int ChannelStride { get; }

    public int PlaneStride => ChannelStride * Channels;

    /// <summary>The number of bands: runs of rows that are swept through all planes in turn. The image alone fixes them.</summary>
    public int Bands { get; }

    public int BandRows { get; }

    /// <summary>The distinct entries of a symmetric tensor.</summary>
    public int TensorComponents => Dimensions == 2 ? 3 : 6;

    public Interval AllRows => new(0, Height);

    public Interval AllPlanes => new(0, Depth);

    public Interval Band(int index) => AllRows.Piece(index, BandRows);

    public double Pixels => (double)Width * Height * Depth;

    /// <summary>The relative spacing along the image's axes, which in 2D are x and z.</summary>
    public double RelativeSpacingAlong(int axis) =>
        (axis == 0 ? Spacing.X : axis == Dimensions - 1 ? Spacing.Z : Spacing.Y) / FinestSpacing;

    public Grid WithChannels(int channels) => new(Dimensions, Width, Height, Depth, channels, Spacing);
}

/// <summary>Some planes of a grid in memory, addressed by their index in the whole grid.</summary>
/// <param name="Grid">The layout.</param>
/// <param name="Origin">Where plane 0 would be.</param>
internal readonly record struct Planes(Grid Grid, Ptr Origin)
{
    /// <summary>Planes of which number <paramref name="first"/> is at <paramref name="start"/>.</summary>
    public static Planes At(Grid grid, Ptr start, int first) => new(grid, start + -(nint)first * grid.PlaneStride);

    [MethodImpl(Jit.Inline)]
    public Ptr Row(int z, int channel = 0, int y = 0) =>
        Origin + ((nint)z * Grid.PlaneStride + channel * Grid.ChannelStride + y * Grid.RowStride);

    /// <summary>A row by its place in a <see cref="Box"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public Ptr Line(int y, int z, int channel) => Grid.Dimensions == 2 ? Row(y, channel) : Row(z, channel, y);
}
