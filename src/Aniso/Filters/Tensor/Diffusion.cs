namespace Aniso;

/// <summary>
/// Nonlinear tensor diffusion, ∂u/∂t = div(D ∇u), where D follows the image's own structure. Like every filter here, it leaves its input
/// alone, may run on several images at once, and throws <see cref="OperationCanceledException"/> soon after it is cancelled.
/// </summary>
public static class Diffusion
{
    /// <summary>Filters an image in memory.</summary>
    /// <param name="image">The image.</param>
    /// <param name="options">The parameters; null takes the defaults.</param>
    /// <param name="progress">Receives the fraction done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    /// <exception cref="OptionException">The options do not go together, or with the image.</exception>
    /// <exception cref="AnisoException">The job could not be done.</exception>
    public static FilterResult Apply(
        Image image, DiffusionOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default) =>
        new DiffusionFilter(options ?? new()).Run(image, progress, cancellationToken);

    /// <summary>Filters from a source into a sink. The image need not fit in memory.</summary>
    /// <param name="source">The image.</param>
    /// <param name="sink">Takes the result.</param>
    /// <param name="options">The parameters; null takes the defaults.</param>
    /// <param name="progress">Receives the fraction done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    /// <exception cref="OptionException">The options do not go together, or with the image.</exception>
    /// <exception cref="AnisoException">The job could not be done.</exception>
    public static RunReport Stream(
        ImageSource source, ImageSink sink, DiffusionOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellationToken = default) =>
        new DiffusionFilter(options ?? new()).Run(source, sink, progress, cancellationToken);

    /// <summary>The tensor field D with which a run would start. <see cref="LinearDiffusion"/> can take it.</summary>
    /// <param name="image">The image.</param>
    /// <param name="options">The method and its parameters; null takes the defaults.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public static Image GetTensors(Image image, DiffusionOptions? options = null, CancellationToken cancellationToken = default)
    {
        Check.Applies(options?.Frames.Count > 0, false, nameof(options.Frames), "to the tensors at the start of a run");
        return new DiffusionTensorFilter(options ?? new()).Run(image, null, cancellationToken).Image;
    }
}
