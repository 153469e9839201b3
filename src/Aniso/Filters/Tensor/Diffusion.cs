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
        Image image, DiffusionOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        var result = new Image(image.Info);
        return new FilterResult(result, Stream(image, result.AsSink(), options, progress, cancellationToken));
    }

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
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(sink);
        (options ??= new()).Validate();
        if (options.Frames.Count > 0 && (options.NoiseModel is not null || options.AlongTime))
        {
            // Channels are diffused one after another then, and never are at a frame's time together. So each frame is a run of its own.
            foreach (Frame frame in options.Frames)
                Stream(source, frame.Sink, options with { Time = frame.Time, Frames = [], Patches = 0, Warning = null }, null,
                    cancellationToken);
            options = options with { Frames = [] };
        }

        if (!options.AlongTime)
            return CreateFilter(options).Run(source, sink, progress, cancellationToken);
        using var swapped = new TimeAsDepth(source, options, cancellationToken);
        Filter filter = CreateFilter(options with { Mask = swapped.Mask });
        return swapped.Write(sink, inner => filter.Run(swapped.Source, inner, progress, cancellationToken));
    }

    /// <summary>
    /// The tensor field D with which a run would start if it had no noise model. <see cref="LinearDiffusion"/> can take it.
    /// </summary>
    /// <param name="image">The image.</param>
    /// <param name="options">The method and its parameters; null takes the defaults.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public static Image GetTensors(Image image, DiffusionOptions? options = null, CancellationToken cancellationToken = default)
    {
        Check.Applies(options?.Frames.Count > 0, false, nameof(options.Frames), "to the tensors at the start of a run");
        return new DiffusionTensorFilter(options ?? new()).Run(image, null, cancellationToken).Image;
    }

    internal static Filter CreateFilter(DiffusionOptions options) =>
        options.NoiseModel is null ? new DiffusionFilter(options) : new StagedFilter(options);
}
