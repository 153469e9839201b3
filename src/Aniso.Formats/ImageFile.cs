using Aniso.Formats.Messages;
using Aniso.Formats.Output;
using Aniso.Formats.Raw;
using Aniso.Formats.Space;

namespace Aniso.Formats;

/// <summary>
/// Reads and writes image files. The name's ending chooses the format; a file with an unknown ending is read by its contents.
/// </summary>
public static class ImageFile
{
    /// <summary>The usual ending of each format that is written, such as ".nii.gz". Most formats have others too.</summary>
    public static IReadOnlyList<string> OutputExtensions { get; } =
        [".nii.gz", ".nrrd", ".mha", ".mrc", ".tif", ".png", ".jpg", ".vtk", ".npy", ".zarr", ".h5"];

    /// <summary>
    /// Reads a whole image into memory, as single-precision values. Warnings, such as a missing slice, go only to
    /// <see cref="ReadOptions.Notice"/>.
    /// </summary>
    /// <inheritdoc cref="Open"/>
    public static Image Read(string path, ReadOptions? options = null, CancellationToken cancellationToken = default)
    {
        using ImageReader reader = Open(path, options, cancellationToken);
        return Image.From(reader, cancellationToken);
    }

    /// <summary>Writes an image. The file appears whole or not at all.</summary>
    /// <param name="path">The file to create or replace.</param>
    /// <param name="image">The image.</param>
    /// <param name="options">The sample type, and threads.</param>
    /// <param name="cancellationToken">Stops the writing; an older file of that name is then intact.</param>
    /// <returns>Warnings about what the format could not keep.</returns>
    /// <exception cref="ImageFormatException">The format is unknown, or would lose values.</exception>
    /// <exception cref="OutputConflictException">What has that name is protected: see <see cref="WriteOptions.Force"/>.</exception>
    /// <exception cref="IOException">The file cannot be written, or the disk has too little room for it.</exception>
    public static IReadOnlyList<string> Write(
        string path, ImageSource image, WriteOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(image);
        using var transaction = new OutputTransaction();

        // Writing an image back under the name that it was opened by can only be meant.
        if (image is ImageReader reader && !RealPath.Comparer.Equals(RealPath.Of(reader.Path), RealPath.Of(path)))
            transaction.Protect(reader.Path);
        ImageWriter writer = transaction.AddImage(path, image.Info, options);
        writer.CopyFrom(image, progress: null, cancellationToken);
        transaction.Commit(cancellationToken);
        return writer.Warnings;
    }

    /// <summary>Opens an image and reads its header.</summary>
    /// <param name="path">A file, or the folder of a DICOM series, of numbered slices or of a Zarr array.</param>
    /// <param name="options">Axes or series, where the file leaves them open.</param>
    /// <param name="cancellationToken">Stops the reading, also where a later read has to unpack the image into a working file.</param>
    /// <exception cref="OptionException">The axes or the series do not fit the file.</exception>
    /// <exception cref="ImageFormatException">The file is damaged, or of a kind that cannot be read.</exception>
    /// <exception cref="IOException">The file is missing, or the system cannot read it.</exception>
    /// <exception cref="UnauthorizedAccessException">The file may not be read.</exception>
    public static ImageReader Open(string path, ReadOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        cancellationToken.ThrowIfCancellationRequested();
        options = (options ?? new ReadOptions()) with { CancellationToken = cancellationToken };
        path = Path.TrimEndingDirectorySeparator(path);
        var warnings = new WarningList(options.Notice);
        ImageFormat format = HeaderlessFormat.IsAskedFor(options) ? new HeaderlessFormat() : KnownFormats.ToRead(path, warnings.Add);
        FormatReader reader = format.Open(path, options, warnings.Add);
        try
        {
            if (options.Axes is { } axes && !reader.UsedAxes && !axes.Equals(reader.Info.Axes, StringComparison.OrdinalIgnoreCase))
            {
                throw new OptionException(
                    nameof(options.Axes), $"does not apply to {path}, whose header gives its axes as {reader.Info.Axes}");
            }

            if (options.Series is not null && !reader.UsedSeries)
                throw new OptionException(nameof(options.Series), $"does not apply to {path}, which holds one image");
            Placement.WarnOfSliceSpacing(reader.Info, warnings.Add);
            return new ImageReader(reader, Path.GetFullPath(path), format.Name, warnings);
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    /// <summary>
    /// An image's file, and the others that it names or is read with: detached data, the other half of .hdr and .img, .bval and .bvec,
    /// the rest of an OME-TIFF set. A file that cannot be read as an image gives only itself.
    /// </summary>
    /// <param name="path">An image as <see cref="Open"/> takes it.</param>
    public static IReadOnlyList<string> ListFiles(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return ProtectedInputs.ListFiles(Path.TrimEndingDirectorySeparator(path));
    }

    /// <summary>Checks that an image can be written, and returns a writer for its rows.</summary>
    /// <param name="path">The file to create or replace.</param>
    /// <param name="info">The image that will be written.</param>
    /// <param name="options">The sample type, and threads.</param>
    /// <exception cref="ImageFormatException">The format is unknown, or would lose values.</exception>
    /// <exception cref="OutputConflictException">What has that name is protected: see <see cref="WriteOptions.Force"/>.</exception>
    /// <exception cref="IOException">The file cannot be written, or the disk has too little room for it.</exception>
    public static ImageWriter Create(string path, ImageInfo info, WriteOptions? options = null) =>
        new OutputTransaction().AddImage(path, info, options, alone: true);

    /// <summary>The ending for a format that is written: ".nii.gz" for "nifti", ".dcm" for "dicom", ".nii" for "nii".</summary>
    /// <param name="format">Its name or one of its endings, as for <see cref="WriteOptions.Format"/>.</param>
    /// <exception cref="OptionException">No such format is written.</exception>
    public static string GetOutputExtension(string format)
    {
        ArgumentNullException.ThrowIfNull(format);
        return KnownFormats.EndingOf(format);
    }

    /// <summary>
    /// The ending of a name that chooses its format, such as ".nii.gz", as it is spelled there; null if no format has it.
    /// </summary>
    /// <param name="path">The name of a file or folder.</param>
    public static string? GetExtension(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        path = Path.TrimEndingDirectorySeparator(path);
        return KnownFormats.ByName(path) is (_, int length) ? path[^length..] : null;
    }
}
