using Aniso.Formats.Headers;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Tiff;

/// <summary>The tags of a TIFF's first page and its description, with what is needed to tell which of them still hold.</summary>
internal sealed class TiffMetadata : FormatMetadata, IHasExtras
{
    private const int MaxBytes = 1 << 24;

    private readonly ImageInfo source;
    private readonly List<TiffField> fields;
    private readonly string[] neverKept;
    private readonly bool wasConverted;
    private long held;

    /// <param name="page">The first page.</param>
    /// <param name="stack">What the description says.</param>
    /// <param name="colours">How the samples are turned into values.</param>
    /// <param name="info">The image as far as the pages and the description tell of it.</param>
    /// <param name="isPlainGrey">Whether the page has a palette that says nothing.</param>
    /// <param name="warn">Receives warnings.</param>
    public TiffMetadata(TiffPage page, TiffStack stack, TiffColours colours, ImageInfo info, bool isPlainGrey, Action<string> warn)
    {
        (wasConverted, IsCompressed) = (colours.Converts, page.Compression != Compression.None);
        (ImageJ, Ome, Description) = (stack.ImageJ, stack.Ome, stack.Description);
        ShowsZeroAsWhite = page.Shape.Photometric == Photometric.MinIsWhite && ImageJ is not null && !wasConverted;
        fields = Collect(page.Directory, isPage: true, warn);
        neverKept = [.. TiffExtras.ListNeverKept(page.Directory)];

        // A profile for inks, or for grey that has been inverted, does not fit the values that are read.
        bool otherColours = wasConverted && page.Shape.Photometric != Photometric.Palette;
        fields.RemoveAll(field => field.Tag == Tag.ColorMap ? wasConverted || isPlainGrey : otherColours && DescribesColour(field.Tag));
        Extras = ImageJExtras.Read(Find(Tag.ImageJCounts), Find(Tag.ImageJData), page.File);
        source = info with
        {
            IsPremultiplied = colours.IsPremultiplied || ChannelNotes.SayPremultiplied(stack.Notes),
            IccProfile = Find(Tag.IccProfile)?.Data,
            ChannelLabels = ImageJ is null ? info.ChannelLabels : ImageJChannels.Read(Extras, Find(Tag.ColorMap), info),
        };
        fields.RemoveAll(field => field.Tag is Tag.ImageJCounts or Tag.ImageJData or Tag.IccProfile);
    }

    /// <summary>The image as it is read.</summary>
    public ImageInfo Original => source;

    public override string Format => TiffFormat.FormatName;

    public ImageJDescription? ImageJ { get; }

    public (string Xml, int Image)? Ome { get; }

    public TiffField? Description { get; }

    public List<(int Kind, byte[] Data)> Extras { get; }

    public bool IsCompressed { get; }

    /// <summary>Whether ImageJ shows the values, which are read as stored, through an inverting lookup table.</summary>
    public bool ShowsZeroAsWhite { get; }

    /// <summary>The memory that all this takes.</summary>
    public long Bytes => held + 2L * (Ome?.Xml.Length ?? 0) + (Description?.Data.Length ?? 0);

    public bool HasChannelsOf(ImageInfo info) =>
        (source.Channels, source.ChannelKind, source.HasAlpha) == (info.Channels, info.ChannelKind, info.HasAlpha);

    public bool HasValuesOf(ImageInfo info) =>
        !wasConverted && HasChannelsOf(info) && (source.SampleType, source.Scale) == (info.SampleType, info.Scale);

    public bool HasSizeOf(ImageInfo info) => source.GetShape().SequenceEqual(info.GetShape()) && source.Axes == info.Axes;

    public TiffField? Find(Tag tag) => fields.Find(field => field.Tag == tag);

    public IEnumerable<string> ListLost(bool sameFormat) => sameFormat ? neverKept : neverKept.Concat(TiffExtras.ListTiffOnly(this));

    /// <summary>The tags that still hold for an image.</summary>
    public IEnumerable<TiffField> GetFields(ImageInfo info) => fields.Where(field => field.Tag switch
    {
        Tag.XResolution or Tag.YResolution or Tag.ResolutionUnit => source.Geometry.Spacing is null && info.Geometry.Spacing is null,
        Tag.ModelPixelScale or Tag.ModelTiepoint or Tag.ModelTransformation or Tag.Orientation =>
            (source.Width, source.Height) == (info.Width, info.Height),
        Tag.ColorMap => HasValuesOf(info) && info.HasLabelsOf(source),
        Tag.FeiHelios or Tag.FeiSfeg => (source.Width, source.Height) == (info.Width, info.Height),
        Tag.GdalMetadata or Tag.GdalNoData or Tag.TransferFunction => HasValuesOf(info),
        Tag.MicroManager => HasValuesOf(info) && HasSizeOf(info) && source.Geometry == info.Geometry,
        _ => !DescribesColour(field.Tag) || HasChannelsOf(info),
    });

    private static bool DescribesColour(Tag tag) =>
        tag is Tag.IccProfile or Tag.WhitePoint or Tag.PrimaryChromaticities or Tag.TransferFunction;

    /// <summary>Of the tags that TIFF itself defines, those that say nothing of how the data is stored.</summary>
    private static bool IsDescriptive(Tag tag) => (int)tag is 269 or 271 or 272 or 274 or 282 or 283 or (>= 285 and <= 287) or 296 or 301
        or 305 or 306 or 315 or 316 or (>= 318 and <= 320) or 700 or >= 1024;

    /// <summary>Private tags that point elsewhere in the old file, or describe its storage or its old pixels.</summary>
    private static bool IsBoundToFile(Tag tag) =>
        tag is Tag.ZeissLsm or Tag.MakerNote or Tag.InteroperabilityDirectory or Tag.PhotoshopLayers
        or (>= Tag.MetaMorphSettings and <= Tag.MetaMorphLast) or (>= (Tag)32995 and <= Tag.TileDepth);

    private List<TiffField> Collect(TiffDirectory directory, bool isPage, Action<string> warn)
    {
        List<TiffField> kept = [];
        HashSet<Tag> seen = [];
        for (int i = 0; i < directory.Count; i++)
        {
            Tag tag = directory.GetTag(i);
            if ((isPage && !IsDescriptive(tag)) || IsBoundToFile(tag) || directory.GetLength(i) == 0 || !seen.Add(tag))
                continue;
            if (directory.GetLength(i) > MaxBytes - held)
            {
                warn($"Tag {(int)tag} is not kept: the tags take more than {MaxBytes >> 20} MB.");
                continue;
            }

            TiffField field = directory.GetField(i);
            held += field.Data.Length;
            if (tag is not (Tag.ExifDirectory or Tag.GpsDirectory))
            {
                if (field.Type < FieldType.Directory)
                    kept.Add(field);
            }
            else if (isPage && CollectChildren(directory.File, field.GetNumber(0), warn) is { Count: > 0 } children)
            {
                kept.Add(field with { Children = children });
            }
        }

        return kept;
    }

    /// <summary>Programs that edit a TIFF often leave this pointer dangling, which is no reason to refuse the pixels.</summary>
    private List<TiffField>? CollectChildren(TiffFile file, long offset, Action<string> warn)
    {
        try
        {
            return Collect(new TiffDirectory(file, offset), isPage: false, warn);
        }
        catch (ImageFormatException)
        {
            warn("The EXIF or GPS tags are damaged and are left out.");
            return null;
        }
    }
}
