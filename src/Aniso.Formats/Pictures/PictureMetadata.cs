namespace Aniso.Formats.Pictures;

/// <summary>A PNG chunk or a JPEG segment that is passed on as it is.</summary>
/// <param name="Type">The chunk's name as a number, or the segment's marker.</param>
/// <param name="Data">What it holds, without the framing.</param>
/// <param name="DescribesColour">Whether it says what the values mean, as an ICC profile does.</param>
internal sealed record PictureField(uint Type, byte[] Data, bool DescribesColour);

/// <summary>The text, colour profile, print resolution and EXIF data of a picture.</summary>
internal sealed class PictureMetadata(string format, bool isColour, List<PictureField> fields) : FormatMetadata
{
    public override string Format => format;

    /// <summary>The fields that still hold for an image: a profile for grey does not fit colour, nor either of them a tensor.</summary>
    public static List<PictureField> For(string format, ImageInfo info) =>
        info.Metadata is PictureMetadata own && own.Format == format ? own.Select(info) : [];

    private List<PictureField> Select(ImageInfo info)
    {
        bool sameColours = isColour ? info.Channels >= 3 && info.ChannelKind == ChannelKind.Rgb
            : info.Channels <= 2 && info.ChannelKind == ChannelKind.Intensity;
        return sameColours ? fields : fields.FindAll(field => !field.DescribesColour);
    }
}
