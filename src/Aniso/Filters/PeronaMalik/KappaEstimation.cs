namespace Aniso.Filters;

/// <summary>Estimates κ on a volume or a region of it.</summary>
internal static class KappaEstimation
{
    /// <summary>The finest spacing, in the unit of the options' lengths.</summary>
    public static double PixelSize(PeronaMalikOptions options, Volume volume) => options.Adimensionize ? 1 : volume.Grid.FinestSpacing;

    /// <summary>One estimate, in units of the whole volume's finest spacing. A flat region may lack the axis that has it.</summary>
    public static double Estimate<V>(
        GradientStatistics<V> statistics, Field u, Volume whole, KappaEstimator estimator, GradientHistogram? gradients = null)
        where V : struct, ILanes<V>
    {
        gradients ??= statistics.CountGradients(u);
        double unit = whole.Grid.FinestSpacing / u.Grid.FinestSpacing;
        return estimator switch
        {
            KappaEstimator.Canny => statistics.Canny(u, gradients) * unit,
            KappaEstimator.Mad => statistics.Mad(u, gradients) * unit,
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
        using var job = new Job(options.Resources, options.Notice, options.Warning, null, cancellationToken);
        ImageSource? mask = MaskFit.Fit(options.Mask, source.Info, job.Warn, cancellationToken);
        job.ReservedBytes = source.BufferBytes + (mask?.BufferBytes ?? 0);
        List<Volume> volumes = Volume.Split(source, mask, options.NoData, options.Slices, flatten: true);
        if (options.Warning is not null)
            NoDataCheck.Examine(volumes, job.Warn, cancellationToken);
        if (volumes.Count > 1)
            job.Notice($"The estimates are for the first of {volumes.Count} images.");
        return Lanes.Run<AllEstimates, KappaEstimates>(job.VectorBits, new AllEstimates(job, volumes[0], options));
    }

    private readonly struct AllEstimates(Job job, Volume volume, PeronaMalikOptions options) : ILanesTask<KappaEstimates>
    {
        public KappaEstimates Run<V>() where V : struct, ILanes<V>
        {
            double pixel = PixelSize(options, volume);
            Volume whole = volume, part = options.Region is { } region ? volume.Crop(region) : volume;

            // The whole volume goes first, so that a lack of memory is reported with the amount that is enough for both.
            double? itkUnit = part == whole ? null : Measure<V, double>(job, whole, (statistics, u) => statistics.FindItkUnit(u));
            return Measure<V, KappaEstimates>(job, part, (statistics, u) =>
            {
                GradientHistogram gradients = statistics.CountGradients(u);
                return new KappaEstimates
                {
                    Canny = Estimate(statistics, u, whole, KappaEstimator.Canny, gradients) / pixel,
                    Mad = Estimate(statistics, u, whole, KappaEstimator.Mad, gradients) / pixel,
                    Morphological = Estimate(statistics, u, whole, KappaEstimator.Morphological, gradients) / pixel,
                    ItkUnit = (itkUnit ?? statistics.FindItkUnit(u)) / pixel,
                };
            });
        }
    }
}
