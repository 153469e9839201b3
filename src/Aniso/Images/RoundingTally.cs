using System.Numerics;
using System.Runtime.InteropServices;

namespace Aniso.Images;

/// <summary>
/// Finds out whether rounding a result to whole numbers undoes the work, as it does for sparse photon counts, whose smoothed values are
/// mostly below one half. It looks at a sample of the pixels. Aniso.Formats compiles this file too.
/// </summary>
internal sealed class RoundingTally
{
    private const int WantedPixels = 1 << 16, LongestStride = 61;

    // The limits for a warning. Rounding errs by 0.29 levels on average (RMS) and without bias, so an ordinary picture, whose values and
    // contrasts are tens of levels, stays well below them.
    private const double LostShare = 0.05, ErrorShare = 0.1, FlatBias = 0.1;

    // An error below the first comes from single precision and not from rounding. Fewer pixels than the second show no trend.
    private const double LeastError = 0.01, LeastRounded = 32;

    private readonly Sums[] channels;
    private readonly int stride;
    private int skip;

    public RoundingTally(long pixels, int width, int channelCount)
    {
        channels = new Sums[channelCount];
        stride = (int)Math.Clamp(pixels / WantedPixels, 1, LongestStride) | 1;

        // A stride that divides the width would see the same columns in every row.
        while (stride > 1 && width % stride == 0)
            stride += 2;
    }

    /// <summary>Whether rounding takes away much of what any one channel holds.</summary>
    public bool UndoesTheWork => Array.Exists(channels, sums => sums.IsUndone);

    /// <summary>The sums so far, for <see cref="Merge"/> in another process.</summary>
    public ReadOnlySpan<double> State => MemoryMarshal.Cast<Sums, double>(channels);

    /// <summary>Makes a pixel the next, so that the same ones are looked at where others were left out.</summary>
    public void MoveTo(long pixel) => skip = (int)((stride - pixel % stride) % stride);

    public void Merge(ReadOnlySpan<double> state)
    {
        for (int c = 0; c < channels.Length; c++)
            channels[c].Merge(MemoryMarshal.Cast<double, Sums>(state)[c]);
    }

    /// <summary>Takes the next pixels, channels side by side, which are stored as round((value − intercept) / slope).</summary>
    public void Add<T>(ReadOnlySpan<T> values, double slope = 1, double intercept = 0)
        where T : struct, IFloatingPointIeee754<T>
    {
        int pixels = values.Length / channels.Length, pixel = skip;
        for (; pixel < pixels; pixel += stride)
        {
            for (int c = 0; c < channels.Length; c++)
                channels[c].Add((double.CreateTruncating(values[pixel * channels.Length + c]) - intercept) / slope);
        }

        skip = pixel - pixels;
    }

    private struct Sums
    {
        // The spread is summed about the first value, so that a large offset costs no digits.
        private double count, rounded, first, size, squares, offsets, offsetSquares, errors, errorSquares;

        public readonly bool IsUndone => rounded >= LeastRounded && (ChangesTheTotal || DrownsTheValues || FlattensABaseline);

        private readonly bool ChangesTheTotal => Math.Abs(errors) > LostShare * size;

        private readonly bool DrownsTheValues => errorSquares > ErrorShare * ErrorShare * squares;

        // This finds sparse counts on top of a camera's offset. There the errors have one sign, and are as large as the contrast.
        private readonly bool FlattensABaseline =>
            Math.Abs(errors) > FlatBias * count && errorSquares > 0.5 * (offsetSquares - offsets * offsets / count);

        public void Merge(Sums other)
        {
            first = count == 0 ? other.first : first;
            double shift = other.first - first;
            offsetSquares += other.offsetSquares + shift * (2 * other.offsets + other.count * shift);
            offsets += other.offsets + other.count * shift;
            (count, rounded, size, squares) = (count + other.count, rounded + other.rounded, size + other.size, squares + other.squares);
            (errors, errorSquares) = (errors + other.errors, errorSquares + other.errorSquares);
        }

        public void Add(double value)
        {
            if (!double.IsFinite(value))
                return;
            if (count++ == 0)
                first = value;
            double error = Math.Round(value) - value, offset = value - first;
            rounded += Math.Abs(error) > LeastError ? 1 : 0;
            (size, squares) = (size + Math.Abs(value), squares + value * value);
            (offsets, offsetSquares) = (offsets + offset, offsetSquares + offset * offset);
            (errors, errorSquares) = (errors + error, errorSquares + error * error);
        }
    }
}
