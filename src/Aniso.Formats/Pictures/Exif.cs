using System.Buffers.Binary;

namespace Aniso.Formats.Pictures;

/// <summary>The few fields of EXIF data that describe the pixels. The data is edited in place, so maker notes stay valid.</summary>
internal static class Exif
{
    private const int Orientation = 274, SubDirectory = 34665, PixelXDimension = 40962, PixelYDimension = 40963;
    private const int EntryBytes = 12, Short = 3;

    public static bool SwapsAxes(int orientation) => orientation >= 5;

    /// <summary>Returns the orientation, and makes the data describe the upright picture. Damaged data counts as upright.</summary>
    /// <param name="exif">EXIF data, from its TIFF header on.</param>
    /// <param name="width">The width as stored.</param>
    /// <param name="height">The height as stored.</param>
    public static int TakeOrientation(Span<byte> exif, int width, int height)
    {
        if (exif.Length < 8 || !(exif.StartsWith("II"u8) || exif.StartsWith("MM"u8)))
            return 1;
        bool big = exif[0] == 'M';
        long first = Get(exif.Slice(4, 4), big);
        Span<byte> field = Find(exif, first, Orientation, big);
        int orientation = Get(field, big) is >= 1 and <= 8 and long code ? (int)code : 1;
        Set(field, 1, big);

        long details = Get(Find(exif, first, SubDirectory, big), big);
        Set(Find(exif, details, PixelXDimension, big), SwapsAxes(orientation) ? height : width, big);
        Set(Find(exif, details, PixelYDimension, big), SwapsAxes(orientation) ? width : height, big);

        // The next directory is a thumbnail of the picture as it was, neither turned nor filtered.
        long link = first + 2 + Count(exif, first, big) * EntryBytes;
        if (first >= 8 && link + 4 <= exif.Length)
            exif.Slice((int)link, 4).Clear();
        return orientation;
    }

    /// <summary>XMP may repeat the orientation, as an attribute or an element.</summary>
    public static void ResetXmpOrientation(Span<byte> xmp)
    {
        ResetDigitAfter(xmp, "tiff:Orientation=\""u8);
        ResetDigitAfter(xmp, "tiff:Orientation='"u8);
        ResetDigitAfter(xmp, "<tiff:Orientation>"u8);
    }

    private static void ResetDigitAfter(Span<byte> text, ReadOnlySpan<byte> prefix)
    {
        int at = text.IndexOf(prefix);
        if (at >= 0 && at + prefix.Length < text.Length && char.IsAsciiDigit((char)text[at + prefix.Length]))
            text[at + prefix.Length] = (byte)'1';
    }

    private static long Count(Span<byte> exif, long directory, bool big) =>
        directory >= 8 && directory + 2 <= exif.Length ? Get(exif.Slice((int)directory, 2), big) : 0;

    /// <summary>The bytes of a tag's one number, or none.</summary>
    private static Span<byte> Find(Span<byte> exif, long directory, int tag, bool big)
    {
        long end = Math.Min(directory + 2 + Count(exif, directory, big) * EntryBytes, exif.Length);
        for (long at = directory + 2; at + EntryBytes <= end; at += EntryBytes)
        {
            Span<byte> entry = exif.Slice((int)at, EntryBytes);
            if (Get(entry[..2], big) == tag)
                return entry.Slice(8, Get(entry.Slice(2, 2), big) == Short ? 2 : 4);
        }

        return [];
    }

    private static long Get(ReadOnlySpan<byte> field, bool big) => field.Length switch
    {
        2 => big ? BinaryPrimitives.ReadUInt16BigEndian(field) : BinaryPrimitives.ReadUInt16LittleEndian(field),
        4 => big ? BinaryPrimitives.ReadUInt32BigEndian(field) : BinaryPrimitives.ReadUInt32LittleEndian(field),
        _ => 0,
    };

    private static void Set(Span<byte> field, int value, bool big)
    {
        for (int i = 0; i < field.Length; i++)
            field[big ? field.Length - 1 - i : i] = (byte)(value >> (8 * i));
    }
}
