namespace Aniso.Cli.Viewer;

/// <summary>Words in NumPy what the command does to a mask's file, since the Python package takes a mask pixel by pixel.</summary>
internal static class PythonMask
{
    /// <summary>The lines that bring the array in the variable mask onto the image.</summary>
    /// <param name="mask">The mask as its file describes it.</param>
    /// <param name="image">The image's geometry.</param>
    /// <param name="liesElsewhere">Whether the library found that no flips and swaps lay it on the image.</param>
    public static IEnumerable<string> Fit(ImageInfo mask, Geometry image, bool liesElsewhere)
    {
        if (mask.SampleType == SampleType.Int8)
            yield return "mask = mask != (0 if (mask == 0).any() else -128)";
        if (mask.Channels > 1)
            yield return $"mask = (abs(mask{(mask.HasAlpha ? "[..., :-1]" : "")}) > 0).any(-1)";

        // For each of the array's axes of space, slowest first: the image's axis that it runs along, and whether against it.
        Geometry own = mask.Geometry;
        Xyz[] imageAxes = ListAxes(image);
        (int Along, bool IsFlipped)[] axes = [.. ListAxes(own)[..mask.Dimensions].Select(axis => Match(axis, imageAxes)).Reverse()];
        bool flips = Array.Exists(axes, axis => axis.IsFlipped);

        // A file that states no directions may just have lost them.
        bool isVouchedFor = (own.Directions is not null && image.Directions is not null)
            || (own.Origin is not null && image.Origin is not null)
            || (!flips && own is { Origin: null, Spacing: not null } && image is { Origin: null, Spacing: not null });
        if (liesElsewhere || !isVouchedFor)
            yield break;
        if (flips)
            yield return $"mask = mask[..., {string.Join(", ", axes.Select(axis => axis.IsFlipped ? "::-1" : ":"))}]";
        int first = mask.TimePoints > 1 ? 1 : 0;
        int[] order = [.. Enumerable.Range(0, first + axes.Length).OrderByDescending(i => i < first ? 3 : axes[i - first].Along)];
        if (!order.SequenceEqual(order.Order()))
            yield return $"mask = mask.transpose({string.Join(", ", order)})";
    }

    private static Xyz[] ListAxes(Geometry geometry)
    {
        (Xyz x, Xyz y, Xyz z) = geometry.Directions ?? AxisDirections.Identity;
        return [x, y, z];
    }

    private static (int Along, bool IsFlipped) Match(Xyz axis, Xyz[] imageAxes)
    {
        double[] cosines = Array.ConvertAll(imageAxes, other => axis.X * other.X + axis.Y * other.Y + axis.Z * other.Z);
        int along = Enumerable.Range(0, 3).MaxBy(other => Math.Abs(cosines[other]));
        return (along, cosines[along] < 0);
    }
}
