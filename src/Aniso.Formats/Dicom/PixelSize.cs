using static System.FormattableString;

namespace Aniso.Formats.Dicom;

/// <summary>The size of a pixel, which each kind of image states in its own way.</summary>
internal static class PixelSize
{
    private const int TwoDimensional = 1, Centimetres = 3;

    /// <summary>In millimetres.</summary>
    public static (double X, double Y)? Read(DataSet data, Action<string> note)
    {
        // The distance between rows comes first.
        double[]? spacing = data.Numbers(Tag.PixelSpacing, 1) ?? data.Numbers(Tag.ImagerPixelSpacing, 1) ??
            data.Numbers(Tag.ImagePlanePixelSpacing, 1) ?? data.Numbers(Tag.NominalScannedPixelSpacing, 1);
        return spacing is [> 0] or [> 0, > 0, ..] ? (spacing[Math.Min(1, spacing.Length - 1)], spacing[0]) : ReadUltrasound(data, note);
    }

    /// <summary>Height over width; null for square pixels.</summary>
    public static double? ReadAspectRatio(DataSet data) =>
        data.Hints(Tag.PixelAspectRatio) is [>= 1e-9 and double y, >= 1e-9 and double x] && x != y ? y / x : null;

    /// <summary>An ultrasound screen has regions (part 3, C.8.5.5), of which spectra and traces have no length along one axis.</summary>
    private static (double X, double Y)? ReadUltrasound(DataSet data, Action<string> note)
    {
        (double X, double Y)[] sizes =
        [
            .. from region in data.Items(Tag.SequenceOfUltrasoundRegions).Take(64)
               where region.Word(Tag.PhysicalUnitsXDirection) == Centimetres && region.Word(Tag.PhysicalUnitsYDirection) == Centimetres
               let size = (X: Millimetres(region, Tag.PhysicalDeltaX), Y: Millimetres(region, Tag.PhysicalDeltaY))
               where size is ( > 0, > 0)
               orderby region.Word(Tag.RegionSpatialFormat) == TwoDimensional descending, Area(region) descending
               select size,
        ];
        if (sizes is not [(double x, double y), ..])
            return null;
        if (Array.Exists(sizes, size => Math.Abs(size.X / x - 1) + Math.Abs(size.Y / y - 1) > 1e-3))
            note(Invariant($"The regions of this ultrasound picture differ in scale. That of the largest, {x:G4} × {y:G4} mm, is used."));
        return (x, y);
    }

    private static double Millimetres(DataSet region, Tag tag) => Math.Round(10 * Math.Abs(region.Doubles(tag, 1)?[0] ?? 0), 12);

    private static double? Area(DataSet region) =>
        ((double?)region.Long(Tag.RegionLocationMaxX1) - region.Long(Tag.RegionLocationMinX0)) *
        ((double?)region.Long(Tag.RegionLocationMaxY1) - region.Long(Tag.RegionLocationMinY0));
}
