using Aniso.Formats.Messages;
using Aniso.Formats.Pictures;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Tiff;

/// <summary>How an image goes into pages, and the tags that describe them.</summary>
internal sealed class TiffLayout
{
    private readonly ImageInfo info;
    private readonly TiffMetadata? source;
    private readonly bool wantsOme, isOme, isPlain, isInterleaved;

    public TiffLayout(string path, ImageInfo info)
    {
        (this.info, source) = (info, info.Metadata as TiffMetadata);
        wantsOme = source?.Ome is not null || Path.GetFileNameWithoutExtension(path).EndsWith(".ome", StringComparison.OrdinalIgnoreCase);
        isOme = wantsOme && OmeWriter.Holds(info.SampleType);

        // In a stack, ImageJ takes only 8-bit RGB side by side; other channels get a page each.
        bool single = info is { Depth: 1, TimePoints: 1 };
        int colours = info.Channels - (info.HasAlpha ? 1 : 0);
        isInterleaved = info.ChannelKind == ChannelKind.Rgb && colours == 3 ? single || isOme || info.SampleType == SampleType.UInt8
            : info is { ChannelKind: ChannelKind.Intensity, Channels: 2, HasAlpha: true } && single && !isOme;
        ChannelPages = isInterleaved ? 1 : info.Channels;

        // Plain pages are slices to every reader, so a stack with a description of its own can keep it.
        isPlain = !isOme && source?.ImageJ is null && (single || source?.Description is not null)
            && info is { TimePoints: 1, Geometry: { Spacing: null, Origin: null, TimeStep: null } }
            && info is { ValueUnit: null, Scale: null }
            && (isInterleaved || info is { Channels: 1, ChannelKind: ChannelKind.Intensity, ChannelLabels: null });
    }

    /// <summary>The pages for each slice.</summary>
    public int ChannelPages { get; }

    public int Samples => info.Channels / ChannelPages;

    public long RowBytes => (long)info.Width * Samples * info.SampleType.Size();

    public long PageCount => (long)ChannelPages * info.Depth * info.TimePoints;

    /// <summary>Only ImageJ applies its calibration, so values from elsewhere are written as they are, for every reader.</summary>
    public bool HoldsScale =>
        !wantsOme && source?.Original.Scale is not null && Samples == 1 && info.SampleType is SampleType.UInt8 or SampleType.UInt16;

    private bool HoldsLabels => Samples == 1 && (isOme || PageCount <= ImageJChannels.MostPages);

    private bool HoldsProfile => ChannelPages == 1 && (ColourProfile.Fits(info)
        || (!info.IccProfile.IsEmpty && source?.HasChannelsOf(info) == true && info.IccProfile.Equals(source.Original.IccProfile)));

    public Kept GetKept() => Kept.Spacing | Kept.OpenSliceSpacing | Kept.TimeStep | Kept.TimeUnit | Kept.Alpha | Kept.Premultiplication
        | (Kept.Origin | Kept.ValueUnit).If(!isOme) | Kept.ChannelLabels.If(HoldsLabels) | Kept.IccProfile.If(HoldsProfile)
        | Kept.Unit.If(!isOme || TiffUnits.ToOmeLength(info.Geometry.Unit) is not null);

    public void Warn(Action<string> warn)
    {
        Geometry geometry = info.Geometry;
        if (wantsOme && !isOme)
            warn($"OME-TIFF has no type {info.SampleType.Name()}, so the file gets ImageJ's description in place of OME-XML.");
        if (!isOme && (info.SampleType == SampleType.Int8 || !OmeWriter.Holds(info.SampleType)))
            warn($"ImageJ does not read {info.SampleType.Name()} samples correctly. For Fiji, choose {Mention.Type(SampleType.Float32)}.");
        if (isOme && geometry is { TimeStep: not null, TimeUnit: { } timeUnit } && TiffUnits.ToOmeTime(timeUnit) is null)
            warn($"OME-TIFF has no unit \"{timeUnit}\", so the time step will be taken for seconds.");
        if (!isOme && geometry.Spacing is { } h && (Math.Min(h.X, h.Y) < 1.0 / int.MaxValue || Math.Max(h.X, h.Y) > int.MaxValue))
            warn("The spacing is beyond the range of TIFF's resolution tags, so other programs will misread it; .ome.tif keeps it.");
    }

    /// <summary>The tags of the first page and those of all others, apart from the strips.</summary>
    public (List<TiffField> First, List<TiffField> Others) GetFields(Compression compression)
    {
        List<TiffField> kept = [.. source?.GetFields(info) ?? []];
        if (HoldsProfile)
            kept.Add(new TiffField(Tag.IccProfile, FieldType.Undefined, info.IccProfile.ToArray()));
        bool inverted = !isOme && source is { ShowsZeroAsWhite: true } && source.HasValuesOf(info);
        bool indexed = info is { SampleType: SampleType.UInt8, Channels: 1 }
            && kept.Exists(field => field is { Tag: Tag.ColorMap, Count: 768 });
        long format = !info.SampleType.IsInteger() ? 3 : info.SampleType.IsSigned() ? 2 : 1;
        Photometric photometric = Samples >= 3 ? Photometric.Rgb : indexed ? Photometric.Palette
            : inverted ? Photometric.MinIsWhite : Photometric.MinIsBlack;
        List<TiffField> common =
        [
            TiffField.Of(Tag.ImageWidth, FieldType.Long, info.Width),
            TiffField.Of(Tag.ImageLength, FieldType.Long, info.Height),
            TiffField.Of(Tag.BitsPerSample, FieldType.Short, [.. Enumerable.Repeat(8L * info.SampleType.Size(), Samples)]),
            TiffField.Of(Tag.Compression, FieldType.Short, (long)compression),
            TiffField.Of(Tag.Photometric, FieldType.Short, (long)photometric),
            TiffField.Of(Tag.SamplesPerPixel, FieldType.Short, Samples),
            TiffField.Of(Tag.PlanarConfiguration, FieldType.Short, 1),
            .. kept.Where(field => field.Tag is Tag.Orientation || (field.Tag == Tag.ColorMap && indexed)),
            .. GetResolution(kept),
        ];
        if (format != 1)
            common.Add(TiffField.Of(Tag.SampleFormat, FieldType.Short, [.. Enumerable.Repeat(format, Samples)]));
        if (isInterleaved && info.HasAlpha)
            common.Add(TiffField.Of(Tag.ExtraSamples, FieldType.Short, info.IsPremultiplied ? 1 : 2));

        Dictionary<string, string> notes = isInterleaved ? [] : ChannelNotes.For(info);
        return ([.. common.Concat(Describe(notes)).Concat(kept).DistinctBy(field => field.Tag)], common);
    }

    private List<TiffField> GetResolution(List<TiffField> kept)
    {
        // ImageJ would take a print resolution without a unit for the spacing.
        List<TiffField> print = kept.FindAll(field => field.Tag is Tag.XResolution or Tag.YResolution or Tag.ResolutionUnit);
        if (print.Count > 0 && (isPlain || isOme || !print.Exists(field => field.Tag == Tag.ResolutionUnit && field.GetNumber(0) == 1)))
            return print;

        // OME-XML holds the spacing itself.
        Xyz spacing = (isOme ? null : info.Geometry.Spacing) ?? new Xyz(1, 1, 1);
        return
        [
            Resolution.FromSpacing(Tag.XResolution, spacing.X),
            Resolution.FromSpacing(Tag.YResolution, spacing.Y),
            TiffField.Of(Tag.ResolutionUnit, FieldType.Short, 1),
        ];
    }

    private TiffField[] Describe(Dictionary<string, string> notes)
    {
        if (isPlain)
            return source?.Description is { } description ? [description] : [];
        string own = isOme ? OmeWriter.Compose(info, ChannelPages, notes, source)
            : ImageJDescription.Compose(info, ChannelPages, notes, source);
        return [TiffField.Of(Tag.ImageDescription, own), .. ImageJExtras.Write(source, info, labelsChannels: !isOme && HoldsLabels)];
    }
}
