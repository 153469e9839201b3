using Aniso.Formats.Messages;
using Aniso.Formats.Output;

namespace Aniso.Formats.Tiff;

/// <summary>TIFF and BigTIFF: plain pages, ImageJ hyperstacks and OME-TIFF.</summary>
/// <param name="chosen">How files are compressed; null keeps compressed what was.</param>
internal sealed class TiffFormat(FileCompression? chosen = null) : ImageFormat
{
    public const string FormatName = "TIFF";

    public override string Name => FormatName;

    public override string[] Extensions => [".tif", ".tiff", ".btf", ".tf8", ".ome.tif", ".ome.tiff", ".ome.btf", ".ome.tf8"];

    public override bool Recognises(ReadOnlySpan<byte> head) => TiffFile.HasSignature(head);

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn)
    {
        var file = new TiffFile(path);
        try
        {
            return new TiffReader(file, options, warn);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public override IEnumerable<string> ListFiles(string path)
    {
        using var file = new TiffFile(path);
        return new OmeSet(file).ListOthers();
    }

    public override string? DescribeOtherContents(string path)
    {
        try
        {
            return ListFiles(path).FirstOrDefault() is { } other ? $"belongs to an OME-TIFF set, with {Path.GetFileName(other)}" : null;
        }
        catch (Exception error) when (error is ImageFormatException or IOException or UnauthorizedAccessException)
        {
            // A file that cannot be read is not known to be part of a set, so it may be replaced.
            return null;
        }
    }

    public override bool HoldsScaleOf(string path, ImageInfo info) => new TiffLayout(path, info).HoldsScale;

    public override ImageFormat WithCompression(FileCompression compression) => new TiffFormat(compression);

    public override Kept GetKept(string path, ImageInfo info) => new TiffLayout(path, info).GetKept();

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn)
    {
        var layout = new TiffLayout(path, info);
        if ((double)layout.ChannelPages * info.Depth * info.TimePoints > int.MaxValue)
            throw new ImageFormatException(path, $"TIFF is written with up to {int.MaxValue} pages. Use .nrrd or .zarr.");
        if (GetCompression(info) != Compression.None && CompressedTiffWriter.GetRowBytes(info) > 1 << 29)
            throw new ImageFormatException(path, $"Rows of over 512 MB are not compressed. Choose {Mention.Compression("none")}.");
        layout.Warn(warn);
    }

    public override bool StoresUncompressed(string path, ImageInfo info) => GetCompression(info) == Compression.None;

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options) =>
        GetCompression(info) is not Compression.None and var compression
            ? new CompressedTiffWriter(output, info, compression, options.Threads)
            : new TiffWriter(output, info);

    // The source's tags are copied a few times on their way into the first directory, and its XML is parsed.
    public override long GetWriterBytes(string path, ImageInfo info, WriteOptions options) =>
        4 * TiffWriter.BatchBytes + 1024L * info.Channels + 8 * ((info.Metadata as TiffMetadata)?.Bytes ?? 0)
        + 8L * info.IccProfile.Length + (info.ChannelLabels is null ? 0 : 128L * info.Channels * info.Depth * info.TimePoints)
        + (StoresUncompressed(path, info) ? 0 : CompressedTiffWriter.EstimateBytes(info, options.Threads));

    // Whatever the source's compression was, Deflate loses nothing and is the one that most programs read.
    private Compression GetCompression(ImageInfo info) => chosen switch
    {
        null => info.Metadata is TiffMetadata { IsCompressed: true } ? Compression.Deflate : Compression.None,
        FileCompression.Deflate => Compression.Deflate,
        FileCompression.Lzw => Compression.Lzw,
        FileCompression.Zstd => Compression.Zstd,
        _ => Compression.None,
    };
}
