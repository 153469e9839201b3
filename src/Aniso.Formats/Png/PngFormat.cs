using Aniso.Formats.Output;
using Aniso.Formats.Pictures;

namespace Aniso.Formats.Png;

/// <summary>Portable Network Graphics.</summary>
internal sealed class PngFormat : PictureFormat
{
    public const string FormatName = "PNG";

    public override string Name => FormatName;

    public override string[] Extensions => [".png"];

    public override bool Recognises(ReadOnlySpan<byte> head) => head.StartsWith(PngChunk.Signature);

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn) =>
        new PngFile(path, ReadFile(path), warn).Open();

    public override SampleType[] GetWritableTypes(ImageInfo info) => [SampleType.UInt8, SampleType.UInt16];

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options) =>
        new PngWriter(output.CreateFile(output.Path), info, options);

    public override long GetWriterBytes(string path, ImageInfo info, WriteOptions options) => BandWriter.EstimateBytes(info, 1, options);

    protected override void CheckPicture(string path, ImageInfo info, Action<string> warn)
    {
        if (info.Channels > 4)
            throw new ImageFormatException(path, $"PNG holds up to 4 channels, and this image has {info.Channels}. Use .tif or .nrrd.");
        if (BandWriter.GetRowBytes(info) > 1 << 28)
            throw new ImageFormatException(path, "PNG is written with rows of up to 256 MB. Use .tif or .nrrd.");
        if (info.Channels % 2 == 0 && !info.HasAlpha)
            warn($"PNG takes the last of {info.Channels} channels for alpha; .tif keeps it as a channel.");
    }
}
