using Aniso.Formats.Chunks;
using Aniso.Formats.Codecs;
using Aniso.Formats.Messages;
using Aniso.Formats.Output;

namespace Aniso.Formats.Zarr;

/// <summary>Reads Zarr 2 and 3 in folders or zip archives, plain or OME-Zarr, and writes OME-Zarr 0.4.</summary>
internal sealed class ZarrFormat : ImageFormat
{
    public override string Name => "Zarr";

    public override string[] Extensions => [".zarr", ".ome.zarr", ".zip", ".ozx"];

    public override bool WritesFolder => true;

    public override bool Recognises(ReadOnlySpan<byte> head) => ZipDirectory.GetFirstName(head) is var name
        && (name.Contains("zarr", StringComparison.Ordinal) || name is ".zgroup" or ".zattrs")
        && !name.EndsWith(".npy", StringComparison.Ordinal);

    public override bool RecognisesFolder(string path) => ZarrNode.Exists(path);

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn)
    {
        try
        {
            ZipStore? zip = Directory.Exists(path) ? null : new ZipStore(path);
            return new ZarrReader(path, ZarrImage.Find(path, options.Series, zip), options, warn);
        }
        catch (InvalidDataException error)
        {
            throw new ImageFormatException(path, error.Message, error);
        }
    }

    public override IEnumerable<string> ListFiles(string path) => StoreContents.ListParentMetadata(path);

    public override bool WouldRead(string folder, string file) => StoreContents.IsStoreName(file);

    public override string? DescribeOtherContents(string path) =>
        StoreContents.FindStranger(path) is { } stranger ? $"holds more than one image: {stranger} would be deleted with it" : null;

    public override Kept GetKept(string path, ImageInfo info) =>
        Kept.Space | Kept.Time | Kept.Alpha | Kept.ChannelLabels | Kept.ValueUnit | Kept.Gradients;

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn)
    {
        if (!path.EndsWith(".zarr", StringComparison.OrdinalIgnoreCase))
            throw new ImageFormatException(path, "Zipped stores are only read. End the name in .zarr.");
        if (!ChunkGrid.RowFits(info.Width, info.Channels))
            throw new ImageFormatException(path, "The rows of this image are too long to be cut into chunks. Use a format such as .nrrd.");
        if (info.Geometry.Directions is { } directions && directions != AxisDirections.Identity)
            warn("OME-Zarr has no field for the orientation. It is kept in an attribute that only Aniso reads.");
    }

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options) =>
        new ZarrWriter(output.CreateFolder(), info, new ChunkPlan(info, options.Threads));

    public override long GetWriterBytes(string path, ImageInfo info, WriteOptions options) => new ChunkPlan(info, options.Threads).Bytes;
}
