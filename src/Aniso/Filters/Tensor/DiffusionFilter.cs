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

    public static IScheme CreateScheme<V>(Job job, Grid grid, DiffusionOptions options, DiffusionTensorPass<V> tensors)
        where V : struct, ILanes<V>
    {
        double timeUnit = Math.Pow(PixelSize(options, grid), 2);
        return options.Scheme == Scheme.Lbr
            ? new LbrScheme<V>(job, grid, tensors, options.Alpha, options.StepRatio, options.StepsPerUpdate, timeUnit)
            : new KernelScheme<V>(job, grid, tensors, GetKernels(options, grid), KernelStep(options, grid), options.TraceOnly, timeUnit);
    }

    protected override RunReport Run<V>(Job job, Volume volume, ImageSink sink)
    {
        Grid grid = volume.Grid;
        var tensors = new DiffusionTensorPass<V>(job, grid, GetModel(options, grid) with { TraceOfWholeImage = traceOfWholeImage });
        using IScheme scheme = CreateScheme(job, grid, options, tensors);
        using var u = new Field(job, volume, scheme.Demand);
        u.Load<V>();
        (double time, int steps) = Evolve(scheme, u, options.Time, sink);
        return new RunReport
        {
            Parameters = ListParameters(options, grid),
            TimeReached = time,
            Steps = steps,
            TensorUpdates = tensors.Updates,
            TraceScaling = tensors.TraceScaling,
        };
    }

    private static double KernelStep(DiffusionOptions options, Grid grid) =>
        options.Step ?? DefaultKernelStep * Math.Pow(PixelSize(options, grid), 2);

    /// <summary>The finest spacing, in the unit of the options' lengths.</summary>
    private static double PixelSize(DiffusionOptions options, Grid grid) => options.Adimensionize ? 1 : grid.FinestSpacing;

    private static DerivativeKernels GetKernels(DiffusionOptions options, Grid grid)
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

    public static Dictionary<string, object> ListParameters(DiffusionOptions options, Grid grid)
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
            (used[nameof(options.Step)], used[nameof(options.TraceOnly)]) = (KernelStep(options, grid), options.TraceOnly);
        used[nameof(options.Itk5Smoothing)] = options.Itk5Smoothing;
        (used[nameof(options.Guide)], used[nameof(options.Slices)]) =
            (options.Guide == Guide.Luminance ? "luminance" : "channels", options.Slices);
        if (options.AlongTime)
            used[nameof(options.AlongTime)] = true;
        if (options.NoiseModel is not null)
        {
            (used[nameof(options.NoiseModel)], used[nameof(options.Patches)]) = (options.NoiseModel.ToString(), options.Patches);
            (used[nameof(options.Rician)], used[nameof(options.HotPixels)]) = (options.Rician, options.HotPixels);
        }

        return used;
    }
}
