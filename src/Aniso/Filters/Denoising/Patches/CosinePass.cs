namespace Aniso.Filters;

/// <summary>
/// Mixes a second opinion into the pilot of a 2D image: the mean over all 8×8 blocks, each with its weak cosine coefficients dropped and
/// weighted by one over the number that it keeps. That holds the fine, regular texture which diffusion smooths away.
/// </summary>
/// <param name="job">The job.</param>
/// <param name="grid">The image.</param>
/// <param name="noise">The noise of each channel.</param>
/// <param name="whole">The whole image, which reaches beyond the grid where that holds a crop.</param>
/// <param name="strength">A factor on the variance of the noise.</param>
internal sealed class CosinePass<V>(Job job, Grid grid, ChannelNoise[] noise, Box whole, double strength) : IPilotPass
    where V : struct, ILanes<V>
{
    private const int Side = Cosines.Side, Overlap = Side - 1;

    // A task transforms this many blocks side by side, for this many rows of the result.
    private const int Blocks = 96, Columns = Blocks - Overlap, TaskRows = 96;

    // In deviations of the noise.
    private const double Threshold = 2.5;

    // Its share of the new pilot. Diffusion copes better with the coarse blotches of correlated noise.
    private readonly float share = (float)noise[0].Tuning.Share * (noise[0].IsWhite ? 0.75f : 0.3f);
    private readonly PerWorker<Buffers> buffers = job.PerWorker(arena => new Buffers(arena));

    public string Stage => "cosines";

    public Demand Demand => new(Overlap, buffers.Bytes);

    public static bool Fits(Grid grid) => grid is { Dimensions: 2, Width: >= Side, Depth: >= Side };

    public void Run(Slab slab, bool hasHoles, Action<double> progress)
    {
        var all = new Interval(0, grid.Width);
        int across = all.CountPieces(Columns), down = slab.Range.CountPieces(TaskRows);
        float[][] thresholds = Array.ConvertAll(
            noise, channel => Array.ConvertAll(channel.GetSpectrum(), variance => (float)(Threshold * Math.Sqrt(strength * variance))));
        job.ForEachPlane(grid, slab.Range, (_, z) => slab.Next.Row(z).Span(slab.Next.Grid.PlaneStride).Clear());
        job.Workers.For(across * down, (worker, task) =>
        {
            for (int channel = 0; channel < noise.Length; channel++)
                Filter(buffers[worker], slab, channel, thresholds[channel], all.Piece(task % across, Columns),
                    slab.Range.Part(task / across, down));
        });
    }

    public void Dispose() => buffers.Dispose();

    /// <summary>Drops the weak coefficients, weights the rest, and stores each block's weight. A block with a hole has none.</summary>
    [MethodImpl(Jit.Hot)]
    private static void Shrink(Components coefficients, float[] thresholds, Ptr deviations, Ptr weights)
    {
        nint stride = coefficients.Stride;
        for (nint i = 0; i < Blocks; i += V.Count)
        {
            Ptr first = coefficients[0] + i, row = first;
            V isWhole = V.Abs(V.Load(first, 0)) < float.PositiveInfinity, deviation = V.Load(deviations, i), kept = 1f;
            for (int k = 1; k < Cosines.Size; k++)
            {
                V value = V.Load(row += stride, 0), keep = (V.Abs(value) > deviation * thresholds[k]) & isWhole;
                V.Store(row, 0, value & keep);
                kept += keep & 1f;
            }

            V weight = (1f / kept) & isWhole;
            V.Store(weights, i, weight);
            V.Store(first, 0, V.Load(first, 0) & isWhole);
            for (int k = 0; k < Cosines.Size; k++, first += stride)
                V.Store(first, 0, V.Load(first, 0) * weight);
        }
    }

    /// <summary>Sums, for each column, over the eight blocks that cover it. Row j holds what each block gives its column j.</summary>
    [MethodImpl(Jit.Hot)]
    private static void SumOverBlocks(Components rows, Ptr result)
    {
        nint step = rows.Stride - 1;
        for (nint i = 0; i < Blocks; i += V.Count)
        {
            Ptr row = rows[0] + (i + Overlap);
            V sum = V.Load(row, 0);
            for (int j = 1; j < Side; j++)
                sum += V.Load(row += step, 0);
            V.Store(result, i, sum);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Filter(Buffers own, Slab slab, int channel, float[] thresholds, Interval columns, Interval rows)
    {
        Cosines.Basis.CopyTo(own.Basis.Span(Cosines.Size));
        MatrixView forward = new(own.Basis, 1, Side), inverse = new(own.Basis, Side, 1);
        int left = columns.Start - Overlap;
        Interval read = rows.Widen(Overlap, grid.Depth), inside = columns.Widen(Overlap, grid.Width);
        for (int y = 0; y < read.Length; y++)
        {
            RowOps<V>.Fill(own.Image[y], Buffers.Width, float.NaN);
            (slab.Current.Row(read.Start + y, channel) + inside.Start).Span(inside.Length)
                .CopyTo((own.Image[y] + (inside.Start - left)).Span(inside.Length));
            RowOps<V>.Fill(own.Sums[y], Blocks, default);
            RowOps<V>.Fill(own.Totals[y], Blocks, default);
        }

        RowOps<V>.Fill(own.Deviations, Blocks, 1f);
        for (int y = 0; y + Side <= read.Length; y++)
        {
            // The transform down the columns serves all blocks of a row. In the one across, the rows of the factor are a pixel apart.
            Matrices<V>.Multiply(forward, own.Image.From(y), own.Lines, Side, Side, Buffers.Width);
            for (int k = 0; k < Side; k++)
                Matrices<V>.Multiply(forward, new Components(own.Lines[k], 1), own.Coefficients.From(k * Side), Side, Side, Blocks);
            noise[0].Map?.GetRow(whole, left + Side / 2, read.Start + y + Side / 2, 0, own.Deviations.Span(Blocks));
            Shrink(own.Coefficients, thresholds, own.Deviations, own.Weights);
            for (int k = 0; k < Side; k++)
            {
                Matrices<V>.Multiply(inverse, own.Coefficients.From(k * Side), own.Pixels, Side, Side, Blocks);
                SumOverBlocks(own.Pixels, own.Lines[k]);
            }

            Matrices<V>.Multiply(inverse, own.Lines, own.Sums.From(y), Side, Side, Blocks, add: true);
            SumOverBlocks(new Components(own.Weights, 0), own.Lines[0]);
            for (int j = 0; j < Side; j++)
                RowOps<V>.MultiplyAdd(1, own.Lines[0], own.Totals[y + j], own.Totals[y + j], Blocks);
        }

        for (int y = rows.Start; y < rows.End; y++)
        {
            Ptr pilot = slab.Current.Row(y, noise.Length + channel) + columns.Start, sums = own.Sums[y - read.Start];
            for (nint i = 0; i < columns.Length; i += V.Count)
            {
                V old = V.Load(pilot, i), total = V.Load(own.Totals[y - read.Start], i);
                V.Store(sums, i, V.Select(total > 0f, V.MultiplyAdd(share, V.Load(sums, i) / total - old, old), old));
            }

            sums.Span(columns.Length).CopyTo((slab.Next.Row(y, channel) + columns.Start).Span(columns.Length));
        }
    }

    private sealed class Buffers(Arena arena)
    {
        /// <summary>The columns that the blocks cover, rounded up for the matrix products.</summary>
        public const int Width = Blocks + 2 * Lanes.Widest;

        public Ptr Basis { get; } = arena.Take(Cosines.Size);

        public Ptr Deviations { get; } = arena.Take(Width);

        public Ptr Weights { get; } = arena.Take(Width);

        public Components Lines { get; } = arena.TakeComponents(Side, Width);

        public Components Pixels { get; } = arena.TakeComponents(Side, Width);

        public Components Coefficients { get; } = arena.TakeComponents(Cosines.Size, Blocks);

        public Components Image { get; } = arena.TakeComponents(TaskRows + 2 * Overlap, Width);

        public Components Sums { get; } = arena.TakeComponents(TaskRows + 2 * Overlap, Blocks);

        public Components Totals { get; } = arena.TakeComponents(TaskRows + 2 * Overlap, Blocks);
    }
}
