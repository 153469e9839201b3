namespace Aniso.Filters;

/// <summary>
/// Brings a channel to noise of variance 1, and back. One level needs a factor only. Photon noise needs Anscombe's root, and on the way
/// back the unbiased inverse of Mäkitalo and Foi. A map is left to the stages, which each allow for it.
/// </summary>
internal readonly struct Stabiliser(ChannelNoise noise)
{
    // The root and its slope at a count of 0. Below that it goes on as a straight line.
    private const double RootAtZero = 1.224744871391589, SlopeAtZero = 1.632993161855452;

    private readonly double deviation = noise.Deviation > 0 ? noise.Deviation : 1;
    private readonly PhotonNoise? photons = noise.Deviation == 0 ? null : noise.Photons;

    /// <summary>Brings some pixels of a group of channels to unit noise, as luma and chromas if they are colour.</summary>
    public static void Apply(ReadOnlySpan<ChannelNoise> group, Func<int, Span<float>> valuesOf)
    {
        for (int channel = 0; channel < group.Length; channel++)
            new Stabiliser(group[channel]).Apply(valuesOf(channel));
        if (group[0].Opponent is null)
            return;
        OpponentColours.FromRgb(valuesOf(0), valuesOf(1), valuesOf(2));
        for (int channel = 0; channel < group.Length; channel++)
            Scale(valuesOf(channel), 1 / group[channel].Opponent!.Value);
    }

    /// <summary>The way back, for denoised pixels.</summary>
    public static void Undo(ReadOnlySpan<ChannelNoise> group, Func<int, Span<float>> valuesOf)
    {
        if (group[0].Opponent is not null)
        {
            for (int channel = 0; channel < group.Length; channel++)
                Scale(valuesOf(channel), group[channel].Opponent!.Value);
            OpponentColours.ToRgb(valuesOf(0), valuesOf(1), valuesOf(2));
        }

        for (int channel = 0; channel < group.Length; channel++)
            new Stabiliser(group[channel]).Undo(valuesOf(channel));
    }

    [MethodImpl(Jit.Hot)]
    public static void Scale(Span<float> values, double factor)
    {
        foreach (ref float value in values)
            value = (float)(value * factor);
    }

    /// <summary>The deviation at an intensity. Where there are few photons, one more or less is no surprise.</summary>
    [MethodImpl(Jit.Inline)]
    public double DeviationAt(double u) => photons is var (a, b) ? Math.Sqrt(Math.Max(0, a * u + b) + a * a) : deviation;

    [MethodImpl(Jit.Hot)]
    private void Apply(Span<float> values)
    {
        if (photons is not var (a, b))
        {
            Scale(values, 1 / deviation);
            return;
        }

        foreach (ref float value in values)
        {
            double count = (value + b / a) * (1 / a);
            value = (float)(count < 0 ? RootAtZero + SlopeAtZero * count : 2 * Math.Sqrt(count + 0.375));
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Undo(Span<float> values)
    {
        if (photons is not var (a, b))
        {
            Scale(values, deviation);
            return;
        }

        foreach (ref float value in values)
        {
            double y = value, r = 1 / y;
            double count = y < RootAtZero ? (y - RootAtZero) / SlopeAtZero
                : 0.25 * y * y - 0.125 + r * (0.25 * RootAtZero + r * (-1.375 + r * 0.625 * RootAtZero));
            value = (float)(a * count - b / a);
        }
    }
}
