namespace Aniso.Filters;

/// <summary>Noise that follows the intensity u, with the variance Gain·u + Offset. Counted photons have the gain of one photon.</summary>
internal readonly record struct PhotonNoise(double Gain, double Offset);

/// <summary>
/// Factors on the parameters of the diffusion for one channel, and the share that is taken of what each pass of the patch stage changes.
/// </summary>
internal readonly record struct Tuning(double Time, double Lambda, double Sigma, double Rho, double Alpha, double Exponent, double Share)
{
    public static Tuning None => new(1, 1, 1, 1, 1, 1, 1);
}

/// <summary>
/// The noise in one channel of one volume. Its level says how to bring the channel to a variance of 1, and its grain what is left
/// then. A colour image is turned to luma and two chromas in between, and the grain of its three channels describes those.
/// </summary>
/// <param name="Deviation">The root mean square over the pixels: 0 for no noise, and NaN if only the photon noise was given.</param>
internal sealed record ChannelNoise(double Deviation)
{
    public PhotonNoise? Photons { get; init; }

    public NoiseMap? Map { get; init; }

    /// <summary>In a colour image, the deviation of luma or chroma once red, green and blue each have 1.</summary>
    public double? Opponent { get; init; }

    public NoiseBlur Blur { get; init; }

    /// <summary>
    /// The variance of each cosine coefficient, for grain that is no Gaussian blur. The <see cref="Blur"/> is then the nearest one.
    /// </summary>
    public double[]? Spectrum { get; init; }

    public Tuning Tuning { get; init; } = Tuning.None;

    public bool IsWhite => Blur == default && Spectrum is null;

    /// <summary>The variance of each cosine coefficient at unit noise.</summary>
    public double[] GetSpectrum() => Spectrum ?? Blur.GetSpectrum();

    /// <summary>The map that holds for a channel. In a colour image that of luma serves all.</summary>
    public static NoiseMap? MapOf(ChannelNoise[] channels, int channel) => channels[channels[0].Opponent is null ? channel : 0].Map;

    /// <summary>The channels that go through a stage together: all three of a colour image, and else each noisy one alone.</summary>
    public static IEnumerable<Interval> Group(ChannelNoise[] channels) => channels[0].Opponent is not null
        ? [new Interval(0, 3)]
        : Enumerable.Range(0, channels.Length).Where(c => channels[c].Deviation != 0).Select(c => new Interval(c, c + 1));

    /// <summary>The channels of a group that share a diffusion tensor. Chroma has less detail than luma, and is smoothed more.</summary>
    public static Interval[] SplitForDiffusion(Interval group) => group.Length == 3 ? [new(0, 1), new(1, 3)] : [group];
}
