using Aniso.Formats.Headers;

namespace Aniso.Formats.Nrrd;

/// <summary>Keys of our own for channel names and colours, for which NRRD has no field.</summary>
internal static class NrrdLabels
{
    private const string Prefix = "aniso_channel_";

    public static bool IsNote(string line) => line.StartsWith(Prefix, StringComparison.Ordinal);

    // Every channel has a key for its name, so a header cannot ask for more labels than it has lines.
    public static ChannelLabel[]? Read(NrrdHeader header) => Labels.Tidy(Enumerable.Range(0, header.Keys.Count)
        .TakeWhile(c => header.Keys.ContainsKey($"{Prefix}{c}_name"))
        .Select(c => new ChannelLabel(
            header.Keys[$"{Prefix}{c}_name"].Replace(@"\\", @"\", StringComparison.Ordinal),
            Labels.ParseColour(header.Keys.GetValueOrDefault($"{Prefix}{c}_colour")))));

    public static IEnumerable<string> Compose(IReadOnlyList<ChannelLabel> labels)
    {
        foreach ((int c, ChannelLabel label) in labels.Index())
        {
            yield return $"{Prefix}{c}_name:={Labels.CleanName(label.Name)?.Replace(@"\", @"\\", StringComparison.Ordinal)}";
            if (label.Colour is { } colour)
                yield return $"{Prefix}{c}_colour:={Labels.FormatColour(colour)}";
        }
    }
}
