using Aniso.Formats.Messages;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Tiff;

/// <summary>Reads rows out of a stack of pages, with one open page for each channel that has pages of its own.</summary>
internal sealed class TiffReader : FormatReader
{
    private const int BatchBytes = 1 << 18;

    private readonly TiffFile file;
    private readonly TiffStack stack;
    private readonly PageShape shape;
    private readonly bool asStored;
    private readonly int pagePixelBytes, batchRows;
    private readonly PageBuffers buffers = new();
    private readonly Dictionary<int, (PageAddress Address, PageReader Reader)> open = [];

    /// <summary>Takes over the file, unless it throws.</summary>
    public TiffReader(TiffFile file, ReadOptions options, Action<string> warn)
    {
        this.file = file;
        var list = new PageList(file);
        stack = NameAxes(new StackFinder(file, list, options, warn).Find(), options.Axes ?? options.FallbackAxes, warn, out bool renamed);
        UsedAxes = renamed;

        PageAddress address = stack.Locate(0);
        using var holder = new TiffFile(address.Path);
        var first = new TiffPage(new TiffDirectory(holder, address.Directory));
        int channelPages = stack.LengthOf('c');
        shape = first.Shape;

        // ImageJ saves an inverting lookup table as white for 0. Two greys make a bilevel picture, whose indices may mean either.
        byte[]? greys = shape is { Photometric: Photometric.Palette, Bits: > 1 and <= 8 } ? TiffColours.GetGreyScale(first) : null;
        asStored = shape.Photometric == Photometric.Palette ? shape.Bits > 8 || IsScientific || greys is not null
            : shape is { Photometric: Photometric.MinIsWhite, Bits: >= 8 } && stack.ImageJ is not null;
        var colours = new TiffColours(first, asStored);
        if ((double)shape.Width * colours.PixelBytes * channelPages > Array.MaxLength)
            throw file.Unsupported("rows of more than 2 GB");
        bool isPlainGrey = greys is { Length: 256 } && greys.Index().All(grey => Math.Abs(grey.Item - grey.Index) <= 1);
        Warn(first, isPlainGrey, warn);

        ImageInfo info = ChannelNotes.Apply(
            stack.Notes, new ImageInfo(shape.Width, shape.Height, stack.LengthOf('z'), channelPages * colours.Channels, stack.LengthOf('t'))
            {
                SampleType = colours.Type,
                ChannelKind = channelPages == 1 ? colours.Kind : ChannelKind.Intensity,
                HasAlpha = channelPages == 1 && colours.HasAlpha,
                ChannelLabels = stack.ChannelLabels,
                Geometry = stack.Geometry,
            });
        if (info is { Depth: 1, Geometry: { LacksSliceSpacing: true, Spacing: { } h } })
            info = info with { Geometry = info.Geometry with { Spacing = h with { Z = 1 } } };
        var metadata = new TiffMetadata(first, stack, colours, stack.ImageJ?.Calibrate(info, shape) ?? info, isPlainGrey, warn);
        Info = metadata.Original with { Metadata = metadata };

        long widest = (long)shape.Width * Math.Max(colours.PixelBytes, shape.Samples * shape.Type.Size());
        (pagePixelBytes, batchRows) = (colours.PixelBytes, (int)Math.Clamp(BatchBytes / widest, 1, shape.Height));
        long addresses = 48L * (stack.Ome is null ? list.All.Count : (long)channelPages * info.Depth * info.TimePoints);
        BufferBytes = channelPages * Math.Max(list.ReaderBytes, PageReader.EstimateBytes(first))
            + 4 * batchRows * widest + addresses + metadata.Bytes;
    }

    public override ImageInfo Info { get; }

    public override bool UsedAxes { get; }

    public override bool UsedSeries => stack.UsedSeries;

    public override long BufferBytes { get; }

    /// <summary>Whether this is an OME-TIFF set of several files.</summary>
    public bool SpansFiles => stack.SpansFiles;

    private bool IsScientific => stack.ImageJ is not null || stack.Ome is not null;

    public override void Read(Rows rows, Span<byte> samples)
    {
        int pixelBytes = Info.Channels * Info.SampleType.Size();
        for (int channel = 0; channel * pagePixelBytes < pixelBytes; channel++)
        {
            PageReader page = GetPage(channel, stack.Find(rows.Time, rows.Z, channel));
            for (int y = 0; y < rows.Count; y += batchRows)
            {
                int count = Math.Min(batchRows, rows.Count - y), pixels = count * Info.Width;
                Span<byte> target = samples.Slice(y * Info.Width * pixelBytes, pixels * pixelBytes);
                Span<byte> values = pagePixelBytes == pixelBytes ? target : buffers.Values(pixels * pagePixelBytes);
                page.Read(rows.Y + y, count, values);
                if (pagePixelBytes != pixelBytes)
                    SampleCopy.Items(values, pagePixelBytes, target[(channel * pagePixelBytes)..], pixelBytes, pagePixelBytes, pixels);
            }
        }
    }

    public override void Dispose()
    {
        foreach ((_, PageReader reader) in open.Values)
            Close(reader);
        open.Clear();
        file.Dispose();
    }

    /// <summary>Gives the axes of the pages the letters that the user asked for, or takes those without a name for slices.</summary>
    private static TiffStack NameAxes(TiffStack stack, string? wanted, Action<string> warn, out bool renamed)
    {
        PageAxis[] axes = Array.FindAll(stack.Axes, axis => axis.Length > 1);
        string letters = wanted?.ToLowerInvariant() ?? "";
        renamed = axes.Length > 0 && letters.Length > axes.Length && letters[axes.Length..] is "yx" or "yxc"
            && letters[..axes.Length].All("tzc".Contains) && letters.Distinct().Count() == letters.Length;

        // A file with a page for each channel is reported with c last, so passing those letters back must not rename its axes.
        renamed &= !(letters.EndsWith('c') && Array.Exists(axes, axis => axis.Letter == 'c'));
        for (int i = 0; i < axes.Length; i++)
            axes[i] = axes[i] with { Letter = renamed ? letters[i] : axes[i].Letter is 't' or 'c' ? axes[i].Letter : 'z' };
        if (axes.Count(axis => axis.Letter == 'z') > 1)
        {
            warn($"The pages form an array of {string.Join(" × ", axes.Select(axis => axis.Length))} with unnamed axes, and are taken " +
                $"for slices. Name the axes with {Mention.Axes()}, such as tzyx or zcyx.");
        }

        return stack with { Axes = axes };
    }

    private void Warn(TiffPage first, bool isPlainGrey, Action<string> warn)
    {
        if (asStored && !isPlainGrey && shape.Type.IsInteger())
            warn("The colour table is taken for a way to display the values, and is not applied.");
        if (stack.Ome?.Xml.Contains("ModuloAlongZ", StringComparison.Ordinal) == true && stack.LengthOf('z') > 1)
        {
            warn("The OME-XML folds another axis, such as angles or phases, into z, where a filter mixes them. " +
                $"{Mention.Slices()} filters each slice on its own.");
        }

        // More than 1000 pixels to the centimetre is too fine for print, so it may be a microscope's spacing.
        double? microns = 1e4 * first.Directory.Find(Tag.XResolution)?.GetReciprocal();
        if (stack.Geometry.Spacing is null && first.Directory.GetNumber(Tag.ResolutionUnit, 2) == 3 && microns < 10)
        {
            warn(FormattableString.Invariant(
                $"The resolution tag's {microns:G4} um is not taken for the spacing. {Mention.Spacing()} sets that."));
        }

        if (shape.Photometric == Photometric.MinIsWhite && !shape.Type.IsInteger())
            warn("The file shows low values as white. They are read as stored, so they will show as black.");
        if (first.Directory.GetNumber(Tag.Orientation, 1) is > 1 and <= 8)
            warn("The file asks viewers to turn or mirror it. It is read as stored, and only TIFF output keeps that request.");
    }

    private PageReader GetPage(int channel, PageAddress address)
    {
        if (open.Remove(channel, out (PageAddress Address, PageReader Reader) last) && last.Address != address)
            Close(last.Reader);
        open[channel] = last.Address == address ? last : (address, OpenPage(address, last.Reader));
        return open[channel].Reader;
    }

    private PageReader OpenPage(PageAddress address, PageReader? previous)
    {
        TiffFile holder = address.Path == file.Path ? file : new TiffFile(address.Path);
        try
        {
            var page = new TiffPage(new TiffDirectory(holder, address.Directory), address.Earlier);
            var reader = new PageReader(page, address.Shift, asStored, buffers, previous);
            return page.Shape == shape && reader.PixelBytes == pagePixelBytes ? reader
                : throw holder.Damaged($"a page of {page.Shape} does not match the first, of {shape}");
        }
        catch when (holder != file)
        {
            holder.Dispose();
            throw;
        }
    }

    private void Close(PageReader reader)
    {
        reader.Dispose();
        if (reader.File != file)
            reader.File.Dispose();
    }
}
