namespace Aniso.Filters;

/// <summary>The stages of a <see cref="StagedFilter"/> for one volume.</summary>
/// <param name="job">The job.</param>
/// <param name="volume">The volume.</param>
/// <param name="options">The options.</param>
/// <param name="noise">The noise of each channel.</param>
/// <param name="whole">The whole volume, which reaches beyond the grid where that holds a crop.</param>
internal sealed class Stages<V>(Job job, Volume volume, DiffusionOptions options, ChannelNoise[] noise, Box whole)
    where V : struct, ILanes<V>
{
    private readonly Grid grid = volume.Grid;
    private readonly Interval[] groups = [.. ChannelNoise.Group(noise)];
    private readonly UnitNoise<V> unit = new(job, volume.Grid, noise, whole);
    private RunReport report = new() { Parameters = DiffusionFilter.ListParameters(options, volume.Grid), TimeReached = options.Time };
    private long holes;

    private Demand Outer => new(options.HotPixels ? 1 : 0, 0);

    public RunReport Run(ImageSink sink, Action<Field, bool> inspect)
    {
        long reserved = job.ReservedBytes;
        bool inMemory = PlanStashes();
        Stash[] Set(int count) => [.. Enumerable.Range(0, count).Select(_ => new Stash(job, grid, job.Share(grid, job.Rank), inMemory))];
        Stash[] channels = Set(grid.Channels), pilots = Set(CountPilots());
        ValueRange values;
        using (var u = new Field(job, volume, Outer))
        {
            u.Load<V>();
            inspect(u, groups.Length > 0);
            (values, holes) = (u.Values, u.Values.Holes);
            if (groups.Length == 0 || holes == grid.Pixels)
            {
                u.WriteTo(sink, next: false);
                job.ReservedBytes = reserved;
                return report;
            }

            unit.Enter(u, channels, options.HotPixels);
        }

        for (int index = 0; index < groups.Length; index++)
            Denoise(groups[index], channels[groups[index].Start..groups[index].End], pilots, (double)index / groups.Length);
        using var result = new Field(job, volume, new Demand(0, 0));
        result.Fill(values, slab =>
        {
            Fetch(channels, slab);
            unit.Leave(slab, options.Rician);
        });
        result.WriteTo(sink, next: false);
        job.ReservedBytes = reserved;
        return report;
    }

    /// <summary>What the most demanding stage needs, by one of the memory plan's measures.</summary>
    public long GetBytes(Func<Job, Volume, Grid, Demand, long> measure)
    {
        long most = measure(job, volume, grid, Outer);
        foreach (Interval group in groups)
        {
            foreach (Interval part in ChannelNoise.SplitForDiffusion(group))
            {
                using IScheme scheme = CreateScheme(part).Scheme;
                most = Math.Max(most, measure(job, volume.WithChannels(part.Length), grid.WithChannels(part.Length), scheme.Demand));
            }

            foreach (IPilotPass pass in CreatePasses(group))
                most =
                    Math.Max(most, measure(job, volume.WithChannels(2 * group.Length), grid.WithChannels(group.Length + 1), pass.Demand));
        }

        return most;
    }

    private static void Fetch(Stash[] stashes, Slab slab)
    {
        for (int channel = 0; channel < stashes.Length; channel++)
            stashes[channel].Get(slab.Current, channel, slab.Range);
    }

    private static void Keep(Planes planes, Interval range, Stash[] stashes)
    {
        for (int channel = 0; channel < stashes.Length; channel++)
            stashes[channel].Put(planes, channel, range);
    }

    private int CountPilots() => options.Patches > 0 && groups.Length > 0 ? groups[0].Length : 0;

    /// <summary>Whether the stashes stay in memory. They are read and written only once or twice, so they are the first to go.</summary>
    private bool PlanStashes()
    {
        long stashes = (grid.Channels + CountPilots()) * Stash.GetBytes(grid, job.Share(grid, job.Rank));
        long ample = stashes + GetBytes(MemoryPlan.GetAmpleBytes);
        if (MemoryPlan.Fits(job, ample))
        {
            job.ReservedBytes += stashes;
            return true;
        }

        if (GetBytes(MemoryPlan.GetLeastBytes) is long least && least > job.MemoryBudget)
            throw new MemoryLimitException(least, job.MemoryBudget);
        MemoryPlan.BeginStreaming(job, ample, Math.Max(stashes, ample - job.MemoryBudget));
        return false;
    }

    /// <summary>Replaces a group's channels by their denoised values.</summary>
    private void Denoise(Interval group, Stash[] channels, Stash[] pilots, double done)
    {
        IPilotPass[] passes = CreatePasses(group);
        Interval[] parts = ChannelNoise.SplitForDiffusion(group);
        double share = 1.0 / groups.Length / (parts.Length + passes.Length);
        foreach (Interval part in parts)
        {
            Range own = (part.Start - group.Start)..(part.End - group.Start);
            job.BeginStage(done, share);
            Diffuse(part, channels[own], (passes.Length > 0 ? pilots : channels)[own]);
            done += share;
        }

        foreach (IPilotPass pass in passes)
        {
            job.BeginStage(done, share);
            using Job.StageTimer timer = job.Time(pass.Stage);
            using var u = new Field(job, volume.WithChannels(2 * group.Length), pass.Demand, group.Length + 1);
            u.Fill(unit.GetRange(group, holes), slab => Fetch([.. channels, .. pilots], slab));
            u.Scan(pass.Demand.Halo, slab =>
            {
                pass.Run(slab, holes > 0, fraction =>
                    job.Progress((slab.Range.Start - u.Owned.Start + fraction * slab.Range.Length) / u.Owned.Length));
                Keep(slab.Next, slab.Range, pass == passes[^1] ? channels : pilots);
            });
            pass.Dispose();
            done += share;
        }
    }

    private void Diffuse(Interval part, Stash[] from, Stash[] to)
    {
        (IScheme created, DiffusionTensorPass<V> tensors) = CreateScheme(part);
        using IScheme scheme = created;
        using var u = new Field(job, volume.WithChannels(part.Length), scheme.Demand);
        u.Fill(unit.GetRange(part, holes), slab => Fetch(from, slab));
        int steps = TimeLoop.Run(scheme, u, options.Time * noise[part.Start].Tuning.Time, int.MaxValue, []).Steps;
        u.Scan(0, slab => Keep(slab.Current, slab.Range, to));
        report = report with
        {
            Steps = report.Steps + steps,
            TensorUpdates = report.TensorUpdates + tensors.Updates,
            TraceScaling = tensors.TraceScaling,
        };
    }

    private (IScheme Scheme, DiffusionTensorPass<V> Tensors) CreateScheme(Interval part)
    {
        Grid own = grid.WithChannels(part.Length);
        DiffusionOptions tuned = options.AtUnitNoise(noise[part.Start].Tuning);
        TensorModel model = DiffusionFilter.GetModel(tuned, own);
        var tensors = new DiffusionTensorPass<V>(
            job, own, ChannelNoise.MapOf(noise, part.Start) is { } map ? model with { Noise = (map, whole) } : model);
        return (DiffusionFilter.CreateScheme(job, own, tuned, tensors), tensors);
    }

    private IPilotPass[] CreatePasses(Interval group)
    {
        if (options.Patches == 0 || noise[group.Start].Tuning.Share == 0)
            return [];
        ChannelNoise[] own = noise[group.Start..group.End];
        IPilotPass[] patches = Array.ConvertAll(
            PatchSetting.For(whole, grid, own[0], options.Patches),
            setting => (IPilotPass)new PatchPass<V>(job, grid, setting, own, whole));
        return CosinePass<V>.Fits(grid) ? [new CosinePass<V>(job, grid, own, whole, options.Patches), .. patches] : patches;
    }
}
