using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Tiff;

/// <summary>Arranges pages as OME-XML says. They may lie in any order, and in other files of the same folder.</summary>
internal sealed class OmeReader(TiffFile file, PageList list, Action<string> warn)
{
    /// <summary>No acquisition is planned with more pages, so a header that promises more and lacks them is refused.</summary>
    private const int MostPlanned = 1 << 26;

    private readonly OmeSet set = new(file);
    private XElement? chosenPixels;

    // Where the XML ties files together or tells images apart, the pages alone are no substitute for it.
    private bool isNeeded;

    /// <summary>Null, after a warning, where the XML is too damaged or too stale to say how the pages belong together.</summary>
    public TiffStack? Read(string xml, string? series)
    {
        try
        {
            return Arrange(xml, series);
        }
        catch (InvalidDataException error)
        {
            if (isNeeded)
                throw file.Damaged($"its OME-XML {error.Message}");
            warn($"Its OME-XML {error.Message}, so it is set aside and the pages are taken for slices. {Mention.Axes()} names their axes.");
            return null;
        }
    }

    /// <summary>The pixel size in XML that was set aside. It still holds for pages that were not resized.</summary>
    public Geometry GetPixelSize(PageShape shape) =>
        chosenPixels is { } pixels && HasSize(pixels, shape) && OmePixels.ReadGeometry(pixels) is { Spacing: { } h } geometry
            ? TiffUnits.FromSizes(h.X, h.Y, z: null, geometry.Unit)
            : Geometry.Unknown;

    private TiffStack Arrange(string xml, string? series)
    {
        XElement root = Parse(ref xml);
        string? ownId = root.Text("UUID");
        if (root.Child("BinaryOnly")?.Text("MetadataFile") is { } companion)
        {
            (isNeeded, xml) = (true, set.ReadCompanion(companion));
            root = Parse(ref xml);
        }

        // A file that has no identifier and names only one file means itself, whatever it is called now.
        bool isSet = OmeSet.ListNamed(root).Count > 1;
        isNeeded |= isSet;
        List<XElement> images = [.. root.Children("Image")];
        List<XElement> all = images.ConvertAll(image => image.Child("Pixels") ?? throw Damaged("has an image without pixels"));
        if (all.Count == 0 || (!isNeeded && all.Count > list.All.Count))
            throw Damaged(all.Count == 0 ? "describes no image" : "describes more images than there are pages");
        int chosen = SeriesList.Pick(file.Path, "series", [.. images.Select((image, i) => Describe(image, all[i]))], series);
        XElement pixels = chosenPixels = all[chosen];
        isNeeded |= all.Count > 1;

        // Without TiffData, the images' pages simply follow one another.
        List<XElement> runs = [.. pixels.Children("TiffData")];
        if (runs.Count == 0)
        {
            double before = all.Take(chosen).Sum(p => (double)GetCount(p, "SizeZ") * GetCount(p, "SizeT") * CountChannelPages(p));
            runs.Add(new XElement("TiffData", new XAttribute("IFD", before), new XAttribute("PlaneCount", int.MaxValue)));
        }

        string[] paths = [.. runs.Select(run => ownId is null && !isSet ? file.Path : set.FindFile(run.Child("UUID"), ownId))];
        string order = pixels.Text("DimensionOrder")?.ToLowerInvariant() ?? "";
        if (!order.StartsWith("xy", StringComparison.Ordinal) || string.Concat(order.Order()) != "ctxyz")
            throw Damaged("gives an impossible DimensionOrder");

        Dictionary<string, List<long>> pages = paths.Distinct().ToDictionary(path => path, ListPages);
        PageShape shape = ReadShape(paths[0], pages[paths[0]].ElementAtOrDefault(GetIndex(runs[0], "IFD") ?? 0));
        if (!HasSize(pixels, shape))
            throw Damaged($"gives another size than the pages, which have {shape}");

        // SizeC counts the samples of an RGB page too.
        int channels = GetCount(pixels, "SizeC") is int c && c % shape.Samples == 0 ? c / shape.Samples : GetCount(pixels, "SizeC");
        PageAxis[] axes = [.. order[2..].Reverse().Select(a => new PageAxis(a, a == 'c' ? channels : GetCount(pixels, NameOf("Size", a))))];
        PageAddress[] addresses = Place(axes, runs, paths, pages);
        if (!isNeeded)
            CheckUnread(addresses.Length, axes, shape);
        return new TiffStack(axes, index => addresses[index])
        {
            Geometry = OmePixels.ReadGeometry(pixels),
            ChannelLabels = OmePixels.ReadChannels(pixels),
            Notes = root.Annotations().Where(note => note.Text("Namespace") == OmeXml.NotesNamespace).Descendants()
                .Where(entry => entry.Text("K") is not null).DistinctBy(entry => entry.Text("K"))
                .ToDictionary(e => e.Text("K")!, e => e.Value),
            Ome = (xml, chosen),
            UsedSeries = true,
            SpansFiles = isSet,
        };
    }

    private static bool HasSize(XElement pixels, PageShape shape) =>
        TiffUnits.Parse(pixels.Text("SizeX")) == shape.Width && TiffUnits.Parse(pixels.Text("SizeY")) == shape.Height;

    private static string NameOf(string prefix, char axis) => prefix + char.ToUpperInvariant(axis);

    private static string Describe(XElement image, XElement pixels) =>
        $"{image.Text("Name") ?? image.Text("ID")}, {pixels.Text("SizeX")} × {pixels.Text("SizeY")} × {pixels.Text("SizeZ")}";

    /// <summary>The page of each plane that there is. It shortens the axes of an acquisition that stopped early.</summary>
    private PageAddress[] Place(PageAxis[] axes, List<XElement> runs, string[] paths, Dictionary<string, List<long>> pages)
    {
        double count = axes.Aggregate(1.0, (product, axis) => product * axis.Length);
        var addresses = new PageAddress[(int)Math.Min(count, pages.Sum(entry => (long)entry.Value.Count))];
        foreach ((XElement run, string path) in runs.Zip(paths))
        {
            long plane = 0;
            foreach (PageAxis axis in axes)
            {
                int start = GetIndex(run, NameOf("First", axis.Letter)) ?? 0;
                plane = start < axis.Length ? Math.Min(plane * axis.Length + start, int.MaxValue)
                    : throw Damaged("places a page outside the image");
            }

            // The count defaults to one page where the first is named, and else to all.
            int? first = GetIndex(run, "IFD");
            long length = GetIndex(run, "PlaneCount") ?? GetIndex(run, "NumPlanes") ?? (first is null ? int.MaxValue : 1);
            length = Math.Min(length, Math.Min(addresses.Length - plane, pages[path].Count - (first ?? 0)));
            for (int i = 0; i < length; i++)
                addresses[plane + i] = new PageAddress(path, pages[path][(first ?? 0) + i]);
        }

        int whole = Array.FindIndex(addresses, address => address.Path is null) is >= 0 and int gap ? gap : addresses.Length;
        if (whole == count)
            return addresses;

        // Fewer pages of several channels and slices may as well be a part that was split off, and then nothing says which.
        int slowest = Array.FindIndex(axes, axis => axis.Length > 1), placed = addresses.Count(address => address.Path is not null);
        double stride = slowest < 0 ? 1 : count / axes[slowest].Length;
        int steps = (int)(whole / stride);
        string shortfall = FormattableString.Invariant($"promises {count:0} pages, but there are only {placed}");
        isNeeded |= count > MostPlanned;
        if (count > MostPlanned || steps == 0 || placed >= (steps + 1) * stride || (axes[slowest].Letter != 't' && stride > 1))
            throw Damaged(addresses.Length < count ? shortfall : $"has no page for plane {whole + 1} of {addresses.Length}");
        string name = axes[slowest].Letter switch { 't' => "time points", 'z' => "slices", _ => "channels" };
        warn($"Its OME-XML {shortfall}, as when an acquisition stops early. Of {axes[slowest].Length} {name}, {steps} are whole and read.");
        axes[slowest] = axes[slowest] with { Length = steps };
        return addresses;
    }

    /// <summary>A program that joins files may keep the description of the first.</summary>
    private void CheckUnread(int described, PageAxis[] axes, PageShape shape)
    {
        int present = list.Series.Find(series => series.Shape == shape).Pages?.Count ?? 0;
        if (present > described && Array.TrueForAll(axes, axis => axis.Length == 1))
            throw Damaged($"describes one page, but there are {present}");
        if (present > described)
            warn($"Its OME-XML describes only {described} of the {present} pages. The others are not read.");
    }

    private List<long> ListPages(string path)
    {
        if (path == file.Path)
            return list.All;
        using var other = new TiffFile(path);
        return new PageList(other).All;
    }

    private static PageShape ReadShape(string path, long directory)
    {
        using var holder = new TiffFile(path);
        return directory != 0 ? new TiffPage(new TiffDirectory(holder, directory)).Shape : throw Damaged("names a page that is not there");
    }

    private XElement Parse(ref string xml)
    {
        try
        {
            (XElement root, string? mended) = OmeXml.ParseOrMend(xml);
            if (mended is not null)
                warn("Its OME-XML is malformed. It is read with its stray characters mended.");
            xml = mended ?? xml;
            return root;
        }
        catch (XmlException error)
        {
            if (xml.Contains("<!DOCTYPE", StringComparison.Ordinal))
                throw file.Damaged("its OME-XML is malformed or has a DTD", error);
            throw Damaged("is malformed");
        }
    }

    private static int CountChannelPages(XElement pixels) =>
        GetCount(pixels, "SizeC") / Math.Max(1, pixels.Child("Channel") is { } channel ? GetIndex(channel, "SamplesPerPixel") ?? 1 : 1);

    private static int GetCount(XElement element, string name) =>
        GetIndex(element, name) is >= 1 and int count ? count : throw Damaged($"gives no {name}");

    private static int? GetIndex(XElement element, string name) => element.Text(name) is not { } text ? null
        : int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int index) && index >= 0 ? index
        : throw Damaged($"gives an impossible {name}");

    private static InvalidDataException Damaged(string problem) => new(problem);
}
