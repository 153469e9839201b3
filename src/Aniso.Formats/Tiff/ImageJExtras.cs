using System.Buffers.Binary;
using System.Text;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Tiff;

/// <summary>
/// ImageJ's two private tags, which hold the info text, slice labels, display ranges, colour tables and selections. One lists the
/// lengths of extras; the other holds the extras, of which the first names their kinds.
/// </summary>
internal static class ImageJExtras
{
    private const int Magic = 'I' << 24 | 'J' << 16 | 'I' << 8 | 'J';
    private const int Info = 'i' << 24 | 'n' << 16 | 'f' << 8 | 'o';
    private const int Labels = 'l' << 24 | 'a' << 16 | 'b' << 8 | 'l';
    private const int Properties = 'p' << 24 | 'r' << 16 | 'o' << 8 | 'p';
    private const int Ranges = 'r' << 24 | 'a' << 16 | 'n' << 8 | 'g';
    private const int Tables = 'l' << 24 | 'u' << 16 | 't' << 8 | 's';

    /// <summary>The extras in little-endian order; none where the tags are malformed.</summary>
    public static List<(int Kind, byte[] Data)> Read(TiffField? counts, TiffField? data, TiffFile file)
    {
        if (counts is null || data is null || counts.GetNumber(0) is not (>= 4 and long header) || header > data.Data.Length
            || file.ToNumber(data.Data.AsSpan(0, 4)) != Magic)
        {
            return [];
        }

        List<(int, byte[])> extras = [];
        for (int entry = 4, at = (int)header; entry + 8 <= header; entry += 8)
        {
            int kind = (int)file.ToNumber(data.Data.AsSpan(entry, 4));
            for (long left = file.ToNumber(data.Data.AsSpan(entry + 4, 4)); left > 0; left--)
            {
                if (extras.Count + 1 >= counts.Count || counts.GetNumber(extras.Count + 1) > data.Data.Length - at)
                    return [];
                byte[] extra = data.Data.AsSpan(at, (int)counts.GetNumber(extras.Count + 1)).ToArray();
                if (file.IsBigEndian)
                    SampleCopy.Swap(extra, extra, kind is Info or Labels or Properties ? 2 : kind == Ranges ? 8 : 1);
                extras.Add((kind, extra));
                at += extra.Length;
            }
        }

        return extras;
    }

    /// <summary>The tags for those extras that still hold.</summary>
    /// <param name="extras">The extras of the source.</param>
    /// <param name="text">A description that must make way for ImageJ's own. ImageJ, too, keeps it as the info text.</param>
    /// <param name="sameValues">Whether the channels and the sample type are those of the source.</param>
    /// <param name="sameSize">Whether the size is that of the source.</param>
    public static TiffField[] Write(List<(int Kind, byte[] Data)> extras, string? text, bool sameValues, bool sameSize)
    {
        extras = extras.FindAll(extra => extra.Kind is Info or Properties || (extra.Kind is Ranges or Tables ? sameValues : sameSize));
        if (text is not null && !extras.Exists(extra => extra.Kind == Info))
            extras.Insert(0, (Info, Encoding.Unicode.GetBytes(text)));
        if (extras.Count == 0)
            return [];

        var kinds = extras.GroupBy(extra => extra.Kind, extra => extra.Data).ToList();
        byte[] header = new byte[4 + 8 * kinds.Count];
        BinaryPrimitives.WriteInt32LittleEndian(header, Magic);
        for (int i = 0; i < kinds.Count; i++)
        {
            BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(4 + 8 * i), kinds[i].Key);
            BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(8 + 8 * i), kinds[i].Count());
        }

        byte[][] all = [header, .. kinds.SelectMany(kind => kind)];
        return
        [
            TiffField.Of(Tag.ImageJCounts, FieldType.Long, [.. all.Select(extra => (long)extra.Length)]),
            new TiffField(Tag.ImageJData, FieldType.Byte, [.. all.SelectMany(extra => extra)]),
        ];
    }
}
