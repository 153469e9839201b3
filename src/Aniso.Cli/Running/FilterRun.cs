using Aniso.Cli.Parsing;

namespace Aniso.Cli.Running;

/// <summary>What the filtering commands share: open, check, run with progress, put the files in place, report.</summary>
internal sealed class FilterRun : IDisposable
{
    private readonly Call call;
    private readonly Limits limits;
    private readonly Outputs outputs;
    private readonly double[] frameTimes;

    public FilterRun(Call call)
    {
        this.call = call;
        frameTimes = call.Get(Shared.Frames) ?? [];
        Outputs.GetExtension(call);
        limits = new Limits(call);
        Inputs = new Inputs(call);
        outputs = new Outputs(call, Inputs);
    }

    public delegate RunReport Filter<in TOptions>(
        ImageSource source, ImageSink sink, TOptions options, IProgress<double>? progress, CancellationToken cancellationToken);

    public Inputs Inputs { get; }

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
        if (call.Has(Shared.Report) && call.Leads)
            outputs.AddFile(call.Path(Shared.Report), stream => ReportFile.Write(stream, call, report));

        complete = complete with
        {
            Mask = Inputs.Mask,
            NoData = call.Get(Shared.NoData),
            Slices = call.Has(Shared.Slices),
            Notice = call.Note,
            Warning = text => call.Warn(call.Path(Shared.In), [text]),
            Resources = limits.Measure(),
        };
        call.WithProgress(
            progress => report = limits.Guard(() => filter(Inputs.Image, sink, (TOptions)complete, progress, call.CancellationToken)));
        outputs.Commit();
        return report;
    }

    public void Dispose()
    {
        outputs.Dispose();
        Inputs.Dispose();
    }

    private Frame[] CreateFrames(ImageInfo info) => Array.ConvertAll(
        frameTimes, time => new Frame(time, outputs.Add(Outputs.GetFramePath(call.Path(Shared.Out), time), info, limits.Threads, time)));
}
