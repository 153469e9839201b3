using Aniso.Formats.Messages;
using Aniso.Formats.Space;

namespace Aniso.Formats.Nifti;

/// <summary>Converts between the qform and sform, which are in RAS, and a geometry in LPS.</summary>
internal static class NiftiGeometry
{
    private const int ScannerCode = 1;

    private static Xyz Flip => new(-1, -1, 1);

    /// <summary>The sform if there is one, else the qform, else the spacing alone.</summary>
    public static Geometry Read(NiftiHeader header, ImageInfo size, Action<string> warn)
    {
        long rank = header.Integer(NiftiField.Dim), units = header.IsAnalyze ? 0 : header.Integer(NiftiField.Units);
        Xyz pixdim = Triple(header, NiftiField.Pixdim, 1, 1);
        pixdim = new Xyz(Math.Abs(pixdim.X), Math.Abs(pixdim.Y), Math.Abs(pixdim.Z));
        bool hasSform = !header.IsAnalyze && header.Integer(NiftiField.FormCodes, 1) > 0;
        Geometry? geometry = hasSform ? FromSform(header, size, pixdim, warn) : null;
        if (geometry is null && !header.IsAnalyze && header.Integer(NiftiField.FormCodes) > 0)
            geometry = Placement.Build(size, pixdim, Rotation(header), Triple(header, NiftiField.Qform, 3, 1).Times(Flip), warn);
        geometry ??= Placement.Build(size, rank < 3 ? pixdim with { Z = 0 } : pixdim, null, null, warn);
        if (header.IsAnalyze)
            geometry = WithSpmOrigin(header, size, geometry, warn);
        return geometry with
        {
            Unit = header.IsAnalyze && header.Bytes.AsSpan(56).StartsWith("mm"u8) ? "mm" : NiftiCodes.LengthUnit(units),
            TimeStep = Placement.TimeStep(size, header.Measure(NiftiField.Pixdim, 4)),
            TimeOrigin = header.IsAnalyze ? null : Placement.TimeOrigin(size, header.Measure(NiftiField.Timing, 1)),
            TimeUnit = size.TimePoints > 1 ? NiftiCodes.TimeUnit(units) : null,
        };
    }

    /// <summary>The same geometry in units that NIfTI has, as far as they can be converted.</summary>
    public static Geometry InOwnUnits(Geometry geometry)
    {
        if (geometry.Unit is "cm" or "inch" or "nm" or "angstrom" or "pm")
            geometry = geometry.ConvertedTo(geometry.Unit is "cm" or "inch" ? "mm" : "um");
        double seconds = geometry.TimeUnit == "h" ? 3600 : 60;
        return geometry.TimeUnit is "min" or "h"
            ? geometry with { TimeStep = geometry.TimeStep * seconds, TimeOrigin = geometry.TimeOrigin * seconds, TimeUnit = "s" }
            : geometry;
    }

    public static void Write(NiftiHeader header, Geometry geometry, NiftiMetadata? kept)
    {
        NiftiHeader? old = kept is { Header.IsAnalyze: false } ? kept.Header : null;
        if (old is not null && geometry == kept!.Original.Geometry)
        {
            // The qform and sform may refer to different spaces, so both are kept while the geometry is unchanged.
            header.CopyFrom(old, NiftiField.Pixdim, NiftiField.Units, NiftiField.FormCodes, NiftiField.Qform, NiftiField.Sform);
            return;
        }

        geometry = InOwnUnits(geometry);
        Xyz h = geometry.SpacingOrOne();
        ReadOnlySpan<double> pixdim = [1, h.X, h.Y, h.Z, geometry.TimeStep ?? 1, 1, 1, 1];
        for (int i = 0; i < pixdim.Length; i++)
            header.SetReal(NiftiField.Pixdim, i, pixdim[i]);
        header.SetInteger(
            NiftiField.Units, 0, NiftiCodes.Unit(geometry.Unit, ofTime: false) | NiftiCodes.Unit(geometry.TimeUnit, ofTime: true));
        if (!geometry.IsPlaced())
            return;

        Xyz origin = (geometry.Origin ?? default).Times(Flip);
        Xyz[] steps = geometry.GetSteps();
        for (int column = 0; column < 4; column++)
            SetTriple(header, NiftiField.Sform, column, 4, column < 3 ? steps[column].Times(Flip) : origin);

        // Both forms are written from one geometry, so both get the code of the form that was read.
        long code = old is null ? 0 : old.Integer(NiftiField.FormCodes, old.Integer(NiftiField.FormCodes, 1) > 0 ? 1 : 0);
        header.SetInteger(NiftiField.FormCodes, 1, code = code > 0 ? code : ScannerCode);

        // A quaternion cannot hold shear.
        (Xyz x, Xyz y, Xyz z) = (steps[0].Times(Flip).Over(h.X), steps[1].Times(Flip).Over(h.Y), steps[2].Times(Flip).Over(h.Z));
        if (Math.Abs(x.Dot(y)) + Math.Abs(x.Dot(z)) + Math.Abs(y.Dot(z)) > 1e-4)
            return;
        double handedness = x.Cross(y).Dot(z) < 0 ? -1 : 1;
        header.SetInteger(NiftiField.FormCodes, 0, code);
        header.SetReal(NiftiField.Pixdim, 0, handedness);
        SetTriple(header, NiftiField.Qform, 0, 1, Quaternion(x, y, z.Times(handedness)));
        SetTriple(header, NiftiField.Qform, 3, 1, origin);
    }

    /// <summary>SPM names the voxel at the origin, counting from 1, and has the axes point left, forward and up.</summary>
    private static Geometry WithSpmOrigin(NiftiHeader header, ImageInfo size, Geometry geometry, Action<string> warn)
    {
        long[] voxel = [.. Enumerable.Range(0, 3).Select(i => header.Integer(NiftiField.SpmOrigin, i))];
        int[] lengths = [size.Width, size.Height, size.Depth];

        // Other programs keep text in this field, which reads as a voxel far outside the image.
        if (voxel is [0, 0, 0] || voxel.Where((index, axis) => index <= -lengths[axis] || index >= 2L * lengths[axis]).Any())
            return geometry;
        warn("Analyze does not say which way the axes point. With SPM's origin they are taken as SPM does: x from right to left.");
        geometry = geometry with { Directions = new(new(1, 0, 0), new(0, -1, 0), new(0, 0, 1)) };
        return geometry with { Origin = geometry.GetSteps().Select((step, axis) => step.Times(1 - voxel[axis])).Aggregate(Vectors.Plus) };
    }

    private static Geometry? FromSform(NiftiHeader header, ImageInfo size, Xyz pixdim, Action<string> warn)
    {
        bool sound = true;
        Geometry geometry = Placement.FromSteps(size, Column(0), Column(1), Column(2), Column(3), _ => sound = false);
        if (!sound || geometry.Spacing is not { } h)
        {
            warn("The header's sform does not span space, so it is ignored.");
            return null;
        }

        double mismatch = Math.Max(Math.Abs(pixdim.X / h.X - 1), Math.Abs(pixdim.Y / h.Y - 1));
        if (Math.Max(mismatch, size.Depth > 1 ? Math.Abs(pixdim.Z / h.Z - 1) : 0) > 1e-3)
            warn($"The header's sform and pixdim give different spacings. The sform's is used; {Mention.Spacing()} sets another.");
        return geometry with { Spacing = new Xyz(Rounder(h.X, pixdim.X), Rounder(h.Y, pixdim.Y), Rounder(h.Z, pixdim.Z)) };

        Xyz Column(int index) => Triple(header, NiftiField.Sform, index, 4).Times(Flip);

        // The length of a column of floats differs from the spacing by their rounding.
        double Rounder(double length, double stated) => !header.IsVersion2 && Math.Abs(stated / length - 1) < 2e-7 ? stated : length;
    }

    private static AxisDirections Rotation(NiftiHeader header)
    {
        var v = new Xyz(header.Real(NiftiField.Qform, 0), header.Real(NiftiField.Qform, 1), header.Real(NiftiField.Qform, 2));

        // For a half turn the first component is 0, and the square root would magnify the rounding of the others.
        double rest = 1 - v.Dot(v), a = rest < (header.IsVersion2 ? 1e-15 : 1e-7) ? 0 : Math.Sqrt(rest);
        (double b, double c, double d) = a == 0 ? v.Over(v.Length()) : v;
        double handedness = header.Real(NiftiField.Pixdim) < 0 ? -1 : 1;
        return new AxisDirections(
            new Xyz(a * a + b * b - c * c - d * d, 2 * (b * c + a * d), 2 * (b * d - a * c)).Times(Flip),
            new Xyz(2 * (b * c - a * d), a * a + c * c - b * b - d * d, 2 * (c * d + a * b)).Times(Flip),
            new Xyz(2 * (b * d + a * c), 2 * (c * d - a * b), a * a + d * d - b * b - c * c).Times(Flip).Times(handedness));
    }

    /// <summary>The last three components of the quaternion of a rotation with these columns. The first is not negative.</summary>
    private static Xyz Quaternion(Xyz x, Xyz y, Xyz z)
    {
        // Row i is 4·q[i] times the quaternion q. The row with the largest q[i] loses least to rounding.
        double[][] rows =
        [
            [1 + x.X + y.Y + z.Z, y.Z - z.Y, z.X - x.Z, x.Y - y.X],
            [y.Z - z.Y, 1 + x.X - y.Y - z.Z, x.Y + y.X, z.X + x.Z],
            [z.X - x.Z, x.Y + y.X, 1 - x.X + y.Y - z.Z, y.Z + z.Y],
            [x.Y - y.X, z.X + x.Z, y.Z + z.Y, 1 - x.X - y.Y + z.Z],
        ];
        int best = 0;
        for (int i = 1; i < 4; i++)
            best = rows[i][i] > rows[best][best] ? i : best;
        (double a, Xyz v) = (rows[best][0], Placement.ToXyz(rows[best].AsSpan(1)));
        return v.Over((a < 0 ? -1 : 1) * Math.Sqrt(a * a + v.Dot(v)));
    }

    private static Xyz Triple(NiftiHeader header, NiftiField field, int first, int step) =>
        new(header.Measure(field, first), header.Measure(field, first + step), header.Measure(field, first + 2 * step));

    private static void SetTriple(NiftiHeader header, NiftiField field, int first, int step, Xyz value)
    {
        header.SetReal(field, first, value.X);
        header.SetReal(field, first + step, value.Y);
        header.SetReal(field, first + 2 * step, value.Z);
    }
}
