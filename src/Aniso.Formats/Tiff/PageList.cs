namespace Aniso.Formats.Tiff;

/// <summary>The pages of one file. All are checked when it is opened, so that a cut file is refused before any work.</summary>
internal sealed class PageList
{
    public PageList(TiffFile file)
    {
        Dictionary<PageShape, List<long>> byShape = [];
        foreach (TiffDirectory directory in file.GetDirectories())
        {
            All.Add(directory.Offset);
            if (directory.IsAuxiliary)
                directory.RequireValues();
            else
                Add(directory);
        }

        if (Series.Count == 0 && All.Count > 0 && new TiffDirectory(file, All[0]).CountOf(Tag.SubDirectories) > 0)
            throw file.Unsupported("a thumbnail with the image in a subdirectory, as a camera's raw file has");

        // Some writers mark every page as reduced.
        if (Series.Count == 0)
            All.ForEach(offset => Add(new TiffDirectory(file, offset)));

        void Add(TiffDirectory directory)
        {
            var page = new TiffPage(directory);
            ReaderBytes = Math.Max(ReaderBytes, PageReader.EstimateBytes(page));
            if (!byShape.TryGetValue(page.Shape, out List<long>? pages))
                Series.Add((page.Shape, byShape[page.Shape] = pages = []));
            pages.Add(directory.Offset);
        }
    }

    /// <summary>The offset of every directory, thumbnails included.</summary>
    public List<long> All { get; } = [];

    /// <summary>The pages of full resolution, sorted into sets of one shape.</summary>
    public List<(PageShape Shape, List<long> Pages)> Series { get; } = [];

    /// <summary>The most that the reader of any of the pages holds.</summary>
    public long ReaderBytes { get; private set; }
}
