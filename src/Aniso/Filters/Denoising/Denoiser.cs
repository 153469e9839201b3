using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace Aniso;

/// <summary>
/// Removes noise and keeps edges, choosing every parameter from the image. The choice is deterministic and does not depend on the
/// units of the values. A time series, or a stack of separate slices, gets one choice for all.
/// </summary>
public static class Denoiser
{
    /// <summary>The tiles and their spectra stay within this.</summary>
    private const long SampleBytes = 12 << 20;

    /// <summary>The trial runs and their results stay within this for each sample of the trial image.</summary>
    private const long BytesPerTrialSample = 125;

    /// <summary>Choosing takes about as long as filtering this many pixels.</summary>
    private const double ChoosingPixels = 2e6;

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
        options ??= new();
        long start = Stopwatch.GetTimestamp();
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(sink);
        ImageInfo info = source.Info;

        // What the choice uses is garbage afterwards, but may still be resident.
        long used = SampleBytes + BytesPerTrialSample * Math.Min((long)TileSample.WholePixels * info.Channels, info.SampleCount);
        long? cap = options.Resources.MemoryLimit;
        if (cap is not null && cap < used + GetLeastBytes(source, sink, options, ParameterSearch.Narrowest))
            throw new MemoryLimitException(used + GetLeastBytes(source, sink, options, ParameterSearch.Widest), cap.Value);

        double share = ChoosingPixels / (ChoosingPixels + (double)info.SampleCount / info.Channels);
        DenoiseChoice choice = Choose(source, options, done => progress?.Report(share * done), cancellationToken);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        options.Chosen?.Invoke(choice);

        RunReport report;
        try
        {
            DiffusionOptions filter = choice.Options with { Resources = options.Resources with { MemoryLimit = cap - used } };
            report = Diffusion.Stream(source, sink, filter, progress is null ? null : new Remainder(progress, share), cancellationToken);
        }
        catch (MemoryLimitException error) when (cap is not null)
        {
            throw new MemoryLimitException(error.RequiredBytes + used, cap.Value);
        }
        catch (OptionException error) when (error.ParamName == nameof(DiffusionOptions.Time))
        {
            throw new OptionException(nameof(options.Strength), "is so high that the run would never end");
        }

        return report with
        {
            Parameters = new Dictionary<string, object>(report.Parameters)
            {
                [nameof(options.Noise)] = choice.Noise,
                [nameof(options.Strength)] = options.Strength,
            },
            StageSeconds = new Dictionary<string, double>(report.StageSeconds) { ["choose"] = seconds },
            Seconds = report.Seconds + seconds,
        };
    }

    /// <summary>Chooses the parameters without filtering. It reads a sample of the image, whatever its size.</summary>
    /// <param name="source">The image.</param>
    /// <param name="options">The options; null takes the defaults.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    public static DenoiseChoice Choose(ImageSource source, DenoiseOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        return Choose(source, options ?? new(), _ => { }, cancellationToken);
    }

    private static DenoiseChoice Choose(
        ImageSource source, DenoiseOptions options, Action<double> progress, CancellationToken cancellationToken)
    {
        Volume volume = Volume.Split(source, options.Mask, options.NoData, options.Slices, flatten: false)[0];
        ProcessGroup? group = options.Resources.Group;

        // One process chooses, and a sum with the others' zeros hands the numbers round.
        Span<Finding> shared = [(group?.Rank ?? 0) == 0 ? Search(volume, options, progress, cancellationToken) : default];
        group?.Reduce(MemoryMarshal.Cast<Finding, double>(shared), sum: true, cancellationToken);
        Finding found = shared[0];
        double h = volume.Grid.FinestSpacing;
        DiffusionOptions chosen = found.Noise == 0 || options.Strength == 0 ? new() { Time = 0, Sigma = 0, Rho = 0 } : new()
        {
            Time = Round(options.Strength * found.Time * h * h),
            Lambda = Round(options.Strength * found.Lambda / (h * h)),
            Sigma = Round(found.Sigma * h),
            Rho = Round(found.Rho * h),
            Alpha = found.Alpha,
            Exponent = found.Exponent,
        };
        chosen = chosen with
        {
            Adimensionize = false,
            Mask = options.Mask,
            NoData = options.NoData,
            Slices = options.Slices,
            Resources = options.Resources,
            Notice = options.Notice,
            Warning = options.Warning,
        };
        return new DenoiseChoice(chosen) { Noise = found.Noise, NoiseIsCorrelated = found.Correlated > 0, NoiseVaries = found.Varies > 0 };
    }

    private static long GetLeastBytes(ImageSource source, ImageSink sink, DenoiseOptions options, DiffusionOptions setting)
    {
        using var job = new Job(options.Resources with { MemoryLimit = 0 }, null, null, null, CancellationToken.None);
        Volume volume = Volume.Split(source, options.Mask, options.NoData, options.Slices, flatten: true)[0];
        job.ReservedBytes = source.BufferBytes + sink.BufferBytes + (volume.Mask?.BufferBytes ?? 0);
        return DiffusionFilter.GetLeastBytes(job, volume, setting);
    }

    private static Finding Search(Volume volume, DenoiseOptions options, Action<double> progress, CancellationToken cancellationToken)
    {
        var sample = new TileSample(volume, cancellationToken);
        Trial? trial = sample.Tiles.Count > 0 ? new Trial(sample, volume.Grid, options.Noise / sample.Scale) : null;

        if (options.Noise > 1e6 * sample.Scale && trial is not null)
            throw new OptionException(nameof(options.Noise), "is far above the differences in the image");

        // The tiles' values differ by about 1, so less than this is their rounding.
        if (trial is not { Variance: > 1e-10 })
            return default;

        // A run in 3D costs several times one in 2D, and its best setting varies less.
        using var risk = new RiskEstimate(trial, options.Resources, cancellationToken);
        int runs = trial.Dimensions == 2 ? 19 : volume.Grid.Pixels < 1e6 ? 13 : 8;
        DiffusionOptions found = new ParameterSearch(trial, risk, runs, progress).Find();
        return new Finding(
            Math.Sqrt(trial.Variance / volume.Grid.Channels) * sample.Scale, found.Time, found.Lambda * sample.Scale * sample.Scale,
            found.Sigma, found.Rho, found.Alpha, found.Exponent, trial.IsCorrelated ? 1 : 0, trial.VariesWithIntensity ? 1 : 0);
    }

    /// <summary>To five digits, so that the choice can be typed again.</summary>
    private static double Round(double value) =>
        double.Parse(value.ToString("G5", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The progress of the filtering, which follows that of the choice.</summary>
    private sealed class Remainder(IProgress<double> whole, double start) : IProgress<double>
    {
        public void Report(double value) => whole.Report(double.Lerp(start, 1, value));
    }

    /// <summary>The choice for a finest spacing of 1, as plain numbers. All are 0 where there is no noise.</summary>
    private readonly record struct Finding(
        double Noise, double Time, double Lambda, double Sigma, double Rho, double Alpha, double Exponent,
        double Correlated, double Varies);
}
