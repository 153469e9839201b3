namespace Aniso.Engine;

/// <summary>What a scheme needs beside the image.</summary>
/// <param name="Halo">The most planes that a pass reads on each side of those that it writes.</param>
/// <param name="WorkerBytes">Each worker's buffers.</param>
internal sealed record Demand(int Halo, long WorkerBytes)
{
    /// <summary>How far into other processes' planes a pass may run, before its halo.</summary>
    public int Fringe { get; init; }

    /// <summary>A generous estimate of the stencils of one plane. They may be kept on disk.</summary>
    public long StencilBytesPerPlane { get; init; }

    /// <summary>Memory that is needed in any case.</summary>
    public long FixedBytes { get; init; }
}

/// <summary>How a job fits its memory budget: first the stencils go to disk, then the image, and last the threads are cut.</summary>
/// <param name="WindowFloats">The memory through which the image is streamed, or 0 if it stays in memory.</param>
/// <param name="StencilBytes">The memory for stencils.</param>
internal sealed record MemoryPlan(long WindowFloats, long StencilBytes)
{
    /// <summary>Asking the system what is available would take longer than a job of this size does.</summary>
    private const long AlwaysFits = 16 << 20;

    /// <summary>Makes the plan and sets the job's threads, or refuses the job.</summary>
    /// <param name="job">The job.</param>
    /// <param name="volume">The image.</param>
    /// <param name="next">What a pass writes.</param>
    /// <param name="demand">What the scheme needs.</param>
    public static MemoryPlan For(Job job, Volume volume, Grid next, Demand demand)
    {
        Grid grid = volume.Grid;
        Interval owned = job.Share(grid, job.Rank);
        long plane = (long)grid.PlaneStride * sizeof(float), nextPlane = (long)next.PlaneStride * sizeof(float);
        long held = owned.Widen(demand.Halo + demand.Fringe, grid.Depth).Length;
        long image = held * (plane + nextPlane), stencils = held * demand.StencilBytesPerPlane;
        long thinnest = Math.Min(grid.Depth, 2L * demand.Halo + 1) * plane + nextPlane;
        long worker = demand.WorkerBytes + Import.GetWorkerBytes(volume);
        long fixedBytes = demand.FixedBytes + job.ReservedBytes + Export.GetBytes(volume, next);
        if (job.Resources.MemoryLimit is null && image + stencils < AlwaysFits)
            return new MemoryPlan(0, long.MaxValue);
        long budget = job.MemoryBudget - fixedBytes;

        // Slabs much thinner than their halos would spend their time on those, which more threads do not make up for.
        long comfortable = Math.Min(image, 2 * thinnest);
        job.Workers.Count = (int)Math.Clamp((budget - comfortable) / worker, 1, job.Resources.Threads);
        budget -= job.Workers.Count * worker;
        if (budget >= image + stencils)
            return new MemoryPlan(0, budget - image);
        if (budget < Math.Min(image, thinnest))
            throw new MemoryLimitException(fixedBytes + worker + Math.Min(image, thinnest), job.MemoryBudget);

        bool imageFits = budget >= image;
        long disk = imageFits ? image + stencils - budget : image + stencils;
        ScratchFile.CheckSpace(ScratchFile.FolderOf(job), disk, job.Sinks);
        job.Streamed = true;
        job.Notice($"The job needs up to {ByteSize.Format(image + stencils)} of memory and may take {ByteSize.Format(job.MemoryBudget)}, " +
            $"so it streams through up to {ByteSize.Format(disk)} of working files in {ScratchFile.FolderOf(job)}.");
        return imageFits ? new MemoryPlan(0, budget - image) : new MemoryPlan(budget / sizeof(float), 0);
    }
}
