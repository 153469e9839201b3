using System.Diagnostics;

namespace Aniso;

/// <summary>
/// Removes noise and keeps edges, choosing every parameter from the image. Each channel and time point gets the model of its own noise.
/// The choice is deterministic and does not depend on the units of the values.
/// </summary>
public static class Denoiser
{
    /// <summary>The trial runs of a search and their results stay within this for each sample of the trial image.</summary>
    private const long BytesPerTrialSample = 125;

    /// <summary>Choosing for a volume takes about as long as filtering this many pixels, for diffusion alone and with patches.</summary>
    private const double SearchingPixels = 2e6, MeasuringPixels = 4e5;

    /// <inheritdoc cref="Diffusion.Apply"/>
    public static FilterResult Apply(
        Image image, DenoiseOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        var result = new Image(image.Info);
        return new FilterResult(result, Stream(image, result.AsSink(), options, progress, cancellationToken));
    }

    /// <inheritdoc cref="Diffusion.Stream"/>
    public static RunReport Stream(
        ImageSource source, ImageSink sink, DenoiseOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(sink);
        (options ??= new()).Validate();
        if (!options.AlongTime)
            return Run(source, options.Mask, sink, options, progress, cancellationToken);
        using var swapped = new TimeAsDepth(source, options, cancellationToken);
        return swapped.Write(sink, inner => Run(swapped.Source, swapped.Mask, inner, options, progress, cancellationToken));
    }

    /// <summary>Chooses the parameters without filtering. It reads a sample of each time point, whatever its size.</summary>
    /// <param name="source">The image.</param>
    /// <param name="options">The options; null takes the defaults.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    public static DenoiseChoice Choose(ImageSource source, DenoiseOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        (options ??= new()).Validate();
        using TimeAsDepth? swapped = options.AlongTime ? new TimeAsDepth(source, options, cancellationToken) : null;
        List<Volume> volumes = Split(swapped?.Source ?? source, swapped is null ? options.Mask : swapped.Mask, options);
        return Decide(volumes, options, _ => { }, cancellationToken);
    }

    private static List<Volume> Split(ImageSource source, ImageSource? mask, DenoiseOptions options) =>
        Volume.Split(source, mask, options.NoData, options.Slices, flatten: true);

    /// <summary>Denoises an image whose time is already its depth, if it is to be smoothed along that.</summary>
    private static RunReport Run(
        ImageSource source, ImageSource? mask, ImageSink sink, DenoiseOptions options, IProgress<double>? progress,
        CancellationToken cancellationToken)
    {
        long start = Stopwatch.GetTimestamp();
        List<Volume> volumes = Split(source, mask, options);
        Grid grid = volumes[0].Grid;

        // What the choice uses is garbage afterwards, but may still be resident.
        long used = VolumeSample.GetBytes(grid)
            + BytesPerTrialSample * (long)Math.Min(VolumeSample.WholePixels, grid.Pixels) * (grid.Channels == 3 ? 2 : 1);
        long? cap = options.Resources.MemoryLimit;
        if (cap is not null && cap < used + GetLeastBytes(volumes[0], sink, options, widest: false))
            throw new MemoryLimitException(used + GetLeastBytes(volumes[0], sink, options, widest: true), cap.Value);

        double choosing = options.DiffusionOnly ? SearchingPixels : MeasuringPixels, share = choosing / (choosing + grid.Pixels);
        DenoiseChoice choice = Decide(volumes, options, done => progress?.Report(share * done), cancellationToken);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        options.Chosen?.Invoke(choice);

        RunReport report;
        try
        {
            DiffusionOptions filter = choice.Options with { Mask = mask, Resources = options.Resources with { MemoryLimit = cap - used } };
            report = Diffusion.CreateFilter(filter)
                .Run(source, sink, progress is null ? null : new Remainder(progress, share), cancellationToken);
        }
        catch (MemoryLimitException error) when (cap is not null)
        {
            throw new MemoryLimitException(error.RequiredBytes + used, cap.Value);
        }
        catch (OptionException error) when (error.ParamName == nameof(DiffusionOptions.Time))
        {
            throw NeverEnds();
        }

        return report with
        {
            Parameters = new Dictionary<string, object>(report.Parameters)
            {
                [nameof(options.Noise)] = choice.Noise,
                [nameof(options.NoiseModel)] = choice.NoiseModel.ToString(),
                [nameof(options.Strength)] = options.Strength,
                [nameof(options.DiffusionOnly)] = options.DiffusionOnly,
            },
            StageSeconds = new Dictionary<string, double>(report.StageSeconds) { ["choose"] = seconds },
            Seconds = report.Seconds + seconds,
        };
    }

    private static OptionException NeverEnds() => new(nameof(DenoiseOptions.Strength), "is so high that the run would never end");

    private static DenoiseChoice Decide(
        List<Volume> volumes, DenoiseOptions options, Action<double> progress, CancellationToken cancellationToken)
    {
        if (options.Strength > DiffusionOptions.MostPatches)
            throw NeverEnds();
        ProcessGroup? group = options.Resources.Group;
        var chooser = new Chooser(options, progress, cancellationToken);
        (NoiseModel? model, DiffusionOptions? found) = (group?.Rank ?? 0) == 0 ? chooser.Choose(volumes) : (null, null);

        // One process chooses, and hands the choice round as numbers: the setting, and then the letters of the model.
        double[] shared = model is null ? [] :
        [
            .. found is null ? new double[6] : [found.Time, found.Lambda, found.Sigma, found.Rho, found.Alpha, found.Exponent],
            .. model.ToString().Select(letter => (double)letter),
        ];
        shared = group?.Broadcast(shared, cancellationToken) ?? shared;
        model ??= NoiseModel.Parse(string.Concat(shared[6..].Select(letter => (char)letter)));
        return Scale(options, model, shared, volumes[0].Grid.FinestSpacing, [.. chooser.Suggestions]);
    }

    /// <summary>Brings the setting that was found at unit noise to the image's units and the wanted strength.</summary>
    private static DenoiseChoice Scale(DenoiseOptions options, NoiseModel model, double[] shared, double h, UserMessage[] suggestions)
    {
        double strength = options.Strength <= DiffusionOptions.MostPatches ? options.Strength : throw NeverEnds();
        bool changes = model.Deviation > 0 && (strength > 0 || options.Rician || options.HotPixels);
        DiffusionOptions chosen = !changes ? new() { Time = 0, Sigma = 0, Rho = 0 } : new()
        {
            Time = NoiseText.Round(strength * shared[0] * h * h),
            Lambda = NoiseText.Round((strength > 0 ? strength : 1) * shared[1] * model.Deviation * model.Deviation / (h * h)),
            Sigma = NoiseText.Round(shared[2] * h),
            Rho = NoiseText.Round(shared[3] * h),
            Alpha = shared[4],
            Exponent = shared[5],
            NoiseModel = model,
            Patches = options.DiffusionOnly ? 0 : strength,
            Rician = options.Rician,
            HotPixels = options.HotPixels,
        };
        chosen = chosen with
        {
            Adimensionize = false,
            AlongTime = options.AlongTime,
            Mask = options.Mask,
            NoData = options.NoData,
            Slices = options.Slices,
            Resources = options.Resources,
            Notice = options.Notice,
            Warning = options.Warning,
        };
        return new DenoiseChoice(chosen, model, other => Scale(options with { Strength = other }, model, shared, h, suggestions))
        {
            Suggestions = suggestions,
        };
    }

    /// <summary>The least memory for the narrowest or the widest of what may be chosen.</summary>
    private static long GetLeastBytes(Volume volume, ImageSink sink, DenoiseOptions options, bool widest)
    {
        using var job = new Job(options.Resources with { MemoryLimit = 0 }, null, null, null, CancellationToken.None);
        job.ReservedBytes = volume.Source.BufferBytes + sink.BufferBytes + (volume.Mask?.BufferBytes ?? 0);
        var model = NoiseModel.Parse(widest && volume.Grid.Channels == 3 ? "sd=1:luma=1;sd=1:chroma=1;sd=1:chroma=1" : "sd=1");
        DiffusionOptions setting = widest ? ParameterSearch.Widest : ParameterSearch.Narrowest;
        setting = setting with { NoiseModel = model, Patches = options.DiffusionOnly ? 0 : 1, HotPixels = options.HotPixels };
        return StagedFilter.GetLeastBytes(job, volume, setting, model.For(0, 1, volume.Grid.Channels, warn: null));
    }

    /// <summary>The progress of the filtering, which follows that of the choice.</summary>
    private sealed class Remainder(IProgress<double> whole, double start) : IProgress<double>
    {
        public void Report(double value) => whole.Report(double.Lerp(start, 1, value));
    }
}
