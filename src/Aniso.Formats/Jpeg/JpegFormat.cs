using Aniso.Formats.Output;
using Aniso.Formats.Pictures;

namespace Aniso.Formats.Jpeg;

/// <summary>JPEG (ITU-T T.81) in its JFIF, EXIF and Adobe forms.</summary>
internal sealed class JpegFormat : PictureFormat
{
    public const string FormatName = "JPEG";

    // The format allows 65535, but libjpeg, which most programs use, does not.
    private const int MaxSide = 65500;

    public override string Name => FormatName;

    public override string[] Extensions => [".jpg", ".jpeg", ".jpe", ".jfif"];

    public override bool Recognises(ReadOnlySpan<byte> head) => head is [0xFF, JpegMarker.StartOfImage, 0xFF, ..];

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn)
    {
        byte[] bytes = ReadFile(path);
        if (!Recognises(bytes))
            throw new ImageFormatException(path, "It is named as JPEG but does not begin like one. Check what kind of file it is.");
        var jpeg = new JpegStructure(path, bytes);
        if (jpeg.LacksScans)
            warn("This progressive JPEG lacks its last scans, so fine detail is missing.");

        bool colour = jpeg.Components > 1;
        List<PictureField> fields = JpegFields.Collect(jpeg, out int orientation);
        byte[] profile = JpegFields.JoinProfile(fields, warn);
        var info = new ImageInfo(jpeg.Width, jpeg.Height, Channels: colour ? 3 : 1)
        {
            SampleType = SampleType.UInt8,
            ChannelKind = colour ? ChannelKind.Rgb : ChannelKind.Intensity,
            IccProfile = profile,
            Metadata = new PictureMetadata(FormatName, colour, fields, profile),
        };
        return new PictureReader(path, info, orientation, bytes.Length + jpeg.DecoderBytes, () => JpegPixels.Decode(jpeg));
    }

    public override SampleType[] GetWritableTypes(ImageInfo info) => [SampleType.UInt8];

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options) =>
        new JpegWriter(output.CreateFile(output.Path), info, options);

    public override long GetWriterBytes(string path, ImageInfo info, WriteOptions options) =>
        BandWriter.EstimateBytes(info, JpegWriter.BlockSide, options);

    protected override void CheckPicture(string path, ImageInfo info, Action<string> warn)
    {
        if (info.HasAlpha)
            throw new ImageFormatException(path, "JPEG cannot hold the image's alpha channel. Use .png or .tif.");
        if (info.Channels is not (1 or 3))
            throw new ImageFormatException(path, $"JPEG holds 1 or 3 channels, and this image has {info.Channels}. Use .tif or .nrrd.");
        if (info.Width > MaxSide || info.Height > MaxSide)
            throw new ImageFormatException(path, $"JPEG holds up to {MaxSide} pixels along each side. Use .png or .tif.");
        warn($"JPEG is lossy: at quality {JpegPixels.Quality} values change by a few levels; .png and .tif keep them exactly.");
    }
}
