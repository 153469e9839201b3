namespace Aniso.Filters;

/// <summary>
/// How noise is correlated between neighbours, as interpolation or compression leaves it: it is taken to be white noise, blurred by a
/// Gaussian of these deviations in pixels. All 0 is white.
/// </summary>
internal readonly record struct NoiseBlur(double X, double Y, double Z)
{
    private const int Side = Cosines.Side, Size = Cosines.Size;

    // Coarser noise than 1.5 pixels cannot be told from the picture.
    private static readonly double[] Deviations = [0, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.15, 1.3, 1.5];

    private static readonly double[][] Responses = Array.ConvertAll(Deviations, GetResponse);

    public bool IsWhiteInSlice => X == 0 && Y == 0;

    /// <summary>The blur along an axis, scaled to keep the variance; its centre is in the middle.</summary>
    public static double[] GetKernel(double deviation)
    {
        double[] kernel = Unfold(new Gaussian(deviation, int.MaxValue, 1, differentiates: false).Smoothing, 1);
        double norm = Math.Sqrt(Autocorrelation(kernel, 0));
        return Array.ConvertAll(kernel, weight => weight / norm);
    }

    /// <summary>The correlation between pixels that are 0 to 7 apart along an axis.</summary>
    public static double[] GetCorrelations(double deviation)
    {
        double[] kernel = GetKernel(deviation);
        return [.. Enumerable.Range(0, Side).Select(lag => Autocorrelation(kernel, lag))];
    }

    /// <summary>A whole kernel from its centre and one side; the other side is that times <paramref name="sign"/>.</summary>
    private static double[] Unfold(double[] half, int sign)
    {
        double[] whole = new double[2 * half.Length - 1];
        for (int k = 0; k < half.Length; k++)
            (whole[half.Length - 1 - k], whole[half.Length - 1 + k]) = (sign * half[k], half[k]);
        return whole;
    }

    /// <summary>The variance that a filter leaves of noise of variance 1 with this deviation.</summary>
    private static double VarianceAfter(ReadOnlySpan<double> filter, double deviation)
    {
        double[] kernel = GetKernel(deviation);
        double variance = Autocorrelation(filter, 0);
        for (int lag = 1; lag < filter.Length; lag++)
            variance += 2 * Autocorrelation(filter, lag) * Autocorrelation(kernel, lag);
        return variance;
    }

    /// <summary>The deviation that gives neighbours this correlation.</summary>
    public static double FromCorrelation(double correlation) =>
        Array.FindLast(Deviations, deviation => deviation == 0 || Autocorrelation(GetKernel(deviation), 1) <= correlation + 0.05);

    /// <summary>
    /// Finds the grain within slices. A spectrum that falls with frequency may be blurred noise, or white noise on a texture. The first
    /// bends down and the second levels out, so both are fitted; in doubt the noise counts as white, which removes less.
    /// </summary>
    public static NoiseBlur Fit(double[] spectrum)
    {
        (NoiseBlur best, double misfit) = FindNearest(spectrum);

        // The sharp cut-off of JPEG fits worst of what should pass, with about 1.
        return Math.Max(best.X, best.Y) >= 0.5 && misfit < 1.2 && misfit < 0.85 * FitTexture(spectrum, lowest: 2).Misfit ? best : default;
    }

    /// <summary>The blur within slices whose spectrum is most like this one.</summary>
    [MethodImpl(Jit.Hot)]
    public static (NoiseBlur Blur, double Misfit) FindNearest(double[] spectrum)
    {
        double[] logs = ToLogs(spectrum), model = new double[Size];
        (NoiseBlur best, double blurred) = (default, double.MaxValue);
        for (int pair = 0; pair < Deviations.Length * Deviations.Length; pair++)
        {
            (int y, int x) = Math.DivRem(pair, Deviations.Length);

            // Rounding to integers, and the picture itself, add a floor.
            foreach (double floor in (ReadOnlySpan<double>)[0, 0.005, 0.03])
            {
                for (int i = 1; i < Size; i++)
                    model[i] = Responses[y][i / Side] * Responses[x][i % Side] + floor;
                if (Compare(logs, model, lowest: 2).Misfit is double misfit && misfit < blurred)
                    (blurred, best) = (misfit, new NoiseBlur(Deviations[x], Deviations[y], 0));
            }
        }

        return (best, blurred);
    }

    /// <summary>Fits white noise plus a texture that falls as a power of the frequency, from a frequency up.</summary>
    public static (double Misfit, double WhiteVariance) FitTexture(double[] spectrum, int lowest)
    {
        double[] logs = ToLogs(spectrum), model = new double[Size];
        (double Misfit, double Factor) best = (double.MaxValue, 0);
        for (int power = 2; power <= 4; power++)
        {
            for (double strength = 1; strength < 2e4; strength *= 1.5)
            {
                for (int i = 1; i < Size; i++)
                    model[i] = 1 + strength / Math.Pow(i / Side * (i / Side) + i % Side * (i % Side), power / 2.0);
                if (Compare(logs, model, lowest) is var fit && fit.Misfit < best.Misfit)
                    best = fit;
            }
        }

        return best;
    }

    /// <summary>The variance that noise of variance 1 leaves in a component of ∇u_σ: the natural unit of λ.</summary>
    /// <param name="grid">The volume.</param>
    /// <param name="sigma">σ, in units of the finest spacing.</param>
    public double GradientVariance(Grid grid, double sigma)
    {
        double[] deviations = [X, Y, Z];
        double smoothed = 1, steepest = 0;
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            double h = grid.RelativeSpacingAlong(axis);
            var gaussian = new Gaussian(sigma / h, int.MaxValue, h, differentiates: true);
            double kept = VarianceAfter(Unfold(gaussian.Smoothing, 1), deviations[axis]);
            steepest = Math.Max(steepest, VarianceAfter(Unfold(gaussian.Derivative, -1), deviations[axis]) / kept);
            smoothed *= kept;
        }

        return smoothed * steepest;
    }

    /// <summary>The variance of each coefficient of a block, for noise of variance 1.</summary>
    public double[] GetSpectrum()
    {
        double[] alongX = GetResponse(X), alongY = GetResponse(Y), spectrum = new double[Size];
        for (int i = 0; i < Size; i++)
            spectrum[i] = alongY[i / Side] * alongX[i % Side];
        return spectrum;
    }

    private static double[] GetResponse(double deviation)
    {
        double[] response = new double[Side], wave = new double[Side];
        for (int k = 0; k < Side; k++)
        {
            for (int x = 0; x < Side; x++)
                wave[x] = Cosines.Basis[x * Side + k];
            response[k] = VarianceAfter(wave, deviation);
        }

        return response;
    }

    private static double Autocorrelation(ReadOnlySpan<double> kernel, int lag)
    {
        double sum = 0;
        for (int i = 0; i + lag < kernel.Length; i++)
            sum += kernel[i] * kernel[i + lag];
        return sum;
    }

    private static double[] ToLogs(double[] spectrum) => Array.ConvertAll(spectrum, variance => Math.Log(variance + 1e-30));

    /// <summary>
    /// The deviation of log(spectrum/model), and the mean ratio. The picture is never absent from the lowest frequencies.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static (double Misfit, double Factor) Compare(double[] logs, double[] model, int lowest)
    {
        (double sum, double squares, int count) = (0, 0, 0);
        for (int i = 0; i < Size; i++)
        {
            if (Cosines.Frequency(i) < lowest)
                continue;
            double residual = logs[i] - Math.Log(model[i]);
            (sum, squares, count) = (sum + residual, squares + residual * residual, count + 1);
        }

        return (Math.Sqrt(Math.Max(0, squares / count - sum * sum / count / count)), Math.Exp(sum / count));
    }
}
