using System.Globalization;
using Aniso.Formats.Space;

namespace Aniso.Formats.Tiff;

/// <summary>The spellings of units and numbers in ImageJ and OME descriptions.</summary>
internal static class TiffUnits
{
    /// <summary>The name that <see cref="Geometry"/> uses; null for none, or for pixels.</summary>
    public static string? Normalise(string? unit) =>
        unit?.Trim().ToLowerInvariant() is "pixel" or "pixels" or "px" or "reference frame" ? null : Units.Normalise(unit);

    /// <summary>A length in another unit, or as it is where either unit is unknown.</summary>
    public static double Convert(double length, string? from, string? to) => Units.Convert(length, from, to) ?? length;

    public static double? Parse(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) && double.IsFinite(x) ? x : null;

    public static double? Positive(double? number) => number > 0 && double.IsFinite(number.Value) ? number : null;

    /// <summary>A number without the last digits that a change of unit leaves: 0.21, not 0.20999999999999996.</summary>
    public static double? Tidy(double number) => Parse(number.ToString("G12", CultureInfo.InvariantCulture));

    /// <summary>A geometry from the sizes that a header gives. Pixels are square unless it says otherwise.</summary>
    public static Geometry FromSizes(double? x, double? y, double? z, string? unit)
    {
        if ((x ?? y) is not { } width)
            return Geometry.Unknown;
        var geometry = new Geometry { Spacing = new Xyz(width, y ?? width, z ?? 1), Unit = unit };
        return z is null ? geometry.WithoutSliceSpacing() : geometry;
    }

    public static string Format(double number) => number.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>OME's symbol for a unit of length, if it has one.</summary>
    public static string? ToOmeLength(string? unit) => unit switch
    {
        "um" => "µm",
        "angstrom" => "Å",
        "inch" => "in",
        _ => Units.IsLength(unit) ? unit : null,
    };

    /// <summary>OME's symbol for a unit of time, if it has one.</summary>
    public static string? ToOmeTime(string? unit) => unit switch
    {
        "us" => "µs",
        "fs" or "ps" or "ns" or "ms" or "s" or "min" or "h" or "d" => unit,
        _ => null,
    };
}
