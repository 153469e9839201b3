using System.Runtime.CompilerServices;
using Sdcb.SimdCodecs.Jpeg;

namespace Aniso.Formats.Jpeg;

/// <summary>The one place that calls the JPEG package, which is therefore loaded only when it is needed.</summary>
internal static class JpegPixels
{
    public const int Quality = 95;

    /// <summary>Grey or RGB pixels as they are stored, not yet upright.</summary>
    public static byte[] Decode(JpegStructure jpeg)
    {
        // Without Adobe's segment the package takes four components for YCbCr, where libjpeg takes them for inks.
        if (jpeg.Components == 4 && !jpeg.Segments.Exists(s => s.Marker == JpegMarker.Adobe && s.Data.Span.StartsWith("Adobe"u8)))
            return FromInvertedInks(Decode(jpeg, 4, new JpegDecodeOptions { ColorTransform = JpegColorTransform.None }));
        return Decode(jpeg, Math.Min(jpeg.Components, 3), new JpegDecodeOptions());
    }

    /// <summary>A strip or tile of a TIFF, which holds the tables and names the colour space itself.</summary>
    public static byte[] DecodeEmbedded(JpegStructure jpeg, byte[] tables, bool isYCbCr)
    {
        JpegColorTransform transform = isYCbCr ? JpegColorTransform.YCbCr : JpegColorTransform.None;
        return Decode(jpeg, jpeg.Components, new JpegDecodeOptions { Tables = tables, ColorTransform = transform });
    }

    /// <summary>A baseline stream with the standard Huffman tables, and colour at full resolution.</summary>
    public static byte[] Encode(ReadOnlySpan<byte> pixels, int width, int height, int channels) => JpegEncoder.Encode(
        pixels, width, height, channels, new JpegEncodeOptions { Quality = Quality, Subsampling = JpegSubsampling.Chroma444 });

    private static byte[] Decode(JpegStructure jpeg, int channels, JpegDecodeOptions options)
    {
        JpegScanCheck.Run(jpeg);
        byte[] pixels = new byte[checked(jpeg.Width * jpeg.Height * channels)];
        JpegPixelFormat format = channels switch { 1 => JpegPixelFormat.Gray8, 3 => JpegPixelFormat.Rgb24, _ => JpegPixelFormat.Rgba32 };
        JpegDecoder.DecodeTo(jpeg.Bytes.Span, pixels, jpeg.Width * channels, format, options, JpegScale.Full, CancellationToken.None);
        return pixels;
    }

    /// <summary>Leaves the RGB pixels in the first three quarters of the array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] FromInvertedInks(byte[] pixels)
    {
        for (int from = 0, to = 0; from < pixels.Length; from += 4)
        {
            for (int i = 0; i < 3; i++)
                pixels[to++] = (byte)((pixels[from + i] * pixels[from + 3] + 127) / 255);
        }

        return pixels;
    }
}
