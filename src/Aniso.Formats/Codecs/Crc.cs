using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Aniso.Formats.Codecs;

/// <summary>A cyclic redundancy check of up to 64 bits, low bit first, that takes eight bytes at a step.</summary>
internal sealed class Crc
{
    // Row n of the table holds the remainder of each byte that is followed by n zero bytes.
    private readonly ulong[] table = new ulong[8 * 256];
    private readonly ulong ones;

    private Crc(ulong polynomial, ulong ones)
    {
        this.ones = ones;
        for (int i = 0; i < table.Length; i++)
        {
            ulong remainder = i < 256 ? (ulong)i : table[i - 256];
            for (int bit = 0; bit < 8; bit++)
                remainder = remainder >> 1 ^ (remainder & 1) * polynomial;
            table[i] = remainder;
        }
    }

    /// <summary>The CRC-32 of zip, xz and PNG.</summary>
    public static Crc Of32Bits => field ??= new(Deflate.CrcPolynomial, uint.MaxValue);

    /// <summary>The CRC-64 of xz.</summary>
    public static Crc Of64Bits => field ??= new(0xC96C5795D7870F42, ulong.MaxValue);

    /// <summary>The check of some bytes that follow others, whose check was <paramref name="before"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Compute(ReadOnlySpan<byte> bytes, ulong before = 0)
    {
        ulong crc = before ^ ones;
        ulong[] t = table;
        for (; bytes.Length >= 8; bytes = bytes[8..])
        {
            ulong x = crc ^ BinaryPrimitives.ReadUInt64LittleEndian(bytes);
            crc = t[7 * 256 + (byte)x] ^ t[6 * 256 + (byte)(x >> 8)] ^ t[5 * 256 + (byte)(x >> 16)] ^ t[4 * 256 + (byte)(x >> 24)]
                ^ t[3 * 256 + (byte)(x >> 32)] ^ t[2 * 256 + (byte)(x >> 40)] ^ t[256 + (byte)(x >> 48)] ^ t[x >> 56];
        }

        foreach (byte value in bytes)
            crc = t[(byte)crc ^ value] ^ crc >> 8;
        return crc ^ ones;
    }
}
