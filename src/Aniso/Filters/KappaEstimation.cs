using Aniso.Scheduling;
using Aniso.Schemes;

namespace Aniso.Filters;

/// <summary>Estimates κ on a volume or a region of it.</summary>
internal static class KappaEstimation
{
    /// <summary>The finest spacing, in the unit of the options' lengths.</summary>
    public static double PixelSize(PeronaMalikOptions options, Volume volume) => options.Adimensionize ? 1 : volume.Grid.FinestSpacing;

    /// <summary>One estimate, in units of the finest spacing.</summary>
    public static double Estimate<V>(GradientStatistics<V> statistics, Field u, KappaEstimator estimator, GradientHistogram? gradients = null)
        where V : struct, ILanes<V>
    {
        gradients ??= statistics.CountGradients(u);
        return estimator switch
        {
            KappaEstimator.Canny => statistics.Canny(u, gradients),
            KappaEstimator.Mad => statistics.Mad(u, gradients),
            _ => statistics.Morphological(u, gradients),
        };
    }

    /// <summary>Loads a volume only to take statistics of it.</summary>
    public static T Measure<V, T>(Job job, Volume volume, Func<GradientStatistics<V>, Field, T> measure) where V : struct, ILanes<V>
    {
        using var statistics = new GradientStatistics<V>(job, volume.Grid, morphology: true);
        using var u = new Field(job, volume, statistics.Demand, resultChannels: 1);
        u.Load<V>();
        return measure(statistics, u);
    }

    public static KappaEstimates EstimateAll(ImageSource source, PeronaMalikOptions options, CancellationToken cancellationToken)
    {
        using var job = new Job(options.Resources, options.Notice, null, cancellationToken);
        job.ReservedBytes = source.BufferBytes + (options.Mask?.BufferBytes ?? 0);
        List<Volume> volumes = Volume.Split(source, options.Mask, options.Slices, flatten: true);
        if (volumes.Count > 1)
            job.Notice($"The estimates are for the first of {volumes.Count} images.");
        return Lanes.Run<AllEstimates, KappaEstimates>(job.VectorBits, new AllEstimates(job, volumes[0], options));
    }

    private readonly struct AllEstimates(Job job, Volume volume, PeronaMalikOptions options) : ILanesTask<KappaEstimates>
    {
        public KappaEstimates Run<V>() where V : struct, ILanes<V>
        {
            double pixel = PixelSize(options, volume);
            KappaEstimates estimates = Measure<V, KappaEstimates>(job, options.Region is { } region ? volume.Crop(region) : volume, (statistics, u) =>
            {
                GradientHistogram gradients = statistics.CountGradients(u);
                return new KappaEstimates
                {
                    Canny = Estimate(statistics, u, KappaEstimator.Canny, gradients) / pixel,
                    Mad = Estimate(statistics, u, KappaEstimator.Mad, gradients) / pixel,
                    Morphological = Estimate(statistics, u, KappaEstimator.Morphological, gradients) / pixel,
                    ItkUnit = statistics.FindItkUnit(u) / pixel,
                };
            });
            return options.Region is null
                ? estimates
                : estimates with { ItkUnit = Measure<V, double>(job, volume, (statistics, u) => statistics.FindItkUnit(u)) / pixel };
        }
    }
}
