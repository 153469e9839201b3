namespace Aniso;

/// <summary>The options that every filter has. A value out of range throws <see cref="OptionException"/> as it is set.</summary>
public abstract record RunOptions
{
    private protected RunOptions()
    {
    }

    /// <summary>
    /// An image of the same size that is 0 where there is no data. Those pixels, like any that are NaN or infinite, keep their value,
    /// exchange nothing, make no edge and count in no estimate. A mask of one slice or time point holds for all.
    /// </summary>
    public ImageSource? Mask { get; init; }

    /// <summary>
    /// A value that stands for no data, such as the 0 around a skull-stripped brain. A pixel that has it in every channel is treated
    /// like one outside the <see cref="Mask"/>.
    /// </summary>
    public double? NoData
    {
        get;
        init => field = value is not double.NaN ? value : throw new OptionException(nameof(NoData), "need not be NaN, which is never data");
    }

    /// <summary>Whether each slice of a volume is treated as a 2D image of its own.</summary>
    public bool Slices { get; init; }

    /// <summary>Threads, memory and processes.</summary>
    public Resources Resources { get; init => field = Check.NotNull(value); } = Resources.Default;

    /// <summary>Is told, in a sentence, of decisions that the user should know about, such as streaming.</summary>
    public Action<string>? Notice { get; init; }

    /// <summary>Is told, in a sentence, of signs that the result may not be what the user wants, such as a filtered label map.</summary>
    public Action<UserMessage>? Warning { get; init; }

    /// <summary>Checks that the options go together. Every run does so first.</summary>
    /// <exception cref="OptionException">They do not.</exception>
    public virtual void Validate()
    {
    }
}

/// <summary>The options of the filters that run for a given time.</summary>
public abstract record EvolutionOptions : RunOptions
{
    private protected EvolutionOptions()
    {
    }

    /// <summary>Earlier states to write on the way. They do not change the result.</summary>
    public IReadOnlyList<Frame> Frames { get; init => field = CopyFrames(Check.NotNull(value)); } = [];

    internal void CheckFrames(double time)
    {
        foreach (Frame frame in Frames)
        {
            if (!(frame.Time >= 0 && frame.Time <= time * (1 + 1e-9)))
                throw new OptionException(
                    nameof(Frames), FormattableString.Invariant($"must lie between 0 and the time of the run, {time:G6}"));
        }
    }

    private static Frame[] CopyFrames(IReadOnlyList<Frame> frames)
    {
        Frame[] copy = [.. frames];
        return Array.TrueForAll(copy, frame => frame.Sink is not null)
            ? copy
            : throw new OptionException(nameof(Frames), "must each have a sink");
    }
}
