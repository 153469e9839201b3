using Aniso.Formats.Space;

namespace Aniso.Formats.Dicom;

/// <summary>Where a frame's samples are.</summary>
/// <param name="Offset">The start of the pixel data, or of the items that hold the frame's fragments.</param>
/// <param name="FirstBit">How far into the pixel data the frame starts. Frames of one bit a pixel need not start on a byte.</param>
/// <param name="Length">The bytes of those items.</param>
internal readonly record struct FramePlace(long Offset, long FirstBit, int Length);

/// <summary>One slice of a file: where it lies in space and time, and what its values mean.</summary>
internal sealed class Frame
{
    public Frame(DicomFile file, int index, FramePlace place, DataSet data, double? frameTime)
    {
        (File, Index, Place, FrameTime) = (file, index, place, frameTime);
        if ((data.Numbers(Tag.ImagePositionPatient, 3) ?? data.Doubles(Tag.ImagePositionVolume, 3)) is { } p)
            Position = new Xyz(p[0], p[1], p[2]);
        if ((data.Numbers(Tag.ImageOrientationPatient, 6) ?? data.Doubles(Tag.ImageOrientationVolume, 6)) is { } o)
        {
            Xyz along = new(o[0], o[1], o[2]), down = new(o[3], o[4], o[5]);
            if (along.Cross(down).Length() > 0.5)
                Orientation = (along.Unit(), down.Unit());
        }

        PixelSpacing = PixelSize.Read(data, file.Note);
        AspectRatio = PixelSpacing is null ? PixelSize.ReadAspectRatio(data) : null;
        Thickness = data.Hint(Tag.SliceThickness) is > 0 and double thickness ? thickness : null;
        SliceStep = data.Hint(Tag.SpacingBetweenSlices) is { } step and not 0 ? step : Thickness;
        Scale = ValueMap.Read(data, file.Note);
        PhilipsSlope = data.Single(Tag.PhilipsScaleSlope) is > 0 and double slope ? slope : null;
        InstanceNumber = data.Hint(Tag.InstanceNumber);
        Volume = new VolumeMarks(data, Orientation);
        Contrast = string.Intern(ContrastOf(data));
    }

    public DicomFile File { get; }

    /// <summary>The picture of the pixel data that holds it.</summary>
    public int Index { get; }

    public FramePlace Place { get; }

    /// <summary>Its first pixel in that picture.</summary>
    public (int X, int Y) Tile { get; private set; }

    /// <summary>Its place in a volume whose file numbers the slices.</summary>
    public int? SliceNumber { get; set; }

    /// <summary>The centre of the first pixel, in LPS millimetres.</summary>
    public Xyz? Position { get; set; }

    public (Xyz X, Xyz Y)? Orientation { get; }

    public Xyz Normal => Orientation is (Xyz x, Xyz y) ? x.Cross(y).Unit() : new Xyz(0, 0, 1);

    public (double X, double Y)? PixelSpacing { get; }

    /// <summary>The height of a pixel over its width, where only that is known.</summary>
    public double? AspectRatio { get; }

    public double? Thickness { get; }

    /// <summary>What the header says of the distance to the next slice. Nuclear medicine gives it a sign.</summary>
    public double? SliceStep { get; }

    public ValueScale Scale { get; }

    /// <summary>The factor by which a Philips scanner multiplied its signal to get the stored numbers.</summary>
    public double? PhilipsSlope { get; }

    public double? InstanceNumber { get; }

    public VolumeMarks Volume { get; }

    /// <summary>Seconds between the frames of a film.</summary>
    public double? FrameTime { get; }

    /// <summary>What tells apart images of one place that are no time series: magnitude and phase, echoes, segments.</summary>
    public string Contrast { get; set; }

    /// <summary>One of the slices that this mosaic shows.</summary>
    public Frame GetTile(int number, (int X, int Y) corner, Xyz? position)
    {
        var tile = (Frame)MemberwiseClone();
        (tile.SliceNumber, tile.Tile, tile.Position) = (number, corner, position);
        return tile;
    }

    private static string ContrastOf(DataSet data)
    {
        string type = data.Text(Tag.FrameType) is { Length: > 0 } own ? own : data.Text(Tag.ImageType);
        double? echo = data.Double(Tag.EffectiveEchoTime) ?? data.Hint(Tag.EchoTime);
        return (type + (echo is null ? "" : FormattableString.Invariant($" echo time {echo:G4} ms")) +
            (data.Word(Tag.ReferencedSegmentNumber) is { } segment ? $" segment {segment}" : "")).Trim();
    }
}
