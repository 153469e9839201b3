using Aniso.Formats.Common;

namespace Aniso.Formats.Raw;

/// <summary>Reads a dense array of any axis order, byte order and encoding, as a raw format describes it.</summary>
internal sealed class RawReader : FormatReader
{
    private const int SlabBytes = 16 << 20;

    private readonly RawLayout layout;
    private readonly ByteSource source;
    private readonly BoxReader? boxes;
    private readonly bool swaps, transposed, usedAxes, usedSeries;
    private readonly int size, rowBytes;
    private byte[] unmapped = [], slab = [];
    private long slabStart, slabRows;

    /// <summary>Opens an array that lies in one block, or in equal shares in several, and refuses it if they are too short.</summary>
    public RawReader(
        ImageInfo info, RawLayout layout, DataBlock[] blocks, Action<string> warn, bool usedAxes = false, bool usedSeries = false)
    {
        (Info, this.layout, this.usedAxes, this.usedSeries) = (info, layout, usedAxes, usedSeries);
        size = layout.Type.Size();
        rowBytes = info.Width * layout.SizeOf('c') * size;
        swaps = size > 1 && layout.BigEndian == BitConverter.IsLittleEndian && blocks[0].Encoding < DataEncoding.Text;
        transposed = !layout.HasOrder("tzyx");
        source = Open(blocks, layout, warn);

        bool encoded = blocks[0].Encoding != DataEncoding.Raw, inOrder = layout.HasOrder(RawLayout.MemoryOrder);
        int lanes = layout.HasOrder("yc") && !transposed && (info.Height > 1 || layout.HasOrder("tzc")) ? 1 : layout.SizeOf('c');
        bool spooled = encoded && (transposed || lanes > ByteSource.Lanes);
        if (spooled)
            source = new SpooledBytes(source, layout.Bytes);
        if (!inOrder)
            boxes = new BoxReader(source, layout, forwardOnly: encoded && !spooled && lanes > 1);
        BufferBytes = (encoded ? ByteSource.LaneBytes * (spooled ? 2L : lanes) : 0) + (inOrder ? 0 : BoxReader.ScratchBytes)
            + (transposed ? Math.Min(layout.Bytes, Math.Max(SlabBytes, rowBytes)) : 0)
                + (layout.ChannelMap is null ? 0 : PieceRows * rowBytes);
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

    public override void Dispose() => source.Dispose();

    private static ByteSource Open(DataBlock[] blocks, RawLayout layout, Action<string> warn)
    {
        long share = layout.Bytes / blocks.Length;
        if (blocks.Length == 1)
            return blocks[0].Open(share, layout.Type, warn);
        for (int i = 0; i < blocks.Length; i++)
            blocks[i].Open(share, layout.Type, i == 0 ? warn : null).Dispose();
        return new JoinedBytes(blocks, share, layout.Type);
    }

    private void ReadStored(Rows rows, Span<byte> samples)
    {
        long row = ((long)rows.Time * Info.Depth + rows.Z) * Info.Height + rows.Y;
        if (boxes is null)
        {
            source.Read(row * rowBytes, samples, lane: 0);
        }
        else if (!transposed)
        {
            boxes.Read(rows, slices: 1, timePoints: 1, samples);
        }
        else
        {
            for (int y = 0; y < rows.Count; y++, row++)
            {
                if (row < slabStart || row >= slabStart + slabRows)
                    LoadSlab(boxes, rows.Time, rows.Z, rows.Y + y);
                slab.AsSpan((int)(row - slabStart) * rowBytes, rowBytes).CopyTo(samples[(y * rowBytes)..]);
            }
        }
    }

    // One slice of a transposed array is spread over the whole file, so each pass over the file fetches as many rows as fit.
    private void LoadSlab(BoxReader reader, int time, int z, int y)
    {
        int fit = Math.Max(1, SlabBytes / rowBytes), height = Info.Height;
        (y, int count) = Part(y, fit, height);
        (z, int slices) = Part(z, fit / height, Info.Depth);
        (time, int timePoints) = Part(time, fit / height / Info.Depth, Info.TimePoints);
        slabRows = 0;
        reader.Read(new Rows(time, z, y, count), slices, timePoints, SampleCopy.Take(ref slab, timePoints * slices * count * rowBytes));
        (slabStart, slabRows) = (((long)time * Info.Depth + z) * height + y, timePoints * slices * count);

        static (int First, int Count) Part(int index, int fit, int length) =>
            fit <= 1 ? (index, 1) : (index - index % fit, Math.Min(fit, length - (index - index % fit)));
    }
}
