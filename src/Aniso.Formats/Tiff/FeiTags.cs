namespace Aniso.Formats.Tiff;

/// <summary>The settings that FEI and Thermo Fisher electron microscopes keep in a tag, as lines of key=value in [sections].</summary>
internal static class FeiTags
{
    public static Geometry ReadGeometry(TiffDirectory directory)
    {
        Dictionary<string, double> numbers = [];
        string section = "";
        foreach (string line in ((directory.Find(Tag.FeiHelios) ?? directory.Find(Tag.FeiSfeg))?.GetText() ?? "").Split('\r', '\n'))
        {
            if (line.Trim() is ['[', .., ']'] heading)
                section = heading;
            else if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [string key, string value]
                && TiffUnits.Positive(TiffUnits.Parse(value)) is { } number)
                numbers.TryAdd(section + key, number);
        }

        // [Scan] is for whichever beam made the picture; the others are for the electron and the ion beam.
        string? scan = Array.Find(["[Scan]", "[EScan]", "[IScan]"], name => numbers.ContainsKey(name + "PixelWidth"));
        return scan is null ? Geometry.Unknown
            : TiffUnits.FromSizes(Find(scan + "PixelWidth"), Find(scan + "PixelHeight"), z: null, "m");

        double? Find(string key) => numbers.TryGetValue(key, out double number) ? number : null;
    }
}
