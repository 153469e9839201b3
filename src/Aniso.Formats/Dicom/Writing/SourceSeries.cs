using Aniso.Formats.Headers;

namespace Aniso.Formats.Dicom;

/// <summary>
/// The files that an image was read from. A derived series has one for each, whose header it reads again when it is written.
/// </summary>
internal sealed class SourceSeries(ImageInfo original, SliceStack stack) : KeptHeader(original)
{
    public override string Format => DicomFormat.FormatName;

    public bool IsOneFile => stack.Slices.TrueForAll(slice => slice.TrueForAll(frame => frame.File == stack.Slices[0][0].File));

    /// <summary>The mark is in stored numbers, so it does not outlive a table.</summary>
    public bool KeepsPaddingOf(ImageInfo info) => info.Padding == Original.Padding && stack.Slices[0][0].File.Layout.Table is null;

    /// <summary>For each file, its frames with their places among the image's planes.</summary>
    public List<IGrouping<DicomFile, (int Plane, Frame Frame)>> GetFiles() =>
    [
        .. Enumerable.Range(0, Original.TimePoints).SelectMany(time => stack.Slices.Select(slice => slice[time]))
            .Index().GroupBy(entry => entry.Item.File),
    ];

    /// <summary>Refuses an image that these files' headers would not describe.</summary>
    public void Check(string path, ImageInfo info, Action<string> warn)
    {
        const string Otherwise = "Use a format such as .nii.gz or .nrrd.";
        if (!HasGridOf(info) || !HasMeaningOf(info))
            throw new ImageFormatException(path, $"A derived DICOM series must have the size and the channels of its source. {Otherwise}");
        List<IGrouping<DicomFile, (int Plane, Frame Frame)>> files = GetFiles();
        foreach (IGrouping<DicomFile, (int Plane, Frame Frame)> frames in files)
        {
            (DicomFile file, int pictures) = (frames.Key, frames.DistinctBy(entry => entry.Frame.Index).Count());
            string? problem = !File.Exists(file.Path) ? "is no longer there"
                : file.Modality == "SEG" || file.Layout.Bits == 1 ? "is a segmentation or has one bit for each pixel"
                : pictures < file.PictureCount && !file.IsEnhanced ? "holds other images too, and cannot be divided"
                : pictures * new DerivedPixels(file.Layout).PictureBytes >= uint.MaxValue - 1 ? "takes over 4 GB uncompressed"
                : null;
            if (problem is not null)
                throw new ImageFormatException(path, $"No DICOM series can be derived from {file.Path}, which {problem}. {Otherwise}");
        }

        if (info.Geometry != Original.Geometry)
            warn("A derived DICOM series keeps the geometry of its source, and not the one that was given.");
        if (files.Exists(frames => new DerivedPixels(frames.Key.Layout).IsNarrowed))
            warn("The palette's colours have 16 bits. They are written as RGB of 8 bits, which is what DICOM viewers take.");
    }
}
