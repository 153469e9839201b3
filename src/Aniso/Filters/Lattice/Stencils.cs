namespace Aniso.Filters;

/// <summary>The couplings of the LBR scheme for a tensor field, and the steps that they define.</summary>
/// <param name="job">The job.</param>
/// <param name="grid">The image.</param>
/// <param name="separatesWeak">Whether <see cref="WeakLinks"/> are kept apart, so that a step may leave them out.</param>
internal sealed class Stencils<V>(Job job, Grid grid, bool separatesWeak) : IDisposable where V : struct, ILanes<V>
{
    private readonly StencilStore store = new(job, grid);
    private readonly PerWorker<StencilBuilder<V>> builders =
        job.PerWorker(arena => new StencilBuilder<V>(grid, separatesWeak ? WeakLinks.Threshold(grid.Dimensions) : 0, arena));

    // How many rows and planes all links reach, and the strong ones, in any process.
    private (int Y, int Z) reach, strongReach;

    // The sum of the weak weights, as an integer, so that it is the same in any order.
    private const double WeakUnits = 256;
    private long weakSum;

    /// <summary>The sum of a pixel's weak weights, on average.</summary>
    public double MeanWeakWeight { get; private set; }

    /// <summary>What steps need once the stencils are built.</summary>
    public Demand StepDemand =>
        new(reach.Z, builders.Bytes) { FixedBytes = StencilStore.GetIndexBytes(grid) + store.Allocated * sizeof(float) };

    /// <summary>Adds what the stencils need to a demand.</summary>
    public Demand AddTo(Demand demand)
    {
        // Pure noise needs the most links. This is their number for each pixel, which is higher in narrow vectors, with some to spare.
        double links = (grid.Dimensions == 2 ? 2.5 : 5.5) * Math.Sqrt(V.Count) / V.Count;
        return demand with
        {
            WorkerBytes = demand.WorkerBytes + builders.Bytes,
            StencilBytesPerPlane =
                grid.Bands * StencilChunk.GetLength(grid.BandRows * grid.RowStride, grid.Dimensions, links) * sizeof(float),
            FixedBytes = demand.FixedBytes + StencilStore.GetIndexBytes(grid),
        };
    }

    /// <summary>Builds the stencils from the tensors that <paramref name="sweep"/> hands to <see cref="Add"/> for each slab.</summary>
    /// <param name="source">The field that the tensors come from.</param>
    /// <param name="halo">The halo that the sweep needs.</param>
    /// <param name="sweep">The sweep.</param>
    public void Build(Field source, int halo, Action<Slab> sweep)
    {
        using Job.StageTimer timer = job.Time("stencils");
        store.Clear();
        store.Capacity = source.Plan.StencilBytes / sizeof(float);
        weakSum = 0;
        source.Scan(halo, sweep);
        MeanWeakWeight = job.Sum(weakSum) / WeakUnits / grid.Pixels;

        // Stencils in other processes' planes reach into ours. Building them again is simpler than sending them, and gives the same bits.
        (reach, strongReach) = (FindReach(LinkKind.Weak), FindReach(LinkKind.Strong));
        source.ScanFringe(reach.Z, halo, sweep);
    }

    public void Add(int worker, int z, int band, Components tensors, Xyz spacing)
    {
        (StencilChunk strong, StencilChunk weak) = builders[worker].Build(z, band, tensors, spacing);
        Interlocked.Add(ref weakSum, (long)Math.Round(builders[worker].WeakSum * WeakUnits));
        store.Add(worker, z, band, LinkKind.Strong, strong);
        store.Add(worker, z, band, LinkKind.Weak, weak);
    }

    /// <summary>1 / max Σ_y c(x, y): the longest step that keeps every value within the range of its neighbours.</summary>
    public double FindStableStep(Field u)
    {
        using Job.StageTimer timer = job.Time("step size");
        double[] strongest = new double[job.Resources.Threads];
        u.Scan(reach.Z, slab => Sweep<Strength>(u, slab, Shares.Whole, (worker, _, _, sums, length) =>
            strongest[worker] = Math.Max(strongest[worker], RowOps<V>.Max(sums, length))));
        return 2 / job.Max(strongest);
    }

    /// <summary>u(x) += τ Σ_y c(x, y)·(u(y) − u(x)).</summary>
    public void Step(Field u, double tau, Shares shares)
    {
        using Job.StageTimer timer = job.Time("steps");
        float half = Half(tau);
        u.Advance(ReachOf(shares).Z, slab => Sweep<Flow>(u, slab, shares, (_, _, image, sums, length) =>
            RowOps<V>.MultiplyAdd(half, sums, image, sums, length)));
    }

    /// <summary>The same step; tells whether each channel stayed within its range. Only shares from 0 to 1 are sure to.</summary>
    public bool TryStep(Field u, double tau, Shares shares, (float Min, float Max)[] ranges)
    {
        using Job.StageTimer timer = job.Time("steps");
        float half = Half(tau);
        bool left = false;
        u.Advance(reach.Z, slab => Sweep<Flow>(u, slab, shares, (_, channel, image, sums, length) =>
        {
            if (!FinishWithin(ranges[channel].Min, ranges[channel].Max, half, image, sums, length))
                left = true;
        }));
        return job.Max(left ? 1 : 0) == 0;
    }

    public void Dispose()
    {
        store.Dispose();
        builders.Dispose();
    }

    private static float Half(double tau) => (float)Math.Min(tau / 2, float.MaxValue);

    /// <summary>The padding is outside the range too, but nothing flows there.</summary>
    [MethodImpl(Jit.Hot)]
    private static bool FinishWithin(V min, V max, V half, Ptr image, Ptr sums, int length)
    {
        V outside = default;
        for (nint i = 0; i < length; i += V.Count)
        {
            V sum = V.Load(sums, i), value = V.MultiplyAdd(half, sum, V.Load(image, i));
            outside |= ((value < min) & (sum < 0f)) | ((value > max) & (sum > 0f));
            V.Store(sums, i, value);
        }

        return V.Bits(outside) == 0;
    }

    private (int Y, int Z) FindReach(LinkKind last) => ((int)job.Max(store.Reach(last).Y), (int)job.Max(store.Reach(last).Z));

    private (int Y, int Z) ReachOf(Shares shares) => shares.Weak == 0 ? strongReach : reach;

    private void Sweep<TSum>(Field u, Slab slab, Shares shares, Finish finish) where TSum : struct, ICouplingSum
    {
        var strips = new Strips(grid, ReachOf(shares).Y);
        for (int first = 0; first < Math.Min(2, strips.Count); first++)
        {
            // Each part starts with cold caches, so more than two for a thread cost more than they even out.
            int columns = (strips.Count - first + 1) / 2, threads = job.Workers.Count;
            int parts = Math.Min(2 * threads, WorkSplit.CountParts(grid, slab.Range, columns, ReachOf(shares).Z, threads));
            job.Workers.For(columns * parts, (worker, index) =>
            {
                Slab own = slab with { Range = slab.Range.Part(index % parts, parts) };
                if (u.Values.HasHoles)
                    Sweep<TSum, WithHoles>(worker, own, strips, first + index / parts * 2, shares, finish);
                else
                    Sweep<TSum, NoHoles>(worker, own, strips, first + index / parts * 2, shares, finish);
            });
        }
    }

    /// <summary>
    /// Sums a strip into the slab's next planes, band by band. Rows are cleared just before the first link can reach them, and finished
    /// just after the last, so they are still in the cache.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void Sweep<TSum, THoles>(int worker, Slab slab, Strips strips, int strip, Shares shares, Finish finish)
        where TSum : struct, ICouplingSum
        where THoles : struct, IHoles
    {
        Interval own = slab.Range, bands = strips.Bands(strip);
        LinkKind last = shares.Weak == 0 ? LinkKind.Strong : LinkKind.Weak;
        int margin = strips.Margin, reachZ = ReachOf(shares).Z, channels = TSum.IsFlow ? slab.Current.Grid.Channels : 1;
        for (int band = bands.Start; band < bands.End; band++)
        {
            Interval rows = grid.Band(band);
            bool isFirst = band == bands.Start, isLast = band == bands.End - 1;
            Interval cleared = strips.Begins(strip).Intersect(new(isFirst ? 0 : rows.Start + margin, rows.End + margin));
            Interval finished = strips.Ends(strip).Intersect(new(rows.Start - margin, isLast ? grid.Height : rows.End - margin));
            nint clearedNext = (reachZ + 1) * (nint)grid.PlaneStride + (cleared.Start - rows.Start) * grid.RowStride;
            for (int z = own.Start - reachZ; z < own.End + reachZ; z++)
            {
                job.CancellationToken.ThrowIfCancellationRequested();
                for (int channel = 0; channel < channels && z + reachZ < own.End; channel++)
                    RowOps<V>.Fill(slab.Next.Row(z + reachZ, channel, cleared.Start), cleared.Length * grid.RowStride, default);
                for (LinkKind kind = LinkKind.Strong; kind <= last && z >= 0 && z < grid.Depth; kind++)
                {
                    if (!store.TryGet(z, band, kind, own, builders[worker].Buffer(kind), out StencilChunk chunk))
                        continue;
                    Ptr next = store.Peek(z + 1, band, kind);
                    if (!TSum.IsFlow || shares.Weak == shares.Strong || kind == LinkKind.Weak)
                        StencilExchange<V, TSum, THoles>.Apply<Scaled>(chunk, kind, shares, z, rows, slab, clearedNext, next);
                    else if (shares == new Shares(1, 0))
                        StencilExchange<V, TSum, THoles>.Apply<StrongShare>(chunk, kind, shares, z, rows, slab, clearedNext, next);
                    else
                        StencilExchange<V, TSum, THoles>.Apply<BothShares>(chunk, kind, shares, z, rows, slab, clearedNext, next);
                }

                for (int channel = 0; channel < channels && z - reachZ >= own.Start; channel++)
                {
                    Ptr image = slab.Current.Row(z - reachZ, channel, finished.Start);
                    Ptr sums = slab.Next.Row(z - reachZ, channel, finished.Start);
                    finish(worker, channel, image, sums, finished.Length * grid.RowStride);
                }
            }
        }
    }

    /// <summary>Takes rows whose sums are complete.</summary>
    private delegate void Finish(int worker, int channel, Ptr image, Ptr sums, int length);
}
