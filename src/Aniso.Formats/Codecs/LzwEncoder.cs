using System.Runtime.CompilerServices;

namespace Aniso.Formats.Codecs;

/// <summary>Packs TIFF's LZW: codes of 9 to 12 bits from the high bit, which widen one code before they have to.</summary>
internal static class LzwEncoder
{
    private const int Clear = 256, End = 257, FirstFree = 258, LastCode = 4094, Slots = 1 << 13;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static byte[] Encode(ReadOnlySpan<byte> data)
    {
        // An open hash table. An entry is a string's prefix code and last byte, above the 12 bits of its own code.
        Span<uint> table = stackalloc uint[Slots];
        byte[] packed = new byte[data.Length + data.Length / 2 + data.Length / 1024 + 8];
        int length = 0, bits = 0, bitCount = 0, width = 9, next = FirstFree, prefix = data[0];
        Put(Clear);
        foreach (byte value in data[1..])
        {
            uint key = (uint)(prefix << 8 | value);
            int slot = (int)(key * 2654435761 >> 19);
            while (table[slot] != 0 && table[slot] >> 12 != key)
                slot = (slot + 1) % Slots;
            if (table[slot] != 0)
            {
                prefix = (int)(table[slot] & 0xFFF);
                continue;
            }

            Put(prefix);
            (table[slot], prefix) = (key << 12 | (uint)next, value);
            if (Grow())
                table.Clear();
        }

        // The reader adds an entry for the last code too, and may widen before the end code.
        Put(prefix);
        Grow();
        Put(End);
        if (bitCount > 0)
            packed[length++] = (byte)(bits << (8 - bitCount));
        return packed[..length];

        // Counts an entry, and says whether the table was full and starts again.
        bool Grow()
        {
            if (++next < LastCode)
            {
                width += next == 1 << width ? 1 : 0;
                return false;
            }

            Put(Clear);
            (width, next) = (9, FirstFree);
            return true;
        }

        void Put(int code)
        {
            for ((bits, bitCount) = (bits << width | code, bitCount + width); bitCount >= 8; bitCount -= 8)
                packed[length++] = (byte)(bits >> (bitCount - 8));
        }
    }
}
