namespace Aniso.Filters;

/// <summary>Turns <see cref="DiffusionOptions"/> into a scheme, and runs it.</summary>
internal sealed class DiffusionFilter(DiffusionOptions options, Func<double, double, double>? traceOfWholeImage = null) : Filter(options)
{
    private const double DefaultKernelStep = 0.125;

    public static TensorModel GetModel(DiffusionOptions options, Grid grid)
    {
        if (options.Guide == Guide.Luminance && grid.Channels != 3)
            throw new OptionException(
                nameof(options.Guide), $"luminance needs red, green and blue, but the image has {grid.Channels} channel(s)");
        double pixel = PixelSize(options, grid), lambda = options.EffectiveLambda;
        var scales = new StructureScales(
            grid, options.Sigma / pixel, options.Rho / pixel, options.Itk5Smoothing, options.Guide == Guide.Luminance);
        var settings = new MethodSettings(
            grid.Dimensions, (float)options.Exponent, (float)options.Alpha, (float)((options.CoherenceThreshold ?? 0) / lambda / lambda));
        return new TensorModel(scales, options.Method, settings, lambda, options.Adimensionize);
    }

    /// <summary>The least memory for a volume under the LBR scheme, with what the job has reserved.</summary>
    public static long GetLeastBytes(Job job, Volume volume, DiffusionOptions options) =>
        Lanes.Run<LeastBytes, long>(job.VectorBits, new LeastBytes(job, volume, options));

    protected override RunReport Run<V>(Job job, Volume volume, ImageSink sink)
    {
        Grid grid = volume.Grid;
        double timeUnit = Math.Pow(PixelSize(options, grid), 2), step = options.Step ?? DefaultKernelStep * timeUnit;
        var tensors = new DiffusionTensorPass<V>(job, grid, GetModel(options, grid) with { TraceOfWholeImage = traceOfWholeImage });
        using IScheme scheme = options.Scheme == Scheme.Lbr
            ? new LbrScheme<V>(job, grid, tensors, options.Alpha, options.StepRatio, options.StepsPerUpdate, timeUnit)
            : new KernelScheme<V>(job, grid, tensors, GetKernels(grid), step, options.TraceOnly, timeUnit);
        using var u = new Field(job, volume, scheme.Demand);
        u.Load<V>();
        (double time, int steps) = Evolve(scheme, u, options.Time, sink);
        return new RunReport
        {
            Parameters = ListParameters(step),
            TimeReached = time,
            Steps = steps,
            TensorUpdates = tensors.Updates,
            TraceScaling = tensors.TraceScaling,
        };
    }

    /// <summary>The finest spacing, in the unit of the options' lengths.</summary>
    private static double PixelSize(DiffusionOptions options, Grid grid) => options.Adimensionize ? 1 : grid.FinestSpacing;

    private DerivativeKernels GetKernels(Grid grid)
    {
        if (grid.Dimensions == 3)
        {
            throw new OptionException(nameof(options.Scheme),
                $"is for 2D images only. For a volume use lbr, or filter each slice with {UserMessage.Mention(nameof(options.Slices))}");
        }

        // Files give spacings to about six digits.
        if (Math.Abs(grid.Spacing.X / grid.Spacing.Z - 1) > 1e-4)
        {
            throw new OptionException(nameof(options.Scheme),
                $"needs square pixels. Use lbr, or set the spacing aside with {UserMessage.Mention(nameof(Geometry.Spacing), "1,1")}");
        }

        return options.Scheme switch
        {
            Scheme.Central => DerivativeKernels.Central,
            Scheme.Sobel => DerivativeKernels.Sobel,
            Scheme.Scharr => DerivativeKernels.Scharr,
            _ => DerivativeKernels.Kroon,
        };
    }

    private Dictionary<string, object> ListParameters(double step)
    {
        Dictionary<string, object> used = new() { [nameof(options.Method)] = options.Method.Name, [nameof(options.Time)] = options.Time };
        if (options.Method.UsesLambda)
            used[nameof(options.Lambda)] = options.EffectiveLambda;
        (used[nameof(options.Sigma)], used[nameof(options.Rho)]) = (options.Sigma, options.Rho);
        if (options.Method.UsesExponent)
            used[nameof(options.Exponent)] = options.Exponent;
        (used[nameof(options.Alpha)], used[nameof(options.Adimensionize)]) = (options.Alpha, options.Adimensionize);
        if (options.CoherenceThreshold is double threshold)
            (used[nameof(options.CoherenceThreshold)], used[nameof(options.CoherenceFraction)]) = (threshold, options.CoherenceFraction);
        used[nameof(options.Scheme)] = options.Scheme.ToString().ToLowerInvariant();
        if (options.Scheme == Scheme.Lbr)
            (used[nameof(options.StepsPerUpdate)], used[nameof(options.StepRatio)]) = (options.StepsPerUpdate, options.StepRatio);
        else
            (used[nameof(options.Step)], used[nameof(options.TraceOnly)]) = (step, options.TraceOnly);
        used[nameof(options.Itk5Smoothing)] = options.Itk5Smoothing;
        (used[nameof(options.Guide)], used[nameof(options.Slices)]) =
            (options.Guide == Guide.Luminance ? "luminance" : "channels", options.Slices);
        return used;
    }

    private readonly struct LeastBytes(Job job, Volume volume, DiffusionOptions options) : ILanesTask<long>
    {
        public long Run<V>() where V : struct, ILanes<V>
        {
            var tensors = new DiffusionTensorPass<V>(job, volume.Grid, GetModel(options, volume.Grid));
            using var scheme = new LbrScheme<V>(job, volume.Grid, tensors, options.Alpha, options.StepRatio, options.StepsPerUpdate, 1);
            return MemoryPlan.GetLeastBytes(job, volume, volume.Grid, scheme.Demand);
        }
    }
}
