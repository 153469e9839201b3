using System.Numerics;
using System.Runtime.CompilerServices;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Bmp;

/// <summary>Turns stored pixels into bytes. Each channel takes some of a pixel's bits, and looks them up in a table.</summary>
internal sealed class BmpColours
{
    private readonly (uint Mask, byte[] Table)[] channels;

    private BmpColours((uint Mask, byte[] Table)[] channels) => this.channels = channels;

    /// <summary>A palette of blue, green and red. One of nothing but greys gives one channel.</summary>
    public static BmpColours FromPalette(byte[][] entries)
    {
        int[] order = Array.TrueForAll(entries, entry => entry[0] == entry[1] && entry[1] == entry[2]) ? [0] : [2, 1, 0];
        return new([.. order.Select(colour => (uint.MaxValue, Array.ConvertAll(entries, entry => entry[colour])))]);
    }

    /// <summary>Fields of fewer than eight bits are scaled to 0..255. An alpha mask of 0 stands for no alpha.</summary>
    public static BmpColours FromMasks(InputFile file, int red, int green, int blue, int alpha)
    {
        int[] masks = alpha == 0 ? [red, green, blue] : [red, green, blue, alpha];
        return new([.. masks.Select(mask => ((uint)mask, MakeTable((uint)mask >> BitOperations.TrailingZeroCount(mask))))]);

        byte[] MakeTable(uint top) => top <= byte.MaxValue
            ? [.. Enumerable.Range(0, (int)top + 1).Select(value => (byte)((255 * value + top / 2) / Math.Max(top, 1)))]
            : throw new ImageFormatException(file.Path, "This BMP has more than 8 bits for a colour. Save it again as PNG or TIFF.");
    }

    public ImageInfo Describe(ImageInfo size) => size with
    {
        SampleType = SampleType.UInt8,
        Channels = channels.Length,
        ChannelKind = channels.Length > 1 ? ChannelKind.Rgb : ChannelKind.Intensity,
        HasAlpha = channels.Length == 4,
    };

    /// <summary>False if a pixel lies outside the palette.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryConvert(ReadOnlySpan<byte> stored, int bits, Span<byte> row)
    {
        for (int c = 0; c < channels.Length; c++)
        {
            (uint mask, byte[] table) = channels[c];
            int shift = BitOperations.TrailingZeroCount(mask);
            for (int to = c, bit = 0; to < row.Length; to += channels.Length, bit += bits)
            {
                // Pixels of less than a byte fill it from the top, and those of several are little-endian.
                uint pixel = bits < 8 ? (uint)(stored[bit >> 3] >> (8 - bits - (bit & 7)) & (1 << bits) - 1) : stored[bit >> 3];
                for (int higher = 8; higher < bits; higher += 8)
                    pixel |= (uint)stored[(bit + higher) >> 3] << higher;
                uint index = (pixel & mask) >> shift;
                if (index >= table.Length)
                    return false;
                row[to] = table[index];
            }
        }

        return true;
    }
}
