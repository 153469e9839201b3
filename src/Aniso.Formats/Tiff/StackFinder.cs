using System.Text.Json;
using System.Text.Json.Nodes;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Tiff;

/// <summary>Works out how a file's pages form an image, from the description that its writer left.</summary>
internal sealed class StackFinder(TiffFile file, PageList list, ReadOptions options, Action<string> warn)
{
    /// <summary>How the Software tag begins in files of ScanImage and of Akoya's scanners.</summary>
    private static readonly string[] ChannelsAsPages = ["SI.", "PerkinElmer-QPI"];

    private readonly TiffDirectory first = new(file, list.All[0]);

    public TiffStack Find()
    {
        TiffStack stack = FindPages();
        return stack.Geometry == Geometry.Unknown ? stack with { Geometry = FeiTags.ReadGeometry(first) } : stack;
    }

    private TiffStack FindPages()
    {
        TiffField? description = first.Find(Tag.ImageDescription);
        string text = description?.GetText() ?? "";
        if (file.IsLsm && new LsmHeader(first, warn).Arrange(list.Series[0].Shape, list.Series[0].Pages, options.Series) is { } lsm)
            return lsm;
        OmeReader? ome = OmeXml.IsOme(text) ? new OmeReader(file, list, warn) : null;
        if (ome?.Read(text, options.Series) is { } described)
            return described;

        int series = ChooseSeries();
        (PageShape shape, List<long> pages) = list.Series[series];
        if (series > 0)
        {
            description = new TiffDirectory(file, pages[0]).Find(Tag.ImageDescription);
            text = description?.GetText() ?? "";
        }

        TiffStack stack = ome is not null ? FromPages(pages) with { Geometry = ome.GetPixelSize(shape) }
            : ImageJDescription.Parse(text) is { } imageJ ? FromImageJ(imageJ, shape, pages)
            : FromShape(text, shape, pages) ?? FromPages(pages) with { Description = description };
        return stack with { UsedSeries = list.Series.Count > 1 };
    }

    private int ChooseSeries()
    {
        PageShape main = list.Series[0].Shape;
        if (options.Series is null && list.Series.Skip(1).All(s => s.Shape.Width < main.Width && s.Shape.Height < main.Height))
        {
            if (list.Series.Count > 1)
            {
                warn($"Only the pages of {main} are read; the smaller ones are taken for previews. " +
                    $"{Mention.Series("2")} reads the next size.");
            }

            return 0;
        }

        return list.Series.Count == 1 ? 0
            : SeriesList.Pick(file.Path, "series", [.. list.Series.Select(s => $"{s.Pages.Count} pages of {s.Shape}")], options.Series);
    }

    private TiffStack FromPages(List<long> pages)
    {
        string software = first.Find(Tag.Software)?.GetText() ?? "";
        if (pages.Count > 1 && Array.Exists(ChannelsAsPages, name => software.StartsWith(name, StringComparison.Ordinal)))
        {
            warn($"The axes in this microscope's header are not read, so pages are taken for slices. " +
                $"Name them with {Mention.Axes()}, such as cyx.");
        }

        // MetaMorph writes one directory, and a tag with an entry for each plane.
        long count = pages.Count == 1 ? Math.Max(1, first.CountOf(Tag.MetaMorphPlanes)) : pages.Count;
        TiffStack stack = Arrange([new PageAxis('z', (int)Math.Min(count, int.MaxValue))], pages);
        (char axis, Geometry geometry) = new MetaMorphTags(first).Read(warn);
        return stack with { Axes = [stack.Axes[0] with { Letter = axis }], Geometry = geometry };
    }

    private TiffStack FromImageJ(ImageJDescription description, PageShape shape, List<long> pages)
    {
        PageAxis[] axes = description.GetAxes(file);
        double? images = description.GetNumber("images");
        if (shape.Samples > 1 && Count(axes) == (images ?? pages.Count) * shape.Samples)
            axes = Array.FindAll(axes, axis => axis.Letter != 'c' || axis.Length != shape.Samples); // the channels are those of each page
        if (Count(axes) < pages.Count || (images >= 1 && Count(axes) != images))
        {
            if (Count(axes) > 1)
                warn("The axes in the ImageJ description do not match the number of pages, so the pages are taken for slices.");
            axes = [new PageAxis('z', (int)Math.Clamp(images ?? 0, pages.Count, int.MaxValue))];
        }

        if (description.HasCalibration && description.GetScale(shape) is null)
            warn("Values are read as stored: ImageJ's calibration is no straight line, so it is not applied, and is kept only in TIFF.");
        return Arrange(axes, pages) with { ImageJ = description, Geometry = description.GetGeometry(first), Notes = description.Fields };
    }

    /// <summary>The description that tifffile writes: the shape of the array, and perhaps its axes.</summary>
    private TiffStack? FromShape(string text, PageShape shape, List<long> pages)
    {
        if (!text.StartsWith('{') || !text.Contains("\"shape\":", StringComparison.Ordinal))
            return null;
        try
        {
            JsonObject json = JsonNode.Parse(text)!.AsObject();
            int[] lengths = [.. json["shape"]?.AsArray().Select(length => length?.GetValue<int>() ?? 0) ?? []];
            string letters = json["axes"]?.GetValue<string>().ToLowerInvariant() ?? "";
            List<PageAxis> axes = [.. lengths.Select((n, i) => new PageAxis(letters.Length == lengths.Length ? letters[i] : '?', n))];

            // The last axes are those of a page.
            double inPage = (double)shape.Width * shape.Height * shape.Samples;
            for (; inPage > 1 && axes.Count > 0; axes.RemoveAt(axes.Count - 1))
                inPage /= axes[^1].Length;
            bool fits = inPage == 1 && axes.TrueForAll(axis => axis.Length > 0)
                && (Count(axes) == pages.Count || json["truncated"]?.GetValueKind() == JsonValueKind.True);
            if (!fits && Count(axes) > 1)
                warn("The shape in the description does not match the number of pages, so all of them are taken for slices of one image.");
            foreach (string stale in (string[])["shape", "axes", "truncated"])
                json.Remove(stale);
            return (fits ? Arrange([.. axes], pages) : FromPages(pages)) with
            {
                Description = json.Count > 0 ? TiffField.Of(Tag.ImageDescription, json.ToJsonString()) : null,
            };
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            return null; // The description is not tifffile's.
        }
    }

    private TiffStack Arrange(PageAxis[] axes, List<long> pages)
    {
        string path = file.Path;
        double count = Count(axes);
        if (count == pages.Count)
            return new TiffStack(axes, index => new PageAddress(path, pages[index]));

        // The one directory of a compressed MetaMorph stack lists the strips of all planes. The last is checked now, for a cut file.
        var page = new TiffPage(new TiffDirectory(file, pages[0]));
        if (pages.Count == 1 && count == page.ListedPages && page.Compression != Compression.None)
        {
            _ = new TiffPage(page.Directory, earlier: page.ListedPages - 1);
            return new TiffStack(axes, index => new PageAddress(path, pages[0], Earlier: index));
        }

        // ImageJ writes a stack of more than 4 GB with one directory, and the other pages' data straight after the first.
        if (pages.Count > 1 || count > int.MaxValue || page.GetContiguousBytes() is not long bytes)
            throw file.Damaged(FormattableString.Invariant($"its description promises {count:0} pages, but it holds {pages.Count}"));
        file.Require(page.GetOffset(0), count * bytes);
        return new TiffStack(axes, index => new PageAddress(path, pages[0], index * bytes));
    }

    private static double Count(IEnumerable<PageAxis> axes) => axes.Aggregate(1.0, (count, axis) => count * axis.Length);
}
