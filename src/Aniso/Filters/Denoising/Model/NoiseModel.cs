namespace Aniso;

/// <summary>
/// The noise in each channel and time point of an image, with any tuning of the diffusion to each. <see cref="Denoiser.Choose"/> finds
/// one; <see cref="ToString"/> and <see cref="Parse"/> carry it as text, in which no digit is lost.
/// </summary>
public sealed class NoiseModel : IEquatable<NoiseModel>
{
    private readonly ChannelNoise[][] volumes;
    private readonly string text;

    private NoiseModel(string text)
    {
        volumes = NoiseText.Parse(text);
        this.text = NoiseText.Format(volumes);
        Deviation = Math.Sqrt(volumes.SelectMany(channels => channels).Average(noise => noise.Deviation * noise.Deviation));
    }

    /// <summary>
    /// The standard deviation in the image's values: the root mean square over pixels, channels and time points. It is NaN for
    /// photon noise that was given without it.
    /// </summary>
    public double Deviation { get; }

    internal IEnumerable<ChannelNoise> All => volumes.SelectMany(channels => channels);

    /// <summary>The deviation at which λ holds. It is 1 for a model that gives the photon noise alone.</summary>
    internal double Unit => Deviation > 0 ? Deviation : 1;

    internal bool FitsRician => All.All(noise => noise is { Photons: null, Opponent: null });

    /// <summary>
    /// Reads a model such as "sd=12", "photons=0.4,9" for the variance 0.4·u + 9, or "sd=190;sd=4" for two channels. A slash separates
    /// time points. One channel stands for all, and so does one time point.
    /// </summary>
    /// <param name="text">The model, as the manual describes it.</param>
    /// <exception cref="OptionException">The text is no model.</exception>
    public static NoiseModel Parse(string text) => new(text ?? throw new ArgumentNullException(nameof(text)));

    /// <summary>The standard deviation of one channel: the root mean square over its pixels.</summary>
    /// <param name="channel">The channel.</param>
    /// <param name="image">The time point. Where slices are separate images, they are counted through all time points.</param>
    public double GetDeviation(int channel, int image = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(channel);
        ArgumentOutOfRangeException.ThrowIfNegative(image);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(volumes.Length > 1 ? image : 0, volumes.Length, nameof(image));
        ChannelNoise[] channels = volumes[volumes.Length > 1 ? image : 0];
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(channels.Length > 1 ? channel : 0, channels.Length, nameof(channel));
        return channels[channels.Length > 1 ? channel : 0].Deviation;
    }

    /// <summary>The model in a few words, for people to read.</summary>
    public string Describe() => NoiseText.Describe(volumes);

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() => text;

    /// <inheritdoc/>
    public bool Equals(NoiseModel? other) => text == other?.text;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as NoiseModel);

    /// <inheritdoc/>
    public override int GetHashCode() => text.GetHashCode(StringComparison.Ordinal);

    /// <summary>The channels of one of an image's volumes. A model that was made for another image is stretched to fit.</summary>
    internal ChannelNoise[] For(int index, int count, int channels, Action<string>? warn)
    {
        if (volumes.Length != 1 && volumes.Length != count)
            warn?.Invoke($"The noise model has {volumes.Length} time points or slices, and the image {count}. Each gets the nearest.");
        ChannelNoise[] given = volumes[(long)index * volumes.Length / count];
        if (given.Length == channels)
            return given;
        if (given.Length > 1)
            warn?.Invoke($"The noise model has {given.Length} channels, and the image {channels}. Each gets the model's overall level.");
        return [.. Enumerable.Repeat(given.Length == 1 ? given[0] : new ChannelNoise(Unit), channels)];
    }
}
