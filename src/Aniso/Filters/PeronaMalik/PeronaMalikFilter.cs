namespace Aniso.Filters;

/// <summary>Turns <see cref="PeronaMalikOptions"/> into a scheme, and runs it.</summary>
internal sealed class PeronaMalikFilter(PeronaMalikOptions options) : Filter(options)
{
    private const int DefaultIterations = 10;

    /// <summary>Keeps the curvature variant finite in flat areas; ITK's value.</summary>
    private const double Epsilon = 1e-10;

    private KappaEstimator? Estimator =>
        options.Kappa is null && options.ItkConductance is null ? options.Estimator ?? PeronaMalikOptions.DefaultEstimator : null;

    protected override RunReport Run<V>(Job job, Volume volume, ImageSink sink)
    {
        Grid grid = volume.Grid;
        bool itk = options.ItkConductance is not null;
        double pixel = KappaEstimation.PixelSize(options, volume), timeUnit = itk ? pixel : pixel * pixel;
        double step = ChooseStep(grid, itk, timeUnit), duration = options.Time ?? (options.Iterations ?? DefaultIterations) * step;
        options.CheckFrames(duration);

        // In units of the finest spacing.
        double kappa = (options.Kappa ?? 0) * pixel;
        Volume? region = options.Region is { } box ? volume.Crop(box) : null;
        using var statistics = new GradientStatistics<V>(job, grid, Estimator == KappaEstimator.Morphological || region is not null);
        var form = new PeronaMalikStep(
            options.Diffusivity, options.Variant != PeronaMalikVariant.Axis, options.Variant == PeronaMalikVariant.Curvature,
            !itk, 0, Epsilon * pixel * pixel, 0);
        using var scheme = new PeronaMalikScheme<V>(
            job, grid, form, u => itk ? kappa = options.ItkConductance!.Value * statistics.FindItkUnit(u) : kappa, step, timeUnit);
        Demand demand = statistics.Demand with { WorkerBytes = statistics.Demand.WorkerBytes + scheme.Demand.WorkerBytes };
        if (region is not null)
        {
            // The run is planned first, so that a lack of memory is reported with the amount that is enough for both.
            MemoryPlan.For(job, volume, grid, demand);
            kappa = KappaEstimation.Measure<V, double>(
                job, region, (part, u) => KappaEstimation.Estimate(part, u, volume, Estimator!.Value));
        }

        using var u = new Field(job, volume, demand);
        u.Load<V>();
        if (Estimator is { } estimator && options.Region is null)
            kappa = KappaEstimation.Estimate(statistics, u, volume, estimator);

        (double time, int steps) = Evolve(scheme, u, duration, sink);
        return new RunReport { Parameters = ListParameters(kappa / pixel, duration, steps), TimeReached = time, Steps = steps };
    }

    private double ChooseStep(Grid grid, bool itk, double timeUnit)
    {
        double sum = 0;
        for (int axis = 0; axis < grid.Dimensions; axis++)
            sum += Math.Pow(grid.RelativeSpacingAlong(axis), itk ? -1 : -2);
        double limit = timeUnit / (2 * sum);

        // At the limit itself a checkerboard is never damped; at half of it, it is gone in one step.
        if (options.Step is not double step)
            return limit / 2;
        return step <= limit * (1 + 1e-9)
            ? step
            : throw new OptionException(
                nameof(options.Step), FormattableString.Invariant($"of {step} is unstable: the limit for this image is {limit:G6}"));
    }

    private Dictionary<string, object> ListParameters(double kappa, double duration, int steps)
    {
        Dictionary<string, object> used = new()
        {
            [nameof(options.Kappa)] = kappa,
            [nameof(options.Diffusivity)] = options.Diffusivity.Name,
            [nameof(options.Variant)] = options.Variant.ToString().ToLowerInvariant(),
            [nameof(options.Time)] = duration,
            [nameof(options.Iterations)] = steps,
            [nameof(options.Step)] = duration / Math.Max(1, steps),
            [nameof(options.Adimensionize)] = options.Adimensionize,
            [nameof(options.Slices)] = options.Slices,
        };
        if (Estimator is { } estimator)
            used[nameof(options.Estimator)] = estimator.ToString().ToLowerInvariant();
        if (options.Region is { } region)
            used[nameof(options.Region)] = region.ToString();
        if (options.ItkConductance is double conductance)
            used[nameof(options.ItkConductance)] = conductance;
        return used;
    }
}
