namespace Aniso.Testing;

/// <summary>Compares images.</summary>
public static class Compare
{
    public static double Min(this Image image) => Finite(image).Min();

    public static double Max(this Image image) => Finite(image).Max();

    public static double Mean(this Image image) => Finite(image).Average();

    public static double Range(this Image image) => image.Max() - image.Min();

    /// <summary>The root of the mean squared difference.</summary>
    public static double Rms(Image expected, Image actual)
    {
        Assert.Equal(expected.Info.GetShape(), actual.Info.GetShape());
        return Math.Sqrt(expected.Samples.ToArray().Zip(actual.Samples.ToArray(), (a, b) => ((double)a - b) * (a - b)).Average());
    }

    public static double Psnr(Image expected, Image actual) => 20 * Math.Log10(expected.Range() / Rms(expected, actual));

    /// <summary>No sample differs by more than <paramref name="tolerance"/>, and NaN stands only against NaN.</summary>
    public static void Close(Image expected, Image actual, double tolerance, string context = "")
    {
        Assert.Equal(expected.Info.GetShape(), actual.Info.GetShape());
        ReadOnlySpan<float> wanted = expected.Samples.Span, found = actual.Samples.Span;
        (double worst, int at) = (0, 0);
        for (int i = 0; i < wanted.Length; i++)
        {
            double error = wanted[i].Equals(found[i]) ? 0 : Math.Abs((double)wanted[i] - found[i]);
            if (error > worst || double.IsNaN(error))
                (worst, at) = (double.IsNaN(error) ? double.PositiveInfinity : error, i);
        }

        (int width, int height, _, int channels, _) = expected.Info;
        int pixel = at / channels;
        Assert.True(worst <= tolerance, $"{context}: at ({pixel % width}, {pixel / width % height}, {pixel / width / height}), " +
            $"channel {at % channels}, {found[at]} is {worst:G3} from {wanted[at]}; {tolerance:G3} is allowed.");
    }

    public static void Identical(Image expected, Image actual, string context = "") => Close(expected, actual, 0, context);

    /// <summary>Every sample is a number within the range of the input, but for rounding.</summary>
    public static void WithinRange(Image input, Image result)
    {
        (double low, double high) = (input.Min() - 1e-6 * input.Range(), input.Max() + 1e-6 * input.Range());
        Assert.DoesNotContain(result.Samples.ToArray(), value => !(value >= low && value <= high));
    }

    private static IEnumerable<double> Finite(Image image) => image.Samples.ToArray().Where(float.IsFinite).Select(value => (double)value);
}
