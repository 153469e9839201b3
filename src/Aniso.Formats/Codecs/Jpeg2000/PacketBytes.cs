namespace Aniso.Formats.Codecs;

/// <summary>The packets of a JPEG 2000 tile. In their headers, the byte after a 0xFF holds only seven bits (ITU-T T.800, B.10.1).</summary>
internal sealed class PacketBytes(List<ReadOnlyMemory<byte>> parts)
{
    private ReadOnlyMemory<byte> rest = parts is [var only] ? only : Join(parts);
    private int current, bitsLeft;

    public int Remaining => rest.Length;

    public int ReadBits(int count)
    {
        int value = 0;
        for (; count > 0; count--)
        {
            if (bitsLeft == 0)
                (bitsLeft, current) = (current == 0xFF ? 7 : 8, Take(1).Span[0]);
            value = value << 1 | current >> --bitsLeft & 1;
        }

        return value;
    }

    public void EndHeader()
    {
        Take(current == 0xFF ? 1 : 0);
        (current, bitsLeft) = (0, 0);
    }

    /// <summary>Passes over an optional marker segment.</summary>
    public void SkipIf(ReadOnlySpan<byte> start, int count) => Take(rest.Span.StartsWith(start) ? count : 0);

    public ReadOnlyMemory<byte> Take(int count)
    {
        ReadOnlyMemory<byte> taken = count <= rest.Length ? rest[..count] : throw Damage.EndsEarly();
        rest = rest[count..];
        return taken;
    }

    private static byte[] Join(List<ReadOnlyMemory<byte>> parts)
    {
        byte[] all = new byte[parts.Sum(part => part.Length)];
        for (int i = 0, at = 0; i < parts.Count; at += parts[i++].Length)
            parts[i].CopyTo(all.AsMemory(at));
        return all;
    }
}

/// <summary>A number for each code-block, in a quadtree whose nodes hold the least number below them (B.10.2).</summary>
internal sealed class TagTree
{
    // From the leaves up. A node has a lower bound of its number, which may be known to be the number itself.
    private readonly List<(int Width, (int Least, bool IsExact)[] Nodes)> levels = [];

    public TagTree(int width, int height)
    {
        for (; width * height > 1; width = (width + 1) / 2, height = (height + 1) / 2)
            levels.Add((width, new (int, bool)[width * height]));
        levels.Add((1, new (int, bool)[1]));
    }

    /// <summary>A leaf's number, or at least the limit if it is not below that.</summary>
    public int Read(int x, int y, int limit, PacketBytes header)
    {
        int least = 0;
        for (int level = levels.Count - 1; level >= 0 && least < limit; level--)
        {
            ref (int Least, bool IsExact) node = ref levels[level].Nodes[(y >> level) * levels[level].Width + (x >> level)];
            node.Least = Math.Max(node.Least, least);
            while (!node.IsExact && node.Least < limit)
                node = header.ReadBits(1) == 1 ? (node.Least, true) : (node.Least + 1, false);
            least = node.Least;
        }

        return least;
    }
}
