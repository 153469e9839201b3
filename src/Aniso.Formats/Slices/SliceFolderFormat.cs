using Aniso.Formats.Messages;
using Aniso.Formats.Output;
using Aniso.Formats.Tiff;

namespace Aniso.Formats.Slices;

/// <summary>A folder of numbered TIFF, PNG, JPEG or BMP files, read as one volume.</summary>
internal sealed class SliceFolderFormat : ImageFormat
{
    public override string Name => "numbered slices";

    public override string[] Extensions => [];

    public override bool Recognises(ReadOnlySpan<byte> head) => false;

    public override bool RecognisesFolder(string path) => ListPictures(path).Any(name => name.Any(char.IsAsciiDigit));

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn)
    {
        List<NumberedFiles> series = NumberedFiles.Group(ListPictures(path));
        int total = series.Sum(files => files.Names.Count);

        // A single file beside a numbered series is taken for an overview, and is left out.
        if (series.Exists(files => files.Names.Count > 1))
            series.RemoveAll(files => files.Names.Count == 1);
        string[] labels = [.. series.Select(files => files.ToString())];
        NumberedFiles chosen = series[series.Count == 1 ? 0 : SeriesList.Pick(path, "series", labels, options.Series)];

        // The files of an OME-TIFF set say themselves how they belong together, and what series they hold.
        string firstPath = Path.Join(path, chosen.Names[0]);
        var firstOptions = new ReadOptions { Series = series.Count == 1 ? options.Series : null };
        FormatReader first = KnownFormats.ToRead(firstPath, warn).Open(firstPath, firstOptions, warn);
        if (first is TiffReader { SpansFiles: true })
            return first;
        first.Dispose();

        SeriesList.Pick(path, "series", labels, options.Series); // refuses a number that nothing has used
        if (options.Series is null && total > chosen.Names.Count)
            warn($"The slices are {chosen}; the folder's other pictures ({total - chosen.Names.Count}) are not read.");
        return new SliceFolderReader(path, chosen, first.Info, options, warn);
    }

    // A picture joins a series if its name differs from a slice's in numbers alone.
    public override bool WouldRead(string folder, string file)
    {
        string name = Path.GetFileName(file);
        return Path.GetDirectoryName(file) == folder
            && NumberedFiles.Group(ListPictures(folder).Append(name)).Exists(files => files.Names.Count > 1 && files.Names.Contains(name));
    }

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn) => throw CannotWrite(path);

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options) => throw CannotWrite(output.Path);

    private static ImageFormatException CannotWrite(string path) => new(path, "Folders of slices are only read. Write a .tif stack.");

    /// <summary>Names that begin with a dot are left out: macOS puts such a companion beside every file.</summary>
    private static IEnumerable<string> ListPictures(string path) => Directory.EnumerateFiles(path).Select(file => Path.GetFileName(file))
        .Where(name => !name.StartsWith('.') && KnownFormats.ByName(name)?.Format is TiffFormat or Pictures.PictureFormat);
}
