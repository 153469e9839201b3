using static System.FormattableString;

namespace Aniso.Images;

/// <summary>Finds how a mask's axes lie against its image's, and what else differs. Only what both files state is compared.</summary>
internal sealed class GeometryMatch
{
    // Headers store geometry in single precision or with six digits. These tolerances allow for that rounding, and little more.
    private const double DirectionTolerance = 1e-3, SpacingTolerance = 1e-4, OriginPixels = 0.1, OriginRounding = 1e-6;

    private static readonly int[][] Orders = [[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 1, 0], [1, 2, 0], [2, 0, 1]];

    private readonly ImageInfo mask, image;
    private readonly Geometry ofMask, ofImage;
    private readonly int[] size;
    private readonly Xyz[] maskAxes, imageAxes;

    // The mask's unit in the image's; null where they cannot be converted.
    private readonly double? unit;

    private GeometryMatch(ImageInfo mask, ImageInfo image)
    {
        (this.mask, this.image, ofMask, ofImage, size) = (mask, image, mask.Geometry, image.Geometry, AxisTurn.SizeOf(mask));
        (maskAxes, imageAxes) = (AxesOf(ofMask), AxesOf(ofImage));
        unit = ofMask.Unit is null || ofImage.Unit is null || ofMask.Unit == ofImage.Unit ? 1 : Metres(ofMask.Unit) / Metres(ofImage.Unit);
    }

    /// <summary>
    /// Finds the flips and swaps that lay the mask on the image. If none do, it returns no turn, and what differs in words.
    /// </summary>
    public static (AxisTurn Turn, string? Mismatch) Find(ImageInfo mask, ImageInfo image) => new GeometryMatch(mask, image).Find();

    private (AxisTurn, string?) Find()
    {
        // NIfTI cannot leave the spacing out, so a bare array saved in it has a spacing of 1 and nothing else.
        if (ofMask is { Spacing: (1, 1, 1), Unit: null } && !IsPlaced(ofMask) && IsPlaced(ofImage))
            return (AxisTurn.None, null);
        if (unit is null)
            return (AxisTurn.None, $"its unit is {ofMask.Unit} and the image's {ofImage.Unit}");
        AxisTurn? turn = FindTurn();
        if (turn is not null && IsVouchedFor(turn) && SpacingAgrees(turn) && OriginAgrees(turn))
            return (turn, null);

        // A mask from a 2D file has no way to say that the image's slices are tilted in space.
        bool maskIsFlat = mask.Depth == 1 && maskAxes is [{ Z: 0 }, { Z: 0 }, _] && ofMask.Origin is null or { Z: 0 };
        bool placed = IsPlaced(ofMask) && IsPlaced(ofImage) && !(maskIsFlat && imageAxes is not [{ Z: 0 }, { Z: 0 }, _]);
        AxisTurn nearest = placed ? turn ?? AxisTurn.None : AxisTurn.None;
        List<string> faults = [];
        if (!SpacingAgrees(nearest))
            faults.Add($"its spacing is {Show(ofMask.Spacing, mask)} and the image's {Show(ofImage.Spacing, image)}");
        if (placed && !OriginAgrees(nearest))
            faults.Add($"its origin is {ShowOrigin(mask)} and the image's {ShowOrigin(image)}");
        if (placed && turn is not { IsNone: true })
        {
            faults.Add($"its axes{(turn is null ? " are rotated: they" : "")} have the directions {Show(maskAxes, mask)} " +
                $"and the image's {Show(imageAxes, image)}");
        }

        return (AxisTurn.None, faults.Count == 0 ? null : string.Join("; ", faults));
    }

    /// <summary>Finds the turn from the directions and sizes alone. The direction of an axis of one pixel is ignored.</summary>
    private AxisTurn? FindTurn()
    {
        foreach (int[] along in Orders)
        {
            var turn = new AxisTurn(along, new bool[3]);
            bool parallel = true;
            for (int axis = 0; axis < 3; axis++)
            {
                if (size[axis] == 1)
                    continue;
                turn.Flipped[axis] = Dot(maskAxes[axis], imageAxes[along[axis]]) < 0;
                Xyz gap = Move(maskAxes[axis], imageAxes[along[axis]], turn.Flipped[axis] ? 1 : -1);
                parallel &= Length(gap) <= DirectionTolerance;
            }

            if (parallel && (turn.IsNone || turn.Fits(mask, image)))
                return turn;
        }

        return null;
    }

    /// <summary>
    /// Whether there is enough evidence for a turn. A file that states no directions may just have lost them, so the turn is made only if
    /// the two origins confirm it. MRC is the exception: it states neither for an upright image at 0, and can swap axes but not flip them.
    /// </summary>
    private bool IsVouchedFor(AxisTurn turn) => turn.IsNone
        || (ofMask.Directions is not null && ofImage.Directions is not null)
        || (ofMask.Origin is not null && ofImage.Origin is not null)
        || (!turn.Flips && ofMask is { Origin: null, Spacing: not null } && ofImage is { Origin: null, Spacing: not null });

    private bool SpacingAgrees(AxisTurn turn)
    {
        if (ofMask.Spacing is not { } own || ofImage.Spacing is not { } wanted)
            return true;
        bool agrees = true;
        for (int axis = 0; axis < 3; axis++)
            agrees &= size[axis] == 1 || Math.Abs(At(own, axis) * unit!.Value / At(wanted, turn.Along[axis]) - 1) <= SpacingTolerance;
        return agrees;
    }

    /// <summary>Whether the mask's first pixel lies on the corner of the image that the turn takes it to.</summary>
    private bool OriginAgrees(AxisTurn turn)
    {
        if (ofMask.Origin is not { } own || ofImage.Origin is not { } corner)
            return true;
        Xyz h = ofImage.Spacing ?? new Xyz(1, 1, 1);
        for (int axis = 0; axis < 3; axis++)
        {
            if (turn.Flipped[axis])
                corner = Move(corner, imageAxes[turn.Along[axis]], (size[axis] - 1) * At(h, turn.Along[axis]));
        }

        // A mask of one slice holds for every slice, and a 2D file puts its image at z = 0 for want of a position.
        bool anySlice = turn.TurnSize(mask)[2] == 1 && (image.Depth > 1 || own.Z == 0 || corner.Z == 0);
        Xyz gap = Move(corner, own, -unit!.Value);
        for (int axis = 0; axis < (anySlice ? 2 : 3); axis++)
        {
            // Cramer's rule, as the axes of a tilted gantry are not at right angles.
            Xyz normal = Cross(imageAxes[(axis + 1) % 3], imageAxes[(axis + 2) % 3]);
            if (Math.Abs(Dot(gap, normal) / Dot(imageAxes[axis], normal)) > OriginPixels * At(h, axis) + OriginRounding * Length(corner))
                return false;
        }

        return true;
    }

    private static bool IsPlaced(Geometry geometry) => geometry.Origin is not null || geometry.Directions is not null;

    private static Xyz[] AxesOf(Geometry geometry)
    {
        (Xyz x, Xyz y, Xyz z) = geometry.Directions ?? AxisDirections.Identity;
        return [x, y, z];
    }

    private static double? Metres(string unit) => unit switch
    {
        "pm" => 1e-12,
        "angstrom" => 1e-10,
        "nm" => 1e-9,
        "um" => 1e-6,
        "mm" => 1e-3,
        "cm" => 1e-2,
        "inch" => 0.0254,
        "m" => 1,
        "km" => 1e3,
        _ => null,
    };

    private static double At(Xyz v, int axis) => axis == 0 ? v.X : axis == 1 ? v.Y : v.Z;

    private static double Dot(Xyz a, Xyz b) => a.X * b.X + a.Y * b.Y + a.Z * b.Z;

    private static double Length(Xyz v) => Math.Sqrt(Dot(v, v));

    private static Xyz Cross(Xyz a, Xyz b) => new(a.Y * b.Z - a.Z * b.Y, a.Z * b.X - a.X * b.Z, a.X * b.Y - a.Y * b.X);

    private static Xyz Move(Xyz from, Xyz step, double times) =>
        new(from.X + times * step.X, from.Y + times * step.Y, from.Z + times * step.Z);

    private static string UnitOf(ImageInfo info) => info.Geometry.Unit is { } unit ? $" {unit}" : "";

    /// <summary>Adding 0 turns −0 into 0.</summary>
    private static string Show(Xyz v) => Invariant($"({v.X + 0:G7}, {v.Y + 0:G7}, {v.Z + 0:G7})");

    private static string ShowOrigin(ImageInfo info) => Show(info.Geometry.Origin!.Value) + UnitOf(info);

    private static string Show(Xyz? h, ImageInfo info) =>
        Invariant($"{h?.X:G6}×{h?.Y:G6}") + (info.Depth > 1 ? Invariant($"×{h?.Z:G6}") : "") + UnitOf(info);

    private static string Show(Xyz[] axes, ImageInfo info) => string.Join(" ", Array.ConvertAll(
        axes[..info.Dimensions], v => Show(new Xyz(Math.Round(v.X, 4), Math.Round(v.Y, 4), Math.Round(v.Z, 4)))));
}
