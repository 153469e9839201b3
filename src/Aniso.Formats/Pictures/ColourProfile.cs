namespace Aniso.Formats.Pictures;

/// <summary>What formats need to know of an ICC profile.</summary>
internal static class ColourProfile
{
    /// <summary>The most that JPEG's 255 segments hold, and the most that is read.</summary>
    public const int LargestBytes = 255 * 65519;

    private const int ColourSpaceOffset = 16;

    /// <summary>Whether the image has a profile, and that is one for its channels.</summary>
    public static bool Fits(ImageInfo info)
    {
        ReadOnlySpan<byte> profile = info.IccProfile.Span, space = profile[Math.Min(ColourSpaceOffset, profile.Length)..];
        return profile.Length is > 0 and <= LargestBytes && (info.ChannelKind, info.Channels - (info.HasAlpha ? 1 : 0)) switch
        {
            (ChannelKind.Rgb, 3) => !space.StartsWith("GRAY"u8) && !space.StartsWith("CMYK"u8),
            (ChannelKind.Intensity, 1) => space.StartsWith("GRAY"u8),
            _ => false,
        };
    }
}
