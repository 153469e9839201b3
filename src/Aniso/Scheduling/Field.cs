using Aniso.Imaging;

namespace Aniso.Scheduling;

/// <summary>
/// An image while it is filtered. Schemes see it only as slabs with halos, so they are the same whether it lies in memory, in working
/// files or across processes.
/// </summary>
internal sealed class Field : IDisposable
{
    private readonly Volume volume;
    private readonly Grid nextGrid;
    private readonly PlaneStore store;

    // How many planes of the other processes are up to date on each side.
    private int validHalo;

    // Whether the current version is no longer the one that was loaded.
    private bool changed;

    /// <param name="job">The job.</param>
    /// <param name="volume">The image.</param>
    /// <param name="demand">What the passes need.</param>
    /// <param name="resultChannels">The channels that <see cref="Advance"/> writes, if they are not the image's.</param>
    public Field(Job job, Volume volume, Demand demand, int? resultChannels = null)
    {
        (Job, this.volume, Owned) = (job, volume, job.Share(volume.Grid, job.Rank));
        nextGrid = resultChannels is int channels ? Grid.WithChannels(channels) : Grid;
        Plan = MemoryPlan.For(job, volume, nextGrid, demand);
        store = Plan.WindowFloats == 0
            ? new MemoryPlaneStore(job, Grid, nextGrid, Owned.Widen(demand.Halo + demand.Fringe, Grid.Depth))
            : new ScratchPlaneStore(job, Grid, nextGrid, Plan.WindowFloats);
    }

    public Job Job { get; }

    public Grid Grid => volume.Grid;

    public MemoryPlan Plan { get; }

    /// <summary>This process's planes.</summary>
    public Interval Owned { get; }

    /// <summary>The values that were loaded.</summary>
    public ValueRange Values { get; private set; }

    public void Load<V>() where V : struct, ILanes<V>
    {
        using Job.StageTimer timer = Job.Time("read");
        Values = Import.Load<V>(Job, volume, store, Owned);
    }

    /// <summary>Shows the loaded image to the run's inspection, if it has one.</summary>
    public void Inspect() => volume.Inspection?.See(this, volume);

    /// <summary>Reads one of this process's planes. No other process takes part.</summary>
    public void Peek(int plane, Action<Planes> look) =>
        store.Sweep(new Interval(plane, plane + 1), 0, PlaneAccess.ReadCurrent, slab => look(slab.Current));

    /// <summary>A pass that reads the image. It may use the slab's next planes as working memory.</summary>
    public void Scan(int halo, Action<Slab> pass)
    {
        ExchangeHalos(halo);
        store.Sweep(Owned, halo, PlaneAccess.ReadCurrent, pass);
    }

    /// <summary>A pass over the planes of other processes that lie within <paramref name="margin"/> of this one's.</summary>
    public void ScanFringe(int margin, int halo, Action<Slab> pass)
    {
        ExchangeHalos(margin + halo);
        Interval wide = Owned.Widen(margin, Grid.Depth);
        store.Sweep(wide with { End = Owned.Start }, halo, PlaneAccess.ReadCurrent, pass);
        store.Sweep(wide with { Start = Owned.End }, halo, PlaneAccess.ReadCurrent, pass);
    }

    /// <summary>A pass that writes the next version of the image.</summary>
    public void Advance(int halo, Action<Slab> pass)
    {
        ExchangeHalos(halo);
        store.Sweep(Owned, halo, PlaneAccess.ReadCurrent | PlaneAccess.WriteNext, pass);
    }

    /// <summary>Makes the next version the current one.</summary>
    public void Accept()
    {
        store.Swap();
        (validHalo, changed) = (0, true);
        volume.Inspection?.NoteChange(Values);
    }

    /// <summary>
    /// Writes the current or the next version. An image, unlike a result of other channels, gets its alpha and holes back. One that
    /// has not changed gets back the digits that single precision dropped.
    /// </summary>
    public void WriteTo(ImageSink sink, bool next)
    {
        using Job.StageTimer timer = Job.Time("write");
        if (!next && !changed && LargeIntegerCheck.MayBeRounded(volume.Source.Info, Values))
        {
            Export.CopySource(Job, volume, sink);
            return;
        }

        using var export = new Export(Job, volume, nextGrid, restore: nextGrid == Grid && (Values.HasHoles || volume.Source.Info.HasAlpha));
        store.Sweep(Owned, 0, next ? PlaneAccess.ReadNext : PlaneAccess.ReadCurrent,
            slab => export.Write(next ? slab.Next : slab.Current, slab.Range, sink));
        export.Collect(sink);
    }

    public void Dispose() => store.Dispose();

    /// <summary>Fetches the other processes' planes within a halo, which may reach past thin slabs to further ones.</summary>
    private void ExchangeHalos(int halo)
    {
        if (Job.Resources.Group is not { } group || halo <= validHalo)
            return;
        using Job.StageTimer timer = Job.Time("halos");
        for (int distance = 1; distance < group.Size; distance++)
        {
            // Of any two processes at this distance, one sends first and the other receives first, so none waits for ever.
            bool sendsFirst = group.Rank / distance % 2 == 0;
            foreach (int direction in (ReadOnlySpan<int>)[distance, -distance])
            {
                Transfer(group, sendsFirst ? group.Rank + direction : group.Rank - direction, halo, sendsFirst);
                Transfer(group, sendsFirst ? group.Rank - direction : group.Rank + direction, halo, !sendsFirst);
            }
        }

        validHalo = halo;
    }

    private void Transfer(ProcessGroup group, int other, int halo, bool send)
    {
        if (other < 0 || other >= group.Size)
            return;
        (Interval sender, Interval receiver) = send ? (Owned, Job.Share(Grid, other)) : (Job.Share(Grid, other), Owned);
        Interval wanted = receiver.Widen(halo, Grid.Depth).Intersect(sender), had = receiver.Widen(validHalo, Grid.Depth);
        wanted = sender.Start < receiver.Start
            ? wanted with { End = Math.Min(wanted.End, had.Start) }
            : wanted with { Start = Math.Max(wanted.Start, had.End) };
        store.Sweep(wanted, 0, send ? PlaneAccess.ReadCurrent : PlaneAccess.WriteCurrent, slab =>
        {
            for (int z = slab.Range.Start; z < slab.Range.End; z++)
            {
                Span<float> plane = slab.Current.Row(z).Span(Grid.PlaneStride);
                if (send)
                    group.Send(plane, other, Job.CancellationToken);
                else
                    group.Receive(plane, other, Job.CancellationToken);
            }
        });
        Job.HaloBytes += send ? (long)wanted.Length * Grid.PlaneStride * sizeof(float) : 0;
    }
}
