using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Tiff;

/// <summary>Turns a page's samples into grey with 0 for black, or into RGB.</summary>
internal sealed class TiffColours
{
    private const int AssociatedAlpha = 1, UnassociatedAlpha = 2;

    private readonly PageShape shape;
    private readonly byte[]? palette;
    private readonly bool isInks, isInverted, isNarrow;

    /// <param name="page">The page.</param>
    /// <param name="asStored">Whether a palette, or white for 0, only displays measured values and is not to be applied.</param>
    public TiffColours(TiffPage page, bool asStored)
    {
        shape = page.Shape;
        if (shape.Photometric == Photometric.Palette && !asStored)
            palette = ReadPalette(page);
        isInks = shape is { Photometric: Photometric.Separated, Samples: >= 4 } && page.Directory.GetNumber(Tag.InkSet, 1) == 1;
        if (isInks && (shape.Bits is not (8 or 16) || shape.Type.IsSigned()))
            throw page.File.Unsupported($"CMYK samples of type {shape.Type.Name()}");
        isInverted = shape.Photometric == Photometric.MinIsWhite && shape.Type.IsInteger() && !page.IsLegacyColour && !asStored;
        isNarrow = shape is { Bits: < 8, Type: SampleType.UInt8, Photometric: not Photometric.Palette };

        Type = palette is null ? shape.Type : SampleType.UInt8;
        Channels = shape.Samples + (palette is not null ? 2 : isInks ? -1 : 0);
        bool rgb = palette is not null || isInks || (shape.Samples >= 3 && shape.Photometric is Photometric.Rgb or Photometric.YCbCr);
        TiffField? extra = page.Directory.Find(Tag.ExtraSamples);
        long last = extra?.GetNumber(extra.Count - 1) ?? (rgb && Channels == 4 ? UnassociatedAlpha : 0);
        HasAlpha = last is AssociatedAlpha or UnassociatedAlpha && Channels > (rgb ? 3 : 1);
        IsPremultiplied = HasAlpha && last == AssociatedAlpha;
        Kind = rgb && Channels == (HasAlpha ? 4 : 3) ? ChannelKind.Rgb : ChannelKind.Intensity;
    }

    public SampleType Type { get; }

    public int Channels { get; }

    public ChannelKind Kind { get; }

    public bool HasAlpha { get; }

    public bool IsPremultiplied { get; }

    public int PixelBytes => Channels * Type.Size();

    /// <summary>Whether the samples are not yet the values.</summary>
    public bool Converts => palette is not null || isInks || isInverted || isNarrow;

    /// <summary>The grey of each index, if a page's palette is an ordered scale of greys and not a list of a picture's colours.</summary>
    public static byte[]? GetGreyScale(TiffPage page)
    {
        byte[][] colours = [.. ReadPalette(page).Chunk(3)];
        byte[] greys = Array.ConvertAll(colours, colour => colour[0]);
        return Array.TrueForAll(colours, colour => colour[0] == colour[1] && colour[0] == colour[2])
            && (greys.SequenceEqual(greys.Order()) || greys.SequenceEqual(greys.OrderDescending())) ? greys : null;
    }

    public void Convert(ReadOnlySpan<byte> samples, Span<byte> values)
    {
        switch (shape.Type.Size())
        {
            case 1: Convert<byte>(samples, values); break;
            case 2: Convert<ushort>(samples, values); break;
            case 4: Convert<uint>(samples, values); break;
            default: Convert<ulong>(samples, values); break;
        }
    }

    /// <summary>Three bytes for each index. The file lists all reds, then all greens, then all blues.</summary>
    private static byte[] ReadPalette(TiffPage page)
    {
        if (page.Shape is not ({ Type: SampleType.UInt8 } or { Type: SampleType.UInt16, Samples: 1 }))
            throw page.File.Unsupported($"a palette for samples of type {page.Shape.Type.Name()}");
        int count = 1 << page.Shape.Bits;
        if (page.Directory.Find(Tag.ColorMap) is not { } map || map.Count < 3 * count)
            throw page.File.Damaged("its palette is missing or too short");

        // Some writers store 8-bit levels where TIFF asks for 16.
        int shift = Enumerable.Range(0, map.Count).Any(i => map.GetNumber(i) > 255) ? 8 : 0;
        byte[] colours = new byte[3 * count];
        for (int i = 0; i < colours.Length; i++)
            colours[i] = (byte)(map.GetNumber(i % 3 * (map.Count / 3) + i / 3) >> shift);
        return colours;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convert<T>(ReadOnlySpan<byte> bytes, Span<byte> valueBytes)
        where T : struct, IBinaryInteger<T>
    {
        ReadOnlySpan<T> samples = MemoryMarshal.Cast<byte, T>(bytes);
        Span<T> values = MemoryMarshal.Cast<byte, T>(valueBytes);
        ulong top = ulong.MaxValue >> (64 - shape.Bits), flip = !isInverted ? 0 : shape.Type.IsSigned() ? ulong.MaxValue : top;
        for (int from = 0, to = 0; from < samples.Length; from += shape.Samples)
        {
            int next = 0;
            if (palette is not null)
            {
                for (int i = 0, index = int.CreateTruncating(samples[from + next++]); i < 3; i++)
                    valueBytes[to++] = palette[3 * index + i];
            }
            else if (isInks)
            {
                ulong light = top - ulong.CreateTruncating(samples[from + 3]);
                for (int i = 0; i < 3; i++)
                    values[to++] = T.CreateTruncating(((top - ulong.CreateTruncating(samples[from + i])) * light + top / 2) / top);
                next = 4;
            }

            for (; next < shape.Samples; next++)
            {
                ulong value = ulong.CreateTruncating(samples[from + next]) ^ (HasAlpha && next == shape.Samples - 1 ? 0 : flip);
                values[to++] = T.CreateTruncating(shape.Bits < 8 && shape.Type == SampleType.UInt8 ? (value * 255 + top / 2) / top : value);
            }
        }
    }
}
