using Aniso.Formats.Raw;

namespace Aniso.Formats.Zarr;

/// <summary>OME-Zarr spells units out; <see cref="Geometry"/> has their symbols. Other units pass through as they are.</summary>
internal static class OmeUnits
{
    public static string ToName(string symbol) => symbol switch
    {
        "m" => "meter",
        "cm" => "centimeter",
        "mm" => "millimeter",
        "um" => "micrometer",
        "nm" => "nanometer",
        "s" => "second",
        "ms" => "millisecond",
        "us" => "microsecond",
        "min" => "minute",
        "h" => "hour",
        _ => symbol,
    };

    public static string? ToSymbol(string? name) =>
        name switch { null => null, "minute" => "min", "hour" => "h", _ => UnitNames.Normalise(HeaderText.OneLine(name)) };

    /// <summary>The factor from one unit of length to another; null if either is unknown.</summary>
    public static double? Ratio(string from, string to) => from == to ? 1 : UnitNames.InAngstroms(from) / UnitNames.InAngstroms(to);
}
