using Aniso.Formats.Codecs;
using Aniso.Formats.Samples;
using Aniso.Formats.Space;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Raw;

/// <summary>Reads a dense array of any axis order, byte order and encoding, as a raw format describes it.</summary>
internal sealed class RawReader : FormatReader
{
    private readonly RawLayout layout;
    private readonly ByteSource source;
    private readonly BoxReader? boxes;
    private readonly RecentRows? recent;
    private readonly bool swaps, usedAxes, usedSeries;
    private readonly int size, rowBytes;
    private byte[] unmapped = [];

    /// <summary>Opens an array that lies at one location, or in equal shares in several, and refuses it if they are too short.</summary>
    public RawReader(
        ImageInfo info, RawLayout layout, DataLocation[] locations, ReadOptions options, Action<string> warn,
        bool usedAxes = false, bool usedSeries = false)
    {
        (Info, this.layout, this.usedAxes, this.usedSeries) = (info, layout, usedAxes, usedSeries);
        size = layout.Type.Size();
        rowBytes = info.Width * layout.SizeOf('c') * size;
        swaps = size > 1 && layout.BigEndian == BitConverter.IsLittleEndian && locations[0].Encoding < DataEncoding.Text;
        source = Open(locations, layout, warn);

        bool encoded = locations[0].Encoding != DataEncoding.Raw, transposed = !layout.HasOrder("tzyx");
        int lanes = layout.HasOrder("yc") && !transposed && (info.Height > 1 || layout.HasOrder("tzc")) ? 1 : layout.SizeOf('c');
        long decoderBytes = locations[0].DecoderBytes;
        bool spooled = encoded && (transposed || lanes > (decoderBytes > 0 ? 1 : ByteSource.Lanes));
        if (spooled)
            source = new SpooledBytes(source, layout.Bytes, options);
        BufferBytes = (encoded ? ByteSource.LaneBytes * (spooled ? 2L : lanes) + decoderBytes : 0)
            + (layout.ChannelMap is null ? 0 : PieceRows * rowBytes);
        if (transposed)
        {
            var arranged = new TransposedBytes(source, layout, options);
            source = arranged;
            BufferBytes += arranged.BufferBytes;
        }
        else if (!layout.HasOrder(AxisOrder.MemoryOrder))
        {
            boxes = new BoxReader(source, layout, forwardOnly: encoded && !spooled && lanes > 1);
            BufferBytes += BoxReader.ScratchBytes;
        }

        if (encoded && !spooled)
        {
            recent = new RecentRows((long)info.TimePoints * info.Depth * info.Height, rowBytes, Fetch, options);
            BufferBytes += recent.BufferBytes;
        }
    }

    public override ImageInfo Info { get; }

    public override bool UsedAxes => usedAxes;

    public override bool UsedSeries => usedSeries;

    public override long BufferBytes { get; }

    private int PieceRows => Math.Clamp(BoxReader.ScratchBytes / rowBytes, 1, Info.Height);

    public override void Read(Rows rows, Span<byte> samples)
    {
        if (layout.ChannelMap is not { } map)
        {
            ReadStored(rows, samples);
        }
        else
        {
            int mappedRow = Info.Width * map.Length * size;
            for (int y = 0; y < rows.Count; y += PieceRows)
            {
                int count = Math.Min(PieceRows, rows.Count - y);
                Span<byte> stored = SampleCopy.Take(ref unmapped, count * rowBytes);
                ReadStored(rows with { Y = rows.Y + y, Count = count }, stored);
                SampleCopy.Channels(stored, layout.SizeOf('c'), samples.Slice(y * mappedRow, count * mappedRow), map, size);
            }
        }

        if (swaps)
            SampleCopy.Swap(samples, samples, size);
    }

    public override void Dispose()
    {
        recent?.Dispose();
        source.Dispose();
    }

    private static ByteSource Open(DataLocation[] locations, RawLayout layout, Action<string> warn)
    {
        long share = layout.Bytes / locations.Length;
        if (locations.Length == 1)
            return locations[0].Open(share, layout.Type, warn);
        for (int i = 0; i < locations.Length; i++)
            locations[i].Open(share, layout.Type, i == 0 ? warn : null).Dispose();
        return new JoinedBytes(locations, share, layout.Type);
    }

    private void ReadStored(Rows rows, Span<byte> samples)
    {
        long row = ((long)rows.Time * Info.Depth + rows.Z) * Info.Height + rows.Y;
        if (recent is null)
            Fetch(row, samples);
        else
            recent.Read(row, samples);
    }

    /// <summary>Takes rows from the file. They are numbered through all slices and time points.</summary>
    private void Fetch(long row, Span<byte> samples)
    {
        if (boxes is null)
        {
            source.Read(row * rowBytes, samples, lane: 0);
            return;
        }

        for (int count; !samples.IsEmpty; samples = samples[(count * rowBytes)..], row += count)
        {
            (long slice, long y) = Math.DivRem(row, Info.Height);
            count = (int)Math.Min(samples.Length / rowBytes, Info.Height - y);
            var rows = new Rows((int)(slice / Info.Depth), (int)(slice % Info.Depth), (int)y, count);
            boxes.Read(rows, slices: 1, timePoints: 1, samples[..(count * rowBytes)]);
        }
    }
}
