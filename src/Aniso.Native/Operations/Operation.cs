using System.Globalization;
using Aniso.Native.Chunks;

namespace Aniso.Native.Operations;

/// <summary>The operations that a request can name.</summary>
internal static class Operation
{
    private delegate RunReport Filter<in TOptions>(
        ImageSource source, ImageSink sink, TOptions options, IProgress<double>? progress, CancellationToken cancellationToken);

    /// <summary>Returns the members of the last message.</summary>
    public static JsonObject Execute(Request request) => request.Name switch
    {
        "denoise" => Denoise(request),
        "choose" => Choice.Describe(request),
        "filter" => Run(request, FilterOptions.ForFilter(request), (source, sink, options, progress, token) =>
            Diffusion.Stream(source, sink, Choice.CompleteNoiseModel(request, options), progress, token)),
        "perona_malik" => Run(request, FilterOptions.ForPeronaMalik(request), PeronaMalik.Stream),
        "linear" => Run(request, FilterOptions.ForLinear(request), (source, sink, options, progress, token) =>
            LinearDiffusion.Stream(source, request.Tensors, sink, options, progress, token)),
        "structure_tensor" => Run(request, FilterOptions.ForStructure(request), StructureTensor.Stream),
        "plan" => ChunkOperations.Plan(request),
        "chunk" => ChunkOperations.Filter(request),
        "read" => Files.Read(request),
        "write" => Files.Write(request),
        _ => throw new OptionException("operation", $"cannot be '{request.Name}'"),
    };

    /// <summary>Its report has the parameters as filter takes them.</summary>
    private static JsonObject Denoise(Request request)
    {
        DenoiseChoice? choice = null;
        JsonObject result = Run(request, FilterOptions.ForDenoise(request) with { Chosen = made => choice = made }, Denoiser.Stream);
        Choice.AddTo(result["report"]!.AsObject(), request, choice!);
        return result;
    }

    private static JsonObject Run<TOptions>(Request request, TOptions options, Filter<TOptions> filter) where TOptions : RunOptions
    {
        SampleType? type = request.Options.Choice<SampleType>("type");
        double[] times = options is EvolutionOptions ? request.Options.Numbers("frames") ?? [] : [];
        request.Options.CheckAllKnown();
        options.Validate();

        ImageInfo result =
            options is StructureOptions structure ? StructureTensor.Describe(request.Image.Info, structure) : request.Image.Info;
        ImageSink sink = request.CreateSink("out", result, type);
        Frame[] frames =
            [.. times.Select((time, index) => new Frame(time, request.CreateSink($"frame{index}", result, sink.Info.SampleType)))];
        if (options is EvolutionOptions evolution)
            options = (TOptions)(RunOptions)(evolution with { Frames = frames });
        RunReport report = filter(request.Image, sink, options, request.Caller, request.Caller.CancellationToken);
        request.WarnOfLosses();
        return new JsonObject { ["report"] = Describe(report) };
    }

    /// <summary>The parameters of a report can be given back as options, and these would clash with others there.</summary>
    private static bool FollowsFromOthers(string property, RunReport report) => property switch
    {
        nameof(PeronaMalikOptions.Estimator) or nameof(PeronaMalikOptions.Region) => true,
        nameof(PeronaMalikOptions.Kappa) => report.Parameters.ContainsKey(nameof(PeronaMalikOptions.ItkConductance)),
        nameof(PeronaMalikOptions.Time) => report.Steps > 0 && report.Parameters.ContainsKey(nameof(PeronaMalikOptions.Iterations)),
        nameof(PeronaMalikOptions.Iterations) or nameof(PeronaMalikOptions.Step) => report.Steps == 0,
        nameof(DiffusionOptions.Lambda) => report.Parameters.ContainsKey(nameof(DiffusionOptions.CoherenceThreshold)),
        _ => false,
    };

    private static JsonObject Describe(RunReport report)
    {
        static JsonNode? Finite(double? value) => double.IsFinite(value ?? double.NaN) ? value : null;
        JsonObject parameters = [];
        foreach ((string property, object value) in report.Parameters.Where(pair => !FollowsFromOthers(pair.Key, report)))
        {
            parameters[Wording.KeywordOf(property)] = value switch
            {
                string text => text,
                bool flag => property == nameof(DiffusionOptions.Adimensionize) ? !flag : flag,
                _ => Finite(Convert.ToDouble(value, CultureInfo.InvariantCulture)),
            };
        }

        return new JsonObject
        {
            ["parameters"] = parameters,
            ["time_reached"] = Finite(report.TimeReached),
            ["steps"] = report.Steps,
            ["tensor_updates"] = report.TensorUpdates,
            ["trace_scaling"] = Finite(report.TraceScaling),
            ["vector_bits"] = report.VectorBits,
            ["threads"] = report.Threads,
            ["streamed"] = report.Streamed,
            ["seconds"] = report.Seconds,
        };
    }
}
