using Aniso.Formats.Output;

namespace Aniso.Formats.Dicom;

/// <summary>Reads DICOM files and folders of them. Writing would need clinical fields that only the scanner can give.</summary>
internal sealed class DicomFormat : ImageFormat
{
    public override string Name => "DICOM";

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

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn) => throw NotWritable(path);

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options) => throw NotWritable(output.Path);

    private static List<Frame> ReadFile(string path, Action<string> warn)
    {
        var file = DicomFile.Read(path, previous: null);
        if (file.IsDirectory)
            return DicomFolder.ReadFrames(Path.GetDirectoryName(Path.GetFullPath(path))!, warn);
        return file.Frames.Count > 0 ? file.Frames : throw new ImageFormatException(
            path, "It has no pixel data: it is cut short, or is a report, plan or other DICOM object that is no image.");
    }

    private static ImageFormatException NotWritable(string path) =>
        new(path, "Aniso reads DICOM but does not write it. Use .nii.gz, .nrrd or .mha, which keep the spacing, origin and orientation.");
}
