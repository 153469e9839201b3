using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Aniso.Formats.Dicom;

/// <summary>RLE Lossless (part 5, annex G): a run-length coded segment for each byte of each sample, the most significant first.</summary>
internal static class Rle
{
    private const int HeaderBytes = 64, MaxSegments = 15;

    /// <summary>Two bytes code from 1 to 128.</summary>
    public static bool CanHold(uint length, PixelLayout layout) =>
        (length - (long)HeaderBytes) * 64 >= layout.FrameBits / 8 && length <= layout.FrameBits / 4 + layout.Height * 32L + 4096;

    /// <summary>Gives little-endian samples, with those of a pixel side by side.</summary>
    public static void Decode(ReadOnlySpan<byte> fragment, PixelLayout layout, Span<byte> frame)
    {
        int size = layout.Size, segments = layout.SamplesPerPixel * size;
        if (segments > MaxSegments || BinaryPrimitives.ReadInt32LittleEndian(fragment) != segments)
            throw DicomInput.Damaged($"a compressed frame does not have the {segments} segments that its pixels need");
        for (int i = 0; i < segments; i++)
        {
            int start = BinaryPrimitives.ReadInt32LittleEndian(fragment[(4 + 4 * i)..]);
            int end = i + 1 < segments ? BinaryPrimitives.ReadInt32LittleEndian(fragment[(8 + 4 * i)..]) : fragment.Length;
            if (start < HeaderBytes || end < start || end > fragment.Length)
                throw DicomInput.Damaged("a segment lies outside its compressed frame");
            DecodeSegment(fragment[start..end], frame[(i / size * size + size - 1 - i % size)..], segments, layout.Width * layout.Height);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DecodeSegment(ReadOnlySpan<byte> input, Span<byte> output, int stride, int count)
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
                throw DicomInput.Damaged("a compressed frame expands past its rows and columns");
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
            throw DicomInput.Damaged("a compressed frame ends before its last row");
    }
}
