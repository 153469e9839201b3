using System.Numerics;

namespace Aniso.Formats.Codecs;

/// <summary>The code-blocks of one region at one resolution. A packet brings them one more layer of quality (ITU-T T.800, B.10).</summary>
/// <param name="component">The component.</param>
/// <param name="resolution">The resolution.</param>
/// <param name="cell">Its column and row among the resolution's precincts.</param>
/// <param name="corner">Where it starts on the reference grid.</param>
internal sealed class Precinct(int component, Resolution resolution, (long X, long Y) cell, (long Y, long X) corner)
{
    private Part[]? parts;

    public int Component => component;

    public Resolution Resolution => resolution;

    public (long Y, long X) Corner => corner;

    /// <summary>The layer of the next packet.</summary>
    public int Layer { get; private set; }

    public IEnumerable<CodeBlock> Blocks => (parts ?? []).SelectMany(part => part.Blocks.OfType<CodeBlock>());

    /// <param name="header">Where the headers are, which mostly is the body.</param>
    /// <param name="body">Where the data is.</param>
    public void ReadPacket(PacketBytes header, PacketBytes body)
    {
        body.SkipIf([0xFF, 0x91, 0, 4], count: 6);
        List<(CodeBlock Block, int End, int Length)> pieces = [];
        if (header.ReadBits(1) == 1)
        {
            foreach (Part part in parts ??= Array.ConvertAll(resolution.Bands, Divide))
            {
                for (int i = 0; i < part.Blocks.Length; i++)
                {
                    if (part.Include(i, Layer, header) is { } block)
                        ReadLengths(block, header, pieces);
                }
            }
        }

        header.EndHeader();
        header.SkipIf([0xFF, 0x92], count: 2);
        foreach ((CodeBlock block, int end, int length) in pieces)
            block.Pieces.Add((end, body.Take(length)));
        Layer++;
    }

    private static void ReadLengths(CodeBlock block, PacketBytes header, List<(CodeBlock, int, int)> pieces)
    {
        // Table B.4: each field that is all ones leads on to the next.
        int added = 1;
        foreach (int width in (ReadOnlySpan<int>)[1, 1, 2, 5, 7])
        {
            int field = header.ReadBits(width);
            added += field;
            if (field != (1 << width) - 1)
                break;
        }

        while (header.ReadBits(1) == 1)
            block.LengthBits++;
        if (block.Passes + added > 3 * block.Planes - 2 || block.LengthBits > 24)
            throw Damage.Malformed("packet");
        for (int count; added > 0; added -= count, block.Passes += count)
        {
            int end = block.GetSegmentEnd(block.Passes);
            count = Math.Min(added, end - block.Passes);
            pieces.Add((block, end, header.ReadBits(block.LengthBits + BitOperations.Log2((uint)count))));
        }
    }

    private Part Divide(Band band)
    {
        // The bands above the lowest are half as large as their resolution.
        (int x, int y) = resolution.Style.GetPrecinctSize(resolution.Index);
        (int X, int Y) size = resolution.Index == 0 ? (x, y) : (x - 1, y - 1), block = resolution.Style.BlockSize;
        return new Part(band, Area.Cell(cell.X, cell.Y, size).Within(band.Area), (Math.Min(block.X, size.X), Math.Min(block.Y, size.Y)));
    }

    /// <summary>The precinct's share of one band.</summary>
    private sealed class Part
    {
        private readonly Band band;
        private readonly Area area, cells;
        private readonly (int X, int Y) blockSize;
        private readonly TagTree firstLayers, emptyPlanes;

        public Part(Band band, Area area, (int X, int Y) blockSize)
        {
            (this.band, this.area, this.blockSize, cells) = (band, area, blockSize, area.GetCells(blockSize));
            (firstLayers, emptyPlanes) = (new(cells.Width, cells.Height), new(cells.Width, cells.Height));
            Blocks = new CodeBlock?[cells.Width * cells.Height];
        }

        public CodeBlock?[] Blocks { get; }

        /// <summary>The block, if this layer adds to it.</summary>
        public CodeBlock? Include(int index, int layer, PacketBytes header)
        {
            if (Blocks[index] is { } known)
                return header.ReadBits(1) == 1 ? known : null;
            (int y, int x) = Math.DivRem(index, cells.Width);
            if (firstLayers.Read(x, y, layer + 1, header) > layer)
                return null;
            int planes = band.Planes - emptyPlanes.Read(x, y, band.Planes, header);
            return Blocks[index] = new CodeBlock(band, Area.Cell(cells.X0 + x, cells.Y0 + y, blockSize).Within(area), planes);
        }
    }
}

/// <summary>A rectangle of a band that is coded by itself, and the data that the packets have brought for it.</summary>
internal sealed class CodeBlock(Band band, Area area, int planes)
{
    /// <summary>With the bypass, the passes from this one on are raw, except for the cleanup passes (D.6).</summary>
    public const int FirstRawPass = 10;

    public Band Band => band;

    public Area Area => area;

    /// <summary>The bit planes from its first that is not empty.</summary>
    public int Planes => planes;

    public int Passes { get; set; }

    public int LengthBits { get; set; } = 3;

    /// <summary>Each with the end of the segment that it belongs to.</summary>
    public List<(int End, ReadOnlyMemory<byte> Bytes)> Pieces { get; } = [];

    /// <summary>The first pass after this one at which the coder starts afresh.</summary>
    public int GetSegmentEnd(int pass) =>
        (band.Resolution.Style.Blocks & BlockStyle.TerminatesEachPass) != 0 ? pass + 1
        : (band.Resolution.Style.Blocks & BlockStyle.Bypass) == 0 ? int.MaxValue
        : pass < FirstRawPass ? FirstRawPass : pass % 3 == 1 ? pass + 2 : pass + 1;
}
