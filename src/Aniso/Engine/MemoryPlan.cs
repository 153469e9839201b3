namespace Aniso.Engine;

/// <summary>What a scheme needs beside the image.</summary>
/// <param name="Halo">The most planes that a pass reads on each side of those that it writes.</param>
/// <param name="WorkerBytes">Each worker's buffers.</param>
internal sealed record Demand(int Halo, long WorkerBytes)
{
    /// <summary>
    /// The planes beyond its own for which a process computes stencils, because they reach into its own. The halo lies beyond these.
    /// </summary>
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
    /// <summary>A job below this size is taken to fit. Asking the system what is available would take longer than the job.</summary>
    private const long AlwaysFits = 16 << 20;

    /// <summary>The least memory with which <see cref="For"/> accepts a job.</summary>
    public static long GetLeastBytes(Job job, Volume volume, Grid next, Demand demand) => Needs.Of(job, volume, next, demand).Least;

    /// <summary>The memory with which <see cref="For"/> keeps everything in memory and uses every thread.</summary>
    public static long GetAmpleBytes(Job job, Volume volume, Grid next, Demand demand)
    {
        (long image, long stencils, _, long worker, long fixedBytes) = Needs.Of(job, volume, next, demand);
        return fixedBytes + job.Resources.Threads * worker + image + stencils;
    }

    public static bool Fits(Job job, long bytes) => (job.Resources.MemoryLimit is null && bytes < AlwaysFits) || bytes <= job.MemoryBudget;

    /// <summary>Checks that working files have room, and tells the user of the first that a job takes.</summary>
    /// <param name="job">The job.</param>
    /// <param name="wanted">The memory that would have spared them.</param>
    /// <param name="disk">Their size.</param>
    public static void BeginStreaming(Job job, long wanted, long disk)
    {
        ScratchFile.CheckSpace(ScratchFile.FolderOf(job), disk, job.Sinks);
        if (!job.Streamed)
        {
            job.Notice($"The job needs up to {ByteSize.Format(wanted)} of memory and may take {ByteSize.Format(job.MemoryBudget)}, " +
                $"so it streams through up to {ByteSize.Format(disk)} of working files in {ScratchFile.FolderOf(job)}.");
        }

        job.Streamed = true;
    }

    /// <summary>Makes the plan and sets the job's threads, or refuses the job.</summary>
    /// <param name="job">The job.</param>
    /// <param name="volume">The image.</param>
    /// <param name="next">What a pass writes.</param>
    /// <param name="demand">What the scheme needs.</param>
    public static MemoryPlan For(Job job, Volume volume, Grid next, Demand demand)
    {
        var needs = Needs.Of(job, volume, next, demand);
        (long image, long stencils, long thinnest, long worker, long fixedBytes) = needs;
        if (job.Resources.MemoryLimit is null && image + stencils < AlwaysFits)
            return new MemoryPlan(0, long.MaxValue);
        long budget = job.MemoryBudget - fixedBytes;

        // A very thin slab spends most of its time on its halos. So memory goes first to a slab of twice the least size, and only the rest
        // to further threads.
        long comfortable = Math.Min(image, 2 * thinnest);
        job.Workers.Count = (int)Math.Clamp((budget - comfortable) / worker, 1, job.Resources.Threads);
        budget -= job.Workers.Count * worker;
        if (budget >= image + stencils)
            return new MemoryPlan(0, budget - image);
        if (job.MemoryBudget < needs.Least)
            throw new MemoryLimitException(needs.Least, job.MemoryBudget);

        bool imageFits = budget >= image;
        BeginStreaming(job, image + stencils, imageFits ? image + stencils - budget : image + stencils);
        return imageFits ? new MemoryPlan(0, budget - image) : new MemoryPlan(budget / sizeof(float), 0);
    }

    /// <param name="Image">Both versions of the process's planes.</param>
    /// <param name="Stencils">Their stencils.</param>
    /// <param name="Thinnest">A slab of one plane with its halos.</param>
    /// <param name="Worker">Each thread's buffers.</param>
    /// <param name="Fixed">What no choice of the plan changes.</param>
    private readonly record struct Needs(long Image, long Stencils, long Thinnest, long Worker, long Fixed)
    {
        public long Least => Fixed + Worker + Math.Min(Image, Thinnest);

        public static Needs Of(Job job, Volume volume, Grid next, Demand demand)
        {
            Grid grid = volume.Grid;
            long plane = (long)grid.PlaneStride * sizeof(float), nextPlane = (long)next.PlaneStride * sizeof(float);
            long held = job.Share(grid, job.Rank).Widen(demand.Halo + demand.Fringe, grid.Depth).Length;
            return new Needs(
                Image: held * (plane + nextPlane),
                Stencils: held * demand.StencilBytesPerPlane,
                Thinnest: Math.Min(grid.Depth, 2L * demand.Halo + 1) * plane + nextPlane,
                Worker: demand.WorkerBytes + Import.GetWorkerBytes(volume),
                Fixed: demand.FixedBytes + job.ReservedBytes + Export.GetBytes(volume, next));
        }
    }
}
