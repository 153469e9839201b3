namespace Aniso.Engine;

/// <summary>
/// A copy of some rows of some planes with a margin all round, mirrored at the image's borders (b a | a b). Neighbours are at fixed
/// distances in it, so a kernel runs over it as over one long row, with no border cases. A margin of 1 repeats the edge pixel.
/// </summary>
internal sealed class PaddedBox
{
    // With its few rows of results beside it, a box of this many samples stays in a second-level cache of 1 MB.
    private const int Samples = 32768;

    private readonly Grid grid;
    private readonly int margin, marginY;

    /// <param name="grid">The image.</param>
    /// <param name="margin">The margin; there is none along y in 2D.</param>
    /// <param name="leastPlanes">How thick a box must be for its margins to be worth their cost.</param>
    /// <param name="arena">The memory.</param>
    public PaddedBox(Grid grid, int margin, int leastPlanes, Arena arena)
    {
        (this.grid, this.margin, marginY) = (grid, margin, grid.Dimensions == 3 ? margin : 0);
        RowStride = Lanes.RoundUp(grid.Width + 2 * margin);
        MostRows = grid.AllRows.CountPieces(grid.AllRows.CountPieces(16 * margin));
        PlaneStride = (MostRows + 2 * marginY) * RowStride;
        MostPlanes = Math.Min(grid.Depth, Math.Max(leastPlanes, Samples / PlaneStride / grid.Channels - 2 * margin));
        Values = Take(grid.Channels, arena);
    }

    public int RowStride { get; }

    public int PlaneStride { get; }

    public int MostRows { get; }

    public int MostPlanes { get; }

    /// <summary>The channels. Index 0 is the first pixel of the first row and plane that were loaded.</summary>
    public Components Values { get; }

    public Interval Rows { get; private set; }

    public Interval Planes { get; private set; }

    /// <summary>The floats from the first pixel to the end of the last row.</summary>
    public int Length => Offset(Planes.End - 1, Rows.End - 1) + RowStride;

    /// <summary>Takes memory that is laid out like the box.</summary>
    public Components Take(int count, Arena arena)
    {
        int before = margin * PlaneStride + marginY * RowStride + Lanes.Widest;
        return arena.TakeComponents(count, (long)MostPlanes * PlaneStride, before);
    }

    /// <summary>The distance between neighbours along the image's axes, which in 2D are x and z.</summary>
    public int Stride(int axis) => axis == 0 ? 1 : axis == grid.Dimensions - 1 ? PlaneStride : RowStride;

    [MethodImpl(Jit.Inline)]
    public int Offset(int z, int y) => (z - Planes.Start) * PlaneStride + (y - Rows.Start) * RowStride;

    public void Load(Planes image, Interval rows, Interval planes)
    {
        (Rows, Planes) = (rows, planes);
        for (int channel = 0; channel < grid.Channels; channel++)
            Copy(image, channel, Values[channel]);
    }

    /// <summary>Copies a row in, and mirrors its ends.</summary>
    [MethodImpl(Jit.Inline)]
    public void Put(Ptr row, Ptr target)
    {
        row.Span(grid.Width).CopyTo(target.Span(grid.Width));
        for (int k = 1; k <= margin; k++)
        {
            target[-k] = row[Mirror(-k, grid.Width)];
            target[grid.Width - 1 + k] = row[Mirror(grid.Width - 1 + k, grid.Width)];
        }
    }

    /// <summary>The pixel that stands for one beyond a border. An axis shorter than the margin repeats its far end.</summary>
    [MethodImpl(Jit.Inline)]
    public static int Mirror(int index, int length) =>
        index < 0 ? Math.Min(-1 - index, length - 1) : index >= length ? Math.Max(2 * length - 1 - index, 0) : index;

    [MethodImpl(Jit.Hot)]
    private void Copy(Planes image, int channel, Ptr target)
    {
        for (int z = Planes.Start - margin; z < Planes.End + margin; z++)
        {
            for (int y = Rows.Start - marginY; y < Rows.End + marginY; y++)
                Put(image.Row(Mirror(z, grid.Depth), channel, Mirror(y, grid.Height)), target + Offset(z, y));
        }
    }
}
