namespace Aniso;

/// <summary>Perona–Malik diffusion, ∂u/∂t = div(g(|∇u|²/κ²) ∇u): the same in all directions, and slower at edges.</summary>
public static class PeronaMalik
{
    /// <inheritdoc cref="Diffusion.Apply"/>
    public static FilterResult Apply(
        Image image, PeronaMalikOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellationToken = default) =>
        new PeronaMalikFilter(options ?? new()).Run(image, progress, cancellationToken);

    /// <inheritdoc cref="Diffusion.Stream"/>
    public static RunReport Stream(
        ImageSource source, ImageSink sink, PeronaMalikOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellationToken = default) =>
        new PeronaMalikFilter(options ?? new()).Run(source, sink, progress, cancellationToken);

    /// <summary>Estimates κ in all three ways. Of a time series, or of separate slices, it takes the first.</summary>
    /// <param name="source">The image.</param>
    /// <param name="options">The region, mask, resources and unit of length; the other options play no part.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public static KappaEstimates EstimateKappa(
        ImageSource source, PeronaMalikOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        Check.Applies(options?.Frames.Count > 0, false, nameof(options.Frames), "to an estimate");
        return KappaEstimation.EstimateAll(source, options ?? new(), cancellationToken);
    }
}

/// <summary>Estimates of κ, as <see cref="KappaEstimator"/> defines them.</summary>
public sealed record KappaEstimates
{
    internal KappaEstimates()
    {
    }

    /// <summary>By <see cref="KappaEstimator.Canny"/>.</summary>
    public double Canny { get; internal init; }

    /// <summary>By <see cref="KappaEstimator.Mad"/>.</summary>
    public double Mad { get; internal init; }

    /// <summary>By <see cref="KappaEstimator.Morphological"/>.</summary>
    public double Morphological { get; internal init; }

    /// <summary>√(2·mean |∇u|²) of the whole image. A κ divided by this is the ITK conductance that starts with the same κ.</summary>
    public double ItkUnit { get; internal init; }
}
