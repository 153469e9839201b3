namespace Aniso.Filters;

/// <summary>The couplings of the LBR scheme for a tensor field, and the steps that they define.</summary>
internal sealed class Stencils<V>(Job job, Grid grid) : IDisposable where V : struct, ILanes<V>
{
    private readonly StencilStore store = new(job, grid);
    private readonly PerWorker<StencilBuilder<V>> builders = job.PerWorker(arena => new StencilBuilder<V>(grid, arena));
    private int reach;

    /// <summary>What steps need once the stencils are built.</summary>
    public Demand StepDemand =>
        new(reach, builders.Bytes) { FixedBytes = StencilStore.GetIndexBytes(grid) + store.Allocated * sizeof(float) };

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
        source.Scan(halo, sweep);

        // Stencils in other processes' planes reach into ours. Building them again is simpler than sending them, and gives the same bits.
        reach = (int)job.Max(store.ReachZ);
        source.ScanFringe(reach, halo, sweep);
    }

    public void Add(int worker, int z, int band, Components tensors, Xyz spacing) =>
        store.Add(worker, z, band, builders[worker].Build(z, band, tensors, spacing));

    /// <summary>1 / max Σ_y c(x, y): the longest step that keeps every value within the range of its neighbours.</summary>
    public double FindStableStep(Field u)
    {
        using Job.StageTimer timer = job.Time("step size");
        double[] strongest = new double[job.Resources.Threads];
        u.Scan(reach, slab => Sweep<Strength>(u, slab, 1, (worker, _, sums, length) =>
            strongest[worker] = Math.Max(strongest[worker], RowOps<V>.Max(sums, length))));
        return 2 / job.Max(strongest);
    }

    /// <summary>u(x) += τ Σ_y c(x, y)·(u(y) − u(x)).</summary>
    public void Step(Field u, double tau)
    {
        using Job.StageTimer timer = job.Time("steps");
        float half = (float)Math.Min(tau / 2, float.MaxValue);
        u.Advance(reach, slab => Sweep<Flow>(u, slab, u.Grid.Channels, (_, image, sums, length) =>
            RowOps<V>.MultiplyAdd(half, sums, image, sums, length)));
    }

    public void Dispose()
    {
        store.Dispose();
        builders.Dispose();
    }

    private void Sweep<TSum>(Field u, Slab slab, int channels, Action<int, Ptr, Ptr, int> finish) where TSum : struct, ICouplingSum
    {
        // Each part starts with cold caches, so more than two for a thread cost more than they even out.
        int parts = Math.Min(2 * job.Workers.Count, WorkSplit.CountParts(grid, slab.Range, 1, reach, job.Workers.Count));
        job.Workers.For(parts, (worker, part) =>
        {
            Slab own = slab with { Range = slab.Range.Part(part, parts) };
            if (u.Values.HasHoles)
                Sweep<TSum, WithHoles>(worker, own, channels, finish);
            else
                Sweep<TSum, NoHoles>(worker, own, channels, finish);
        });
    }

    /// <summary>
    /// Sums into the slab's next planes, band by band. Rows are cleared just before the first link can reach them, and finished just
    /// after the last, so they are still in the cache.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void Sweep<TSum, THoles>(int worker, Slab slab, int channels, Action<int, Ptr, Ptr, int> finish)
        where TSum : struct, ICouplingSum
        where THoles : struct, IHoles
    {
        Interval own = slab.Range, cleared = default, finished = default;
        Ptr buffer = builders[worker].Buffer;
        nint clearedNext = (reach + 1) * (nint)grid.PlaneStride + store.ReachY * grid.RowStride;
        for (int band = 0; band < grid.Bands; band++)
        {
            Interval rows = grid.Band(band);
            cleared = new Interval(cleared.End, Math.Min(grid.Height, rows.End + store.ReachY));
            finished = new Interval(finished.End, band == grid.Bands - 1 ? grid.Height : Math.Max(0, rows.End - store.ReachY));
            for (int z = own.Start - reach; z < own.End + reach; z++)
            {
                job.CancellationToken.ThrowIfCancellationRequested();
                for (int channel = 0; channel < channels && z + reach < own.End; channel++)
                    RowOps<V>.Fill(slab.Next.Row(z + reach, channel, cleared.Start), cleared.Length * grid.RowStride, default);
                if (z >= 0 && z < grid.Depth && store.TryGet(z, band, own, buffer, out StencilChunk chunk))
                    StencilExchange<V, TSum, THoles>.Apply(
                        chunk, z, rows, slab.Current, slab.Next, own, clearedNext, store.Peek(z + 1, band));
                for (int channel = 0; channel < channels && z - reach >= own.Start; channel++)
                {
                    Ptr image = slab.Current.Row(z - reach, channel, finished.Start);
                    Ptr sums = slab.Next.Row(z - reach, channel, finished.Start);
                    finish(worker, image, sums, finished.Length * grid.RowStride);
                }
            }
        }
    }
}
