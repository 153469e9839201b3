namespace Aniso.Filters;

/// <summary>
/// Tells a stack of unrelated pictures from a volume. In both, detail goes on from row to row; only in a volume does it go on from slice to
/// slice. In noise it does neither.
/// </summary>
internal static class UnrelatedSlicesCheck
{
    public static readonly string Warning =
        "The slices look like unrelated pictures, but are filtered as one volume, which mixes them. " +
        $"{UserMessage.Mention(nameof(RunOptions.Slices))} filters each on its own.";

    /// <summary>Detail is the difference over this many pixels, which leaves out the shading that unrelated pictures may share.</summary>
    private const int Reach = 8;

    /// <summary>A correlation of fewer differences is mostly chance.</summary>
    private const int FewestDifferences = 400;

    private const double LeastAlongRows = 0.42, MostAcrossSlices = 0.12;

    public static bool Finds(ImageInfo info, RowSample sample)
    {
        // A file that gives its slices a thickness of their own holds a volume, however little they have in common.
        if (info.Depth == 1 || info.Height <= Reach || (info.Geometry.Spacing is { } h && h.Z != 1 && h.Z > 1.5 * h.X))
            return false;
        (int pairs, int unrelated) = (0, 0);
        double across = 0;
        for (int slice = 0; slice < sample.Slices; slice++)
        {
            (double toRow, double toSlice) = Correlate(sample, slice);
            if (double.IsNaN(toRow + toSlice))
                continue;
            (pairs, across) = (pairs + 1, across + toSlice);
            unrelated += toRow > LeastAlongRows && Math.Abs(toSlice) < toRow / 3 ? 1 : 0;
        }

        return pairs > 0 && 2 * unrelated >= pairs && across < MostAcrossSlices * pairs;
    }

    /// <summary>How a slice's detail correlates with that of the rows below and of the next slice; NaN if it has too little.</summary>
    private static (double ToRow, double ToSlice) Correlate(RowSample sample, int slice)
    {
        double aa = 0, bb = 0, cc = 0, ab = 0, ac = 0;
        int count = 0;
        for (int probe = slice * sample.ProbesPerSlice; probe < (slice + 1) * sample.ProbesPerSlice; probe++)
        {
            ReadOnlySpan<float> here = sample.Here(probe), below = sample.Below(probe), next = sample.InNextSlice(probe);
            for (int x = Reach; x < here.Length; x++)
            {
                double a = here[x] - here[x - Reach], b = below[x] - below[x - Reach], c = next[x] - next[x - Reach];
                if (double.IsNaN(a + b + c) || (a == 0 && c == 0))
                    continue;
                (aa, bb, cc, ab, ac, count) = (aa + a * a, bb + b * b, cc + c * c, ab + a * b, ac + a * c, count + 1);
            }
        }

        return count < FewestDifferences ? (double.NaN, double.NaN) : (ab / Math.Sqrt(aa * bb), ac / Math.Sqrt(aa * cc));
    }
}
