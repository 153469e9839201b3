namespace Aniso.Engine;

/// <summary>
/// An image while it is filtered. Schemes see it only as slabs with halos, so they are the same whether it lies in memory, in working
/// files or across processes.
/// </summary>
internal sealed class Field : IDisposable
{
    private readonly Grid nextGrid;
    private readonly PlaneStore store;
    private readonly Halos halos;

    // Whether a step has replaced the image that was loaded.
    private bool changed;

    /// <param name="job">The job.</param>
    /// <param name="volume">The image.</param>
    /// <param name="demand">What the passes need.</param>
    /// <param name="resultChannels">The channels that <see cref="Advance"/> writes, if they are not the image's.</param>
    public Field(Job job, Volume volume, Demand demand, int? resultChannels = null)
    {
        (Job, Volume, Owned) = (job, volume, job.Share(volume.Grid, job.Rank));
        nextGrid = resultChannels is int channels ? Grid.WithChannels(channels) : Grid;
        Plan = MemoryPlan.For(job, volume, nextGrid, demand);
        store = Plan.WindowFloats == 0
            ? new MemoryPlaneStore(job, Grid, nextGrid, Owned.Widen(demand.Halo + demand.Fringe, Grid.Depth))
            : new ScratchPlaneStore(job, Grid, nextGrid, Plan.WindowFloats);
        halos = new Halos(job, Grid, store);
    }

    public Job Job { get; }

    public Volume Volume { get; }

    public Grid Grid => Volume.Grid;

    public MemoryPlan Plan { get; }

    /// <summary>This process's planes.</summary>
    public Interval Owned { get; }

    /// <summary>The range of the values as they were loaded.</summary>
    public ValueRange Values { get; private set; }

    public void Load<V>() where V : struct, ILanes<V>
    {
        using Job.StageTimer timer = Job.Time("read");
        Values = Import.Load<V>(Job, Volume, store, Owned);
    }

    /// <summary>Takes the image from a pass that writes each slab's current planes, and not from the source.</summary>
    /// <param name="values">The image's range and holes.</param>
    /// <param name="pass">The pass.</param>
    public void Fill(ValueRange values, Action<Slab> pass)
    {
        store.Sweep(Owned, 0, PlaneAccess.WriteCurrent, pass);
        (Values, changed) = (values, true);
    }

    /// <summary>Reads one of this process's planes. No other process takes part.</summary>
    public void Peek(int plane, Action<Planes> look) =>
        store.Sweep(new Interval(plane, plane + 1), 0, PlaneAccess.ReadCurrent, slab => look(slab.Current));

    /// <summary>A pass that reads the image. It may use the slab's next planes as working memory.</summary>
    public void Scan(int halo, Action<Slab> pass)
    {
        halos.Exchange(halo);
        store.Sweep(Owned, halo, PlaneAccess.ReadCurrent, pass);
    }

    /// <summary>For each channel, bounds on its values that are no wider than when they were loaded.</summary>
    public (float Min, float Max)[] FindRanges<V>() where V : struct, ILanes<V>
    {
        if (Grid.Channels == 1)
            return [((float)Values.Min, (float)Values.Max)];
        var ranges = new ChannelRanges(Grid);
        Scan(0, slab => Job.ForEachPlane(Grid, slab.Range, (_, z) => ranges.Widen<V>(slab.Current, z)));
        return ranges.Collect(Job);
    }

    /// <summary>A pass over the planes of other processes that lie within <paramref name="margin"/> of this one's.</summary>
    public void ScanFringe(int margin, int halo, Action<Slab> pass)
    {
        halos.Exchange(margin + halo);
        Interval wide = Owned.Widen(margin, Grid.Depth);
        store.Sweep(wide with { End = Owned.Start }, halo, PlaneAccess.ReadCurrent, pass);
        store.Sweep(wide with { Start = Owned.End }, halo, PlaneAccess.ReadCurrent, pass);
    }

    /// <summary>A pass that writes the next version of the image.</summary>
    public void Advance(int halo, Action<Slab> pass)
    {
        halos.Exchange(halo);
        store.Sweep(Owned, halo, PlaneAccess.ReadCurrent | PlaneAccess.WriteNext, pass);
    }

    /// <summary>Makes the next version the current one.</summary>
    public void Accept()
    {
        store.Swap();
        halos.Invalidate();
        changed = true;
    }

    /// <summary>
    /// Writes the current or the next version. Where that is the image itself, and not a map such as its tensors, alpha and the pixels
    /// without data are copied from the source. An image that took no step is copied whole, so that it keeps the digits which single
    /// precision would drop.
    /// </summary>
    public void WriteTo(ImageSink sink, bool next)
    {
        using Job.StageTimer timer = Job.Time("write");
        if (!next && !changed && Values.MayBeRounded(Volume.Source.Info))
        {
            Export.CopySource(Job, Volume, sink);
            return;
        }

        bool restore = nextGrid == Grid && (Values.HasHoles || Volume.Source.Info.HasAlpha);
        using var export = new Export(Job, Volume, nextGrid, sink, restore);
        export.Write(store, next);
    }

    public void Dispose() => store.Dispose();
}
