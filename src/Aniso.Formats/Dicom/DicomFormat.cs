using Aniso.Formats.Messages;
using Aniso.Formats.Output;

namespace Aniso.Formats.Dicom;

/// <summary>
/// DICOM files and folders of them. Only a series that is derived from another is written, since it needs that one's headers.
/// </summary>
/// <param name="writesFolder">Whether this is the form that writes a folder, and not a single file.</param>
internal sealed class DicomFormat(bool writesFolder = false) : ImageFormat
{
    public const string FormatName = "DICOM";

    public override string Name => FormatName;

    public override bool HoldsScale => true;

    public override bool WritesFolder => writesFolder;

    public override string[] Extensions => [".dcm", ".dicom", ".ima"];

    public override bool Recognises(ReadOnlySpan<byte> head) => Signature.FindElements(head) >= 0;

    public override bool RecognisesFolder(string path) => DicomFolder.HoldsDicom(path);

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn)
    {
        List<Frame> frames = Directory.Exists(path) ? DicomFolder.ReadFrames(path, warn) : ReadFile(path, warn);
        frames = Series.Pick(path, frames, options.Series, warn);
        return new DicomReader(path, frames, options, warn);
    }

    // A DICOMDIR stands for its folder.
    public override IEnumerable<string> ListFiles(string path) =>
        File.Exists(path) && DicomFile.Read(path, previous: null).IsDirectory ? [Path.GetDirectoryName(Path.GetFullPath(path))!] : [];

    public override ImageFormat ForOutput(string path, ImageInfo info) => info.Metadata is not SourceSeries source
        ? throw new ImageFormatException(path, "DICOM is written only from a DICOM source, as a copy or a filtered one that keeps its " +
            "patient and study. Use .nii.gz, .nrrd or .mha, which keep the spacing, origin and orientation.")
        : new DicomFormat(writesFolder: !source.IsOneFile || KnownFormats.ByName(path)?.Format is not DicomFormat);

    public override string? DescribeOtherContents(string path) =>
        Directory.Exists(path) && !Directory.EnumerateFileSystemEntries(path).All(IsWrittenByAniso)
            ? "holds something other than a DICOM series that Aniso wrote"
            : null;

    public override SampleType[] GetWritableTypes(ImageInfo info) => [((SourceSeries)info.Metadata!).Original.SampleType];

    public override Kept GetKept(string path, ImageInfo info) => Kept.Space | Kept.OpenSliceSpacing | Kept.Time | Kept.Gradients
        | Kept.Padding.If(((SourceSeries)info.Metadata!).KeepsPaddingOf(info));

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn) =>
        ((SourceSeries)info.Metadata!).Check(path, info, warn);

    public override bool StoresUncompressed(string path, ImageInfo info) => true;

    public override long GetWriterBytes(string path, ImageInfo info, WriteOptions options) => DicomWriter.GetBufferBytes(info);

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options) =>
        new DicomWriter(output, info, options, writesFolder);

    private static List<Frame> ReadFile(string path, Action<string> warn)
    {
        var file = DicomFile.Read(path, previous: null);
        if (file.IsDirectory)
            return DicomFolder.ReadFrames(Path.GetDirectoryName(Path.GetFullPath(path))!, warn);
        return file.Frames.Count > 0 ? file.Frames : throw new ImageFormatException(
            path, "It has no pixel data: it is cut short, or is a report, plan or other DICOM object that is no image.");
    }

    private static bool IsWrittenByAniso(string path)
    {
        // A pipe has no length, and opening one would wait for ever.
        if (new FileInfo(path) is not { Exists: true, Length: > 0 } || !Path.GetFileNameWithoutExtension(path).All(char.IsAsciiDigit))
            return false;
        try
        {
            using var input = new DicomInput(path);
            return DicomFile.Start(input).Meta.Text(Tag.ImplementationClassUid) == DerivedHeaders.ImplementationUid;
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return false;
        }
    }
}
