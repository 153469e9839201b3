using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Dicom;

/// <summary>Turns rows of a frame into grey or RGB samples of <see cref="PixelLayout.Type"/>, before slope and intercept.</summary>
internal sealed class RowDecoder(int threads) : IDisposable
{
    private readonly FrameBytes bytes = new(threads);
    private byte[] indices = [], wide = [];

    public void Read(Frame frame, int y, int count, Span<byte> samples)
    {
        PixelLayout layout = frame.File.Layout;
        if (frame.File.Size == (layout.Width, layout.Height))
        {
            ReadWhole(frame, y, count, samples);
            return;
        }

        // A tile of a mosaic is cut out of rows of the whole picture.
        int pixel = layout.Channels * layout.Type.Size(), own = frame.File.Size.Width * pixel;
        Span<byte> rows = SampleCopy.Take(ref wide, count * layout.Width * pixel);
        ReadWhole(frame, frame.Tile.Y + y, count, rows);
        SampleCopy.Items(rows[(frame.Tile.X * pixel)..], layout.Width * pixel, samples, own, own, count);
    }

    /// <inheritdoc cref="FrameBytes.Check"/>
    public void Check(Frame frame) => bytes.Check(frame);

    public void Dispose() => bytes.Dispose();

    private void ReadWhole(Frame frame, int y, int count, Span<byte> samples)
    {
        PixelLayout layout = frame.File.Layout;
        Span<byte> stored = layout.Table is null ? samples : SampleCopy.Take(ref indices, count * layout.Width * layout.Size);
        Gather(frame, layout, y, count, stored);
        if (frame.File.Compression != Compression.Jpeg)
        {
            ByteOrder.Convert(stored, layout.Size, layout.BigEndian);
            if (layout.BitsStored < layout.Bits || layout.IsInverted)
                Extract(stored, layout);
        }

        bool isYbr = layout.IsYbr && !bytes.IsRgbAlready;
        if (isYbr && layout.Size == 1)
            ToRgb(stored, layout.BitsStored);
        else if (isYbr)
            ToRgb(MemoryMarshal.Cast<byte, ushort>(stored), layout.BitsStored);
        layout.Table?.Apply(stored, layout.StoredType, samples);
    }

    private void Gather(Frame frame, PixelLayout layout, int y, int count, Span<byte> stored)
    {
        int size = layout.Size, pixels = count * layout.Width;
        if (layout.Bits == 1)
        {
            long first = frame.Place.FirstBit % 8 + y * layout.RowBits;
            int skip = (int)(first % 8);
            ReadOnlySpan<byte> bits = bytes.Read(frame, first / 8, (skip + pixels + 7) / 8);
            for (int i = 0; i < pixels; i++)
                stored[i] = (byte)((bits[(skip + i) / 8] >> (skip + i) % 8 & 1) * 255);
        }
        else if (layout.IsPlanar)
        {
            for (int c = 0; c < 3; c++)
            {
                ReadOnlySpan<byte> plane = bytes.Read(frame, ((long)c * layout.Height + y) * layout.Width * size, pixels * size);
                SampleCopy.Strided(plane, 1, stored[(c * size)..], 3, pixels, size);
            }
        }
        else if (layout.IsSubsampled)
        {
            ReadOnlySpan<byte> pairs = bytes.Read(frame, y * layout.RowBits / 8, pixels * 2 * size);
            ReadOnlySpan<int> sources = [0, 2, 3, 1, 2, 3];
            for (int i = 0; i < sources.Length; i++)
                SampleCopy.Strided(pairs[(sources[i] * size)..], 4, stored[(i * size)..], 6, pixels / 2, size);
        }
        else
        {
            bytes.Read(frame, y * layout.RowBits / 8, stored.Length).CopyTo(stored);
        }
    }

    private static void Extract(Span<byte> stored, PixelLayout layout)
    {
        switch (layout.Size)
        {
            case 1: Extract<sbyte>(stored, layout); break;
            case 2: Extract<short>(stored, layout); break;
            case 4: Extract<int>(stored, layout); break;
            default: Extract<long>(stored, layout); break;
        }
    }

    /// <summary>Keeps the stored bits, since the others may hold overlays, and mirrors their range for MONOCHROME1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Extract<T>(Span<byte> stored, PixelLayout layout)
        where T : struct, IBinaryInteger<T>
    {
        int unused = layout.Bits - layout.BitsStored, above = unused - layout.LowBit;
        T mask = layout.StoredType.IsSigned() ? T.AllBitsSet : T.AllBitsSet >>> unused, flip = layout.IsInverted ? mask : T.Zero;
        foreach (ref T value in MemoryMarshal.Cast<byte, T>(stored))
            value = (value << above >> unused & mask) ^ flip;
    }

    /// <summary>The inverse of the full-range matrix of ITU-R BT.601.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToRgb<T>(Span<T> samples, int bits)
        where T : struct, IBinaryInteger<T>
    {
        double half = 1 << bits - 1, max = 2 * half - 1;
        T Round(double value) => T.CreateTruncating(Math.Clamp(Math.Floor(value + 0.5), 0, max));
        for (int i = 0; i < samples.Length; i += 3)
        {
            double luma = double.CreateTruncating(samples[i]);
            double blue = 1.772 * (double.CreateTruncating(samples[i + 1]) - half);
            double red = 1.402 * (double.CreateTruncating(samples[i + 2]) - half);
            samples[i] = Round(luma + red);
            samples[i + 1] = Round(luma - (0.114 * blue + 0.299 * red) / 0.587);
            samples[i + 2] = Round(luma + blue);
        }
    }
}
