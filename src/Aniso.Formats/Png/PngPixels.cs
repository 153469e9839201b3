using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Aniso.Formats.Samples;
using Sdcb.SimdCodecs.Png;

namespace Aniso.Formats.Png;

/// <summary>The one place that calls the PNG package, which is therefore loaded only when pixels are read.</summary>
internal static class PngPixels
{
    /// <summary>The samples that <paramref name="info"/> describes, with the palette and the transparent colour expanded.</summary>
    public static byte[] Decode(ReadOnlySpan<byte> file, ImageInfo info)
    {
        PngImage image = PngReader.Decode(file);
        byte[] pixels = image.Pixels;
        ByteOrder.Convert(pixels, info.SampleType.Size(), bigEndian: true);
        return image.ColorType == 3 ? ExpandPalette(pixels, image.Palette ?? [], image.PaletteAlpha ?? [], info.Channels)
            : info.Channels > image.SamplesPerPixel ? AddAlpha(image, info)
            : pixels;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] ExpandPalette(byte[] indices, byte[] palette, byte[] alpha, int channels)
    {
        byte[] pixels = new byte[indices.Length * channels];
        for (int i = 0, at = 0; i < indices.Length; i++, at += channels)
        {
            int index = indices[i];
            if (3 * index + 2 >= palette.Length)
                throw new InvalidDataException("A pixel has a colour that is not in the palette");
            (pixels[at], pixels[at + 1], pixels[at + 2]) = (palette[3 * index], palette[3 * index + 1], palette[3 * index + 2]);
            if (channels == 4)
                pixels[at + 3] = index < alpha.Length ? alpha[index] : byte.MaxValue;
        }

        return pixels;
    }

    private static byte[] AddAlpha(PngImage image, ImageInfo info)
    {
        int size = info.SampleType.Size(), from = image.SamplesPerPixel * size, to = from + size;

        // The transparent colour is given in the file's bit depth, while grey of fewer than 8 bits arrives scaled to 255.
        int mask = (1 << image.SourceBitDepth) - 1;
        byte[] key = image.TransparentColor is not { } colour ? []
            : size == 2 ? MemoryMarshal.AsBytes(colour.AsSpan()).ToArray()
            : Array.ConvertAll(colour, level => (byte)((level & mask) * 255 / mask));

        byte[] pixels = new byte[info.Width * info.Height * to];
        for (int i = 0; i < info.Width * info.Height; i++)
        {
            ReadOnlySpan<byte> pixel = image.Pixels.AsSpan(i * from, from);
            pixel.CopyTo(pixels.AsSpan(i * to));
            if (!pixel.SequenceEqual(key))
                pixels.AsSpan(i * to + from, size).Fill(byte.MaxValue);
        }

        return pixels;
    }
}
