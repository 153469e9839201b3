namespace Aniso.Formats.Space;

/// <summary>Units as headers spell them, and as <see cref="Geometry"/> does. Unknown ones pass through as they are.</summary>
internal static class Units
{
    private static readonly Unit[] Known =
    [
        new("pm", "picometer", 1, []),
        new("angstrom", "angstrom", 100, ["å", "ångström"]),
        new("nm", "nanometer", 1e3, []),
        new("um", "micrometer", 1e6, ["micron", "microns"]),
        new("mm", "millimeter", 1e9, []),
        new("cm", "centimeter", 1e10, []),
        new("inch", "inch", 2.54e10, ["in", "inches"]),
        new("m", "meter", 1e12, []),
        new("km", "kilometer", 1e15, []),
        new("ns", "nanosecond", null, []),
        new("us", "microsecond", null, ["usec"]),
        new("ms", "millisecond", null, ["msec"]),
        new("s", "second", null, ["sec"]),
        new("min", "minute", null, []),
        new("h", "hour", null, ["hr"]),
    ];

    /// <summary>The symbol for a word in a header; null for one that says there is no unit.</summary>
    public static string? Normalise(string? word)
    {
        // Both the micro sign and the Greek letter are in use.
        string? plain = word?.Trim().ToLowerInvariant().Replace('\u00B5', 'u').Replace('\u03BC', 'u').Replace("metre", "meter");
        return plain is null or "" or "?" or "???" or "unknown" ? null
            : Array.Find(Known, unit => unit.IsSpelled(plain))?.Symbol ?? word!.Trim();
    }

    /// <summary>A unit spelled out, as OME-Zarr has it.</summary>
    public static string ToName(string symbol) => Find(symbol)?.Name ?? symbol;

    public static bool IsLength(string? symbol) => Find(symbol)?.Picometres is not null;

    /// <summary>A length in another unit; null if the units differ and either is unknown.</summary>
    public static double? Convert(double length, string? from, string? to) =>
        from == to ? length : length * Find(from)?.Picometres / Find(to)?.Picometres;

    /// <summary>The same geometry in another unit of length. Both units must be known ones.</summary>
    public static Geometry ConvertedTo(this Geometry geometry, string unit)
    {
        double factor = Convert(1, geometry.Unit, unit)!.Value;
        Geometry scaled = geometry with { Spacing = geometry.Spacing?.Times(factor), Origin = geometry.Origin?.Times(factor), Unit = unit };
        return geometry.LacksSliceSpacing ? scaled.WithoutSliceSpacing() : scaled;
    }

    private static Unit? Find(string? symbol) => Array.Find(Known, unit => unit.Symbol == symbol);

    /// <summary>A unit of length, or of time where it has no size in picometres.</summary>
    private sealed record Unit(string Symbol, string Name, double? Picometres, string[] OtherSpellings)
    {
        public bool IsSpelled(string word) =>
            word == Symbol || word == Name || word == Name + "s" || Array.IndexOf(OtherSpellings, word) >= 0;
    }
}
