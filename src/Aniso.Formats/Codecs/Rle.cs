using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Aniso.Formats.Codecs;

/// <summary>
/// RLE Lossless (DICOM part 5, annex G) has a run-length coded segment for each byte of each sample, the most significant first.
/// </summary>
internal static class Rle
{
    private const int HeaderBytes = 64, MaxSegments = 15;

    /// <summary>Whether coded data of this length can be a frame of this size. Two coded bytes give from 1 to 128 bytes.</summary>
    public static bool CanHold(uint length, long frameBits, int rows) =>
        (length - (long)HeaderBytes) * 64 >= frameBits / 8 && length <= frameBits / 4 + rows * 32L + 4096;

    /// <summary>Gives little-endian samples, with those of a pixel side by side.</summary>
    public static void Decode(
        ReadOnlySpan<byte> fragment, int pixels, int samplesPerPixel, int size, Span<byte> frame, Func<string, Exception> damaged)
    {
        int segments = samplesPerPixel * size;
        if (segments > MaxSegments || BinaryPrimitives.ReadInt32LittleEndian(fragment) != segments)
            throw damaged($"a compressed frame does not have the {segments} segments that its pixels need");
        for (int i = 0; i < segments; i++)
        {
            int start = BinaryPrimitives.ReadInt32LittleEndian(fragment[(4 + 4 * i)..]);
            int end = i + 1 < segments ? BinaryPrimitives.ReadInt32LittleEndian(fragment[(8 + 4 * i)..]) : fragment.Length;
            if (start < HeaderBytes || end < start || end > fragment.Length)
                throw damaged("a segment lies outside its compressed frame");
            DecodeSegment(fragment[start..end], frame[(i / size * size + size - 1 - i % size)..], segments, pixels, damaged);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DecodeSegment(ReadOnlySpan<byte> input, Span<byte> output, int stride, int count, Func<string, Exception> damaged)
    {
        int read = 0, written = 0;

        // A last lone byte is padding.
        while (read + 1 < input.Length)
        {
            int control = (sbyte)input[read++], run = control == -128 ? 0 : Math.Abs(control) + 1, step = control >= 0 ? 1 : 0;

            // Some writers pad the segment before coding it, or after it with more zeros than one.
            if (written >= count && !input[(read - 1)..].ContainsAnyExcept((byte)0))
                return;
            if (written + run > count + 1)
                throw damaged("a compressed frame expands past its rows and columns");
            if (run * step > input.Length - read)
                break;
            for (int i = 0; i < run && written + i < count; i++)
                output[(written + i) * stride] = input[read + i * step];
            read += control >= 0 ? run : Math.Min(run, 1);
            written += run;
            if (run == 0 && written >= count)
                return;
        }

        if (written < count)
            throw damaged("a compressed frame ends before its last row");
    }
}
