using Aniso.Formats.Space;

namespace Aniso.Formats.Dicom;

/// <summary>The diffusion weighting of MR images, from the standard's attributes or from those that the makers used before them.</summary>
internal static class Diffusion
{
    public static (double? BValue, Xyz? Gradient) Read(DataSet data, (Xyz X, Xyz Y)? orientation)
    {
        // GE adds a multiple of 10⁹ to some b values.
        double? b = data.Doubles(Tag.DiffusionBValue, 1)?[0] ?? data.Hint(Tag.SiemensBValue) ?? First(CsaHeader.Find(data, "B_value")) ??
            data.Single(Tag.PhilipsBValue) ?? data.Doubles(Tag.UihBValue, 1)?[0] ?? First(data.Hints(Tag.GeBValue)) % 1e9;
        if (b is not (>= 0 and < 1e9))
            return (null, null);
        double?[] philips = [data.Single(Tag.PhilipsGradientRl), data.Single(Tag.PhilipsGradientAp), data.Single(Tag.PhilipsGradientFh)];

        // Where United Imaging fills the standard's field as well, its own is the reliable one.
        return (b, FromImageAxes(ToVector(data.Doubles(Tag.UihGradient, 3)), orientation) ??
            ToVector(data.Doubles(Tag.DiffusionGradientOrientation, 3)) ?? ToVector(data.Doubles(Tag.SiemensGradient, 3)) ??
            ToVector(CsaHeader.Find(data, "DiffusionGradientDirection")) ?? ToVector([.. philips.OfType<double>()]));
    }

    /// <summary>The weighting of each volume; null unless this is a diffusion series.</summary>
    public static DiffusionGradient[]? ListGradients(SliceStack stack, Action<string> warn)
    {
        // Some scanners state nothing for an image without weighting.
        List<VolumeMarks> volumes = stack.Slices[0].ConvertAll(frame => frame.Volume);
        if (!volumes.Exists(volume => volume.BValue > 0) || (volumes.Count == 1 && volumes[0].Gradient is null))
            return null;
        if (volumes.TrueForAll(volume => volume.Gradient is null))
        {
            warn("The b values are given without directions that Aniso can read, so they are not passed on to other formats.");
            return null;
        }

        return [.. volumes.Select(volume => new DiffusionGradient(
            volume.BValue ?? 0, volume is { BValue: > 0, Gradient: { } way } && way.Length() > 1e-6 ? way.Unit() : default))];
    }

    // United Imaging gives the parts along the rows, the columns and the normal, where all others give them in the patient.
    private static Xyz? FromImageAxes(Xyz? parts, (Xyz X, Xyz Y)? orientation) => parts is { } p && orientation is (Xyz x, Xyz y)
        ? x.Times(p.X).Plus(y.Times(p.Y)).Plus(x.Cross(y).Times(p.Z))
        : parts;

    private static double? First(double[] numbers) => numbers is [double first, ..] ? first : null;

    // Siemens marks an image without a direction by parts of −1.0001.
    private static Xyz? ToVector(double[]? parts) =>
        parts is [double x, double y, double z] && x * x + y * y + z * z < 2 ? new(x, y, z) : null;
}
