namespace Aniso.Engine;

/// <summary>Which process writes which planes of a volume: each block goes to the process that owns its first plane.</summary>
internal sealed class Writers
{
    private readonly Job job;
    private readonly Grid grid;

    // The planes in a block; null where rank 0 writes them all.
    private readonly int? block;

    /// <summary>Every process must do this at the same time.</summary>
    public Writers(Job job, Volume volume, ImageSink sink)
    {
        (this.job, grid) = (job, volume.Grid);
        bool allShare = job.Processes > 1 && job.Max(sink is ISharedSink ? 0 : 1) == 0;
        if (allShare && ((ISharedSink)sink).Share(job.CancellationToken) is var (slices, rows))
            block = !volume.IsSlice ? slices : slices == 1 ? rows : null;
    }

    public Interval PlanesOf(int rank)
    {
        if (block is not int size)
            return rank == 0 ? grid.AllPlanes : default;
        Interval owned = job.Share(grid, rank);
        return new Interval(RoundUp(owned.Start), RoundUp(owned.End));

        int RoundUp(int plane) => (int)Math.Min(grid.Depth, ((long)plane + size - 1) / size * size);
    }
}
