namespace Aniso;

/// <summary>
/// What a run did. For a time series or separate slices, the counts are totals and the other figures are the last image's.
/// </summary>
public sealed record RunReport
{
    internal RunReport()
    {
    }

    /// <summary>
    /// Every parameter that was used, defaults and chosen ones too, by the name of its option: a number, a bool or a string.
    /// </summary>
    public IReadOnlyDictionary<string, object> Parameters { get; internal init; } = new Dictionary<string, object>();

    /// <summary>The diffusion time that was reached; for several images, the least.</summary>
    public double TimeReached { get; internal init; }

    /// <summary>The explicit steps.</summary>
    public long Steps { get; internal init; }

    /// <summary>How often the diffusion tensors were computed.</summary>
    public long TensorUpdates { get; internal init; }

    /// <summary>The factor by which the structure tensor was last scaled to a largest trace of 1; null if it was not scaled.</summary>
    public double? TraceScaling { get; internal init; }

    /// <summary>The width of the vectors, in bits.</summary>
    public int VectorBits { get; internal init; }

    /// <summary>The threads in this process.</summary>
    public int Threads { get; internal init; }

    /// <summary>The processes that shared the job.</summary>
    public int Processes { get; internal init; }

    /// <summary>The bytes that this process sent to the others as halos.</summary>
    public long HaloBytes { get; internal init; }

    /// <summary>Whether working files were used.</summary>
    public bool Streamed { get; internal init; }

    /// <summary>The wall-clock time, with reading and writing.</summary>
    public double Seconds { get; internal init; }

    /// <summary>The wall-clock time of each stage. The stages' names may change between releases.</summary>
    public IReadOnlyDictionary<string, double> StageSeconds { get; internal init; } = new Dictionary<string, double>();
}

/// <summary>The image that a filter made, and how.</summary>
/// <param name="Image">The result.</param>
/// <param name="Report">What the run did.</param>
public sealed record FilterResult(Image Image, RunReport Report);
