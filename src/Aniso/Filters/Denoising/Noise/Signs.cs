namespace Aniso.Filters;

/// <summary>Signs in a sample that a stage which is off by default would help.</summary>
internal static class Signs
{
    /// <summary>Whether several pixels stand out from plain surroundings, twice as far as the removal of hot pixels asks.</summary>
    [MethodImpl(Jit.Hot)]
    public static bool ShowHotPixels(VolumeSample sample, ChannelNoise[] noise)
    {
        const int Enough = 3;
        HashSet<(int, int, int)> found = [];
        Span<float> buffer = stackalloc float[8];
        for (int channel = 0; channel < noise.Length; channel++)
        {
            var stabiliser = new Stabiliser(noise[channel]);
            foreach (Tile tile in noise[channel].Deviation > 0 ? sample.Blocks : [])
            {
                (Box place, int width) = (tile.Place, tile.Width);
                ReadOnlySpan<float> u = tile.Channel(channel);
                double factor = sample.GetFactor(noise, channel, tile);
                for (int y = 1; y < tile.Height - 1; y++)
                {
                    for (int x = 1, i = y * width + 1; x < width - 1; x++, i++)
                    {
                        if (HotPixel.IsRuledOut(u[i], u[i - 1], u[i + 1], stabiliser, 2 * factor))
                            continue;
                        Span<float> ring = tile.GetNeighbours(u, i, buffer);
                        if (ring.Length == 8 && HotPixel.Mend(u[i], ring, stabiliser, 2 * factor) is float median && median != u[i]
                            && ring[^1] - ring[0] < 5 * factor * stabiliser.DeviationAt(median))
                            found.Add((place.X.Start + x, place.Y.Start + y, place.Z.Start));
                    }
                }

                if (found.Count >= Enough)
                    return true;
            }
        }

        return false;
    }

    /// <summary>Whether there is air with Rayleigh's noise: no negative value, and dark blocks whose mean is 1.91 deviations.</summary>
    [MethodImpl(Jit.Hot)]
    public static bool ShowRicianNoise(VolumeSample sample, double deviation)
    {
        List<double> air = [];
        int darker = 0;
        foreach (Tile tile in sample.Blocks)
        {
            (double sum, double squares, int zeros) = (0, 0, 0);
            foreach (float value in tile.Channel(0))
            {
                if (value < 0)
                    return false;
                (sum, squares, zeros) = (sum + value, squares + (double)value * value, zeros + (value == 0 ? 1 : 0));
            }

            // A few photons, or clipped noise, can have the same ratio, but are often exactly 0.
            // So can a pattern, but it varies more than the noise.
            double spread = Math.Sqrt(tile.Pixels * squares - sum * sum), ratio = sum / spread;
            if (ratio is > 1.6 and < 2.3 && zeros <= tile.Pixels / 32 && spread / tile.Pixels < 1.5 * deviation)
                air.Add(sum / tile.Pixels);
            darker += ratio is > 1 and < 1.45 ? 1 : 0;
        }

        // Edges can have it too, but not with the same mean everywhere.
        air.Sort();
        int alike = air.Count(mean => Math.Abs(mean / air[air.Count / 2] - 1) < 0.15);
        return alike > 0.08 * sample.Blocks.Count && alike > 0.6 * air.Count && alike > 3 * darker && alike >= 10;
    }

    /// <summary>Whether, in most blocks, two time points differ by little more than their noise.</summary>
    public static bool ShowLittleChange(VolumeSample first, ChannelNoise before, VolumeSample second, ChannelNoise after)
    {
        Dictionary<Box, Tile> earlier = first.Blocks.ToDictionary(tile => tile.Place);
        double expected = before.Deviation * before.Deviation + after.Deviation * after.Deviation;
        double[] ratios =
        [
            .. second.Blocks.Where(tile => earlier.ContainsKey(tile.Place)).Take(1000)
                .Select(tile => VarianceOfDifference(tile.Channel(0), earlier[tile.Place].Channel(0)) / expected)
                .Where(double.IsFinite).Order(),
        ];
        return ratios.Length > 0 && ratios[ratios.Length / 2] > 0.3 && ratios[ratios.Length * 9 / 10] < 3;
    }

    private static double VarianceOfDifference(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        (double sum, double squares) = (0, 0);
        for (int i = 0; i < a.Length; i++)
            (sum, squares) = (sum + a[i] - b[i], squares + Math.Pow((double)a[i] - b[i], 2));
        return (squares - sum * sum / a.Length) / a.Length;
    }
}
