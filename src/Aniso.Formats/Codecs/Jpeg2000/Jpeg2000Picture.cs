using System.Buffers.Binary;

namespace Aniso.Formats.Codecs;

/// <summary>JPEG 2000 Part 1 (ITU-T T.800) of up to 16 bits: the headers of annex A, which lead to each tile's data.</summary>
internal sealed class Jpeg2000Picture : CodedPicture
{
    private const int Size = 0xFF51, MainPacketHeaders = 0xFF60, TilePacketHeaders = 0xFF61, StartOfTile = 0xFF90, StartOfData = 0xFF93;
    private const int MostTiles = 65535, TileHeaderBytes = 12;

    private readonly ReadOnlyMemory<byte> bytes;
    private readonly Area image, firstTile;
    private readonly (int X, int Y)[] sampling;
    private readonly int threads;

    /// <param name="file">A codestream, or a JP2 file whose other boxes are ignored.</param>
    /// <param name="threads">The most threads that decode.</param>
    public Jpeg2000Picture(ReadOnlyMemory<byte> file, int threads)
    {
        this.threads = threads;
        bytes = StartsWith(file.Span) && file.Span.IndexOf(Start) is >= 0 and int start ? file[start..]
            : throw new InvalidDataException("starts like none of JPEG, JPEG-LS and JPEG 2000");
        int at = 2;
        ReadOnlyMemory<byte> size = ReadSegment(ref at).Data;
        Components = size.Length >= 36 ? BinaryPrimitives.ReadUInt16BigEndian(size.Span[34..]) : 0;
        if (Components is < 1 or > 4 || size.Length != 36 + 3 * Components)
            throw Damage.Malformed("frame header");

        long Field(int index) => BinaryPrimitives.ReadUInt32BigEndian(size.Span[(2 + 4 * index)..]);
        image = new Area(Field(2), Field(3), Field(0), Field(1));
        firstTile = new Area(Field(6), Field(7), Field(6) + Field(4), Field(7) + Field(5));
        sampling = [.. Enumerable.Range(0, Components).Select(c => ((int)size.Span[37 + 3 * c], (int)size.Span[38 + 3 * c]))];
        if (image.X1 - image.X0 > ushort.MaxValue || image.Y1 - image.Y0 > ushort.MaxValue || image.Within(firstTile).IsEmpty
            || firstTile.X0 > image.X0 || firstTile.Y0 > image.Y0 || Array.Exists(sampling, step => step.X == 0 || step.Y == 0))
        {
            throw Damage.Malformed("frame header");
        }

        (Width, Height, Precision, IsSigned) = (image.Width, image.Height, (size.Span[36] & 0x7F) + 1, size.Span[36] >= 0x80);
        if (Precision > 16 || Enumerable.Range(1, Components - 1).Any(c => size.Span[36 + 3 * c] != size.Span[36]))
            throw new NotSupportedException("JPEG 2000 of over 16 bits, or of several depths");
        if (TilesAcross * TilesDown > Math.Min(MostTiles, bytes.Length / TileHeaderBytes))
            throw Damage.EndsEarly();
    }

    public static ReadOnlySpan<byte> Start => [0xFF, 0x4F, 0xFF, 0x51];

    private long TilesAcross => Area.Ceiling(image.X1 - firstTile.X0, firstTile.X1 - firstTile.X0);

    private long TilesDown => Area.Ceiling(image.Y1 - firstTile.Y0, firstTile.Y1 - firstTile.Y0);

    public override void Decode(Span<ushort> samples)
    {
        foreach ((int index, Tile? tile) in ReadTiles().Index())
        {
            (long width, long height) = (firstTile.X1 - firstTile.X0, firstTile.Y1 - firstTile.Y0);
            (long x, long y) = (firstTile.X0 + index % TilesAcross * width, firstTile.Y0 + index / TilesAcross * height);
            Area area = new Area(x, y, x + width, y + height).Within(image);
            int first = ((int)(area.Y0 - image.Y0) * Width + (int)(area.X0 - image.X0)) * Components;
            (tile ?? throw Damage.EndsEarly()).Decode(this, area, sampling, threads, samples[first..]);
        }
    }

    private Tile?[] ReadTiles()
    {
        var main = new TileStyle(Components);
        List<byte>? headers = null;
        int at = 2;
        while (PeekMarker(at) != StartOfTile)
        {
            (int marker, ReadOnlyMemory<byte> data) = ReadSegment(ref at);
            if (marker == MainPacketHeaders && !data.IsEmpty)
                (headers ??= []).AddRange(data.Span[1..]);
            else if (marker != Size)
                main.Read(marker, data.Span);
        }

        var tiles = new Tile?[TilesAcross * TilesDown];
        ReadOnlyMemory<byte> packed = headers?.ToArray();
        while (PeekMarker(at) == StartOfTile)
        {
            Tile tile = ReadTilePart(ref at, tiles, main);
            if (headers is null)
                continue;
            uint length = packed.Length >= 4 ? BinaryPrimitives.ReadUInt32BigEndian(packed.Span) : uint.MaxValue;
            tile.Headers.Add(length <= packed.Length - 4L ? packed.Slice(4, (int)length) : throw Damage.EndsEarly());
            packed = packed[(4 + (int)length)..];
        }

        return tiles;
    }

    private Tile ReadTilePart(ref int at, Tile?[] tiles, TileStyle main)
    {
        int start = at;
        ReadOnlySpan<byte> head = ReadSegment(ref at).Data.Span;
        int index = head.Length == 8 ? BinaryPrimitives.ReadUInt16BigEndian(head) : int.MaxValue;
        Tile tile = index < tiles.Length ? tiles[index] ??= new Tile(main.ForTile()) : throw Damage.Malformed("tile header");

        // The last part need not state its length.
        long end = BinaryPrimitives.ReadUInt32BigEndian(head[2..]) is > 0 and uint length ? start + length : bytes.Length;
        while (at < end && PeekMarker(at) != StartOfData)
        {
            (int marker, ReadOnlyMemory<byte> data) = ReadSegment(ref at);
            if (marker == TilePacketHeaders && !data.IsEmpty)
                tile.Headers.Add(data[1..]);
            else
                tile.Style.Read(marker, data.Span);
        }

        if (end > bytes.Length || at > end)
            throw Damage.EndsEarly();
        tile.Parts.Add(bytes[(int)Math.Min(at + 2, end)..(int)end]);
        at = (int)end;
        return tile;
    }

    private int PeekMarker(int at) => at + 2 <= bytes.Length ? BinaryPrimitives.ReadUInt16BigEndian(bytes.Span[at..]) : 0;

    private (int Marker, ReadOnlyMemory<byte> Data) ReadSegment(ref int at)
    {
        (int marker, int length) = (PeekMarker(at), PeekMarker(at + 2));
        if (at + 2 + Math.Max(length, 2) > bytes.Length)
            throw Damage.EndsEarly();
        at += marker >> 8 == 0xFF && length >= 2 ? 2 + length : throw Damage.Malformed("segment");
        return (marker, bytes[(at - length + 2)..at]);
    }
}
