using System.Text;
using Aniso.Formats.Headers;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Tiff;

/// <summary>MetaMorph's private tags: UIC1 lists settings by number, and UIC2 has a z distance and a time for each plane.</summary>
internal sealed class MetaMorphTags(TiffDirectory first)
{
    private const int IsCalibrated = 3, XCalibration = 4, YCalibration = 5, CalibrationUnits = 6;
    private const int SettingBytes = 8, PlaneBytes = 24, MillisecondsInDay = 86_400_000;

    private readonly TiffFile file = first.File;

    /// <summary>The axis along which the planes run, and their geometry.</summary>
    public (char Axis, Geometry Geometry) Read(Action<string> warn)
    {
        try
        {
            byte[][] planes = [.. first.ReadEntries(Tag.MetaMorphPlanes, PlaneBytes).Chunk(PlaneBytes)];

            // The distance is signed, and the first or last plane may have none.
            double? distance = TiffUnits.Positive(planes.Select(plane => Math.Abs((double)(int)Word(plane, 0) / Word(plane, 1)))
                .Order().ElementAtOrDefault(planes.Length / 2));
            Geometry geometry = ReadCalibration(distance);
            double[] times = Array.ConvertAll(planes, plane => (double)Word(plane, 2) * MillisecondsInDay + Word(plane, 3));
            if (distance is not null || planes.Length < 2 || !times.Zip(times.Skip(1), (a, b) => b > a).All(later => later))
                return ('z', geometry);
            warn($"The planes have times but no distance, so they are read as a time series. {Mention.Axes("zyx")} makes them slices.");
            return ('t', geometry with { TimeStep = (times[^1] - times[0]) / (times.Length - 1) / 1000, TimeUnit = "s" });
        }
        catch (ImageFormatException)
        {
            warn($"MetaMorph's tags are damaged, so the spacing is unknown. {Mention.Spacing()} gives it.");
            return ('z', Geometry.Unknown);
        }
    }

    private long Word(byte[] bytes, int index) => file.ToNumber(bytes.AsSpan(4 * index, 4));

    private Geometry ReadCalibration(double? distance)
    {
        // A setting is its number, then its value or the offset of that.
        Dictionary<long, long> settings = [];
        foreach (byte[] setting in first.ReadEntries(Tag.MetaMorphSettings, SettingBytes).Chunk(SettingBytes))
            settings.TryAdd(Word(setting, 0), Word(setting, 1));
        if (settings.GetValueOrDefault(IsCalibrated, 1) == 0)
            return Geometry.Unknown;

        string? unit = null;
        if (settings.GetValueOrDefault(CalibrationUnits) is > 0 and long at)
        {
            string text = Encoding.Latin1.GetString(file.Read(at + 4, (int)Math.Min(Word(file.Read(at, 4), 0), 64)));
            unit = TiffUnits.Normalise(HeaderText.OneLine(text.Split('\0')[0]));
        }

        // Pixels of 1 without a unit are no calibration, and cannot be compared with the stage's distance.
        (double? x, double? y) = (Fraction(XCalibration), Fraction(YCalibration));
        return unit is null && x == 1 ? Geometry.Unknown : TiffUnits.FromSizes(x, y, distance, unit);

        double? Fraction(int setting) => settings.GetValueOrDefault(setting) is > 0 and long offset && file.Read(offset, 8) is var pair
            ? TiffUnits.Positive((double)Word(pair, 0) / Word(pair, 1))
            : null;
    }
}
