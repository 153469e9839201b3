using Aniso.Formats.Headers;
using Aniso.Formats.Messages;
using Aniso.Formats.Space;
using static System.FormattableString;

namespace Aniso.Formats.Dicom;

/// <summary>Fits a regular grid to the slices, and reports where they do not lie on one.</summary>
internal static class StackGeometry
{
    /// <summary>Positions are rounded decimal strings, so even gaps differ a little.</summary>
    private const double GapTolerance = 0.02;

    public static string NoSliceStep =>
        $"The distance between the slices is not given, and is taken to be 1 mm. {Mention.Spacing()} sets it.";

    public static Geometry Fit(SliceStack stack, Action<string> warn)
    {
        Frame first = stack.Slices[0][0];
        Xyz direction = first.Normal;
        double step = first.SliceStep ?? 1;
        if (stack.IsPositioned && stack.Slices.Count > 1)
            (step, direction) = FromPositions(stack.Slices.ConvertAll(slice => slice[0]), warn);
        else if (step < 0 && stack.Slices.Count > 1)
            direction = direction.Times(-1);

        if (first.PixelSpacing is (double x, double y) && stack.Slices.Exists(slice =>
            slice[0].PixelSpacing is not (double otherX, double otherY) || Math.Abs(otherX / x - 1) + Math.Abs(otherY / y - 1) > 1e-3))
        {
            warn("The slices differ in their pixel spacing. That of the first is used for all.");
        }

        bool isLoose = stack is { IsPositioned: false, Slices.Count: > 1 };
        if (isLoose && first.FrameTime is not null && !first.File.IsFilm)
            warn($"The frames of this film are read as slices. {Mention.Axes()} with t in place of z reads them as time points.");
        var geometry = new Geometry
        {
            Spacing = first.PixelSpacing is { } pixel ? new Xyz(pixel.X, pixel.Y, Math.Abs(step))
                : first.AspectRatio is { } ratio ? new Xyz(1, ratio, 1) : null,
            Origin = first.Position,
            Directions = first.Orientation is (Xyz along, Xyz down) ? new AxisDirections(along, down, direction) : null,
            Unit = first.PixelSpacing is null && first.Position is null ? null : "mm",
            TimeStep = stack.TimeStep,
            TimeUnit = stack.TimeStep is null ? null : "s",
        };
        return isLoose && first is { SliceStep: null, PixelSpacing: not null } ? geometry.WithoutSliceSpacing() : geometry;
    }

    private static (double Step, Xyz Direction) FromPositions(List<Frame> slices, Action<string> warn)
    {
        Xyz origin = slices[0].Position!.Value, extent = slices[^1].Position!.Value.Minus(origin);
        Xyz normal = extent.Dot(slices[0].Normal) < 0 ? slices[0].Normal.Times(-1) : slices[0].Normal;
        double pixel = slices[0].PixelSpacing?.X ?? 1, sideways = extent.Cross(normal).Length();
        bool tilted = sideways > 0.1 * pixel && sideways > 1e-3 * extent.Length();
        Xyz direction = tilted ? extent.Unit() : normal;
        if (tilted)
        {
            double degrees = double.RadiansToDegrees(Math.Atan2(sideways, extent.Dot(normal)));
            warn(Invariant($"The slices are sheared by {degrees:0.#}°, as by a tilted gantry. Only the orientation records it."));
        }

        if (slices.Exists(slice => slice.Position!.Value.Minus(origin).Cross(extent.Unit()).Length() > 0.5 * pixel))
            warn("The slices are shifted against each other within their planes. They are stacked as they are.");

        // Measured along the normal, by which the slices were sorted, every gap is positive.
        double slant = direction.Dot(normal);
        double[] gaps = [.. slices.Zip(slices.Skip(1), (a, b) => b.Position!.Value.Minus(a.Position!.Value).Dot(normal) / slant)];
        double usual = gaps.Order().ElementAt((gaps.Length - 1) / 2);
        if (!double.IsNormal(usual) || usual < 0 || !double.IsFinite(gaps.Sum()))
            return (1, normal);
        if (Array.TrueForAll(gaps, gap => Math.Abs(gap / usual - 1) <= GapTolerance))
            return (Tidy(gaps.Average()), direction);
        warn(DescribeUneven(slices, gaps, usual));
        return (Tidy(usual), direction);
    }

    private static string DescribeUneven(List<Frame> slices, double[] gaps, double usual)
    {
        int at = Array.FindIndex(gaps, gap => Math.Abs(gap / usual - 1) > GapTolerance);
        bool whole = Array.TrueForAll(gaps, gap => Math.Abs(gap / usual - Math.Round(gap / usual)) <= GapTolerance * gap / usual);
        double missing = gaps.Sum(gap => Math.Round(gap / usual) - 1);
        string what = !whole ? "The slices are unevenly spaced"
            : missing == 1 ? "1 slice is missing" : Invariant($"{missing} slices are missing");
        string name = HeaderText.Quote(Path.GetFileName(slices[at].File.Path));
        return Invariant($"{what}: the gap after slice {at + 1} ({name}) is {gaps[at]:G4} mm where {usual:G4} mm is usual. ") +
            "They are stacked at the usual spacing, so positions past that gap are wrong.";
    }

    // Subtracting positions leaves noise in the last digits, which would show as 2.4999999999999996.
    private static double Tidy(double step) => step > 1e-3 ? Math.Round(step, 10) : step;
}
