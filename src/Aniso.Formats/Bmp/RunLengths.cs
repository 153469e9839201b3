using Aniso.Formats.Streams;

namespace Aniso.Formats.Bmp;

/// <summary>BMP's RLE8 and RLE4: pairs of a count and a byte to repeat, where a count of 0 makes the byte a command.</summary>
internal static class RunLengths
{
    private const int EndOfRow = 0, EndOfPicture = 1, Jump = 2;

    /// <summary>A palette index for each pixel, in the stored order of rows. Pixels that are skipped get index 0.</summary>
    public static byte[] Expand(InputFile file, BmpHeader header)
    {
        using SegmentStream stored = file.OpenAt(header.DataStart);
        byte[] pixels = new byte[header.Width * header.Height];
        int perByte = 8 / header.Bits, x = 0, y = 0;
        while (y < header.Height)
        {
            (int count, int value) = (Next(), Next());
            if (count > 0)
                Put(count, literal: false, value);
            else if (value == EndOfRow)
                (x, y) = (0, y + 1);
            else if (value == EndOfPicture)
                break;
            else if (value == Jump)
                (x, y) = (Math.Min(x + Next(), header.Width), y + Next());
            else
                Put(count: value, literal: true, 0);
        }

        DecodedTally.Add(pixels.Length);
        return pixels;

        int Next() => stored.ReadByte() is >= 0 and int next ? next : throw file.Truncated();

        void Put(int count, bool literal, int value)
        {
            // Some writers also encode the padding of a row.
            if (x + count > header.RowBytes * perByte)
                throw BmpHeader.Damaged(file, "a run passes the end of its row");
            for (int i = 0; i < count; i++, x++)
            {
                value = literal && i % perByte == 0 ? Next() : value;
                if (x < header.Width)
                    pixels[y * header.Width + x] = (byte)(perByte == 1 ? value : i % 2 == 0 ? value >> 4 : value & 15);
            }

            // Literal bytes are padded to an even number.
            if (literal && (count + perByte - 1) / perByte % 2 == 1)
                Next();
        }
    }
}
