namespace Aniso.Filters;

/// <summary>The covariance N that correlated noise of variance 1 has within a patch.</summary>
internal static class PatchCovariance
{
    // Rounding, and the picture itself, leave something at frequencies that the grain lacks. This also keeps N far from singular.
    private const double Floor = 0.005;

    /// <summary>N⁻¹, row after row; null for white noise.</summary>
    public static float[]? Invert(ChannelNoise noise, PatchSetting setting)
    {
        if (noise.IsWhite)
            return null;
        int n = setting.Pixels;
        double[] alongX = NoiseBlur.GetCorrelations(noise.Blur.X), alongY = NoiseBlur.GetCorrelations(noise.Blur.Y);
        double[] alongZ = NoiseBlur.GetCorrelations(noise.Blur.Z);
        var covariance = new BandedSystem(n, n);
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                ((int x, int y, int z), (int u, int v, int w)) = (setting.Locate(i), setting.Locate(j));
                double inSlice = noise.Spectrum is { } spectrum
                    ? FromSpectrum(spectrum, x, y, u, v)
                    : alongX[Math.Abs(x - u)] * alongY[Math.Abs(y - v)];
                covariance.Add(i, j, inSlice * alongZ[Math.Abs(z - w)] + (i == j ? Floor : 0));
            }
        }

        covariance.Factor();
        float[] inverse = new float[n * n];
        for (int i = 0; i < n; i++)
        {
            double[] row = new double[n];
            row[i] = 1;
            covariance.Solve(row);
            Array.ConvertAll(row, value => (float)value).CopyTo(inverse, i * n);
        }

        return inverse;
    }

    /// <summary>The covariance of the pixels (x, y) and (u, v) of a block whose cosine coefficients are independent.</summary>
    [MethodImpl(Jit.Hot)]
    private static double FromSpectrum(double[] spectrum, int x, int y, int u, int v)
    {
        const int Side = Cosines.Side;
        float[] basis = Cosines.Basis;
        double sum = 0;
        for (int k = 0; k < Cosines.Size; k++)
        {
            (int ky, int kx) = Math.DivRem(k, Side);
            sum += spectrum[k] * basis[x * Side + kx] * basis[u * Side + kx] * basis[y * Side + ky] * basis[v * Side + ky];
        }

        return sum;
    }
}
