using Aniso.Formats.Pictures;

namespace Aniso.Formats.Tiff;

/// <summary>Names what a TIFF holds besides the description that goes to other formats, for the warning of its loss.</summary>
internal static class TiffExtras
{
    private static readonly (string Name, Tag[] Tags)[] Named =
    [
        ("camera make", [Tag.Make, Tag.Model]),
        ("EXIF data", [Tag.ExifDirectory, Tag.GpsDirectory]),
        ("XMP data", [Tag.Xmp]),
        ("map coordinates", [Tag.ModelPixelScale, Tag.ModelTiepoint, Tag.ModelTransformation]),
        ("acquisition settings", [Tag.FeiHelios, Tag.FeiSfeg, Tag.MicroManager]),
    ];

    /// <summary>What not even a new TIFF has.</summary>
    public static IEnumerable<string> ListNeverKept(TiffDirectory first)
    {
        if (first.CountOf(Tag.SubDirectories) > 0)
            yield return "coarser pyramid levels";
        else if (first is { Next: > 0, IsAuxiliary: false, File.IsLsm: false } && new TiffDirectory(first.File, first.Next).IsAuxiliary)
            yield return "pyramid levels, thumbnails or masks";
        if (first.CountOf(Tag.ZeissLsm) > 0 || first.CountOf(Tag.MetaMorphSettings) > 0)
            yield return "acquisition settings";
    }

    public static IEnumerable<string> ListTiffOnly(TiffMetadata source)
    {
        ImageInfo info = source.Original;
        string xml = source.Ome?.Xml ?? "";
        bool Has(params string[] words) => Array.Exists(words, word => xml.Contains(word, StringComparison.Ordinal));
        bool HasExtra(int kind) => source.Extras.Exists(extra => extra.Kind == kind);
        IReadOnlyList<ChannelLabel> labels = info.ChannelLabels ?? [];

        long unit = source.Find(Tag.ResolutionUnit)?.GetNumber(0) ?? 2;
        double? dpi = (unit == 3 ? 2.54 : 1) / source.Find(Tag.XResolution)?.GetReciprocal();
        string?[] names =
        [
            info.Geometry.Spacing is null && unit is 2 or 3 && dpi is { } dots ? PrintResolution.Describe(dots) : null,
            .. Named.Where(group => Array.Exists(group.Tags, tag => source.Find(tag) is not null)).Select(group => group.Name),
            string.IsNullOrWhiteSpace(source.Description?.GetText()) ? null : "description",
            Has("ModuloAlong") ? "modulo annotation, which names the angles or phases folded into an axis" : null,
            Has("<Instrument", "<Plane ", "<ROI", "Wavelength=") ? "other OME metadata" : null,
            .. source.Extras.Select(extra => ImageJExtras.Describe(extra.Kind)),
            HasExtra(ImageJExtras.SliceLabels) && labels.All(label => label.Name is null) ? "slice labels" : null,
            source.ShowsZeroAsWhite || (source.Find(Tag.ColorMap) is not null && labels.All(l => l.Colour is null)) ? "colour table" : null,
        ];
        return names.OfType<string>().Distinct();
    }
}
