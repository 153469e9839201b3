using Aniso.Cli.Parsing;
using Aniso.Cli.Running;
using Aniso.Formats;

namespace Aniso.Cli.Viewer;

/// <summary>The file that the offered command writes: its name, its options, and how it holds values.</summary>
internal sealed class ResultFile
{
    private readonly string stem, ending;
    private readonly bool isFormatGiven;

    public ResultFile(Call call, ImageInfo image, string inputFormat)
    {
        InputName = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(call.Path(Shared.In))));
        Options = new WriteOptions
        {
            Format = call.Get(Shared.Format),
            SampleType = call.Get(Shared.Type),
            Compression = call.Get(Shared.Compression),
            Dataset = call.Get(Shared.Dataset),
        };
        string own = ImageFile.GetExtension(InputName) ?? "";
        (stem, isFormatGiven) = ($"{InputName[..^own.Length]}_filtered", Options.Format is not null);
        ending = Options.Format is { } format ? ImageFile.GetOutputExtension(format) : ChooseEnding(own, inputFormat);
        try
        {
            Stored = Try(image);
        }
        catch (ImageFormatException) when (!isFormatGiven)
        {
            // NRRD holds every image, whatever --axes or --raw-shape made of the file.
            ending = ".nrrd";
            Stored = Try(image);
        }
    }

    public string InputName { get; }

    public WriteOptions Options { get; }

    /// <summary>Has the sample type and the scale to which the file rounds.</summary>
    public ImageInfo Stored { get; }

    /// <param name="lossless">Whether a JPEG gives way to a PNG, which alone holds the pixels that the page shows.</param>
    public string GetName(bool lossless) =>
        stem + (lossless && !isFormatGiven && ending.ToLowerInvariant() is ".jpg" or ".jpeg" or ".jpe" or ".jfif" ? ".png" : ending);

    /// <summary>The input's format, or the nearest that can be written as one file.</summary>
    private static string ChooseEnding(string own, string format) => own.ToLowerInvariant() switch
    {
        "" when format == "TIFF" => ".tif",
        "" or ".nhdr" => ".nrrd",
        ".mhd" => ".mha",
        ".hdr" or ".img" or ".hdr.gz" or ".img.gz" => ".nii",
        ".dcm" or ".dicom" or ".ima" => ".nii.gz",
        ".bmp" => ".png",
        ".npz" => ".npy",
        ".zip" or ".ozx" => ".zarr",
        _ => own,
    };

    /// <summary>Only a writer knows what its format does with an image. This one is given no pixels, and leaves no file.</summary>
    private ImageInfo Try(ImageInfo image)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("aniso-view-");
        try
        {
            using ImageWriter writer = ImageFile.Create(Path.Join(folder.FullName, GetName(lossless: true)), image, Options);
            return writer.Info;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
