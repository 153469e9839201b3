using Aniso.Formats.Messages;
using Aniso.Formats.Output;

namespace Aniso.Formats.Tiff;

/// <summary>TIFF and BigTIFF: plain pages, ImageJ hyperstacks and OME-TIFF.</summary>
internal sealed class TiffFormat : ImageFormat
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
        return OmeReader.ListSet(file);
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

    public override Kept GetKept(string path, ImageInfo info) => new TiffLayout(path, info).GetKept();

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn)
    {
        var layout = new TiffLayout(path, info);
        if ((double)layout.ChannelPages * info.Depth * info.TimePoints > int.MaxValue)
            throw new ImageFormatException(path, $"TIFF is written with up to {int.MaxValue} pages. Use .nrrd or .zarr.");
        layout.Warn(warn);
    }

    public override bool StoresUncompressed(string path, ImageInfo info) => true;

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options) => new TiffWriter(output, info);

    // The source's tags are copied a few times on their way into the first directory, and its XML is parsed.
    public override long GetWriterBytes(string path, ImageInfo info, WriteOptions options) =>
        4 * TiffWriter.BatchBytes + 1024L * info.Channels + 8 * ((info.Metadata as TiffMetadata)?.Bytes ?? 0);
}
