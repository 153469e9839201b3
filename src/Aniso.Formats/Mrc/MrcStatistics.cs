using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Mrc;

/// <summary>The minimum, maximum, mean and deviation of the samples written, by which viewers set contrast and contour level.</summary>
internal sealed class MrcStatistics(SampleType type) : ISampleSummary
{
    private readonly double[] values = new double[2048];
    private double min = double.PositiveInfinity, max = double.NegativeInfinity, first, sum, squares;
    private long count;

    public void Add(ReadOnlySpan<byte> samples)
    {
        for (int size = type.Size(), length; !samples.IsEmpty; samples = samples[(length * size)..])
        {
            length = Math.Min(values.Length, samples.Length / size);
            StoredSamples.Decode(samples, type, null, values.AsSpan(0, length));
            first = count == 0 ? values[0] : first;
            count += length;

            // Padding with the first value changes none of the results.
            int padded = (length + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
            values.AsSpan(length..padded).Fill(first);
            Accumulate(MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan(0, padded)));
        }
    }

    public double[] State => [count, min, max, first, sum, squares];

    public void Merge(ReadOnlySpan<double> state)
    {
        if (state is not [> 0 and var added, var least, var greatest, var origin, var addedSum, var addedSquares])
            return;
        first = count == 0 ? origin : first;
        double shift = origin - first;
        (count, min, max) = (count + (long)added, Math.Min(min, least), Math.Max(max, greatest));
        (sum, squares) = (sum + addedSum + added * shift, squares + addedSquares + shift * (2 * addedSum + added * shift));
    }

    public void WriteTo(MrcHeader header)
    {
        double mean = sum / count, deviation = Math.Sqrt(Math.Max(0, squares / count - mean * mean));

        // The format marks unknown values by a maximum below the minimum, a mean below both and a negative deviation.
        header.SetReals(MrcField.Statistics, double.IsFinite(deviation) ? [min, max, first + mean] : [0, -1, -2]);
        header.SetReals(MrcField.Deviation, double.IsFinite(deviation) ? deviation : -1);
    }

    // Sums of differences from the first value do not cancel where the mean is large and the deviation small.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate(ReadOnlySpan<Vector<double>> vectors)
    {
        Vector<double> low = new(min), high = new(max), start = new(first), sums = default, sumsOfSquares = default;
        foreach (Vector<double> value in vectors)
        {
            Vector<double> difference = value - start;
            (low, high) = (Vector.MinNative(low, value), Vector.MaxNative(high, value));
            (sums, sumsOfSquares) = (sums + difference, sumsOfSquares + difference * difference);
        }

        for (int i = 0; i < Vector<double>.Count; i++)
            (min, max, sum, squares) = (Math.Min(min, low[i]), Math.Max(max, high[i]), sum + sums[i], squares + sumsOfSquares[i]);
    }
}
