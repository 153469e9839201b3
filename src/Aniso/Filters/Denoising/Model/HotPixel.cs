namespace Aniso.Filters;

/// <summary>
/// A pixel is hot, or dead, if it is further from the median of its neighbours than both 4.5 deviations and twice their range without
/// the two extremes. The second bound spares corners and thin lines.
/// </summary>
internal static class HotPixel
{
    private const double Deviations = 4.5;

    /// <summary>A quick test that clears most pixels: one with two neighbours within half the first bound cannot meet both.</summary>
    [MethodImpl(Jit.Inline)]
    public static bool IsRuledOut(float value, float left, float right, Stabiliser noise, double factor) => float.IsNaN(value)
        || Math.Max(Math.Abs(value - left), Math.Abs(value - right)) < Deviations / 2 * factor * noise.DeviationAt(value);

    /// <summary>The median if the pixel is hot, and else its own value.</summary>
    /// <param name="value">The pixel.</param>
    /// <param name="neighbours">Those that have data. They are sorted if it is hot.</param>
    /// <param name="noise">The noise.</param>
    /// <param name="factor">A factor on its deviation here.</param>
    [MethodImpl(Jit.Hot)]
    public static float Mend(float value, Span<float> neighbours, Stabiliser noise, double factor)
    {
        (int above, int below) = (0, 0);
        foreach (float neighbour in neighbours)
            (above, below) = (above + (neighbour >= value ? 1 : 0), below + (neighbour <= value ? 1 : 0));
        if (neighbours.Length < 3 || Math.Min(above, below) > 1)
            return value;
        neighbours.Sort();
        float median = (neighbours[(neighbours.Length - 1) / 2] + neighbours[neighbours.Length / 2]) / 2;
        double bound = Math.Max(Deviations * factor * noise.DeviationAt(median), 2.0 * (neighbours[^2] - neighbours[1]));
        return Math.Abs(value - median) > bound ? median : value;
    }
}
