using System.Text;
using Aniso.Formats.Headers;

namespace Aniso.Formats.Tiff;

/// <summary>
/// Channel names and colours among <see cref="ImageJExtras"/>. A name is the label of each of a channel's pages. A colour is the end of a
/// lookup table of 256 reds, 256 greens and 256 blues.
/// </summary>
internal static class ImageJChannels
{
    public const int Levels = 256;

    /// <summary>The labels of more pages than this would not be read back.</summary>
    public const int MostPages = 1 << 17;

    /// <param name="extras">The file's extras.</param>
    /// <param name="colourMap">The table in its tags, which is that of an image of one channel.</param>
    /// <param name="info">The image.</param>
    public static ChannelLabel[]? Read(List<(int Kind, byte[] Data)> extras, TiffField? colourMap, ImageInfo info)
    {
        byte[][] labels = Of(ImageJExtras.SliceLabels), tables = Of(ImageJExtras.Tables);
        if (tables.Length == 0 && colourMap is { Count: 3 * Levels })
            tables = [[.. Enumerable.Range(0, 3 * Levels).Select(i => (byte)(colourMap.GetNumber(i) >> 8))]];

        // Labels that change along z or in time name the pages, not the channels.
        bool named = labels.Length == (double)info.Channels * info.Depth * info.TimePoints
            && labels.Index().All(label => label.Item.AsSpan().SequenceEqual(labels[label.Index % info.Channels]));
        bool coloured = tables.Length == info.Channels;
        return !named && !coloured ? null : Labels.Tidy(Enumerable.Range(0, info.Channels).Select(c =>
            new ChannelLabel(named ? Encoding.Unicode.GetString(labels[c]).Split('\n')[0] : null, coloured ? GetColour(tables[c]) : null)));

        byte[][] Of(int kind) => [.. extras.Where(extra => extra.Kind == kind).Select(extra => extra.Data)];
    }

    public static IEnumerable<(int Kind, byte[] Data)> Compose(ImageInfo info)
    {
        IReadOnlyList<ChannelLabel> labels = info.ChannelLabels ?? [];
        byte[][] names = [.. labels.Select(label => Encoding.Unicode.GetBytes(Labels.CleanName(label.Name) ?? ""))];
        int pages = Array.Exists(names, name => name.Length > 0) ? info.Channels * info.Depth * info.TimePoints : 0;
        return Enumerable.Range(0, pages).Select(page => (ImageJExtras.SliceLabels, names[page % names.Length])).Concat(
            labels.Any(label => label.Colour is not null) ? labels.Select(l => (ImageJExtras.Tables, Ramp(l.Colour ?? Labels.White))) : []);
    }

    private static byte[] Ramp(int colour) =>
        [.. Enumerable.Range(0, 3 * Levels).Select(i => (byte)(((colour >> (16 - i / Levels * 8) & 255) * (i % Levels) + 127) / 255))];

    /// <summary>Null for a table that is no even ramp from black, such as Fire.</summary>
    private static int? GetColour(byte[] table)
    {
        if (table.Length != 3 * Levels)
            return null;
        int colour = table[Levels - 1] << 16 | table[2 * Levels - 1] << 8 | table[3 * Levels - 1];
        return table.Zip(Ramp(colour)).All(pair => Math.Abs(pair.First - pair.Second) <= 2) ? colour : null;
    }
}
