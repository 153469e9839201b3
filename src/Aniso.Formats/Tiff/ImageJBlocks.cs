using System.Buffers.Binary;
using System.Text;
using Aniso.Formats.Common;

namespace Aniso.Formats.Tiff;

/// <summary>
/// ImageJ's two private tags, which hold the info text, slice labels, display ranges, colour tables and selections. One lists the
/// lengths of blocks; the other holds the blocks, of which the first names their kinds.
/// </summary>
internal static class ImageJBlocks
{
    private const int Magic = 'I' << 24 | 'J' << 16 | 'I' << 8 | 'J';
    private const int Info = 'i' << 24 | 'n' << 16 | 'f' << 8 | 'o';
    private const int Labels = 'l' << 24 | 'a' << 16 | 'b' << 8 | 'l';
    private const int Properties = 'p' << 24 | 'r' << 16 | 'o' << 8 | 'p';
    private const int Ranges = 'r' << 24 | 'a' << 16 | 'n' << 8 | 'g';
    private const int Tables = 'l' << 24 | 'u' << 16 | 't' << 8 | 's';

    /// <summary>The blocks in little-endian order; none where the tags are malformed.</summary>
    public static List<(int Kind, byte[] Data)> Read(TiffField? counts, TiffField? data, TiffFile file)
    {
        if (counts is null || data is null || counts.GetNumber(0) is not (>= 4 and long header) || header > data.Data.Length
            || file.ToNumber(data.Data.AsSpan(0, 4)) != Magic)
        {
            return [];
        }

        List<(int, byte[])> blocks = [];
        for (int entry = 4, at = (int)header; entry + 8 <= header; entry += 8)
        {
            int kind = (int)file.ToNumber(data.Data.AsSpan(entry, 4));
            for (long left = file.ToNumber(data.Data.AsSpan(entry + 4, 4)); left > 0; left--)
            {
                if (blocks.Count + 1 >= counts.Count || counts.GetNumber(blocks.Count + 1) > data.Data.Length - at)
                    return [];
                byte[] block = data.Data.AsSpan(at, (int)counts.GetNumber(blocks.Count + 1)).ToArray();
                if (file.IsBigEndian)
                    SampleCopy.Swap(block, block, kind is Info or Labels or Properties ? 2 : kind == Ranges ? 8 : 1);
                blocks.Add((kind, block));
                at += block.Length;
            }
        }

        return blocks;
    }

    /// <summary>The tags for those blocks that still hold.</summary>
    /// <param name="blocks">The blocks of the source.</param>
    /// <param name="text">A description that must make way for ImageJ's own. ImageJ, too, keeps it as the info text.</param>
    /// <param name="sameValues">Whether the channels and the sample type are those of the source.</param>
    /// <param name="sameSize">Whether the size is that of the source.</param>
    public static TiffField[] Write(List<(int Kind, byte[] Data)> blocks, string? text, bool sameValues, bool sameSize)
    {
        blocks = blocks.FindAll(block => block.Kind is Info or Properties || (block.Kind is Ranges or Tables ? sameValues : sameSize));
        if (text is not null && !blocks.Exists(block => block.Kind == Info))
            blocks.Insert(0, (Info, Encoding.Unicode.GetBytes(text)));
        if (blocks.Count == 0)
            return [];

        var kinds = blocks.GroupBy(block => block.Kind, block => block.Data).ToList();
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
            TiffField.Of(Tag.ImageJCounts, FieldType.Long, [.. all.Select(block => (long)block.Length)]),
            new TiffField(Tag.ImageJData, FieldType.Byte, [.. all.SelectMany(block => block)]),
        ];
    }
}
