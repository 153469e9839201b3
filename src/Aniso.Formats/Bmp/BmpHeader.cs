using System.Buffers.Binary;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Bmp;

/// <summary>The file header and any version of the bitmap header, checked against the length of the file.</summary>
internal sealed class BmpHeader
{
    private const int FileHeaderBytes = 14, CoreBytes = 12, InfoBytes = 40, WithAlphaBytes = 56, Os2Bytes = 64, LargestBytes = 124;
    private const int Plain = 0, Rle8 = 1, Rle4 = 2, BitFields = 3, Jpeg = 4, Png = 5, AlphaBitFields = 6;
    private const int LongestRow = 1 << 24, LargestExpanded = 1 << 28;

    private readonly byte[] bytes = new byte[FileHeaderBytes + LargestBytes];

    public BmpHeader(InputFile file)
    {
        if (!HasSignature(bytes.AsSpan(0, file.Read(0, bytes))))
            throw new ImageFormatException(file.Path, "This is not a BMP file, or its header is cut short or damaged.");
        int size = Integer(14), compression = size >= InfoBytes ? Integer(30) : Plain;
        bool isCore = size == CoreBytes;
        (Width, long height, Bits) = isCore ? (Short(18), Short(20), Short(24)) : (Integer(18), (long)Integer(22), Short(28));
        if (compression is Jpeg or Png || (size == Os2Bytes && compression == BitFields))
            throw new ImageFormatException(file.Path, "This BMP holds JPEG, PNG or OS/2's own compression. Save it again as PNG or TIFF.");
        if ((compression, Bits) is not ((Plain, 1 or 2 or 4 or 8 or 16 or 24 or 32) or (Rle8, 8) or (Rle4, 4)
            or (BitFields or AlphaBitFields, 16 or 32)))
        {
            throw new ImageFormatException(
                file.Path, $"Aniso reads no BMP of {Bits} bits with compression {compression}. Save it again as PNG or TIFF.");
        }

        if (Width is < 1 or > LongestRow || height is 0 or int.MinValue)
            throw Damaged(file, $"it gives the size {Width} × {height}");
        (Height, IsBottomUp, IsRunLength) = ((int)Math.Abs(height), height > 0, compression is Rle8 or Rle4);
        (DataStart, RowBytes) = ((uint)Integer(10), (Width * Bits + 31) / 32 * 4);
        if (DataStart < FileHeaderBytes + size)
            throw Damaged(file, "its pixels start within its header");

        // A run fills up to 255 pixels. Pixels may also be skipped, but a file that skips nearly all of a large picture is not believed.
        long pixels = (long)Width * Height, least = IsRunLength ? pixels >> 14 : (long)RowBytes * Height;
        if (least > file.Length - DataStart)
            throw file.Truncated($"it is too short for {Width} × {Height} pixels");
        if (IsRunLength && pixels > LargestExpanded)
            throw new ImageFormatException(file.Path, $"A run-length BMP of {Width} × {Height} pixels is too large. Save it as TIFF.");

        // The masks follow a short header, and lie at the same place within a longer one.
        bool hasAlpha = compression == AlphaBitFields || size >= WithAlphaBytes;
        Colours = Bits <= 8 ? ReadPalette(file, FileHeaderBytes + size, isCore ? 3 : 4, size >= InfoBytes ? Integer(46) : 0)
            : compression != Plain ? BmpColours.FromMasks(file, Integer(54), Integer(58), Integer(62), hasAlpha ? Integer(66) : 0)
            : Bits == 16 ? BmpColours.FromMasks(file, 0x7C00, 0x3E0, 0x1F, 0)
            : BmpColours.FromMasks(file, 0xFF0000, 0xFF00, 0xFF, 0);
    }

    public int Width { get; }

    public int Height { get; }

    public int Bits { get; }

    public bool IsBottomUp { get; }

    public bool IsRunLength { get; }

    public long DataStart { get; }

    /// <summary>The length of a plain row, which is padded to a multiple of four.</summary>
    public int RowBytes { get; }

    public BmpColours Colours { get; }

    public static bool HasSignature(ReadOnlySpan<byte> head) => head is [(byte)'B', (byte)'M', ..] && head.Length >= FileHeaderBytes + 4
        && BinaryPrimitives.ReadInt32LittleEndian(head[FileHeaderBytes..])
            is CoreBytes or 16 or InfoBytes or 52 or WithAlphaBytes or Os2Bytes or 108 or LargestBytes;

    public static ImageFormatException Damaged(InputFile file, string clause) =>
        new(file.Path, $"The file is damaged: {clause}. Copy or export it again.");

    private BmpColours ReadPalette(InputFile file, int start, int entryBytes, int stated)
    {
        long count = Math.Min(stated > 0 && stated < 1 << Bits ? stated : 1 << Bits, (DataStart - start) / entryBytes);
        byte[] entries = new byte[count * entryBytes];
        file.ReadExactly(start, entries);
        return count > 0 ? BmpColours.FromPalette([.. entries.Chunk(entryBytes)]) : throw Damaged(file, "it has no palette");
    }

    private int Short(int at) => BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(at));

    private int Integer(int at) => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at));
}
