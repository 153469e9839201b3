using System.Numerics;

namespace Aniso.Formats.Samples;

/// <summary>Divides premultiplied colours by their alpha, for formats in which alpha is always straight.</summary>
/// <param name="given">The image, whose sample type says what full opacity is.</param>
internal sealed class StraightAlpha(ImageInfo given)
{
    private readonly double opaque =
        given.SampleType.IsInteger() ? Math.Pow(2, 8 * given.SampleType.Size() - (given.SampleType.IsSigned() ? 1 : 0)) - 1 : 1;

    private double[] straight = [];

    /// <summary>The result is valid until the next call.</summary>
    public ReadOnlySpan<double> From<T>(ReadOnlySpan<T> values)
        where T : struct, IFloatingPointIeee754<T>
    {
        if (straight.Length < values.Length)
            straight = new double[values.Length];
        bool whole = given.SampleType.IsInteger();
        for (int pixel = 0, last = given.Channels - 1; pixel < values.Length; pixel += given.Channels)
        {
            double alpha = straight[pixel + last] = double.CreateTruncating(values[pixel + last]);
            for (int i = pixel; i < pixel + last; i++)
            {
                double colour = double.CreateTruncating(values[i]) * (alpha > 0 ? opaque / alpha : 1);
                straight[i] = whole ? Math.Min(Math.Round(colour), opaque) : colour;
            }
        }

        return straight.AsSpan(0, values.Length);
    }
}
