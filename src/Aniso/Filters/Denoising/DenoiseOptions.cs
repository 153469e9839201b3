namespace Aniso;

/// <summary>The few things that can be said to <see cref="Denoiser"/>. None is needed.</summary>
public sealed record DenoiseOptions : RunOptions
{
    /// <summary>
    /// A factor on the chosen time, λ and patch stage; 1 by default. Raising it removes more noise and more detail; 0 removes none.
    /// </summary>
    public double Strength { get; init => field = Check.NotNegative(value); } = 1;

    /// <summary>
    /// The standard deviation of the noise in each channel, in the image's values; null estimates it. Raising it smooths more.
    /// </summary>
    public double? Noise { get; init => field = value is double given ? Check.NotNegative(given) : null; }

    /// <summary>The whole model of the noise, in place of <see cref="Noise"/>; null measures it. Its tuning is chosen anew.</summary>
    public NoiseModel? NoiseModel { get; init; }

    /// <summary>Whether the patch stage is left out. The diffusion's parameters are then searched for, which takes a moment.</summary>
    public bool DiffusionOnly { get; init; }

    /// <summary>Whether the values are magnitudes, as in MRI, whose noise brightens what is dark. That bias is then removed.</summary>
    public bool Rician { get; init; }

    /// <summary>Whether single pixels that stand far out from their neighbours are replaced first.</summary>
    public bool HotPixels { get; init; }

    /// <inheritdoc cref="DiffusionOptions.AlongTime"/>
    public bool AlongTime { get; init; }

    /// <summary>Is told of the choice before the filtering starts.</summary>
    public Action<DenoiseChoice>? Chosen { get; init; }

    /// <inheritdoc/>
    public override void Validate()
    {
        Check.Applies(Noise is not null, NoiseModel is null, nameof(Noise), $"with {UserMessage.Mention(nameof(NoiseModel))}");
        new DiffusionOptions { NoiseModel = NoiseModel, Rician = Rician && NoiseModel is not null, AlongTime = AlongTime, Slices = Slices }
            .Validate();
    }
}

/// <summary>What <see cref="Denoiser"/> found, and what it does about it.</summary>
public sealed record DenoiseChoice
{
    private readonly Func<double, DenoiseChoice> atStrength;

    internal DenoiseChoice(DiffusionOptions options, NoiseModel model, Func<double, DenoiseChoice> atStrength) =>
        (Options, NoiseModel, this.atStrength) = (options, model, atStrength);

    /// <summary>The options with which <see cref="Diffusion"/> gives the denoised image.</summary>
    public DiffusionOptions Options { get; }

    /// <summary>The standard deviation of the noise, in the image's values: the root mean square over channels and pixels.</summary>
    public double Noise => NoiseModel.Deviation;

    /// <summary>Whether the noise is correlated between neighbours, as after interpolation or compression.</summary>
    public bool NoiseIsCorrelated => NoiseModel.All.Any(noise => !noise.IsWhite);

    /// <summary>Whether the noise depends on the intensity, as Poisson noise does, or on the place.</summary>
    public bool NoiseVaries => NoiseModel.All.Any(noise => noise.Photons is not null || noise.Map is not null);

    /// <summary>The noise in each channel and time point.</summary>
    public NoiseModel NoiseModel { get; }

    /// <summary>Sentences on options that were not set, and that the image seems to call for.</summary>
    public IReadOnlyList<UserMessage> Suggestions { get; internal init; } = [];

    /// <summary>What would have been chosen at another <see cref="DenoiseOptions.Strength"/>. Nothing is measured again.</summary>
    /// <param name="strength">The strength.</param>
    public DenoiseChoice WithStrength(double strength) => atStrength(strength);

    /// <summary>Two choices are equal if they find and do the same.</summary>
    /// <param name="other">The other choice.</param>
    public bool Equals(DenoiseChoice? other) => other is not null && Options == other.Options && NoiseModel.Equals(other.NoiseModel);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Options, NoiseModel);
}
