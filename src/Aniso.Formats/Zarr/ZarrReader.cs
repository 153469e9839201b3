using Aniso.Formats.Chunks;
using Aniso.Formats.Messages;
using Aniso.Formats.Samples;
using Aniso.Formats.Space;

namespace Aniso.Formats.Zarr;

/// <summary>One array of a store, as an image.</summary>
internal sealed class ZarrReader : FormatReader
{
    private readonly ChunkGrid grid;

    public ZarrReader(string path, ZarrImage image, ReadOptions options, Action<string> warn)
    {
        var array = new ZarrArray(image.Array);
        string axes = ZarrAxes.Resolve(path, image, array.Shape, options, warn);
        ImageInfo info = ZarrAxes.SizeOf(axes, array.Shape);
        UsedSeries = image.WasChosen;
        CheckSize(path, array, info);
        if (!StoreContents.HasChunks(array))
            warn("No chunk is stored, so every sample is the fill value. If that is not meant, the store was not written or copied whole.");
        if (image.Array.Attributes.Get("scale_factor").Number() is not (null or 1)
            || image.Array.Attributes.Get("add_offset").Number() is not (null or 0))
        {
            warn("Values are read as stored: scale_factor and add_offset are not applied, and are kept only in Zarr.");
        }

        info = info with { SampleType = array.Type, Geometry = OmeGeometry.Read(image, axes, warn) };
        info = info with { ChannelKind = image.Group is null ? AxisOrder.GuessKind(info) : ChannelKind.Intensity };
        info = info with { IsLabelMap = !image.Attributes.Get("ome").Or(image.Attributes).Get("image-label").IsAbsent() };
        info = info with { ChannelLabels = OmeChannels.Read(image.Attributes) };
        info = AnisoAttribute.Apply(image.Attributes.Get(AnisoAttribute.Name), info);
        Info = info with { Metadata = new ZarrMetadata(image, info, axes) };
        grid = new ChunkGrid(new ChunkDecoder(path, array), axes, options);
    }

    public override ImageInfo Info { get; }

    public override bool UsedAxes => true;

    public override bool UsedSeries { get; }

    public override long BufferBytes => grid.BufferBytes;

    public override void Read(Rows rows, Span<byte> samples) => grid.Read(rows, samples);

    public override void Dispose() => grid.Dispose();

    // Chunks may be absent, so no file size bounds the shape. A vast one has to be backed by some of its chunks.
    private static void CheckSize(string path, ZarrArray array, ImageInfo info)
    {
        double bytes = ZarrArray.Product(array.Shape) * array.Type.Size();
        double files = ZarrArray.Product(array.Shape.Select((length, axis) => (length - 1) / array.FileShape[axis] + 1));
        string claim = $"The metadata claims {string.Join('×', array.Shape)} samples";
        if (!ChunkGrid.RowFits(info.Width, info.Channels) || bytes > 1e18)
        {
            throw new ImageFormatException(
                path, $"{claim}, which is too large for an image. It is damaged, or its axes need {Mention.Axes()}.");
        }

        int expected = (int)Math.Clamp(files / 1000, 2, 10_000);
        if (bytes >= 1e12 && !array.Store.ListFiles(array.Folder, array.Shape.Length).Skip(expected - 1).Any())
            throw new InvalidDataException($"{claim}, but the store holds next to none of them. It is damaged: copy it again.");
    }
}
