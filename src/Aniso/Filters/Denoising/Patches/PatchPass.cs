namespace Aniso.Filters;

/// <summary>A pass that improves a pilot. It reads the input's channels followed by the pilot's, and writes the new pilot.</summary>
internal interface IPilotPass : IDisposable
{
    /// <summary>The name under which its time is reported.</summary>
    string Stage { get; }

    Demand Demand { get; }

    /// <summary>Writes the slab's next planes. They have one channel more than the pilot, as working memory.</summary>
    void Run(Slab slab, bool hasHoles, Action<double> progress);
}

/// <summary>One pass of the patch stage: every pixel becomes the weighted mean of the estimates of all groups that cover it.</summary>
internal sealed class PatchPass<V> : IPilotPass where V : struct, ILanes<V>
{
    private readonly Job job;
    private readonly Grid grid;
    private readonly PatchSetting setting;
    private readonly ChannelNoise[] noise;
    private readonly Box whole;
    private readonly int[] span;
    private readonly PerWorker<PatchWorkspace<V>> workspaces;

    /// <param name="job">The job.</param>
    /// <param name="grid">The volume.</param>
    /// <param name="setting">The pass.</param>
    /// <param name="noise">The noise of each channel. Patches are compared on the first.</param>
    /// <param name="whole">The whole volume, which reaches beyond the grid where that holds a crop.</param>
    public PatchPass(Job job, Grid grid, PatchSetting setting, ChannelNoise[] noise, Box whole)
    {
        (this.job, this.grid, this.setting, this.noise, this.whole) = (job, grid, setting, noise, whole);

        // The references of one task lie within this span, so that its copy of the image stays in the second-level cache.
        int[] wanted = grid.Dimensions == 2 ? [128, 64, 1] : [48, 24, 12];
        span = [.. wanted.Select((length, axis) => Math.Min(length, Box.Of(grid)[axis].Length))];
        workspaces = job.PerWorker(arena => new PatchWorkspace<V>(setting, noise.Length, span, arena));
    }

    public string Stage => "patches";

    public Demand Demand => new(setting.Halo(grid.Dimensions - 1), workspaces.Bytes);

    public void Run(Slab slab, bool hasHoles, Action<double> progress)
    {
        Box own = Box.Of(grid, slab.Range);
        int[][] xs = FindReferences(0, own), ys = FindReferences(1, own), zs = FindReferences(2, own);
        float[]?[] precisions = Array.ConvertAll(noise, channel => PatchCovariance.Invert(channel, setting));
        Lock[] turns = [.. Enumerable.Range(0, 64).Select(_ => new Lock())];
        job.ForEachPlane(grid, slab.Range, (_, z) => slab.Next.Row(z).Span(slab.Next.Grid.PlaneStride).Clear());
        int tasks = xs.Length * ys.Length * zs.Length;
        job.Workers.For(tasks, (worker, task) =>
        {
            int[][] at = [xs[task % xs.Length], ys[task / xs.Length % ys.Length], zs[task / xs.Length / ys.Length]];
            PatchWorkspace<V> workspace = workspaces[worker];
            workspace.Load(slab.Current, Box.From(axis => new Interval(at[axis][0], at[axis][^1] + 1)), hasHoles);
            foreach (int z in at[2])
            {
                foreach (int y in at[1])
                {
                    foreach (int x in at[0])
                        workspace.Estimate(x, y, z, VarianceAt(x, y, z), precisions);
                }
            }

            workspace.AddTo(slab, turns);
            if (worker == 0)
                progress((double)task / tasks);
        });
        job.ForEachPlane(grid, slab.Range, (_, z) => Finish(slab, z));
    }

    public void Dispose() => workspaces.Dispose();

    /// <summary>Along an axis, the references whose groups can reach some pixels, in runs of one task each.</summary>
    private int[][] FindReferences(int axis, Box own)
    {
        (int side, int reach, int length) = (setting.Side[axis], setting.Reach[axis], Box.Of(grid)[axis].Length);
        var wanted = new Interval(Math.Max(0, own[axis].Start - reach - side + 1), Math.Min(length - side + 1, own[axis].End + reach));
        int[] all =
            [.. Box.Lattice(whole[axis].Length - side, setting.Stride[axis]).Select(at => at + whole[axis].Start).Where(wanted.Contains)];
        int runs = new Interval(0, all.Length).CountPieces((span[axis] - 1) / setting.Stride[axis] + 1);
        return [.. Enumerable.Range(0, runs).Select(run => new Interval(0, all.Length).Part(run, runs))
            .Select(run => all[run.Start..run.End])];
    }

    private float VarianceAt(int x, int y, int z) => noise[0].Map is { } map
        ? (float)Math.Pow(
            map.At(whole, x + (setting.Side[0] - 1) / 2.0, y + (setting.Side[1] - 1) / 2.0, z + (setting.Side[2] - 1) / 2.0), 2)
        : 1;

    /// <summary>Adds the mean change to the pilot. A pixel that no group covers keeps the pilot's value, and a hole stays one.</summary>
    [MethodImpl(Jit.Hot)]
    private void Finish(Slab slab, int z)
    {
        Ptr weights = slab.Next.Row(z, noise.Length);
        V share = (float)noise[0].Tuning.Share;
        for (int channel = 0; channel < noise.Length; channel++)
        {
            Ptr sums = slab.Next.Row(z, channel), pilot = slab.Current.Row(z, noise.Length + channel);
            for (nint i = 0; i < grid.Height * grid.RowStride; i += V.Count)
                V.Store(sums, i, V.Load(pilot, i) + share * V.IntToFloat(V.Load(sums, i)) / V.Max(V.IntToFloat(V.Load(weights, i)), 1f));
        }
    }
}
