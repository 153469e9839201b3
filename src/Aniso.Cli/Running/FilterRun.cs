using Aniso.Cli.Parsing;
using Aniso.Cli.Removals;

namespace Aniso.Cli.Running;

/// <summary>What the filtering commands share: open, check, run with progress, put the files in place, report.</summary>
internal sealed class FilterRun : IDisposable
{
    private readonly Call call;
    private readonly Limits limits;
    private readonly Outputs outputs;
    private readonly double[] frameTimes;
    private string? closingLine;

    public FilterRun(Call call)
    {
        this.call = call;
        frameTimes = call.Get(Shared.Frames) ?? [];
        Outputs.GetExtension(call);
        ResidualFile.CheckName(call);
        Comparison.CheckName(call);
        limits = new Limits(call);
        Inputs = new Inputs(call);
        outputs = new Outputs(call, Inputs);
    }

    public delegate RunReport Filter<in TOptions>(
        ImageSource source, ImageSink sink, TOptions options, IProgress<double>? progress, CancellationToken cancellationToken);

    public Inputs Inputs { get; }

    /// <summary>Whether the run ends by saying what it removed, even without a residual or a picture.</summary>
    public bool TellsRemoved { get; init; }

    /// <summary>The image's noise, if the command measures it anyway. Otherwise it is measured where needed.</summary>
    public NoiseModel? Noise { get; set; }

    /// <summary>Parameters for the report that the filter itself does not know.</summary>
    public Dictionary<string, object> Chosen { get; } = [];

    /// <summary>Adds the options that say which pixels count, and what the run may use.</summary>
    public static TOptions Complete<TOptions>(TOptions options, Call call, Inputs inputs, Limits limits) where TOptions : RunOptions =>
        (TOptions)((RunOptions)options with
        {
            Mask = inputs.Mask,
            NoData = call.Get(Shared.NoData),
            Slices = call.Has(Shared.Slices),
            Resources = limits.Measure(),
        });

    /// <param name="options">The command's own options, to which the shared ones are added.</param>
    /// <param name="filter">The library's call.</param>
    /// <param name="result">What the output is like, if not like the input.</param>
    public RunReport Execute<TOptions>(TOptions options, Filter<TOptions> filter, ImageInfo? result = null) where TOptions : RunOptions
    {
        result ??= Inputs.ForOutput;
        ImageSink sink = outputs.Add(call.Path(Shared.Out), result, limits.Threads);
        RunOptions complete = options;
        if (frameTimes.Length > 0 && options is EvolutionOptions evolution)
            complete = evolution with { Frames = CreateFrames(result) };
        RunReport report = null!;
        Removed? removed = null;
        ReportFile.Add(call, outputs, json => ReportFile.WriteRun(json, call, report, Chosen, removed));
        RemovalSink? removal = WatchesRemoval ? new RemovalSink(call, Inputs, outputs, sink, limits.Threads) : null;

        complete = Complete(complete, call, Inputs, limits) with
        {
            Notice = call.Note,
            Warning = text => call.Warn(call.Path(Shared.In), [text]),
        };
        call.WithProgress(progress =>
        {
            report = limits.Guard(() => filter(Inputs.Image, removal ?? sink, (TOptions)complete, progress, call.CancellationToken));
            if (call.Group is { } group)
                removal?.Join(group, call.CancellationToken);
            removed = call.Leads ? removal?.Finish(Noise ?? MeasureNoise(complete), Removed.GetOrigin(call)) : null;
        });
        outputs.Commit();
        if (call.Item is { } item)
            item.Removed = removed;
        else
            closingLine = removed?.Describe(call);
        return report;
    }

    /// <summary>Says what was removed, if that was measured. It comes after all else that the command says.</summary>
    public void Close()
    {
        if (closingLine is not null)
            call.Note(closingLine);
    }

    public void Dispose()
    {
        outputs.Dispose();
        Inputs.Dispose();
    }

    // Comparing means reading the input once more, which is spared where nobody would see the outcome.
    private bool WatchesRemoval => call.Has(Shared.Residual) || call.Has(Shared.Picture)
        || (TellsRemoved && (call.Has(Shared.Report) || !call.Has(Shared.Quiet)));

    /// <summary>Only the first process does this, so the others of an MPI job take no part.</summary>
    private NoiseModel? MeasureNoise(RunOptions run)
    {
        var options = new DenoiseOptions
        {
            Mask = run.Mask,
            NoData = run.NoData,
            Slices = run.Slices,
            Resources = run.Resources with { Group = null },
        };
        try
        {
            return Denoiser.Choose(Inputs.Image, options, call.CancellationToken).NoiseModel;
        }
        catch (MemoryLimitException)
        {
            // The result is complete by now, and worth more than the comparison.
            call.Note($"The noise cannot be measured in so little memory; raise {Shared.Memory}.");
            return null;
        }
    }

    private Frame[] CreateFrames(ImageInfo info) => Array.ConvertAll(
        frameTimes, time => new Frame(time, outputs.Add(Outputs.GetFramePath(call.Path(Shared.Out), time), info, limits.Threads, time)));
}
