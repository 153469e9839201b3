namespace Aniso.Formats.Tiff;

/// <summary>Turns tags into the bytes of a little-endian directory, followed by the values that do not fit in it.</summary>
internal static class DirectoryEncoder
{
    /// <summary>The room at the start of a file for either kind of header.</summary>
    public const int HeaderBytes = 16;

    /// <summary>Whether a file's name asks for BigTIFF, whatever its size.</summary>
    public static bool IsNamedBig(string path) => Path.GetExtension(path).ToLowerInvariant() is ".btf" or ".tf8";

    public static byte[] EncodeHeader(long firstDirectory, bool big)
    {
        byte[] header = big ? [.. "II"u8, 43, 0, 8, 0, 0, 0, .. new byte[8]] : [.. "II"u8, 42, 0, .. new byte[4]];
        Put(header.AsSpan(header.Length / 2), firstDirectory);
        return header;
    }

    /// <summary>The tags that say where the strips of a page lie.</summary>
    public static TiffField[] DescribeStrips(long rows, ReadOnlySpan<long> offsets, ReadOnlySpan<long> counts, bool big) =>
    [
        TiffField.Of(Tag.RowsPerStrip, FieldType.Long, rows),
        TiffField.Of(Tag.StripOffsets, big ? FieldType.Long8 : FieldType.Long, offsets),
        TiffField.Of(Tag.StripByteCounts, big ? FieldType.Long8 : FieldType.Long, counts),
    ];

    /// <param name="fields">The tags, in any order.</param>
    /// <param name="offset">Where in the file the directory will lie.</param>
    /// <param name="next">Where the next one lies, or 0.</param>
    /// <param name="big">Whether the file is a BigTIFF.</param>
    public static byte[] Encode(IEnumerable<TiffField> fields, long offset, long next, bool big)
    {
        TiffField[] sorted = [.. fields.OrderBy(field => field.Tag)];
        int word = big ? 8 : 4, countBytes = big ? 8 : 2, entryBytes = 4 + 2 * word;
        byte[] table = new byte[countBytes + sorted.Length * entryBytes + word];
        using var values = new MemoryStream();
        Put(table.AsSpan(0, countBytes), sorted.Length);
        Put(table.AsSpan(table.Length - word), next);
        for (int i = 0; i < sorted.Length; i++)
        {
            TiffField field = sorted[i];
            long place = offset + table.Length + values.Length;
            if (field.Children is { } children)
            {
                values.Write(Encode(children, place, 0, big));
                field = TiffField.Of(field.Tag, big ? FieldType.Long8 : FieldType.Long, place);
            }

            Span<byte> entry = table.AsSpan(countBytes + i * entryBytes, entryBytes);
            Put(entry[..2], (long)field.Tag);
            Put(entry[2..4], (long)field.Type);
            Put(entry.Slice(4, word), field.Count);
            if (!field.Data.AsSpan().TryCopyTo(entry[^word..]))
            {
                Put(entry[^word..], place);
                values.Write(field.Data);
            }

            // Values begin on even offsets.
            if (values.Length % 2 == 1)
                values.WriteByte(0);
        }

        return [.. table, .. values.GetBuffer().AsSpan(0, (int)values.Length)];
    }

    public static void Put(Span<byte> field, long number)
    {
        for (int i = 0; i < field.Length; i++)
            field[i] = (byte)(number >> (8 * i));
    }
}
