using System.Globalization;
using System.Text;
using Aniso.Formats.Headers;

namespace Aniso.Formats.Tiff;

/// <summary>ImageJ's description: lines of key=value, with the escapes of Java's property files.</summary>
internal sealed class ImageJDescription
{
    private const int StraightLine = 0;

    private readonly OrderedDictionary<string, string> fields = [];

    public IReadOnlyDictionary<string, string> Fields => fields;

    public bool HasCalibration => GetNumber("cf") is not null;

    public static ImageJDescription? Parse(string text)
    {
        if (!text.StartsWith("ImageJ=", StringComparison.Ordinal) && !text.StartsWith("SCIFIO=", StringComparison.Ordinal))
            return null;
        var description = new ImageJDescription();
        foreach (string line in text.Split('\n', '\r'))
        {
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } key, string value]
                && key.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-' or '.'))
            {
                description.fields[key] = Unescape(value);
            }
        }

        return description;
    }

    /// <summary>The description of an image that is written, with those fields of its source that still hold.</summary>
    public static string Compose(ImageInfo info, int channelPages, IEnumerable<KeyValuePair<string, string>> notes, TiffMetadata? source)
    {
        // ImageJ wants a version, and this one is older than every change in how it reads the fields.
        OrderedDictionary<string, string> lines = new() { ["ImageJ"] = "1.11a" };
        Put("images", (double)channelPages * info.Depth * info.TimePoints);
        Put("channels", channelPages > 1 ? channelPages : null);
        Put("slices", info.Depth > 1 ? info.Depth : null);
        Put("frames", info.TimePoints > 1 ? info.TimePoints : null);
        if (channelPages > 1 || info.TimePoints > 1)
            lines["hyperstack"] = "true";
        if (channelPages > 1)
            lines["mode"] = info.ChannelKind is ChannelKind.Rgb or ChannelKind.Intensity && channelPages <= 7 ? "composite" : "grayscale";

        Geometry geometry = info.Geometry;
        ImageJDescription? old = source?.ImageJ;
        Xyz spacing = geometry.Spacing ?? new Xyz(1, 1, 1), origin = geometry.Origin ?? default;
        if (geometry.Spacing is not null)
        {
            lines["unit"] = Spell("unit", geometry.Unit) ?? geometry.Unit switch { null => "pixel", "um" => "micron", string unit => unit };
            Put("spacing", geometry.LacksSliceSpacing ? null : spacing.Z);

            // Only Aniso reads these two fields. They hold the exact spacing, which the resolution tags may round.
            Put("xspacing", Resolution.Stored(spacing.X) != spacing.X ? spacing.X : null);
            Put("yspacing", Resolution.Stored(spacing.Y) != spacing.Y ? spacing.Y : null);
        }

        if (geometry.Origin is not null)
        {
            // ImageJ gives the pixel at which the coordinate is 0.
            Put("xorigin", 0 - origin.X / spacing.X);
            Put("yorigin", 0 - origin.Y / spacing.Y);
            Put("zorigin", 0 - origin.Z / (geometry.LacksSliceSpacing ? 1 : spacing.Z));
        }

        Put("finterval", geometry.TimeStep);
        if (geometry is { TimeStep: not null, TimeUnit: not (null or "s") })
            lines["tunit"] = Spell("tunit", geometry.TimeUnit) ?? geometry.TimeUnit;
        foreach ((string key, string value) in notes)
            lines[key] = value;
        foreach ((string key, string value) in old?.fields ?? [])
        {
            if (!IsRewritten(key) && (!DescribesValues(key) || source!.HasValuesOf(info)))
                lines[key] = value;
        }

        Put("cf", info.Scale is null ? null : StraightLine);
        Put("c0", info.Scale?.Intercept);
        Put("c1", info.Scale?.Slope);
        if (info.ValueUnit is { } valueUnit)
            lines["vunit"] = valueUnit;

        return string.Concat(lines.Select(line => $"{line.Key}={Escape(line.Value)}\n"));

        void Put(string key, double? number)
        {
            if (number is { } value)
                lines[key] = TiffUnits.Format(value);
        }

        string? Spell(string key, string? unit) => unit is not null && old?.GetUnit(key) == unit ? old.fields[key] : null;
    }

    public double? GetNumber(string key) => TiffUnits.Parse(fields.GetValueOrDefault(key));

    /// <summary>The calibration, if it is a straight line. ImageJ also stores signed 16-bit samples so, with 32768 added.</summary>
    public ValueScale? GetScale(PageShape shape) =>
        shape is { Samples: 1, Type: SampleType.UInt8 or SampleType.UInt16 } && GetNumber("cf") == StraightLine
        && fields.GetValueOrDefault("zeroclip") != "true"
        && (GetNumber("c1"), GetNumber("c0")) is (not 0 and double slope, double intercept)
            ? new ValueScale(slope, intercept)
            : null;

    /// <summary>Adds the calibration. The unit of one that is not applied is not that of the values.</summary>
    public ImageInfo Calibrate(ImageInfo info, PageShape shape) => HasCalibration && GetScale(shape) is null ? info : info with
    {
        Scale = GetScale(shape) is { } scale && scale != new ValueScale(1, 0) ? scale : null,
        ValueUnit = fields.GetValueOrDefault("vunit") is { Length: > 0 } unit && !unit.Is("Gray Value") ? unit : null,
    };

    /// <summary>Slowest first. ImageJ has the channels fastest; tifffile and SCIFIO may name another order.</summary>
    public PageAxis[] GetAxes(TiffFile file)
    {
        string order = fields.GetValueOrDefault("order", "").ToLowerInvariant();
        if (fields.TryGetValue("axes", out string? names) && fields.ContainsKey("SCIFIO"))
            order = string.Concat(names.Split(',').Select(n => n.Trim() switch { "Channel" => "c", "Z" => "z", "Time" => "t", _ => "" }));
        return [.. (order + "czt").Where("czt".Contains).Distinct().Reverse().Select(letter => new PageAxis(letter, GetLength(letter)))];

        int GetLength(char letter)
        {
            string key = letter switch { 'c' => "channels", 'z' => "slices", _ => "frames" };
            return (GetNumber(key) ?? 1) is >= 0 and <= int.MaxValue and double length
                ? Math.Max(1, (int)length)
                : throw file.Damaged($"its ImageJ description gives an impossible number of {key}");
        }
    }

    public Geometry GetGeometry(TiffDirectory directory)
    {
        // Where ImageJ names no unit, a resolution in inches or centimetres is for print.
        string? unit = GetUnit("unit");
        bool forPrint = unit is null && directory.GetNumber(Tag.ResolutionUnit, 2) != 1;
        double? z = TiffUnits.Positive(Math.Abs(GetNumber("spacing") ?? 0));
        var spacing = new Xyz(
            InUnit(GetSpacing(Tag.XResolution, "xspacing"), "unit"),
            InUnit(GetSpacing(Tag.YResolution, "yspacing"), "yunit"),
            InUnit(z, "zunit"));
        (double? x0, double? y0, double? z0) = (GetNumber("xorigin"), GetNumber("yorigin"), GetNumber("zorigin"));
        double? interval = TiffUnits.Positive(GetNumber("finterval"));
        var geometry = new Geometry
        {
            Spacing = unit is not null || z is not null || spacing != new Xyz(1, 1, 1) ? spacing : null,
            Origin = (x0 ?? y0 ?? z0) is null ? null : new Xyz(0 - x0 * spacing.X ?? 0, 0 - y0 * spacing.Y ?? 0, 0 - z0 * spacing.Z ?? 0),
            Unit = unit,
            TimeStep = interval,
            TimeUnit = interval is null ? null : GetUnit("tunit") ?? "s",
        };
        return z is null ? geometry.WithoutSliceSpacing() : geometry;

        double InUnit(double? length, string key) => TiffUnits.Positive(TiffUnits.Convert(length ?? 1, GetUnit(key), unit)) ?? 1;

        double? GetSpacing(Tag tag, string exactKey)
        {
            // As in ImageJ, "um" beside a resolution in centimetres asks for that to be converted.
            bool converts = fields.GetValueOrDefault("unit") == "um" && directory.GetNumber(Tag.ResolutionUnit, 2) == 3;
            double? stored = forPrint ? null : directory.Find(tag)?.GetReciprocal() * (converts ? 1e4 : 1);
            return TiffUnits.Positive(GetNumber(exactKey)) is { } exact && Resolution.Stored(exact) == stored ? exact : stored;
        }
    }

    private static bool IsRewritten(string key) => ChannelNotes.IsNote(key) || key is "ImageJ" or "SCIFIO" or "images" or "channels"
        or "slices" or "frames" or "hyperstack" or "order" or "axes" or "lengths" or "scales" or "units" or "bitsPerPixel" or "unit"
        or "yunit" or "zunit" or "spacing" or "xspacing" or "yspacing" or "xorigin" or "yorigin" or "zorigin" or "finterval" or "tunit";

    /// <summary>The display range and mode, and the calibration function with its coefficients.</summary>
    private static bool DescribesValues(string key) =>
        key is "min" or "max" or "mode" or "cf" or "vunit" or "zeroclip" or "8bitcolor" or ['c', >= '0' and <= '9'];

    private static string Escape(string value) =>
        string.Concat(value.Select(letter => letter is < ' ' or > '~' or '\\' or '=' ? $"\\u{(int)letter:X4}" : letter.ToString()));

    private static string Unescape(string value)
    {
        var text = new StringBuilder();
        for (int i = 0; i < value.Length; i++)
        {
            if (value.AsSpan(i) is ['\\', 'u', _, _, _, _, ..]
                && ushort.TryParse(value.AsSpan(i + 2, 4), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out ushort code))
            {
                text.Append((char)code);
                i += 5;
            }
            else
            {
                text.Append(value[i]);
            }
        }

        return text.ToString();
    }

    private string? GetUnit(string key) => TiffUnits.Normalise(fields.GetValueOrDefault(key));
}
