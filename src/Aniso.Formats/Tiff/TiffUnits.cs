using System.Globalization;

namespace Aniso.Formats.Tiff;

/// <summary>The spellings of units and numbers in ImageJ and OME descriptions.</summary>
internal static class TiffUnits
{
    /// <summary>The name that <see cref="Geometry"/> uses; null for none, or for pixels.</summary>
    public static string? Normalise(string? unit) => unit?.Trim().ToLowerInvariant() switch
    {
        null or "" or "pixel" or "pixels" or "px" or "reference frame" => null,
        "µm" or "\u03BCm" or "um" or "micron" or "microns" or "micrometer" or "micrometre" => "um",
        "å" or "angstrom" => "angstrom",
        "in" or "inch" or "inches" => "inch",
        "meter" or "metre" => "m",
        "sec" or "second" or "seconds" => "s",
        "msec" => "ms",
        "µs" or "\u03BCs" or "usec" => "us",
        "minute" or "minutes" => "min",
        "hr" or "hour" or "hours" => "h",
        _ => unit.Trim(),
    };

    /// <summary>A length in another unit, or as it is where either unit is unknown.</summary>
    public static double Convert(double length, string? from, string? to) =>
        from != to && Picometres(from) is { } a && Picometres(to) is { } b ? length * a / b : length;

    public static double? Parse(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) && double.IsFinite(x) ? x : null;

    public static double? Positive(double? number) => number > 0 && double.IsFinite(number.Value) ? number : null;

    public static string Format(double number) => number.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>OME's symbol for a unit of length, if it has one.</summary>
    public static string? ToOmeLength(string? unit) => unit switch
    {
        "um" => "µm",
        "angstrom" => "Å",
        "inch" => "in",
        _ => Picometres(unit) is null ? null : unit,
    };

    /// <summary>OME's symbol for a unit of time, if it has one.</summary>
    public static string? ToOmeTime(string? unit) => unit switch
    {
        "us" => "µs",
        "fs" or "ps" or "ns" or "ms" or "s" or "min" or "h" or "d" => unit,
        _ => null,
    };

    private static double? Picometres(string? unit) => unit switch
    {
        "pm" => 1,
        "angstrom" => 100,
        "nm" => 1e3,
        "um" => 1e6,
        "mm" => 1e9,
        "cm" => 1e10,
        "inch" => 2.54e10,
        "m" => 1e12,
        "km" => 1e15,
        _ => null,
    };
}
