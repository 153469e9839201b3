using System.Globalization;

namespace Aniso.Formats.Headers;

/// <summary>Channel names and colours as headers spell them.</summary>
internal static class Labels
{
    public const int White = 0xFFFFFF;

    /// <summary>A list for <see cref="ImageInfo.ChannelLabels"/>; null if it would say nothing. White throughout is no colouring.</summary>
    public static ChannelLabel[]? Tidy(IEnumerable<ChannelLabel> labels)
    {
        ChannelLabel[] all = [.. labels];
        bool coloured = Array.Exists(all, label => label.Colour is not (null or White));
        all = Array.ConvertAll(all, label => new ChannelLabel(CleanName(label.Name), coloured ? label.Colour : null));
        return Array.Exists(all, label => label != default) ? all : null;
    }

    /// <summary>A name that fits on a line and in XML; null for an empty one.</summary>
    public static string? CleanName(string? name) => string.Concat(HeaderText.OneLine(name ?? "").EnumerateRunes()
        .Where(letter => letter.Value is not (0xFFFE or 0xFFFF))).Trim() is { Length: > 0 } text ? text : null;

    /// <summary>Reads RRGGBB, with or without a # before it.</summary>
    public static int? ParseColour(string? text) => text?.Trim().TrimStart('#') is { Length: 6 } digits
        && int.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out int colour) ? colour : null;

    public static string FormatColour(int colour) => (colour & White).ToString("X6", CultureInfo.InvariantCulture);

    /// <summary>Whether an image still has the labels that it was read with, so that its own header's fields for them hold.</summary>
    public static bool HasLabelsOf(this ImageInfo info, ImageInfo original) =>
        (info.ChannelLabels ?? []).SequenceEqual(original.ChannelLabels ?? []);
}
