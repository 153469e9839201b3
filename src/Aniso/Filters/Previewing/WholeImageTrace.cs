using System.Collections.Concurrent;

namespace Aniso.Filters;

/// <summary>Learns how an image's largest trace changes during a run, by filtering small crops around its strongest edges.</summary>
internal sealed class WholeImageTrace(ImageSource image)
{
    private const int MostRemembered = 256;

    private readonly ConcurrentDictionary<(double Sigma, double Rho, bool Itk5, Guide Guide), List<Region>> peaks = [];

    // Panning and stepping through slices keep the options, and so need no new crops.
    private volatile Course? last;

    /// <summary>The whole image's largest trace, as a function of the diffusion time.</summary>
    public Func<double, double> Follow(DiffusionOptions options, double halo, CancellationToken cancellationToken)
    {
        // The memory that is left depends on the size of the region.
        DiffusionOptions setting = options with { Resources = Resources.Default };
        if (last is { } known && known.Options == setting)
            return known.Largest;

        var course = new Course(setting, []);
        foreach (Region place in FindPeaks(options, cancellationToken))
        {
            (Region crop, Region core) = (place.Widen(halo, image.Info), place.Widen(halo / 2, image.Info));
            Image part = Image.From(new CroppedSource(image, crop), cancellationToken);
            var filter = new CropTrace(options, core.Within(crop), course.Largest);
            filter.Run(part, ImageSink.Discard(part.Info), null, cancellationToken);
            course.Histories.Add(filter.History);
        }

        last = course;
        return course.Largest;
    }

    /// <summary>Interpolates between the updates of a run.</summary>
    private static double TraceAt(List<(double Time, double Trace)> history, double time)
    {
        int after = history.FindIndex(update => update.Time > time);
        if (after <= 0)
            return history.Count > 0 ? history[^1].Trace : 0;
        ((double start, double first), (double end, double second)) = (history[after - 1], history[after]);
        return double.Lerp(first, second, (time - start) / (end - start));
    }

    private List<Region> FindPeaks(DiffusionOptions options, CancellationToken cancellationToken)
    {
        if (peaks.Count > MostRemembered)
            peaks.Clear();
        return peaks.GetOrAdd((options.Sigma, options.Rho, options.Itk5Smoothing, options.Guide), _ =>
        {
            var finder = new TracePeaks(options);
            finder.Run(image, ImageSink.Discard(image.Info), null, cancellationToken);
            return finder.Found;
        });
    }

    private sealed record Course(DiffusionOptions Options, List<List<(double, double)>> Histories)
    {
        public double Largest(double at) => Histories.Aggregate(0.0, (most, history) => Math.Max(most, TraceAt(history, at)));
    }
}
