namespace Aniso.Filters;

/// <summary>Tells a label map from a measured image: one channel of whole numbers that are constant over regions.</summary>
internal static class LabelMapCheck
{
    public const string Warning =
        "The image looks like a label map. Filtering averages neighbouring labels into numbers that name other regions, or none.";

    private const int FewestRuns = 8, FewLabels = 16;

    public static bool Finds(ImageInfo info, RowSample sample)
    {
        if (info.Channels - (info.HasAlpha ? 1 : 0) != 1)
            return false;

        // Runs of equal values are counted, not pixels, so that a wide empty or saturated background weighs next to nothing.
        (int runs, int single, int brief) = (0, 0, 0);
        for (int probe = 0; probe < sample.Slices * sample.ProbesPerSlice; probe++)
        {
            ReadOnlySpan<float> row = sample.Here(probe);
            for (int x = 1, length = 1; x < row.Length; x++, length++)
            {
                if (float.IsFinite(row[x]) && !float.IsInteger(row[x]))
                    return false;
                if (row[x] == row[x - 1])
                    continue;
                if (IsChange(row, x))
                    (runs, single, brief) = (runs + 1, single + (length == 1 ? 1 : 0), brief + (length <= 2 ? 1 : 0));
                length = 0;
            }
        }

        // In noise and sparse counts, half of the runs or more are single pixels. In a picture enlarged twice, they are pairs.
        return runs >= FewestRuns && single < 0.36 * runs && brief < 0.62 * runs && !IsShaded(sample, runs);
    }

    /// <summary>
    /// A smooth or enlarged picture has runs too. But it has many values, and steps to one close in rank, where labels meet in any order.
    /// </summary>
    private static bool IsShaded(RowSample sample, int runs)
    {
        float[] from = new float[runs], to = new float[runs];
        for (int probe = 0, run = 0; probe < sample.Slices * sample.ProbesPerSlice; probe++)
        {
            ReadOnlySpan<float> row = sample.Here(probe);
            for (int x = 1; x < row.Length; x++)
            {
                if (IsChange(row, x))
                    (from[run], to[run++]) = (row[x - 1], row[x]);
            }
        }

        float[] levels = [.. from, .. to];
        Array.Sort(levels);
        int count = 1, close = 0;
        foreach (float level in levels)
        {
            if (level != levels[count - 1])
                levels[count++] = level;
        }

        for (int run = 0; run < runs; run++)
        {
            int ranks = Array.BinarySearch(levels, 0, count, from[run]) - Array.BinarySearch(levels, 0, count, to[run]);
            close += Math.Abs(ranks) <= Math.Max(1, count / 12) ? 1 : 0;
        }

        return count > FewLabels && close > 0.68 * runs;
    }

    private static bool IsChange(ReadOnlySpan<float> row, int x) => row[x] != row[x - 1] && !float.IsNaN(row[x] + row[x - 1]);
}
