using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Tiff;

/// <summary>Arranges pages as OME-XML says. They may lie in any order, and in other files of the same folder.</summary>
internal sealed class OmeReader(TiffFile file, PageList list)
{
    private const int MaxCompanionBytes = 1 << 26;

    public TiffStack Read(string xml, string? series)
    {
        XElement root = Parse(xml);
        string? ownId = root.Text("UUID");
        if (root.Child("BinaryOnly")?.Text("MetadataFile") is { } companion)
            root = Parse(xml = ReadCompanion(FindSibling(companion)));

        List<XElement> images = [.. root.Children("Image")];
        List<XElement> all = images.ConvertAll(image => image.Child("Pixels") ?? throw Damaged("has an image without pixels"));
        if (all.Count == 0)
            throw Damaged("describes no image");
        int chosen = SeriesList.Pick(file.Path, "series", [.. images.Select((image, i) => Describe(image, all[i]))], series);
        XElement pixels = all[chosen];

        // Without TiffData, the images' pages simply follow one another.
        List<XElement> runs = [.. pixels.Children("TiffData")];
        if (runs.Count == 0)
        {
            double before = all.Take(chosen).Sum(p => (double)GetCount(p, "SizeZ") * GetCount(p, "SizeT") * CountChannelPages(p));
            runs.Add(new XElement("TiffData", new XAttribute("IFD", before), new XAttribute("PlaneCount", int.MaxValue)));
        }

        // A file that has no identifier and names only one file means itself, whatever it is called now.
        bool isSet = root.Descendants().Where(e => e.Name.LocalName == "UUID").DistinctBy(e => e.Text("FileName")).Count() > 1;
        string[] paths = [.. runs.Select(run => ownId is null && !isSet ? file.Path : FindFile(run.Child("UUID"), ownId))];
        string order = pixels.Text("DimensionOrder")?.ToLowerInvariant() ?? "";
        if (!order.StartsWith("xy", StringComparison.Ordinal) || string.Concat(order.Order()) != "ctxyz")
            throw Damaged("gives an impossible DimensionOrder");

        Dictionary<string, List<long>> pages = paths.Distinct().ToDictionary(path => path, ListPages);
        PageShape shape = ReadShape(paths[0], pages[paths[0]].ElementAtOrDefault(GetIndex(runs[0], "IFD") ?? 0));
        if (shape.Width != GetCount(pixels, "SizeX") || shape.Height != GetCount(pixels, "SizeY"))
            throw Damaged($"gives another size than the pages, which have {shape}");

        // SizeC counts the samples of an RGB page too.
        int channels = GetCount(pixels, "SizeC") is int c && c % shape.Samples == 0 ? c / shape.Samples : GetCount(pixels, "SizeC");
        PageAxis[] axes = [.. order[2..].Reverse().Select(a => new PageAxis(a, a == 'c' ? channels : GetCount(pixels, NameOf("Size", a))))];
        PageAddress[] addresses = Place(axes, runs, paths, pages);
        return new TiffStack(axes, index => addresses[index])
        {
            Geometry = ReadGeometry(pixels),
            Notes = root.Annotations().Where(note => note.Text("Namespace") == OmeXml.NotesNamespace).Descendants()
                .Where(entry => entry.Text("K") is not null).DistinctBy(entry => entry.Text("K"))
                .ToDictionary(e => e.Text("K")!, e => e.Value),
            Ome = (xml, chosen),
            UsedSeries = true,
            SpansFiles = isSet,
        };
    }

    /// <summary>The other files of the set that a file belongs to, for all of its series.</summary>
    public static string[] ListSet(TiffFile file)
    {
        string xml = file.GetDirectories().FirstOrDefault()?.Find(Tag.ImageDescription)?.GetText() ?? "";
        return xml.Contains("FileName", StringComparison.Ordinal) || xml.Contains("MetadataFile", StringComparison.Ordinal)
            ? new OmeReader(file, new PageList(file)).ListSet(xml)
            : [];
    }

    private string[] ListSet(string xml)
    {
        XElement root = Parse(xml);
        string? ownId = root.Text("UUID");
        List<string> paths = [];
        if (root.Child("BinaryOnly")?.Text("MetadataFile") is { } companion)
        {
            paths.Add(FindSibling(companion));
            root = Parse(ReadCompanion(paths[0]));
        }

        List<XElement> named = [.. root.Descendants().Where(e => e.Name.LocalName == "UUID").DistinctBy(e => e.Text("FileName"))];
        if (ownId is not null || named.Count > 1)
            paths.AddRange(named.Where(e => e.Value.Trim() != ownId).Select(e => e.Text("FileName")).OfType<string>().Select(GetSibling));
        return [.. paths.Where(path => path != file.Path && File.Exists(path))];
    }

    private static string NameOf(string prefix, char axis) => prefix + char.ToUpperInvariant(axis);

    private static string Describe(XElement image, XElement pixels) =>
        $"{image.Text("Name") ?? image.Text("ID")}, {pixels.Text("SizeX")} × {pixels.Text("SizeY")} × {pixels.Text("SizeZ")}";

    private static Geometry ReadGeometry(XElement pixels)
    {
        (double? Length, string? Unit)[] sizes = [.. "XYZ".Select(axis => (
            TiffUnits.Positive(TiffUnits.Parse(pixels.Text("PhysicalSize" + axis))),
            TiffUnits.Normalise(pixels.Text($"PhysicalSize{axis}Unit") ?? "um")))];
        (double? known, string? unit) = Array.Find(sizes, size => size.Length is not null);
        double?[] lengths = Array.ConvertAll(sizes, s => s.Length is { } h ? TiffUnits.Positive(TiffUnits.Convert(h, s.Unit, unit)) : null);
        double? step = TiffUnits.Positive(TiffUnits.Parse(pixels.Text("TimeIncrement")));
        return new Geometry
        {
            Spacing = known is null ? null : new Xyz(lengths[0] ?? lengths[1] ?? 1, lengths[1] ?? lengths[0] ?? 1, lengths[2] ?? 1),
            Unit = unit,
            TimeStep = step,
            TimeUnit = step is null ? null : TiffUnits.Normalise(pixels.Text("TimeIncrementUnit") ?? "s"),
        };
    }

    private PageAddress[] Place(PageAxis[] axes, List<XElement> runs, string[] paths, Dictionary<string, List<long>> pages)
    {
        double count = axes.Aggregate(1.0, (product, axis) => product * axis.Length);
        long present = pages.Sum(entry => (long)entry.Value.Count);
        if (count > present)
            throw Damaged(FormattableString.Invariant($"promises {count:0} pages, but there are only {present}"));

        var addresses = new PageAddress[(int)count];
        foreach ((XElement run, string path) in runs.Zip(paths))
        {
            long plane = 0;
            foreach (PageAxis axis in axes)
            {
                int start = GetIndex(run, NameOf("First", axis.Letter)) ?? 0;
                plane = start < axis.Length ? plane * axis.Length + start : throw Damaged("places a page outside the image");
            }

            // The count defaults to one page where the first is named, and else to all.
            int? first = GetIndex(run, "IFD");
            long length = GetIndex(run, "PlaneCount") ?? GetIndex(run, "NumPlanes") ?? (first is null ? int.MaxValue : 1);
            length = Math.Min(length, Math.Min(addresses.Length - plane, pages[path].Count - (first ?? 0)));
            for (int i = 0; i < length; i++)
                addresses[plane + i] = new PageAddress(path, pages[path][(first ?? 0) + i]);
        }

        int missing = Array.FindIndex(addresses, address => address.Path is null);
        return missing < 0 ? addresses : throw Damaged($"has no page for plane {missing + 1} of {addresses.Length}");
    }

    private List<long> ListPages(string path)
    {
        if (path == file.Path)
            return list.All;
        using var other = new TiffFile(path);
        return new PageList(other).All;
    }

    private PageShape ReadShape(string path, long directory)
    {
        using var holder = new TiffFile(path);
        return directory != 0 ? new TiffPage(new TiffDirectory(holder, directory)).Shape : throw Damaged("names a page that is not there");
    }

    /// <summary>A file that was renamed is still known by its identifier.</summary>
    private string FindFile(XElement? uuid, string? ownId) =>
        uuid is null || uuid.Value.Trim() == ownId || uuid.Text("FileName") is not { } name ? file.Path : FindSibling(name);

    /// <summary>Only the name counts, so a description cannot lead out of the file's folder.</summary>
    private string GetSibling(string name)
    {
        name = name[(name.AsSpan().LastIndexOfAny('/', '\\') + 1)..];
        return name == Path.GetFileName(file.Path) ? file.Path : Path.Join(Path.GetDirectoryName(file.Path), name);
    }

    private string FindSibling(string name) => GetSibling(name) is var path && File.Exists(path) ? path : throw new ImageFormatException(
        file.Path, $"It is part of an OME-TIFF set whose file {Path.GetFileName(path)} is missing. Put that beside it.");

    private string ReadCompanion(string path)
    {
        if (!path.EndsWith(".ome", StringComparison.OrdinalIgnoreCase) && !path.EndsWith(".xml", StringComparison.OrdinalIgnoreCase))
        {
            using var master = new TiffFile(path);
            return master.GetDirectories().First().Find(Tag.ImageDescription)?.GetText() ?? "";
        }

        return new FileInfo(path).Length <= MaxCompanionBytes ? File.ReadAllText(path)
            : throw file.Unsupported($"OME-XML of more than {MaxCompanionBytes >> 20} MB");
    }

    private XElement Parse(string xml)
    {
        try
        {
            return OmeXml.Parse(xml);
        }
        catch (XmlException error)
        {
            throw file.Damaged("its OME-XML is malformed or has a DTD", error);
        }
    }

    private int CountChannelPages(XElement pixels) =>
        GetCount(pixels, "SizeC") / Math.Max(1, pixels.Child("Channel") is { } channel ? GetIndex(channel, "SamplesPerPixel") ?? 1 : 1);

    private int GetCount(XElement element, string name) =>
        GetIndex(element, name) is >= 1 and int count ? count : throw Damaged($"gives no {name}");

    private int? GetIndex(XElement element, string name) => element.Text(name) is not { } text ? null
        : int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int index) && index >= 0 ? index
        : throw Damaged($"gives an impossible {name}");

    private ImageFormatException Damaged(string problem) => file.Damaged($"its OME-XML {problem}");
}
