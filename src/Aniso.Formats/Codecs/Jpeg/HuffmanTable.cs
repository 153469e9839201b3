using System.Runtime.CompilerServices;

namespace Aniso.Formats.Codecs;

/// <summary>One of JPEG's Huffman codes (ITU-T T.81, annex C).</summary>
internal sealed class HuffmanTable
{
    private const int QuickBits = 10;

    // The length and symbol of each short code, by the next bits.
    private readonly ushort[] quick = new ushort[1 << QuickBits];

    // For each length: where its codes end among all patterns of 16 bits, and what leads from a code to its symbol.
    private readonly int[] ends = new int[17], offsets = new int[17];
    private readonly byte[] symbols;

    private HuffmanTable(ReadOnlySpan<byte> counts, ReadOnlySpan<byte> symbols)
    {
        this.symbols = symbols.ToArray();
        for (int length = 1, pattern = 0, index = 0; length <= 16; ends[length++] = pattern)
        {
            offsets[length] = index - (pattern >> (16 - length));
            for (int i = 0; i < counts[length - 1]; i++, index++, pattern += 1 << (16 - length))
            {
                if (pattern >= 1 << 16)
                    throw Damage.Malformed("Huffman table");
                if (length <= QuickBits)
                    quick.AsSpan(pattern >> (16 - QuickBits), 1 << (QuickBits - length)).Fill((ushort)(length << 8 | symbols[index]));
            }
        }
    }

    /// <summary>Reads a segment into the four tables for differences, and the four for AC coefficients that follow them.</summary>
    public static void Read(ReadOnlySpan<byte> data, HuffmanTable?[] tables)
    {
        while (!data.IsEmpty)
        {
            int end = 17;
            for (int i = 1; i < Math.Min(17, data.Length); i++)
                end += data[i];
            if (end > data.Length || (data[0] & ~0x13) != 0)
                throw Damage.Malformed("Huffman table");
            tables[(data[0] >> 4) * 4 + (data[0] & 3)] = new HuffmanTable(data[1..17], data[17..end]);
            data = data[end..];
        }
    }

    /// <summary>The signed number that so many bits stand for (F.2.2.1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ReadSigned(ref CodedBits bits, int size)
    {
        int value = bits.Read(size);
        return value >= (1 << size) >> 1 ? value : value + 1 - (1 << size);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ReadSymbol(ref CodedBits bits)
    {
        int pattern = (int)(bits.Peek() >> 48), entry = quick[pattern >> (16 - QuickBits)];
        if (entry == 0)
            entry = FindLong(pattern);
        bits.Skip(entry >> 8);
        return entry & 255;
    }

    /// <summary>The largest difference has no further bits (H.1.2.2).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ReadDifference(ref CodedBits bits) =>
        ReadSymbol(ref bits) switch { < 16 and int size => ReadSigned(ref bits, size), 16 => 32768, _ => throw Damage.InvalidCode() };

    private int FindLong(int pattern)
    {
        for (int length = QuickBits + 1; length <= 16; length++)
        {
            if (pattern < ends[length])
                return length << 8 | symbols[offsets[length] + (pattern >> (16 - length))];
        }

        throw Damage.InvalidCode();
    }
}
