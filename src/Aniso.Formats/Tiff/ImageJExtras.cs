using System.Buffers.Binary;
using System.Text;
using Aniso.Formats.Headers;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Tiff;

/// <summary>
/// ImageJ's two private tags, which hold the info text, slice labels, display ranges, colour tables and selections. One lists the
/// lengths of extras; the other holds the extras, of which the first names their kinds.
/// </summary>
internal static class ImageJExtras
{
    public const int SliceLabels = 'l' << 24 | 'a' << 16 | 'b' << 8 | 'l';
    public const int Tables = 'l' << 24 | 'u' << 16 | 't' << 8 | 's';

    private const int Magic = 'I' << 24 | 'J' << 16 | 'I' << 8 | 'J';
    private const int Info = 'i' << 24 | 'n' << 16 | 'f' << 8 | 'o';
    private const int Properties = 'p' << 24 | 'r' << 16 | 'o' << 8 | 'p';
    private const int Ranges = 'r' << 24 | 'a' << 16 | 'n' << 8 | 'g';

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
                    SampleCopy.Swap(extra, extra, kind is Info or SliceLabels or Properties ? 2 : kind == Ranges ? 8 : 1);
                extras.Add((kind, extra));
                at += extra.Length;
            }
        }

        return extras;
    }

    /// <summary>What another format loses of the extras, worded for a warning. Display ranges are not worth one.</summary>
    public static string? Describe(int kind) => kind switch
    {
        Info or Properties => "ImageJ info text",
        Ranges or SliceLabels or Tables => null,
        _ => "ImageJ selections",
    };

    /// <summary>The tags for the source's extras that still hold, and for the image's channel labels if they are wanted.</summary>
    public static TiffField[] Write(TiffMetadata? source, ImageInfo info, bool labelsChannels)
    {
        bool sameLabels = source is not null && info.HasLabelsOf(source.Original);
        List<(int Kind, byte[] Data)> extras = source?.Extras.FindAll(extra => extra.Kind switch
        {
            Info or Properties => true,
            Ranges => source.HasValuesOf(info),
            Tables => source.HasValuesOf(info) && sameLabels,
            SliceLabels => source.HasSizeOf(info) && sameLabels,
            _ => source.HasSizeOf(info),
        }) ?? [];
        HashSet<int> present = [.. extras.Select(extra => extra.Kind)];
        if (labelsChannels)
            extras.AddRange(ImageJChannels.Compose(info).Where(extra => !present.Contains(extra.Kind)));

        // A description has to make way for ImageJ's own. ImageJ, too, keeps it as the info text.
        string? text = source?.Description?.GetText();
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
