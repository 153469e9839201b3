namespace Aniso.Cli.Running;

/// <summary>Stretches a mask as --spacing stretches its image, so that the two lie on each other just as their files do.</summary>
internal static class MaskSpacing
{
    /// <param name="mask">The mask as its file describes it.</param>
    /// <param name="image">The geometry in the image's file.</param>
    /// <param name="spacing">The image's new spacing.</param>
    public static Geometry Follow(ImageInfo mask, Geometry image, Xyz spacing)
    {
        Geometry own = mask.Geometry;
        bool isBare = own is { Spacing: (1, 1, 1), Unit: null, Origin: null, Directions: null };
        if (isBare || own.Spacing is not { } h || image.Spacing is not { } old)
            return own with { Spacing = null };
        double[] stretches = [spacing.X / old.X, spacing.Y / old.Y, spacing.Z / old.Z], steps = [h.X, h.Y, h.Z];
        int[] size = [mask.Width, mask.Height, mask.Depth];
        Xyz[] imageAxes = AxesOf(image), maskAxes = AxesOf(own);
        bool comparable = (own.Directions is not null && image.Directions is not null) || (own.Origin is null) == (image.Origin is null);
        Xyz? origin = own.Origin;
        for (int axis = 0; axis < 3; axis++)
        {
            Xyz d = maskAxes[axis];
            double[] cosines = Array.ConvertAll(imageAxes, e => d.X * e.X + d.Y * e.Y + d.Z * e.Z);
            int along = comparable ? Enumerable.Range(0, 3).MaxBy(other => Math.Abs(cosines[other])) : axis;

            // The image's first pixel stays where it is. On a flipped axis that is the mask's last, so the mask's first moves.
            double shift = cosines[along] < 0 ? (size[axis] - 1) * steps[axis] * (1 - stretches[along]) : 0;
            origin = origin is { } at ? new Xyz(at.X + shift * d.X, at.Y + shift * d.Y, at.Z + shift * d.Z) : null;
            steps[axis] *= stretches[along];
        }

        return own with { Spacing = new Xyz(steps[0], steps[1], steps[2]), Origin = origin };
    }

    private static Xyz[] AxesOf(Geometry geometry)
    {
        (Xyz x, Xyz y, Xyz z) = geometry.Directions ?? AxisDirections.Identity;
        return [x, y, z];
    }
}
