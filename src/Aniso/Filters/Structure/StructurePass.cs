namespace Aniso.Filters;

/// <summary>Computes the structure tensor of slabs on all threads. Tensors are in units of <see cref="Unit"/>.</summary>
internal sealed class StructurePass<V> : IDisposable where V : struct, ILanes<V>
{
    private readonly Job job;
    private readonly Grid grid;
    private readonly StructureScales scales;
    private readonly int ringBands;

    public StructurePass(Job job, Grid grid, StructureScales scales)
    {
        (this.job, this.grid, this.scales) = (job, grid, scales);

        // A ring computes the gradients in its halo as well, so it is at least three halos high if a quarter of the memory allows.
        ringBands = Math.Clamp((3 * scales.Reach(1) + grid.BandRows - 1) / grid.BandRows, 1, grid.Bands);
        while (ringBands > 1 && PerWorker<StructureRing<V>>.Measure(LayOut) * job.Resources.Threads > job.MemoryBudget / 4)
            ringBands--;
        ringBands = AllBands.CountPieces(AllBands.CountPieces(ringBands));
        Rings = job.PerWorker(LayOut);
    }

    public PerWorker<StructureRing<V>> Rings { get; }

    public int Halo => scales.Reach(2);

    private Interval AllBands => new(0, grid.Bands);

    /// <summary>What a computed 1 is in the image's values and the file's spacing.</summary>
    public static double Unit(Field u) => 1 / Math.Pow(u.Values.Gain * u.Grid.FinestSpacing, 2);

    /// <summary>
    /// Hands the bands of the slab to the consumer that <paramref name="consumerOf"/> gives for the worker: all of them, or those for
    /// which <paramref name="wanted"/>(z, band) holds.
    /// </summary>
    public void Sweep(Field u, Slab slab, TensorPart part, Func<int, TensorConsumer> consumerOf, Func<int, int, bool>? wanted = null)
    {
        // In the halo of a part, only the smoothing within planes is done again, which is under half of the work.
        int columns = AllBands.CountPieces(ringBands);
        int parts = WorkSplit.CountParts(grid, slab.Range, columns, scales.Feature[2].Radius, job.Workers.Count);
        job.Workers.For(columns * parts, (worker, index) =>
        {
            TensorConsumer consume = consumerOf(worker);
            Interval bands = AllBands.Piece(index % columns, ringBands), planes = slab.Range.Part(index / columns, parts);
            foreach (Interval run in wanted is null ? [planes] : FindRuns(bands, planes, wanted))
            {
                Rings[worker].Sweep(slab.Current, u.Values.Gain, u.Values.HasHoles, bands, run, part, (z, band, tensors) =>
                {
                    job.CancellationToken.ThrowIfCancellationRequested();
                    if (wanted?.Invoke(z, band) ?? true)
                        consume(z, band, tensors);
                });
            }
        });
    }

    /// <summary>
    /// The largest trace in the whole image, or in the wanted bands. It takes a pass of its own, which costs far less than storing the
    /// tensors.
    /// </summary>
    public double FindLargestTrace(Field u, Func<int, int, bool>? wanted = null)
    {
        using Job.StageTimer timer = job.Time("trace");
        double[] largest = new double[job.Resources.Threads];
        u.Scan(Halo, slab => Sweep(u, slab, TensorPart.Trace, worker => (z, band, trace) =>
        {
            Interval rows = grid.Band(band);
            if (u.Values.HasHoles)
                RowOps<V>.ClearHoles(slab.Current.Row(z, 0, rows.Start), trace[0], rows.Length * grid.RowStride);
            largest[worker] = Math.Max(largest[worker], RowOps<V>.Max(trace[0], rows.Length * grid.RowStride));
        }, wanted));
        return job.Max(largest);
    }

    public void Dispose() => Rings.Dispose();

    /// <summary>The runs of planes that have a wanted band. A gap that is cheaper to cross than two halos does not end a run.</summary>
    private List<Interval> FindRuns(Interval bands, Interval planes, Func<int, int, bool> wanted)
    {
        List<Interval> runs = [];
        for (int z = planes.Start; z < planes.End; z++)
        {
            for (int band = bands.Start; band < bands.End; band++)
            {
                if (!wanted(z, band))
                    continue;
                if (runs.Count > 0 && z - runs[^1].End < 2 * scales.Feature[2].Radius)
                    runs[^1] = runs[^1] with { End = z + 1 };
                else
                    runs.Add(new Interval(z, z + 1));
                break;
            }
        }

        return runs;
    }

    private StructureRing<V> LayOut(Arena arena) => new(grid, scales, ringBands, arena);
}
