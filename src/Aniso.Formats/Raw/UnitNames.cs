namespace Aniso.Formats.Raw;

/// <summary>Units as headers spell them, and as <see cref="Geometry"/> does.</summary>
internal static class UnitNames
{
    public static string? Normalise(string? word) => word?.Trim().ToLowerInvariant() switch
    {
        null or "" or "?" or "???" or "unknown" => null,
        "meter" or "meters" or "metre" or "metres" => "m",
        "centimeter" or "centimeters" or "centimetre" or "centimetres" => "cm",
        "mm" or "millimeter" or "millimeters" or "millimetre" or "millimetres" => "mm",
        "µm" or "μm" or "micron" or "microns" or "micrometer" or "micrometers" or "micrometre" or "micrometres" => "um",
        "nanometer" or "nanometers" or "nanometre" or "nanometres" => "nm",
        "å" or "angstrom" or "angstroms" => "angstrom",
        "sec" or "second" or "seconds" => "s",
        "msec" or "millisecond" or "milliseconds" => "ms",
        "µs" or "μs" or "usec" or "microsecond" or "microseconds" => "us",
        _ => word.Trim(),
    };

    /// <summary>The length of a unit in ångströms; null for an unknown one.</summary>
    public static double? InAngstroms(string? unit) =>
        unit switch { "m" => 1e10, "cm" => 1e8, "mm" => 1e7, "um" => 1e4, "nm" => 10, "angstrom" => 1, _ => null };

    /// <summary>The same geometry in another unit of length. Both units must be known ones.</summary>
    public static Geometry ConvertedTo(this Geometry geometry, string unit)
    {
        double factor = InAngstroms(geometry.Unit)!.Value / InAngstroms(unit)!.Value;
        return geometry with { Spacing = geometry.Spacing?.Times(factor), Origin = geometry.Origin?.Times(factor), Unit = unit };
    }
}
