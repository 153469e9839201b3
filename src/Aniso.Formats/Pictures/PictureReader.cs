using System.Runtime.CompilerServices;
using Aniso.Formats.Samples;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Pictures;

/// <summary>A picture that is decoded whole when its first rows are asked for, and handed out upright.</summary>
internal sealed class PictureReader : FormatReader
{
    private readonly string path;
    private readonly int orientation, storedWidth, storedHeight, pixelBytes;
    private Func<byte[]>? decode;
    private byte[] pixels = [];

    /// <param name="path">The file, for messages.</param>
    /// <param name="stored">The picture before it is turned upright.</param>
    /// <param name="orientation">EXIF's code for how it lies, from 1 to 8.</param>
    /// <param name="decoderBytes">What <paramref name="decode"/> holds besides its result.</param>
    /// <param name="decode">Gives the stored pixels.</param>
    public PictureReader(string path, ImageInfo stored, int orientation, long decoderBytes, Func<byte[]> decode)
    {
        (this.path, this.orientation, this.decode) = (path, orientation, decode);
        (storedWidth, storedHeight, pixelBytes) = (stored.Width, stored.Height, stored.Channels * stored.SampleType.Size());
        if ((double)storedWidth * storedHeight * pixelBytes > Array.MaxLength)
        {
            throw new ImageFormatException(path, $"A picture of {storedWidth} × {storedHeight} pixels passes the limit of 2 GB for this " +
                "format. If that size is right, convert it to TIFF with another program.");
        }

        Info = Exif.SwapsAxes(orientation) ? stored with { Width = storedHeight, Height = storedWidth } : stored;
        BufferBytes = (long)storedWidth * storedHeight * pixelBytes + decoderBytes;
    }

    public override ImageInfo Info { get; }

    public override long BufferBytes { get; }

    public override void Read(Rows rows, Span<byte> samples)
    {
        if (decode is not null)
        {
            try
            {
                (pixels, decode) = (decode(), null);
                DecodedTally.Add(pixels.Length);
            }
            catch (Exception error) when (error is not ImageFormatException)
            {
                throw DecoderFailure(path, error);
            }
        }

        int rowBytes = Info.Width * pixelBytes;
        if (orientation == 1)
        {
            pixels.AsSpan(rows.Y * rowBytes, rows.Count * rowBytes).CopyTo(samples);
            return;
        }

        for (int y = 0; y < rows.Count; y++)
            ReadTurned(rows.Y + y, samples.Slice(y * rowBytes, rowBytes));
    }

    public override void Dispose() => (pixels, decode) = ([], null);

    /// <summary>Words whatever a decoder package threw as the library's own error.</summary>
    public static ImageFormatException DecoderFailure(string path, Exception error) => new(path, error is OutOfMemoryException
        ? "The picture does not fit in memory. Convert it to TIFF, which is read in slabs."
        : $"The picture cannot be decoded: {error.Message.TrimEnd('.')}. Get a new copy, or save it again in another program.", error);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadTurned(int y, Span<byte> row)
    {
        int w = storedWidth, bottom = (storedHeight - 1) * w;
        (int pixel, int step) = orientation switch
        {
            2 => (y * w + w - 1, -1),
            3 => (bottom - y * w + w - 1, -1),
            4 => (bottom - y * w, 1),
            5 => (y, w),
            6 => (bottom + y, -w),
            7 => (bottom + w - 1 - y, -w),
            _ => (w - 1 - y, w),
        };
        for (int at = 0; at < row.Length; at += pixelBytes, pixel += step)
        {
            for (int i = 0; i < pixelBytes; i++)
                row[at + i] = pixels[pixel * pixelBytes + i];
        }
    }
}
