using System.Buffers.Binary;

namespace Aniso.Formats.Jpeg;

/// <summary>A marker segment, and for a scan the coded data that follows it.</summary>
internal readonly record struct JpegSegment(byte Marker, ReadOnlyMemory<byte> Data, ReadOnlyMemory<byte> Coded);

/// <summary>A component of a frame, and how many of its blocks lie across and down in a minimum coded unit.</summary>
internal readonly record struct JpegComponent(int Id, int Across, int Down);

/// <summary>The segments of a JPEG stream. One without its end marker is refused: the decoder would fill in what it lacks.</summary>
internal sealed class JpegStructure
{
    private readonly string path;
    private JpegComponent[] components = [];

    // For each component, a bit for each of the 64 coefficients that has been sent in full.
    private ulong[] completed = [];

    public JpegStructure(string path, ReadOnlyMemory<byte> bytes)
    {
        (this.path, Bytes) = (path, bytes);
        long codedBytes = 0;
        for (int at = 2; ReadSegment(ref at) is { } segment;)
        {
            if (segment.Marker == JpegMarker.StartOfScan)
                CheckScan(segment.Data.Span);
            else if (segment.Marker is >= JpegMarker.Baseline and <= JpegMarker.LastFrame and not JpegMarker.HuffmanTables)
                ReadFrame(segment.Marker, segment.Data.Span);
            codedBytes += segment.Coded.Length;
            Segments.Add(segment);
        }

        if (codedBytes == 0 || (!IsProgressive && LacksScans))
            throw Damaged("it lacks the data of its picture");

        // Every block takes at least one bit.
        long blocks = 0;
        for (int i = 0; i < Components; i++)
            blocks += CountBlocks(i);
        if (blocks > 8 * codedBytes)
            throw Damaged($"its header promises {Width} × {Height} pixels, more than its {codedBytes} bytes of data can hold");

        // Unless one scan holds everything, the decoder keeps 64 coefficients for each block, in pooled arrays of up to twice the size.
        bool oneScan = !IsProgressive && Segments.FindAll(segment => segment.Marker == JpegMarker.StartOfScan).Count == 1;
        long coefficients = oneScan ? 0 : 2 * 64 * sizeof(short) * blocks, fourthPlane = Components == 4 ? (long)Width * Height : 0;
        DecoderBytes = (1 << 20) + 1024L * Width + coefficients + fourthPlane;
    }

    public ReadOnlyMemory<byte> Bytes { get; }

    public List<JpegSegment> Segments { get; } = [];

    public int Width { get; private set; }

    public int Height { get; private set; }

    public int Components => components.Length;

    public bool IsProgressive { get; private set; }

    public bool LacksScans => completed.AsSpan().ContainsAnyExcept(ulong.MaxValue);

    /// <summary>An upper estimate of what the decoder holds besides the pixels.</summary>
    public long DecoderBytes { get; }

    /// <summary>The minimum coded units in a scan of several components.</summary>
    public long CountUnits() => Cover(1, 1);

    /// <summary>The blocks in a scan of one component.</summary>
    public long CountBlocks(int index) => Cover(components[index].Across, components[index].Down);

    public int CountBlocksInUnit(int index) => components[index].Across * components[index].Down;

    public int IndexOf(int id) => Array.FindIndex(components, component => component.Id == id);

    public ImageFormatException Damaged(string problem) =>
        new(path, $"This is not valid JPEG: {problem}. Get a new copy, or save it again in another program.");

    private long Cover(int across, int down)
    {
        int unitWidth = 8 * components.Max(component => component.Across), unitHeight = 8 * components.Max(component => component.Down);
        return (long)((Width * across + unitWidth - 1) / unitWidth) * ((Height * down + unitHeight - 1) / unitHeight);
    }

    /// <summary>The next segment, or null at the end marker.</summary>
    private JpegSegment? ReadSegment(ref int at)
    {
        ReadOnlySpan<byte> bytes = Bytes.Span;
        at = FindMarker(at);
        byte marker = bytes[at + 1];
        if (marker == JpegMarker.EndOfImage)
            return null;
        if (bytes.Length - at < 4)
            throw CutShort();
        int length = BinaryPrimitives.ReadUInt16BigEndian(bytes[(at + 2)..]);
        if (length > bytes.Length - at - 2)
            throw CutShort();
        if (length < 2 || marker == JpegMarker.StartOfImage || Segments.Count > ushort.MaxValue)
            throw Damaged("its segments are malformed");

        int start = at + 4, end = at + 2 + length;
        at = marker == JpegMarker.StartOfScan ? FindMarker(end) : end;
        return new JpegSegment(marker, Bytes[start..end], Bytes[end..at]);
    }

    /// <summary>Passes over coded data, with its stuffed zeros and restart markers, and over padding.</summary>
    private int FindMarker(int at)
    {
        for (ReadOnlySpan<byte> bytes = Bytes.Span; ; at++)
        {
            int distance = at < bytes.Length ? bytes[at..^1].IndexOf((byte)0xFF) : -1;
            if (distance < 0)
                throw CutShort();
            at += distance;
            if (bytes[at + 1] is not (0 or 0xFF or (>= JpegMarker.FirstRestart and <= JpegMarker.LastRestart)))
                return at;
        }
    }

    private void ReadFrame(byte marker, ReadOnlySpan<byte> data)
    {
        if (marker > JpegMarker.Progressive || data is [12, ..])
        {
            string kind = marker switch { > 0xC8 => "arithmetic-coded", > 0xC3 => "hierarchical", 0xC3 => "lossless", _ => "12-bit" };
            throw new ImageFormatException(path, $"Aniso does not read {kind} JPEG. Convert it to PNG, for example with ImageMagick.");
        }

        if (Components > 0 || data is not [8, _, _, _, _, 1 or 3 or 4, ..] || data.Length != 6 + 3 * data[5])
            throw Damaged("it must have one frame of 1, 3 or 4 components of 8 bits");
        (Height, Width) = (BinaryPrimitives.ReadUInt16BigEndian(data[1..]), BinaryPrimitives.ReadUInt16BigEndian(data[3..]));
        (components, completed, IsProgressive) = (new JpegComponent[data[5]], new ulong[data[5]], marker == JpegMarker.Progressive);
        for (int i = 0; i < Components; i++)
            components[i] = new JpegComponent(data[6 + 3 * i], data[7 + 3 * i] >> 4, data[7 + 3 * i] & 15);
        if (Width == 0 || Height == 0 || Array.Exists(components, c => c.Across is < 1 or > 4 || c.Down is < 1 or > 4))
            throw Damaged("its header gives an impossible size or sampling");
    }

    private void CheckScan(ReadOnlySpan<byte> data)
    {
        if (data.Length < 6 || data[0] > Components || data.Length != 4 + 2 * data[0])
            throw Damaged("a scan does not match its frame");
        (int first, int last, int lowBit) = IsProgressive ? (data[^3], data[^2], data[^1] & 15) : (0, 63, 0);
        for (int i = 0; i < data[0]; i++)
        {
            int index = IndexOf(data[1 + 2 * i]);
            if (index < 0 || first > last || last > 63)
                throw Damaged("a scan does not match its frame");
            if (lowBit == 0)
                completed[index] |= (ulong.MaxValue << first) & (ulong.MaxValue >> (63 - last));
        }
    }

    private ImageFormatException CutShort() => new(path, "The file is cut short: its JPEG data has no end marker. Get a whole copy.");
}
