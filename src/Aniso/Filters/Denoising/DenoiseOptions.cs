namespace Aniso;

/// <summary>The few things that can be said to <see cref="Denoiser"/>. None is needed.</summary>
public sealed record DenoiseOptions : RunOptions
{
    /// <summary>
    /// A factor on the chosen time and λ; 1 by default. Raising it removes more noise and more detail; 0 changes nothing.
    /// </summary>
    public double Strength { get; init => field = Check.NotNegative(value); } = 1;

    /// <summary>
    /// The standard deviation of the noise in each channel, in the image's values; null estimates it. Raising it smooths more.
    /// </summary>
    public double? Noise { get; init => field = value is double given ? Check.NotNegative(given) : null; }

    /// <summary>Is told of the choice before the filtering starts.</summary>
    public Action<DenoiseChoice>? Chosen { get; init; }
}

/// <summary>What <see cref="Denoiser"/> found, and what it does about it.</summary>
public sealed record DenoiseChoice
{
    internal DenoiseChoice(DiffusionOptions options) => Options = options;

    /// <summary>The options with which <see cref="Diffusion"/> gives the denoised image.</summary>
    public DiffusionOptions Options { get; }

    /// <summary>The standard deviation of the noise, in the image's values: the root mean square over channels and pixels.</summary>
    public double Noise { get; internal init; }

    /// <summary>Whether the noise is correlated between neighbours, as after interpolation or compression.</summary>
    public bool NoiseIsCorrelated { get; internal init; }

    /// <summary>Whether the noise depends on the intensity, as Poisson, Rician or clipped noise does.</summary>
    public bool NoiseVaries { get; internal init; }
}
