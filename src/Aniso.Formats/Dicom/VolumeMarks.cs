using System.Globalization;

namespace Aniso.Formats.Dicom;

/// <summary>What tells apart the images that a series has of one place. Times are in seconds.</summary>
internal sealed class VolumeMarks
{
    private static readonly string[] TimeFormats = ["yyyyMMddHHmmss.FFFFFFF", "yyyyMMddHHmm"];

    public VolumeMarks(DataSet data, (Xyz X, Xyz Y)? orientation)
    {
        TemporalIndex = data.Long(Tag.TemporalPositionIndex) ?? data.Hint(Tag.TemporalPositionIdentifier);
        Dimensions = data.Binary<uint>(Tag.DimensionIndexValues);
        TriggerTime = (data.Doubles(Tag.NominalCardiacTriggerDelayTime, 1)?[0] ?? data.Hint(Tag.TriggerTime)) / 1000;
        AcquisitionTime = Seconds(data.Text(Tag.FrameAcquisitionDateTime)) ?? Seconds(data, Tag.AcquisitionDate, Tag.AcquisitionTime) ??
            Seconds(data.Text(Tag.AcquisitionDateTime));
        ReferenceTime = data.Hint(Tag.FrameReferenceTime) / 1000 ?? data.Doubles(Tag.TemporalPositionTimeOffset, 1)?[0];
        ContentTime = Seconds(data, Tag.ContentDate, Tag.ContentTime);
        RepetitionTime = data.Hint(Tag.RepetitionTime) / 1000;
        AcquisitionNumber = data.Hint(Tag.AcquisitionNumber);
        Ordinal = data.Word(Tag.ImageIndex) ?? data.Hint(Tag.PhilipsVolumeNumber);
        (BValue, Gradient) = Diffusion.Read(data, orientation);
        (BValueNumber, GradientNumber) = (data.Hint(Tag.PhilipsBValueNumber), data.Hint(Tag.PhilipsGradientNumber));
        Label = data.Bytes(Tag.PhilipsLabelType) is [byte initial, ..] ? initial : null;
    }

    public double? TemporalIndex { get; set; }

    /// <summary>The indices of an enhanced frame, the slowest first (part 3, C.7.6.17).</summary>
    public uint[] Dimensions { get; }

    /// <summary>Since the heartbeat, or since the start of the scan.</summary>
    public double? TriggerTime { get; }

    public double? AcquisitionTime { get; }

    /// <summary>Since the start of a PET or ultrasound scan.</summary>
    public double? ReferenceTime { get; }

    /// <summary>When the image was made, which may be when it was reconstructed.</summary>
    public double? ContentTime { get; }

    public double? RepetitionTime { get; }

    public double? AcquisitionNumber { get; }

    /// <summary>A number that grows in the order of acquisition.</summary>
    public double? Ordinal { get; }

    /// <summary>In s/mm².</summary>
    public double? BValue { get; }

    /// <summary>The direction of the diffusion gradient, in LPS.</summary>
    public Xyz? Gradient { get; }

    public double? BValueNumber { get; }

    public double? GradientNumber { get; }

    /// <summary>In arterial spin labelling, the initial of CONTROL or LABEL.</summary>
    public double? Label { get; }

    private static double? Seconds(DataSet data, Tag date, Tag time) =>
        Seconds((data.Text(date) is { Length: 8 } day ? day : "20000101") + data.Text(time).Replace(":", "", StringComparison.Ordinal));

    private static double? Seconds(string dateTime) =>
        DateTime.TryParseExact(dateTime.Split('+', '-')[0], TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime at)
            ? (at - DateTime.UnixEpoch).TotalSeconds
            : null;
}
