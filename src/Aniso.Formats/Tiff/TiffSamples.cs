using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Tiff;

/// <summary>Turns the bytes of a segment's rows into samples.</summary>
internal static class TiffSamples
{
    /// <summary>Undoes the predictor and the byte order of rows whose samples fill 1, 2, 4 or 8 bytes.</summary>
    public static void Restore(TiffPage page, Span<byte> rows)
    {
        int size = page.Shape.Type.Size();
        if (page.Predictor != 3)
            ByteOrder.Convert(rows, size, page.File.IsBigEndian);
        byte[] planes = page.Predictor == 3 ? new byte[page.RowBytes] : [];
        for (int at = 0; page.Predictor > 1 && at < rows.Length; at += page.RowBytes)
        {
            Span<byte> row = rows.Slice(at, page.RowBytes);
            switch (page.Predictor == 3 ? 1 : size)
            {
                case 1: Accumulate<byte>(row, page.SegmentSamples); break;
                case 2: Accumulate<ushort>(row, page.SegmentSamples); break;
                case 4: Accumulate<uint>(row, page.SegmentSamples); break;
                default: Accumulate<ulong>(row, page.SegmentSamples); break;
            }

            if (page.Predictor == 3)
            {
                // The row holds the most significant byte of every sample, then the next, whatever the file's byte order.
                row.CopyTo(planes);
                for (int i = 0, count = row.Length / size; i < size; i++)
                {
                    int place = BitConverter.IsLittleEndian ? size - 1 - i : i;
                    SampleCopy.Strided(planes.AsSpan(i * count), 1, row[place..], size, count, 1);
                }
            }
        }
    }

    /// <summary>Widens a row of samples of any other number of bits, which are packed from the most significant bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unpack(TiffPage page, ReadOnlySpan<byte> packed, Span<byte> samples)
    {
        int bits = page.Shape.Bits, size = page.Shape.Type.Size(), held = 0, at = 0;
        bool signed = page.Shape.Type.IsSigned(), swapped = bits == 24 && !page.File.IsBigEndian;
        long window = 0;
        for (int i = 0; i < samples.Length; i += size)
        {
            for (; held < bits; held += 8)
                window = window << 8 | packed[at++];
            held -= bits;
            long value = window >> held & ((1L << bits) - 1);
            if (swapped)
                value = value >> 16 | (value & 0xFF00) | (value & 0xFF) << 16;
            if (signed)
                value = value << (64 - bits) >> (64 - bits);
            for (int b = 0; b < size; b++)
                samples[i + (BitConverter.IsLittleEndian ? b : size - 1 - b)] = (byte)(value >> (8 * b));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate<T>(Span<byte> bytes, int distance)
        where T : struct, IBinaryInteger<T>
    {
        Span<T> row = MemoryMarshal.Cast<byte, T>(bytes);
        for (int i = distance; i < row.Length; i++)
            row[i] += row[i - distance];
    }
}
