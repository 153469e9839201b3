namespace Aniso.Engine;

/// <summary>
/// A sampled Gaussian and its derivative along one axis, for k = 0 up to the radius. Both are symmetric about 0 up to sign.
/// </summary>
internal sealed class Gaussian
{
    /// <summary>The widest deviation, in pixels. Sampling a wider one would itself take noticeable time.</summary>
    public const double WidestDeviation = 1e6;

    /// <param name="deviation">s, in pixels.</param>
    /// <param name="length">The length of the axis.</param>
    /// <param name="spacing">h, which divides the derivative.</param>
    /// <param name="differentiates">Whether the derivative is needed, which takes a radius of at least 1.</param>
    public Gaussian(double deviation, int length, double spacing, bool differentiates)
    {
        bool sampled = deviation >= 0.1;

        // After a change of units, rounding can put 3.5·s just above a whole number. Subtracting 1e-9 keeps the radius the same.
        int full = sampled ? (int)Math.Ceiling(3.5 * deviation - 1e-9) : differentiates ? 1 : 0;

        // Borders repeat the edge pixel, so all taps from the axis's length on read the same two pixels, and are merged.
        Radius = Math.Min(full, length - 1);
        (Smoothing, Derivative) = (new double[Radius + 1], new double[Radius + 1]);
        double sum = 1, ramp = 0;
        Smoothing[0] = 1;
        for (int k = 1; k <= full && Radius > 0; k++)
        {
            double weight = sampled ? Math.Exp(-(double)k * k / (2 * deviation * deviation)) : 0, slope = sampled ? k * weight : 1;
            Smoothing[Math.Min(k, Radius)] += weight;
            Derivative[Math.Min(k, Radius)] += slope;
            sum += 2 * weight;
            ramp += 2 * k * slope;
        }

        for (int k = 0; k <= Radius; k++)
        {
            Smoothing[k] /= sum;
            Derivative[k] = k == 0 ? 0 : Derivative[k] / (ramp * spacing);
        }
    }

    public int Radius { get; }

    public double[] Smoothing { get; }

    public double[] Derivative { get; }
}

/// <summary>A pair of taps at the same distance on both sides of a pixel, and where they are in memory relative to it.</summary>
internal struct Tap
{
    public nint Ahead, Behind;
    public float Smoothing, Derivative;

    /// <summary>
    /// The term that every smoothing adds for a tap. The two pixels are summed before they are weighted, so a flipped image gives the
    /// flipped result to the bit. The convolutions differ only in how they load the pixels.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static V Add<V>(V sum, V weight, V ahead, V behind) where V : struct, ILanes<V> => V.MultiplyAdd(weight, ahead + behind, sum);
}

/// <summary>
/// A Gaussian's weights, with the distances in memory of the pixels that they weight. <see cref="Aim"/> sets those distances for a
/// position, and points any beyond the border at the edge pixel, so kernels have no border cases.
/// </summary>
internal sealed class AxisFilter
{
    private readonly Gaussian gaussian;

    /// <summary>The taps start out as those along x, for a row whose edge pixels have been repeated into its margins.</summary>
    public AxisFilter(Gaussian gaussian)
    {
        this.gaussian = gaussian;
        Centre = (float)gaussian.Smoothing[0];
        Taps = new Tap[gaussian.Radius];
        for (int k = 1; k <= Taps.Length; k++)
            Taps[k - 1] = new Tap { Ahead = k, Behind = -k, Smoothing = Flush(gaussian.Smoothing[k]) };
        SetGain(1);
    }

    public float Centre { get; }

    public Tap[] Taps { get; }

    public int Radius => Taps.Length;

    /// <summary>Multiplies the derivative by a factor.</summary>
    public void SetGain(double gain)
    {
        for (int k = 1; k <= Taps.Length; k++)
            Taps[k - 1].Derivative = (float)(Flush(gaussian.Derivative[k]) * gain);
    }

    /// <summary>Sets the taps for a position on an axis whose rows or planes are <paramref name="stride"/> apart.</summary>
    [MethodImpl(Jit.Hot)]
    public void Aim(int position, int length, nint stride)
    {
        Tap[] taps = Taps;
        for (int k = 0; k < taps.Length; k++)
        {
            taps[k].Ahead = Math.Min(k + 1, length - 1 - position) * stride;
            taps[k].Behind = -Math.Min(k + 1, position) * stride;
        }
    }

    // A weight this small changes nothing, but its products would be denormal.
    private static float Flush(double weight) => weight < 1e-14 ? 0 : (float)weight;
}
