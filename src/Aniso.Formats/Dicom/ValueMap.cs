using static System.FormattableString;

namespace Aniso.Formats.Dicom;

/// <summary>What a frame's stored numbers stand for: by its rescaling, or by its real-world value map (part 3, C.7.6.16.2.11).</summary>
internal static class ValueMap
{
    public static ValueScale Read(DataSet data, Action<string> note)
    {
        double slope = data.Numbers(Tag.RescaleSlope, 1)?[0] is { } given and not 0 ? given : 1;
        var rescale = new ValueScale(slope, data.Numbers(Tag.RescaleIntercept, 1)?[0] ?? 0);
        List<DataSet> maps = data.Items(Tag.RealWorldValueMappingSequence);
        if (maps.Count == 0)
            return rescale;

        // Several maps over one range are the same values in other units. Over several ranges they are the pieces of a curve.
        if (ReadLine(maps[0]) is not { } real || maps.Take(64).Any(map => RangeOf(map) != RangeOf(maps[0]) && ReadLine(map) != real))
        {
            note("Its real-world value map is a table or has several pieces, and is not applied.");
            return rescale;
        }

        if (Math.Abs(real.Slope / slope - 1) < 1e-4 && Math.Abs(real.Intercept - rescale.Intercept) <= 1e-4 * Math.Abs(real.Intercept))
            return rescale;
        if (rescale == new ValueScale(1, 0))
            return real;

        // Hounsfield units and activities are what the users of these expect.
        bool keepsRescale = data.Text(Tag.Modality) is "CT" or "PT";
        note($"Its rescaling and its real-world value map give different values. The {(keepsRescale ? "rescaling" : "map")} is applied.");
        return keepsRescale ? rescale : real;
    }

    /// <summary>
    /// Philips scales each volume for display, and records the factor that makes them comparable only in a private field.
    /// </summary>
    public static void CheckPhilipsSlopes(List<Frame> frames, Action<string> warn)
    {
        double?[] gains = [.. frames.Select(frame => Math.Abs(frame.Scale.Slope) * frame.PhilipsSlope)];
        if (gains.Max() / gains.Min() is > 1.01 and double ratio)
        {
            warn(Invariant($"The private Philips scale slopes of the images differ by a factor of {ratio:G3}, and are not applied, so ") +
                "values cannot be compared between them. dcm2niix applies them.");
        }
    }

    private static ValueScale? ReadLine(DataSet map) => map.Doubles(Tag.RealWorldValueSlope, 1) is [not 0 and double slope]
        ? new ValueScale(slope, map.Doubles(Tag.RealWorldValueIntercept, 1)?[0] ?? 0)
        : null;

    private static (int?, int?) RangeOf(DataSet map) =>
        (map.Word(Tag.RealWorldValueFirstValueMapped), map.Word(Tag.RealWorldValueLastValueMapped));
}
