using System.Globalization;
using Aniso.Formats.Space;

namespace Aniso.Formats.Dicom;

/// <summary>Where a frame's samples are.</summary>
/// <param name="Offset">The start of the pixel data, or of the frame's fragment.</param>
/// <param name="FirstBit">How far into the pixel data the frame starts. Frames of one bit a pixel need not start on a byte.</param>
/// <param name="Length">The bytes of the fragment.</param>
internal readonly record struct FramePlace(long Offset, long FirstBit, int Length);

/// <summary>One picture of a file: where it lies in space and time, and what its values mean.</summary>
internal sealed class Frame
{
    public Frame(DicomFile file, int index, FramePlace place, DataSet data)
    {
        (File, Index, Place) = (file, index, place);
        if (data.Numbers(Tag.ImagePositionPatient, 3) is { } p)
            Position = new Xyz(p[0], p[1], p[2]);
        if (data.Numbers(Tag.ImageOrientationPatient, 6) is { } o)
        {
            Xyz along = new(o[0], o[1], o[2]), down = new(o[3], o[4], o[5]);
            if (along.Cross(down).Length() > 0.5)
                Orientation = (along.Unit(), down.Unit());
        }

        // The distance between rows comes first.
        double[]? spacing = data.Numbers(Tag.PixelSpacing, 1) ?? data.Numbers(Tag.ImagerPixelSpacing, 1) ??
            data.Numbers(Tag.ImagePlanePixelSpacing, 1) ?? data.Numbers(Tag.NominalScannedPixelSpacing, 1);
        if (spacing is [> 0] or [> 0, > 0, ..])
            PixelSpacing = (spacing[Math.Min(1, spacing.Length - 1)], spacing[0]);
        SliceStep = data.Hint(Tag.SpacingBetweenSlices) is { } step and not 0 ? step
            : data.Hint(Tag.SliceThickness) is > 0 and double thickness ? thickness : null;

        double slope = data.Numbers(Tag.RescaleSlope, 1)?[0] is { } given and not 0 ? given : 1;
        Scale = new ValueScale(slope, data.Numbers(Tag.RescaleIntercept, 1)?[0] ?? 0);
        InstanceNumber = data.Hint(Tag.InstanceNumber);
        TemporalIndex = data.Long(Tag.TemporalPositionIndex) ?? data.Hint(Tag.TemporalPositionIdentifier);
        TriggerTime = (data.Double(Tag.NominalCardiacTriggerDelayTime) ?? data.Hint(Tag.TriggerTime)) / 1000;
        AcquisitionNumber = data.Hint(Tag.AcquisitionNumber);
        AcquisitionTime = Seconds(data.Text(Tag.FrameAcquisitionDateTime)) ?? Seconds(
            (data.Text(Tag.AcquisitionDate) is { Length: 8 } date ? date : "20000101") + data.Text(Tag.AcquisitionTime));
        FrameTime = data.Hint(Tag.FrameTime) is > 0 and double interval ? interval / 1000 : null;
        Contrast = string.Intern(ContrastOf(data));
    }

    public DicomFile File { get; }

    public int Index { get; }

    public FramePlace Place { get; }

    /// <summary>The centre of the first pixel, in LPS millimetres.</summary>
    public Xyz? Position { get; set; }

    public (Xyz X, Xyz Y)? Orientation { get; }

    public Xyz Normal => Orientation is (Xyz x, Xyz y) ? x.Cross(y).Unit() : new Xyz(0, 0, 1);

    public (double X, double Y)? PixelSpacing { get; }

    /// <summary>What the header says of the distance to the next slice. Nuclear medicine gives it a sign.</summary>
    public double? SliceStep { get; }

    public ValueScale Scale { get; }

    public double? InstanceNumber { get; }

    public double? TemporalIndex { get; }

    /// <summary>Seconds since the heartbeat, or since the start of the scan.</summary>
    public double? TriggerTime { get; }

    public double? AcquisitionNumber { get; }

    /// <summary>In seconds.</summary>
    public double? AcquisitionTime { get; }

    /// <summary>Seconds between the frames of a film.</summary>
    public double? FrameTime { get; }

    /// <summary>What tells apart images of one place that are no time series: magnitude and phase, echoes, segments.</summary>
    public string Contrast { get; }

    private static string ContrastOf(DataSet data)
    {
        string type = data.Text(Tag.FrameType) is { Length: > 0 } own ? own : data.Text(Tag.ImageType);
        double? echo = data.Double(Tag.EffectiveEchoTime) ?? data.Hint(Tag.EchoTime);
        return (type + (echo is null ? "" : FormattableString.Invariant($" echo time {echo:G4} ms")) +
            (data.Word(Tag.ReferencedSegmentNumber) is { } segment ? $" segment {segment}" : "")).Trim();
    }

    private static double? Seconds(string dateTime)
    {
        string local = dateTime.Split('+', '-')[0];
        return DateTime.TryParseExact(local, "yyyyMMddHHmmss.FFFFFF", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime time)
            ? (time - DateTime.UnixEpoch).TotalSeconds
            : null;
    }
}
