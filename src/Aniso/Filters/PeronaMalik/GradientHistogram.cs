namespace Aniso.Filters;

/// <summary>
/// Counts values from 0 to 256 in bins of 2⁻¹¹ of their size. Quantiles then need one pass and a fixed amount of memory, and histograms
/// from threads and processes just add.
/// </summary>
internal sealed class GradientHistogram
{
    public const int Bins = 64 << 11;

    // A bin is a float's bits without the low twelve, counted from those of 2⁻⁵⁶. Anything smaller counts as 0.
    private const int DroppedBits = 12, FirstBin = (127 - 56) << 11;

    public double[] Counts { get; } = new double[Bins];

    /// <summary>Counts the square roots of a row, leaving out the holes of <paramref name="image"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddRoots(Ptr squares, Ptr image, int length)
    {
        double[] counts = Counts;
        for (int i = 0; i < length; i++)
        {
            int bin = ((BitConverter.SingleToInt32Bits(MathF.Sqrt(squares[i])) + (1 << (DroppedBits - 1))) >> DroppedBits) - FirstBin;
            if (!float.IsNaN(image[i]))
                counts[Math.Clamp(bin, 0, Bins - 1)]++;
        }
    }

    /// <summary>The 90th percentile, and the median absolute deviation from the median.</summary>
    public (double Percentile90, double Deviation) Summarise(bool withZeros)
    {
        List<double> filled = [], counted = [];
        for (int bin = withZeros ? 0 : 1; bin < Bins; bin++)
        {
            if (Counts[bin] == 0)
                continue;
            filled.Add(bin == 0 ? 0 : BitConverter.Int32BitsToSingle((bin + FirstBin) << DroppedBits));
            counted.Add(Counts[bin]);
        }

        double[] values = [.. filled], counts = [.. counted];
        double percentile = Quantile(values, counts, 0.9), median = Quantile(values, counts, 0.5);
        for (int i = 0; i < values.Length; i++)
            values[i] = Math.Abs(values[i] - median);
        Array.Sort(values, counts);
        return (percentile, Quantile(values, counts, 0.5));
    }

    /// <summary>Interpolates linearly between the two nearest ranks.</summary>
    private static double Quantile(double[] ascending, double[] counts, double share)
    {
        double total = 0;
        foreach (double count in counts)
            total += count;
        double rank = share * (total - 1), below = 0;
        for (int i = 0; i < ascending.Length; i++)
        {
            below += counts[i];
            if (rank <= below - 1)
                return ascending[i];
            if (rank < below)
                return double.Lerp(ascending[i], ascending[i + 1], rank - (below - 1));
        }

        return 0;
    }
}
