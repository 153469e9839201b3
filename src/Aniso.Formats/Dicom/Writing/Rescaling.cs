using System.Buffers.Binary;
using System.Globalization;

namespace Aniso.Formats.Dicom;

/// <summary>
/// Where each slice has a scale of its own, as in PET, smoothing brings it values from its neighbours that its numbers cannot reach.
/// It then gets a coarser scale: an old number is Slope · new number + Intercept.
/// </summary>
internal static class Rescaling
{
    /// <summary>The change that brings the needed numbers into the range; null if they lie in it.</summary>
    public static ValueScale? Fit((double Least, double Greatest) needed, (double Least, double Greatest) range, bool keepsZero)
    {
        // Without a shift, unsigned numbers cannot reach below zero at any scale.
        double least = keepsZero && range.Least == 0 ? 0 : needed.Least, span = needed.Greatest - least;
        if ((least >= range.Least - 0.5 && needed.Greatest < range.Greatest + 0.5) || !double.IsFinite(span))
            return null;
        double slope = Math.Max(1, !keepsZero ? span / (range.Greatest - range.Least)
            : Math.Max(needed.Greatest / range.Greatest, least < 0 ? least / range.Least : 0));
        return new ValueScale(slope, keepsZero ? 0 : least - slope * range.Least);
    }

    /// <summary>Whether each frame's item, and nothing else, says what its numbers stand for.</summary>
    public static bool IsPerFrame(ElementTree header)
    {
        List<ElementTree> frames = header.Items(Tag.PerFrameFunctionalGroupsSequence);
        int[] counts = [.. frames.Select(frame => frame.AllLevels.Count(HoldsMap))];
        return counts is [_, ..] && !counts.Contains(0) && counts.Sum() == header.AllLevels.Count(HoldsMap);
    }

    /// <summary>Changes every rescaling and real-world value map in a data set.</summary>
    public static void Apply(ElementTree set, ValueScale change)
    {
        foreach (ElementTree level in set.AllLevels.Where(HoldsMap).DefaultIfEmpty(set).ToList())
        {
            if (level.Bytes(Tag.RealWorldValueSlope).Length == sizeof(double))
            {
                var real = Compose(new(ReadDouble(level, Tag.RealWorldValueSlope), ReadDouble(level, Tag.RealWorldValueIntercept)), change);
                level.Set(Tag.RealWorldValueSlope, "FD", ToBytes(real.Slope));
                level.Set(Tag.RealWorldValueIntercept, "FD", ToBytes(real.Intercept));
                continue;
            }

            double slope = DataSet.Parse(level.Text(Tag.RescaleSlope)) is { } given and not 0 ? given : 1;
            ValueScale scale = Compose(new(slope, DataSet.Parse(level.Text(Tag.RescaleIntercept)) ?? 0), change);
            level.Set(Tag.RescaleSlope, "DS", ToText(scale.Slope)).Set(Tag.RescaleIntercept, "DS", ToText(scale.Intercept));
        }
    }

    public static ValueScale Compose(ValueScale scale, ValueScale change) =>
        new(scale.Slope * change.Slope, scale.Intercept + scale.Slope * change.Intercept);

    private static bool HoldsMap(ElementTree level) =>
        level.Has(Tag.RescaleSlope) || level.Bytes(Tag.RealWorldValueSlope).Length == sizeof(double);

    private static double ReadDouble(ElementTree level, Tag tag) =>
        BinaryPrimitives.TryReadDoubleLittleEndian(level.Bytes(tag), out double value) ? value : 0;

    private static byte[] ToBytes(double value)
    {
        byte[] bytes = new byte[sizeof(double)];
        BinaryPrimitives.WriteDoubleLittleEndian(bytes, value);
        return bytes;
    }

    /// <summary>A decimal string has at most 16 characters.</summary>
    private static string ToText(double value) => value.ToString("G9", CultureInfo.InvariantCulture);
}
