namespace Aniso;

/// <summary>What a run may use. The result is the same, to the bit, for any threads, memory limit and number of processes.</summary>
public sealed record Resources
{
    /// <summary>Every core, the widest vectors, and the memory that is available.</summary>
    public static Resources Default { get; } = new();

    /// <summary>The most threads, from 1 to 1024. The default is one for each core.</summary>
    public int Threads
    {
        get;
        init => field = value is >= 1 and <= 1024 ? value : throw new OptionException(nameof(Threads), "must be between 1 and 1024");
    } = Math.Min(Environment.ProcessorCount, 1024);

    /// <summary>
    /// The most memory, in bytes, that the run takes beyond what the process already holds. A job that needs more is streamed through
    /// working files. Null takes what the machine or container has available.
    /// </summary>
    public long? MemoryLimit
    {
        get;
        init => field = value is not < 0 ? value : throw new OptionException(nameof(MemoryLimit), "must not be negative");
    }

    /// <summary>
    /// The folder for the working files of a streamed job. Null takes the system's temporary folder; on Linux without TMPDIR, /var/tmp.
    /// </summary>
    public string? ScratchFolder
    {
        get;
        init => field = value is not "" ? value : throw new OptionException(nameof(ScratchFolder), "is empty; it needs a name");
    }

    /// <summary>
    /// The processes that share the job, or null. All of them make the same call. Only the sink of rank 0 is written to,
    /// unless each is an <see cref="ISharedSink"/>.
    /// </summary>
    public ProcessGroup? Group { get; init; }

    /// <summary>The widest vectors to use: 512, 256 or 128 bits, where the processor has them. Widths differ in rounding only.</summary>
    public int MaxVectorBits
    {
        get;
        init => field = value is 512 or 256 or 128 ? value : throw new OptionException(nameof(MaxVectorBits), "must be 512, 256 or 128");
    } = 512;

    /// <summary>Where only a part of an image is filtered: gives lbr's step after each update, from the time and its own.</summary>
    internal Func<double, double, double>? Pace { get; init; }
}
