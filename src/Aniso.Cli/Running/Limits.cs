using Aniso.Cli.Parsing;

namespace Aniso.Cli.Running;

/// <summary>Turns --threads, --memory, --scratch and --mpi into the library's resources.</summary>
internal sealed class Limits
{
    /// <summary>What the runtime still takes once the files are open: compiled code, stacks, and garbage between collections.</summary>
    private const long RuntimeGrowth = 40 << 20;

    private readonly Call call;
    private readonly long? cap;
    private readonly Resources resources;
    private long overhead;

    public Limits(Call call)
    {
        this.call = call;
        cap = call.Get(Shared.Memory);
        resources = new Resources { ScratchFolder = GetScratchFolder(call), Group = call.Group };
        if (GetThreads(call) is int threads)
            resources = resources with { Threads = threads };
    }

    public int Threads => resources.Threads;

    /// <summary>Null for one on each core.</summary>
    public static int? GetThreads(Call call) => call.Item?.Share?.Threads ?? call.Get(Shared.Threads) ?? call.Group?.ThreadsPerProcess;

    /// <summary>Where working files go; null for a command that has neither --scratch nor an output.</summary>
    public static string? GetScratchFolder(Call call)
    {
        // The system's temporary folder is often small, or in memory itself; the output's must have room for data of this size.
        string? scratch = call.Has(Shared.Scratch) ? call.Path(Shared.Scratch)
            : call.Has(Shared.Out) ? Path.GetDirectoryName(Path.GetFullPath(Path.TrimEndingDirectorySeparator(call.Path(Shared.Out))))
            : null;
        if (call.Has(Shared.Scratch) && !Directory.Exists(scratch))
            throw new UsageException($"{Shared.Scratch} needs a folder that exists, not '{scratch}'.");
        return scratch;
    }

    /// <summary>The resources that are left to a run which starts now.</summary>
    public Resources Measure()
    {
        if (cap is null)
            return resources;
        if (call.Item?.Share is { } share)
            return resources with { MemoryLimit = share.Bytes };
        overhead = Environment.WorkingSet + RuntimeGrowth;
        return resources with { MemoryLimit = Math.Max(0, cap.Value - overhead) };
    }

    /// <summary>Runs work, and words a lack of memory in terms of the whole process.</summary>
    public T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (MemoryLimitException error) when (cap is not null)
        {
            throw TooSmall(error.RequiredBytes);
        }
    }

    public void Require(long bytes)
    {
        if (Measure().MemoryLimit < bytes)
            throw TooSmall(bytes);
    }

    // The advice adds a few megabytes, because the runtime's own share varies from run to run.
    private CapTooLowException TooSmall(long bytes) => new(
        $"{Shared.Memory} {call.Text(Shared.Memory)} is too little for the thinnest slab of this job. " +
        $"It needs {Shared.Memory} {((bytes + overhead) >> 20) + 4}M or more.");
}

/// <summary>A job cannot run within --memory.</summary>
internal sealed class CapTooLowException(string message) : AnisoException(message);
