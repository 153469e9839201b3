using Aniso.Formats.Codecs;

namespace Aniso.Formats;

/// <summary>Finds the format for a name or a file.</summary>
internal static class KnownFormats
{
    // Formats with weak signatures, and those that accept most folders, come last.
    private static readonly ImageFormat[] All =
    [
        new Png.PngFormat(),
        new Jpeg.JpegFormat(),
        new Bmp.BmpFormat(),

        new Nrrd.NrrdFormat(),
        new Nifti.NiftiFormat(),
        new Npy.NpyFormat(),
        new Vtk.VtkFormat(),

        new Hdf5.Hdf5Format(),
        new Zarr.ZarrFormat(),
        new Dicom.DicomFormat(),

        new Tiff.TiffFormat(),
        new Slices.SliceFolderFormat(),

        new MetaImage.MetaImageFormat(),
        new Mrc.MrcFormat(),
    ];

    /// <summary>The format with the longest matching ending, and that ending's length.</summary>
    public static (ImageFormat Format, int Length)? ByName(string path)
    {
        (ImageFormat Format, int Length)? best = null;
        foreach (ImageFormat format in All)
        {
            foreach (string extension in format.Extensions)
            {
                if (path.EndsWith(extension, StringComparison.OrdinalIgnoreCase) && extension.Length > (best?.Length ?? 0))
                    best = (format, extension.Length);
            }
        }

        return best;
    }

    public static ImageFormat? OfFolder(string path) => Array.Find(All, format => format.RecognisesFolder(path));

    /// <summary>Whether a reader would follow links to other folders from this one, which only that of Zarr stores does.</summary>
    public static bool FollowsFolderLinksIn(string folder) => Zarr.ZarrNode.Exists(folder);

    public static ImageFormat ToRead(string path, Action<string> warn)
    {
        if (Directory.Exists(path))
        {
            return OfFolder(path)
                ?? throw new ImageFormatException(path, "This folder holds no DICOM series, numbered slices or Zarr array.");
        }

        if (!File.Exists(path))
            throw new FileNotFoundException($"{path}: No such file.", path);
        byte[] head = new byte[2048];
        using (FileStream file = File.OpenRead(path))
            head = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        if (head.Length == 0)
            throw new ImageFormatException(path, "The file is empty.");

        ImageFormat? named = ByName(path)?.Format;
        if (named is not null && named.Recognises(head))
            return named;
        ImageFormat? found = Array.Find(All, format => format.Recognises(head));

        // Pictures that were downloaded or renamed often have each other's ending, and their signatures leave no doubt.
        if (named is Pictures.PictureFormat && found is Pictures.PictureFormat)
        {
            warn($"It is named as {named.Name} but holds {found.Name}, and is read as that.");
            return found;
        }

        if (named is not null && found is not null)
        {
            throw new ImageFormatException(
                path, $"It is named as {named.Name} but holds {found.Name}. Give it the ending {found.Extensions[0]}.");
        }

        if ((named ?? found) is null && GetUnpacker(head) is { } unpacker)
            throw new ImageFormatException(path, $"It is compressed as a whole, and Aniso cannot read it so. Unpack it with {unpacker}.");
        return named ?? found ?? throw new ImageFormatException(
            path, $"This is no format that Aniso reads: {string.Join(", ", All.Select(f => f.Name))}. {Raw.HeaderlessFormat.Advice}");
    }

    /// <inheritdoc cref="ImageFile.GetOutputExtension"/>
    public static string EndingOf(string format)
    {
        // DICOM is not among the usual endings, since it takes no image but one that came from DICOM.
        string[] usual = [.. ImageFile.OutputExtensions, ".dcm"], names = Array.ConvertAll(usual, ending => ToWrite(ending).Name);
        if (Array.FindIndex(names, name => name.Equals(format, StringComparison.OrdinalIgnoreCase)) is >= 0 and int index)
            return usual[index];
        string ending = "." + format.TrimStart('.').Replace('-', '.').ToLowerInvariant();
        return ByName(ending) is (ImageFormat found, int length) && ending[..^length] is "" or ".ome" && names.Contains(found.Name)
            ? ending
            : throw new OptionException(nameof(WriteOptions.Format),
                $"must be one of {string.Join(", ", names).ToLowerInvariant()}, or an ending such as nii.gz or ome.tif");
    }

    /// <summary>A name whose ending says how to write it.</summary>
    public static string WithEnding(string path, string? format)
    {
        if (format is null)
            return path;
        string ending = EndingOf(format);
        return ByName(path)?.Format is not { } named ? path + ending
            : named == ToWrite(ending) ? path
            : throw new OptionException(
                nameof(WriteOptions.Format), $"asks for {ToWrite(ending).Name}, but {path} is named as {named.Name}");
    }

    public static ImageFormat ToWrite(string path) => ByName(path)?.Format ?? throw new ImageFormatException(
        path, $"The name does not say which format to write. End it in one of {string.Join(", ", ImageFile.OutputExtensions)}.");

    private static string? GetUnpacker(ReadOnlySpan<byte> head) =>
        Inflater.IsGzip(head) ? "gunzip" : Bzip2.HasSignature(head) ? "bunzip2" : XzStream.HasSignature(head) ? "unxz" : null;
}
