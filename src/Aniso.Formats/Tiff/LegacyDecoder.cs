using BitMiracle.LibTiff.Classic;
using LibTiff = BitMiracle.LibTiff.Classic.Tiff;

namespace Aniso.Formats.Tiff;

/// <summary>The one place that calls LibTiff: for fax compression, old-style JPEG, and YCbCr outside JPEG.</summary>
internal sealed class LegacyDecoder : IDisposable
{
    // LibTiff has one handler for the whole process. Outside our own calls it behaves as it would without us.
    [ThreadStatic]
    private static List<string>? complaints;

    private readonly TiffPage page;
    private LibTiff? tiff;

    static LegacyDecoder() => LibTiff.SetErrorHandler(new Handler());

    public LegacyDecoder(TiffPage page) => this.page = page;

    /// <summary>The rows of a segment that lie inside the page.</summary>
    public byte[] Decode(int segment)
    {
        complaints = [];
        try
        {
            tiff ??= OpenPage();

            // LibTiff's warnings on opening are harmless. One during decoding means that it made up pixels.
            complaints.Clear();
            byte[]? rows = page.IsFax ? DecodeFax(tiff, segment) : DecodeColour(tiff, segment);
            return rows is not null && (complaints.Count == 0 || page.Compression == Compression.OldJpeg)
                ? rows
                : throw new InvalidDataException("LibTiff cannot decode it");
        }
        finally
        {
            complaints = null;
        }
    }

    public void Dispose() => tiff?.Dispose();

    private LibTiff OpenPage()
    {
        // "c" keeps it from cutting a long strip into pieces, which would number the segments differently.
        LibTiff? opened = LibTiff.Open(page.File.Path, "rc");
        if (opened is not null && opened.SetSubDirectory(page.Directory.Offset))
            return opened;
        opened?.Dispose();
        throw new InvalidDataException("LibTiff cannot read its tags");
    }

    private byte[]? DecodeFax(LibTiff source, int segment)
    {
        byte[] rows = new byte[page.RowBytes * page.GetRows(segment)];
        int count = page.IsTiled
            ? source.ReadEncodedTile(segment, rows, 0, rows.Length)
            : source.ReadEncodedStrip(segment, rows, 0, rows.Length);
        return count == rows.Length ? rows : null;
    }

    private byte[]? DecodeColour(LibTiff source, int segment)
    {
        int width = page.SegmentWidth, rows = page.GetRows(segment), samples = page.SegmentSamples;
        int x = segment % page.Across * width, y = segment / page.Across % page.Down * page.SegmentHeight;
        int[] raster = new int[width * page.SegmentHeight];
        if (!(page.IsTiled ? source.ReadRGBATile(x, y, raster) : source.ReadRGBAStrip(y, raster)))
            return null;

        // The raster has its bottom row first, and red in the low byte.
        int top = (page.IsTiled ? page.SegmentHeight : rows) - 1, plane = segment / (page.Across * page.Down);
        byte[] pixels = new byte[rows * page.RowBytes];
        for (int i = 0; i < pixels.Length; i++)
            pixels[i] = (byte)(raster[(top - i / page.RowBytes) * width + i % page.RowBytes / samples] >> (8 * (plane + i % samples)));
        return pixels;
    }

    private sealed class Handler : TiffErrorHandler
    {
        public override void ErrorHandler(LibTiff tif, string method, string format, params object[] args)
        {
            if (complaints is null)
                base.ErrorHandler(tif, method, format, args);
            complaints?.Add(format);
        }

        public override void WarningHandler(LibTiff tif, string method, string format, params object[] args)
        {
            if (complaints is null)
                base.WarningHandler(tif, method, format, args);
            complaints?.Add(format);
        }
    }
}
