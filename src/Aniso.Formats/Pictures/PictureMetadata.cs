using Aniso.Formats.Messages;

namespace Aniso.Formats.Pictures;

/// <summary>A PNG chunk or a JPEG segment that is passed on as it is.</summary>
/// <param name="Type">The chunk's name as a number, or the segment's marker.</param>
/// <param name="Data">What it holds, without the framing.</param>
/// <param name="DescribesColour">Whether it says what the values mean, as an ICC profile does.</param>
/// <param name="Name">What a warning calls it when it is lost; null if it is not worth one.</param>
internal sealed record PictureField(uint Type, byte[] Data, bool DescribesColour, string? Name = null);

/// <summary>The text, colour profile, print resolution and EXIF data of a picture.</summary>
internal sealed class PictureMetadata(string format, bool isColour, List<PictureField> fields, byte[] profile) : FormatMetadata, IHasExtras
{
    public override string Format => format;

    /// <summary>The fields that still hold for an image: a profile for grey does not fit colour, nor either of them a tensor.</summary>
    /// <param name="format">The format that is written.</param>
    /// <param name="info">The image.</param>
    /// <param name="encodeProfile">Makes the fields for a profile that the image did not come with.</param>
    public static List<PictureField> For(string format, ImageInfo info, Func<ReadOnlyMemory<byte>, IEnumerable<PictureField>> encodeProfile)
    {
        List<PictureField> kept = info.Metadata is PictureMetadata own && own.Format == format ? own.Select(info) : [];
        return ColourProfile.Fits(info) && !kept.Exists(field => field.DescribesColour)
            ? [.. kept, .. encodeProfile(info.IccProfile)]
            : kept;
    }

    public IEnumerable<string> ListLost(bool sameFormat) =>
        sameFormat ? [] : fields.Select(field => field.Name).OfType<string>().Distinct();

    /// <summary>Whether the image's channels and profile are still those that the fields about colour describe.</summary>
    public bool HasColoursOf(ImageInfo info) => info.IccProfile.Span.SequenceEqual(profile) && (isColour
        ? info.Channels >= 3 && info.ChannelKind == ChannelKind.Rgb
        : info.Channels <= 2 && info.ChannelKind == ChannelKind.Intensity);

    private List<PictureField> Select(ImageInfo info) => HasColoursOf(info) ? fields : fields.FindAll(field => !field.DescribesColour);
}
