namespace Aniso.Formats.Headers;

/// <summary>Header fields that go back into a file of the same format, as far as they still describe the image.</summary>
/// <param name="original">The image as it was read.</param>
internal abstract class KeptHeader(ImageInfo original) : FormatMetadata
{
    public ImageInfo Original => original;

    /// <summary>Whether the channels and time points are still what they were, so that fields about their meaning hold.</summary>
    public bool HasMeaningOf(ImageInfo info) =>
        info.Channels == original.Channels && info.ChannelKind == original.ChannelKind && info.HasAlpha == original.HasAlpha
        && info.TimePoints == original.TimePoints;

    /// <summary>Whether the samples are also stored as they were, so that fields about their range hold.</summary>
    public bool HasValuesOf(ImageInfo info) => HasMeaningOf(info) && info.SampleType == original.SampleType && info.Scale == original.Scale;

    public bool HasGridOf(ImageInfo info) =>
        info.Width == original.Width && info.Height == original.Height && info.Depth == original.Depth
        && info.TimePoints == original.TimePoints;
}
