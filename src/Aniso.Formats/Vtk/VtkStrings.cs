using Aniso.Formats.Streams;

namespace Aniso.Formats.Vtk;

/// <summary>Passes over an array of strings, such as the units that some programs put before the image.</summary>
internal static class VtkStrings
{
    /// <summary>Moves from the end of the array's heading past its strings. As text, each has a line, which may be empty.</summary>
    public static void Skip(FileCursor cursor, double count, bool binary)
    {
        cursor.SkipLine();
        if (count > cursor.File.Length - cursor.Position)
            throw cursor.File.Truncated();
        for (long i = 0; i < count; i++)
        {
            if (!(binary ? SkipCounted(cursor) : cursor.SkipLine()))
                throw cursor.File.Truncated();
        }
    }

    // The top two bits of a length say whether it has 8, 4, 2 or 1 bytes.
    private static bool SkipCounted(FileCursor cursor)
    {
        Span<byte> next = stackalloc byte[1];
        if (cursor.Read(next) == 0)
            return false;
        long length = next[0] & 0x3F;
        for (int left = (8 >> (next[0] >> 6)) - 1; left > 0; left--)
        {
            if (cursor.Read(next) == 0)
                return false;
            length = length << 8 | next[0];
        }

        if (length > cursor.File.Length - cursor.Position)
            return false;
        cursor.Position += length;
        return true;
    }
}
