using System.Globalization;
using Aniso.Formats.Headers;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Space;

/// <summary>Builds a <see cref="Geometry"/> from what headers say, and takes one apart for them.</summary>
internal static class Placement
{
    public static Xyz[] ToArray(this AxisDirections d) => [d.X, d.Y, d.Z];

    /// <summary>The first three values, and <paramref name="fill"/> for any that are missing.</summary>
    public static Xyz ToXyz(ReadOnlySpan<double> values, double fill = 0) =>
        new(values.Length > 0 ? values[0] : fill, values.Length > 1 ? values[1] : fill, values.Length > 2 ? values[2] : fill);

    /// <summary>The decimal number that a header's float was most likely made from: 0.8, not 0.800000011920929.</summary>
    public static double Widen(float value) => double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public static bool IsPlaced(this Geometry geometry) => geometry.Origin is not null || geometry.Directions is not null;

    public static bool IsTurned(this Geometry geometry) => geometry.Directions is { } d && d != AxisDirections.Identity;

    public static Xyz SpacingOrOne(this Geometry geometry) => geometry.Spacing ?? new Xyz(1, 1, 1);

    /// <summary>Whether two coordinates say all that there is to say about where a single slice lies.</summary>
    public static bool IsFlat(this Geometry geometry) => !geometry.IsPlaced()
        || (geometry.Origin is null or { Z: 0 } && geometry.SpacingOrOne().Z == 1
            && geometry.Directions is null or { X.Z: 0, Y.Z: 0, Z: { X: 0, Y: 0, Z: 1 } });

    /// <summary>The move in space from one pixel to the next along x, y and z.</summary>
    public static Xyz[] GetSteps(this Geometry geometry)
    {
        (AxisDirections d, Xyz h) = (geometry.Directions ?? AxisDirections.Identity, geometry.SpacingOrOne());
        return [d.X.Times(h.X), d.Y.Times(h.Y), d.Z.Times(h.Z)];
    }

    /// <summary>A geometry from the move in space along each axis. A single slice may have a zero step along z.</summary>
    public static Geometry FromSteps(ImageInfo size, Xyz x, Xyz y, Xyz z, Xyz? origin, Action<string> warn) =>
        Build(size, new Xyz(x.Length(), y.Length(), z.Length()),
            new(x.Over(x.Length()), y.Over(y.Length()), z.Over(z.Length())), origin, warn);

    /// <summary>A valid geometry from a header's numbers. A spacing may be negative, or NaN or 0 for none.</summary>
    public static Geometry Build(ImageInfo size, Xyz spacing, AxisDirections? directions, Xyz? origin, Action<string> warn)
    {
        double[] h = spacing.ToArray();
        Xyz[] axes = (directions ?? AxisDirections.Identity).ToArray();
        if (size.Height == 1 && !IsUsable(axes[1].Length()))
            axes[1] = axes[0] is { X: 0, Y: 0 } ? new Xyz(1, 0, 0) : new Xyz(0, 0, 1).Cross(axes[0]).Unit();
        if (size.Depth == 1 && !IsUsable(axes[2].Length()))
            axes[2] = axes is [{ Z: 0 }, { Z: 0 }, _] ? new Xyz(0, 0, 1) : axes[0].Cross(axes[1]).Unit();
        if (!(Math.Abs(axes[0].Unit().Cross(axes[1].Unit()).Dot(axes[2].Unit())) > 1e-6))
        {
            warn("The header's axis directions do not span space, so they are ignored.");
            (directions, axes) = (null, AxisDirections.Identity.ToArray());
        }

        ReadOnlySpan<int> lengths = [size.Width, size.Height, size.Depth];
        bool stated = false, gap = false, turned = directions is not null;
        bool lacksOnlyZ = size.Depth > 1 && IsUsable(h[0]) && IsUsable(h[1]) && !IsUsable(h[2]);
        for (int i = 0; i < 3; i++)
        {
            // A direction that is rounded to a few digits is still meant as a unit vector.
            double stretch = Math.Abs(axes[i].Length() - 1) < 1e-3 ? 1 : axes[i].Length();
            bool usable = IsUsable(h[i] * stretch), flipped = usable && h[i] < 0;
            (stated, gap, turned) = (stated || usable, gap || (!usable && lengths[i] > 1), turned || flipped);
            (axes[i], h[i]) = (axes[i].Over(flipped ? -stretch : stretch), usable ? Math.Abs(h[i] * stretch) : 1);
        }

        if (stated && gap && !lacksOnlyZ)
            warn($"The header lacks the spacing of an axis, which is taken as 1. {Mention.Spacing()} sets it.");
        var geometry = new Geometry
        {
            Spacing = stated ? ToXyz(h) : null,
            Directions = turned ? new AxisDirections(axes[0], axes[1], axes[2]) : null,
            Origin = origin is { } point && double.IsFinite(point.Length()) ? point : null,
        };
        return lacksOnlyZ ? geometry.WithoutSliceSpacing() : geometry;
    }

    /// <summary>Says aloud that the pixel size stands in for the distance between slices, where it does.</summary>
    public static void WarnOfSliceSpacing(ImageInfo info, Action<string> warn)
    {
        if (info is { Depth: > 1, Geometry: { LacksSliceSpacing: true, Spacing: { } h } })
        {
            warn($"It gives a pixel size but no distance between the slices. Filters take that to be {Show(h.Z, info.Geometry.Unit)} " +
                $"too; {Mention.Spacing()} sets it.");
        }
    }

    /// <summary>The distance between slices that is worth writing: none where it is unknown, or the 1 of a single slice.</summary>
    public static double? StatedSliceSpacing(ImageInfo info) =>
        info.Geometry.LacksSliceSpacing || (info.Depth == 1 && info.Geometry.Spacing?.Z == 1) ? null : info.Geometry.Spacing?.Z;

    /// <summary>The time of the first of several time points; null for 0, which is what headers hold that do not say.</summary>
    public static double? TimeOrigin(ImageInfo size, double time) => size.TimePoints > 1 && IsUsable(time) ? time : null;

    /// <summary>The interval between time points; null unless there are several and it is positive.</summary>
    public static double? TimeStep(ImageInfo size, double step) => size.TimePoints > 1 && step > 0 && double.IsFinite(step) ? step : null;

    /// <summary>A length for a message: "65 nm".</summary>
    public static string Show(double length, string? unit) =>
        HeaderText.OneLine($"{length.ToString("G6", CultureInfo.InvariantCulture)} {unit}").TrimEnd();

    private static bool IsUsable(double length) => length != 0 && double.IsFinite(length);
}
