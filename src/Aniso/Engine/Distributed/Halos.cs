namespace Aniso.Engine;

/// <summary>Keeps a process's copies of its neighbours' planes up to date. Without other processes it does nothing.</summary>
internal sealed class Halos(Job job, Grid grid, PlaneStore store)
{
    private readonly Interval owned = job.Share(grid, job.Rank);

    // How many planes of the other processes are up to date on each side.
    private int validHalo;

    /// <summary>Notes that every process has changed its planes.</summary>
    public void Invalidate() => validHalo = 0;

    /// <summary>Fetches the other processes' planes within a halo, which may reach past thin slabs to further ones.</summary>
    public void Exchange(int halo)
    {
        if (job.Resources.Group is not { } group || halo <= validHalo)
            return;
        using Job.StageTimer timer = job.Time("halos");
        for (int distance = 1; distance < group.Size; distance++)
        {
            Shift(group, distance, halo);
            Shift(group, -distance, halo);
        }

        validHalo = halo;
    }

    /// <summary>Every process sends to the one at an offset, and receives from the one on its other side.</summary>
    private void Shift(ProcessGroup group, int offset, int halo)
    {
        (int to, int from) = (group.Rank + offset, group.Rank - offset);
        Interval sent = to >= 0 && to < group.Size ? FindMissing(owned, job.Share(grid, to), halo) : default;
        Interval received = from >= 0 && from < group.Size ? FindMissing(job.Share(grid, from), owned, halo) : default;
        job.HaloBytes += (long)sent.Length * grid.PlaneStride * sizeof(float);

        // A network carries both ways at once, which halves the time. Planes in working files share one window, and take turns.
        int both = store is MemoryPlaneStore ? Math.Min(sent.Length, received.Length) : 0;
        ForEachPlane(received with { End = received.Start + both }, PlaneAccess.WriteCurrent, (planes, z) => group.Shift(
            Plane(planes, sent.Start + z - received.Start), to, Plane(planes, z), from, job.CancellationToken));

        // Of two partners, one sends first and the other receives first, so that none waits for the whole chain.
        bool sendsFirst = group.Rank / Math.Abs(offset) % 2 == 0;
        foreach (bool sends in (ReadOnlySpan<bool>)[sendsFirst, !sendsFirst])
        {
            if (sends)
                ForEachPlane(sent with { Start = sent.Start + both }, PlaneAccess.ReadCurrent, Send);
            else
                ForEachPlane(received with { Start = received.Start + both }, PlaneAccess.WriteCurrent, Receive);
        }

        void Send(Planes planes, int z) => group.Send(Plane(planes, z), to, job.CancellationToken);

        void Receive(Planes planes, int z) => group.Receive(Plane(planes, z), from, job.CancellationToken);
    }

    /// <summary>The sender's planes that lie in the receiver's halo, and are not yet up to date there.</summary>
    private Interval FindMissing(Interval sender, Interval receiver, int halo)
    {
        Interval wanted = receiver.Widen(halo, grid.Depth).Intersect(sender), had = receiver.Widen(validHalo, grid.Depth);
        return sender.Start < receiver.Start
            ? wanted with { End = Math.Min(wanted.End, had.Start) }
            : wanted with { Start = Math.Max(wanted.Start, had.End) };
    }

    private Span<float> Plane(Planes planes, int z) => planes.Row(z).Span(grid.PlaneStride);

    private void ForEachPlane(Interval range, PlaneAccess access, Action<Planes, int> work) => store.Sweep(range, 0, access, slab =>
    {
        for (int z = slab.Range.Start; z < slab.Range.End; z++)
            work(slab.Current, z);
    });
}
