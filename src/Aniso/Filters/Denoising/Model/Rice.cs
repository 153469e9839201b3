namespace Aniso.Filters;

/// <summary>The magnitude of a signal with complex noise of deviation 1, as in MRI, after Koay and Basser.</summary>
internal static class Rice
{
    /// <summary>The mean and the variance where there is no signal.</summary>
    public const double MeanInAir = 1.2533141373155, VarianceInAir = 2 - Math.PI / 2;

    // Below this signal the mean hardly moves, so its exact inverse would blow up what noise is left. A straight line takes over,
    // and reaches 0 a little above the mean of air, by about the error of a denoised mean. Air then comes out black.
    private const double LeastSignal = 0.6, Margin = 0.04;

    // The table reaches this mean. Beyond it, mean² = signal² + 1 holds to 1e-4.
    private const int MostMean = 12, StepsPerUnit = 100;

    private static readonly double[] Signals = Tabulate();

    /// <summary>The signal whose magnitude has this mean.</summary>
    [MethodImpl(Jit.Inline)]
    public static double SignalOf(double mean)
    {
        double at = (mean - MeanInAir) * StepsPerUnit;
        return at <= 0 ? 0 : mean < MostMean ? double.Lerp(Signals[(int)at], Signals[(int)at + 1], at % 1) : Math.Sqrt(mean * mean - 1);
    }

    /// <summary>The variance of a magnitude that has this mean.</summary>
    public static double VarianceAt(double mean) =>
        mean <= MeanInAir ? VarianceInAir
        : mean < MostMean ? Math.Clamp(2 + Math.Pow(SignalOf(mean), 2) - mean * mean, VarianceInAir, 1)
        : 1;

    /// <summary>√(π/2)·₁F₁(−½; 1; −s²/2), summed after Kummer's transformation, which makes every term positive.</summary>
    public static double MeanOf(double signal)
    {
        double x = signal * signal / 2, term = Math.Exp(-x), sum = term;
        for (int k = 1; k < x || term > 1e-13 * sum; k++)
            sum += term *= (k + 0.5) * x / (k * k);
        return MeanInAir * sum;
    }

    private static double[] Tabulate()
    {
        const double Step = 0.02;
        double[] signals = new double[MostMean * StepsPerUnit];
        (double low, double lowMean, double high, double highMean) = (0, MeanInAir + Margin, LeastSignal, MeanOf(LeastSignal));
        for (int i = 0; i < signals.Length; i++)
        {
            double mean = MeanInAir + (double)i / StepsPerUnit;
            while (highMean < mean)
                (low, lowMean, high, highMean) = (high, highMean, high + Step, MeanOf(high + Step));
            signals[i] = Math.Max(0, double.Lerp(low, high, (mean - lowMean) / (highMean - lowMean)));
        }

        return signals;
    }
}
