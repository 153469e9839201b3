namespace Aniso.Filters;

/// <summary>
/// Fits how the variance of the noise changes from block to block. Of each block it takes the mean energy at fine frequencies, which
/// measures the noise, and that at coarse ones, which tells how flat the block is. In noise the two are independent, so weighting the
/// blocks by their flatness does not bias the measure.
/// </summary>
internal sealed class LevelFit
{
    private const int Rounds = 10;

    // A block whose mean is below this many deviations counts as air.
    private const double Air = 1.45;

    private readonly bool rician;
    private readonly double start;

    /// <param name="blocks">The blocks; at least one.</param>
    /// <param name="shape">The variance of each coefficient at unit noise, if the noise is correlated.</param>
    /// <param name="rician">Whether the values are magnitudes, whose variance is lower where they are dark.</param>
    [MethodImpl(Jit.Hot)]
    public LevelFit(BlockSpectrum[] blocks, double[]? shape, bool rician)
    {
        (Blocks, this.rician) = (blocks, rician);
        (Fine, Coarse) = (new double[blocks.Length], new double[blocks.Length]);

        // A slope or a smooth spot has the lowest frequencies only, and leaves the measure alone, except that in magnitudes it shifts
        // what is expected.
        // Correlated noise lacks the fine frequencies, so there the even ones that it has measure it, and the odd ones judge.
        bool IsUsed(int k) => shape is null ? Cosines.Frequency(k) >= (rician ? 1 : 3) : k > 0 && shape[k] >= 0.1 * shape[1];
        bool IsFine(int k) => shape is null ? Cosines.Frequency(k) >= 8 : Cosines.Frequency(k) % 2 == 0;
        foreach ((double[] energy, bool fine) in (ReadOnlySpan<(double[], bool)>)[(Fine, true), (Coarse, false)])
        {
            int[] band = [.. Enumerable.Range(0, Cosines.Size).Where(k => IsUsed(k) && IsFine(k) == fine)];
            float[] weights = Array.ConvertAll(band, k => (float)(1 / (band.Length * (shape?[k] ?? 1))));
            for (int i = 0; i < blocks.Length; i++)
            {
                float[] coefficients = blocks[i].Coefficients;
                float sum = 1e-20f;
                for (int n = 0; n < band.Length; n++)
                    sum += coefficients[band[n]] * coefficients[band[n]] * weights[n];
                energy[i] = sum;
            }
        }

        double[] sorted = [.. Fine];
        Array.Sort(sorted);
        start = sorted[sorted.Length * 9 / 10];
    }

    public BlockSpectrum[] Blocks { get; }

    public double[] Fine { get; }

    public double[] Coarse { get; }

    /// <summary>The weight of block i, where its noise has the variance v.</summary>
    [MethodImpl(Jit.Inline)]
    public double Flatness(int i, double v)
    {
        double ratio = v / Math.Max(v, Coarse[i]);
        return ratio * ratio * ratio * ratio;
    }

    /// <summary>The variance that block i shows of noise with the variance v.</summary>
    [MethodImpl(Jit.Inline)]
    public double Expect(int i, double v)
    {
        if (!rician)
            return v;
        double mean = Blocks[i].Mean / Math.Sqrt(v);
        return v * Rice.VarianceAt(mean > Air ? mean : 0);
    }

    /// <summary>One variance for all blocks.</summary>
    [MethodImpl(Jit.Hot)]
    public double FitLevel()
    {
        double v = start;
        for (int round = 0; round < Rounds; round++)
        {
            (double sum, double weights) = (0, 1e-300);
            for (int i = 0; i < Fine.Length; i++)
            {
                double expected = Expect(i, v), weight = Flatness(i, expected);
                (sum, weights) = (sum + weight * Fine[i] / expected, weights + weight);
            }

            v *= sum / weights;
        }

        return v;
    }

    /// <summary>A variance that is a straight line in the block's mean, and what that gives for each block.</summary>
    [MethodImpl(Jit.Hot)]
    public (PhotonNoise Line, double[] Variances) FitLine(double level)
    {
        double[] v = new double[Fine.Length];
        Array.Fill(v, start);
        (double slope, double centre, double height) = (0, Blocks[0].Mean, level);
        for (int round = 1; round <= Rounds; round++)
        {
            (double w, double wx, double wy, double wxx, double wxy) = (1e-300, 0, 0, 0, 0);
            for (int i = 0; i < v.Length; i++)
            {
                double weight = Flatness(i, v[i]) / (v[i] * v[i]), x = Blocks[i].Mean - centre;
                (w, wx, wy, wxx, wxy) =
                    (w + weight, wx + weight * x, wy + weight * Fine[i], wxx + weight * x * x, wxy + weight * x * Fine[i]);
            }

            double spread = wxx - wx * wx / w;
            (slope, centre, height) = (spread > 1e-9 * wxx ? (wxy - wx * wy / w) / spread : 0, centre + wx / w, wy / w);

            // Going halfway keeps the weights, which depend on the fit, from making it swing.
            for (int i = 0; i < v.Length; i++)
            {
                double fitted = Math.Max(height + slope * (Blocks[i].Mean - centre), 0.01 * level);
                v[i] = round < Rounds ? Math.Sqrt(v[i] * fitted) : fitted;
            }
        }

        return (new PhotonNoise(slope, height - slope * centre), v);
    }

    /// <summary>
    /// By how much the second variances explain the flat blocks better than the first. With r the ratio of measure to model, a block's
    /// misfit is r − ln r − 1, and at most 1.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public double Gain(double[] first, double[] second)
    {
        static double Misfit(double r) => Math.Min(r - Math.Log(r) - 1, 1);
        (double sum, double weights) = (0, 1e-300);
        for (int i = 0; i < Fine.Length; i++)
        {
            double expected = Expect(i, second[i]), weight = Flatness(i, expected);
            (sum, weights) = (sum + weight * (Misfit(Fine[i] / Expect(i, first[i])) - Misfit(Fine[i] / expected)), weights + weight);
        }

        return sum / weights;
    }

    /// <summary>
    /// The mean flatness of the third of the blocks with the least of these variances, and of the third with the greatest.
    /// </summary>
    public (double Quiet, double Loud) FlatnessAtEnds(double[] variances)
    {
        int[] order = [.. Enumerable.Range(0, Fine.Length)];
        Array.Sort([.. variances], order);
        double Mean(Range third) => order[third].Average(i => Flatness(i, Expect(i, variances[i])));
        return (Mean(..(order.Length / 3)), Mean(^(order.Length / 3)..));
    }
}
