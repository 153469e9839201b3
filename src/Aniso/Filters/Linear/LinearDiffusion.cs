namespace Aniso;

/// <summary>The parameters of diffusion along a given tensor field. Lengths are in the unit of the image's spacing.</summary>
public sealed record LinearOptions : EvolutionOptions
{
    /// <summary>The diffusion time; 1 by default. Raising it smooths more: a point spreads with covariance 2·time·D.</summary>
    public double Time { get; init => field = Check.NotNegative(value); } = 1;

    /// <summary>The most steps, or null for no limit. <see cref="RunReport.TimeReached"/> tells how far they got.</summary>
    public int? MaxSteps { get; init => field = value is int count ? Check.Count(count) : null; }

    /// <inheritdoc cref="DiffusionOptions.StepRatio"/>
    public double StepRatio { get; init => field = Check.Ratio(value); } = 0.7;

    /// <inheritdoc/>
    public override void Validate()
    {
        Check.Applies(Frames.Count > 0, MaxSteps is null, nameof(Frames), "with a step limit, which could end the run before a frame");
        CheckFrames(Time);
    }
}

/// <summary>Linear diffusion, ∂u/∂t = div(D ∇u) with a given D.</summary>
public static class LinearDiffusion
{
    /// <summary>Filters an image in memory.</summary>
    /// <param name="image">The image.</param>
    /// <param name="tensors">
    /// D for each pixel, as the channels xx xy yy, or xx xy xz yy yz zz; positive definite wherever there is data.
    /// </param>
    /// <param name="options">The parameters; null takes the defaults.</param>
    /// <param name="progress">Receives the fraction done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    /// <exception cref="TensorFieldException">The tensors do not fit the image, or one is not positive definite.</exception>
    public static FilterResult Apply(
        Image image, ImageSource tensors, LinearOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellationToken = default) =>
        new LinearFilter(tensors, options ?? new()).Run(image, progress, cancellationToken);

    /// <summary>Filters from a source into a sink. Neither the image nor the tensors need fit in memory.</summary>
    /// <param name="source">The image.</param>
    /// <param name="tensors">
    /// D for each pixel, as the channels xx xy yy, or xx xy xz yy yz zz; positive definite wherever there is data.
    /// </param>
    /// <param name="sink">Takes the result.</param>
    /// <param name="options">The parameters; null takes the defaults.</param>
    /// <param name="progress">Receives the fraction done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    /// <exception cref="TensorFieldException">The tensors do not fit the image, or one is not positive definite.</exception>
    public static RunReport Stream(
        ImageSource source, ImageSource tensors, ImageSink sink, LinearOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellationToken = default) =>
        new LinearFilter(tensors, options ?? new()).Run(source, sink, progress, cancellationToken);
}
