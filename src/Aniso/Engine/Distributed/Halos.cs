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
        (Interval sender, Interval receiver) = send ? (owned, job.Share(grid, other)) : (job.Share(grid, other), owned);
        Interval wanted = receiver.Widen(halo, grid.Depth).Intersect(sender), had = receiver.Widen(validHalo, grid.Depth);
        wanted = sender.Start < receiver.Start
            ? wanted with { End = Math.Min(wanted.End, had.Start) }
            : wanted with { Start = Math.Max(wanted.Start, had.End) };
        store.Sweep(wanted, 0, send ? PlaneAccess.ReadCurrent : PlaneAccess.WriteCurrent, slab =>
        {
            for (int z = slab.Range.Start; z < slab.Range.End; z++)
            {
                Span<float> plane = slab.Current.Row(z).Span(grid.PlaneStride);
                if (send)
                    group.Send(plane, other, job.CancellationToken);
                else
                    group.Receive(plane, other, job.CancellationToken);
            }
        });
        job.HaloBytes += send ? (long)wanted.Length * grid.PlaneStride * sizeof(float) : 0;
    }
}
