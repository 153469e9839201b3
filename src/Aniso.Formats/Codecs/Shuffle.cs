using System.Runtime.CompilerServices;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Codecs;

/// <summary>Groups the bytes or bits of samples by significance, which helps compression. Bytes after the last whole sample stay.</summary>
internal static class Shuffle
{
    public static void Bytes(ReadOnlySpan<byte> plain, Span<byte> shuffled, int size)
    {
        int count = plain.Length / size;
        for (int b = 0; b < size; b++)
            SampleCopy.Strided(plain[b..], size, shuffled[(b * count)..], 1, count, 1);
        plain[(count * size)..].CopyTo(shuffled[(count * size)..]);
    }

    public static void UndoBytes(ReadOnlySpan<byte> shuffled, Span<byte> plain, int size)
    {
        int count = shuffled.Length / size;
        for (int b = 0; b < size; b++)
            SampleCopy.Strided(shuffled[(b * count)..], 1, plain[Math.Min(b, plain.Length)..], size, count, 1);
        shuffled[(count * size)..].CopyTo(plain[(count * size)..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void UndoBits(ReadOnlySpan<byte> shuffled, Span<byte> plain, int size)
    {
        // Blosc leaves a block alone unless its samples come in eights.
        int count = shuffled.Length / size, planeBytes = count % 8 == 0 ? count / 8 : 0;
        for (int b = 0; b < size; b++)
        {
            for (int group = 0; group < planeBytes; group++)
            {
                ulong bits = 0;
                for (int bit = 0; bit < 8; bit++)
                    bits |= (ulong)shuffled[(b * 8 + bit) * planeBytes + group] << 8 * bit;
                bits = SwapBits(SwapBits(SwapBits(bits, 0x00AA00AA00AA00AA, 7), 0x0000CCCC0000CCCC, 14), 0x00000000F0F0F0F0, 28);
                for (int i = 0; i < 8; i++)
                    plain[(group * 8 + i) * size + b] = (byte)(bits >> 8 * i);
            }
        }

        shuffled[(planeBytes * 8 * size)..].CopyTo(plain[(planeBytes * 8 * size)..]);
    }

    // Three of these exchanges transpose a matrix of 8 × 8 bits.
    private static ulong SwapBits(ulong bits, ulong mask, int distance)
    {
        ulong differing = (bits ^ bits >> distance) & mask;
        return bits ^ differing ^ differing << distance;
    }
}
