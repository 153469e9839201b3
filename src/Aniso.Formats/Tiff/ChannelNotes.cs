namespace Aniso.Formats.Tiff;

/// <summary>What the channels mean, as keys and values, for images whose channels are separate pages. Other programs ignore them.</summary>
internal static class ChannelNotes
{
    private const string Kind = "channelkind", Alpha = "alphachannel", Premultiplied = "premultiplied";

    public static bool IsNote(string key) => key is Kind or Alpha;

    public static Dictionary<string, string> For(ImageInfo info)
    {
        Dictionary<string, string> notes = [];
        if (info.ChannelKind != ChannelKind.Intensity)
            notes[Kind] = info.ChannelKind.ToString();
        if (info.HasAlpha)
            notes[Alpha] = info.IsPremultiplied ? Premultiplied : "straight";
        return notes;
    }

    public static bool SayPremultiplied(IReadOnlyDictionary<string, string> notes) => notes.GetValueOrDefault(Alpha) == Premultiplied;

    public static ImageInfo Apply(IReadOnlyDictionary<string, string> notes, ImageInfo info)
    {
        bool alpha = info.HasAlpha || (notes.ContainsKey(Alpha) && info.Channels > 1);
        ChannelKind kind = (notes.GetValueOrDefault(Kind), info.Channels - (alpha ? 1 : 0)) switch
        {
            (nameof(ChannelKind.Rgb), 3) => ChannelKind.Rgb,
            (nameof(ChannelKind.Vector), _) => ChannelKind.Vector,
            (nameof(ChannelKind.SymmetricTensor), 3 or 6) => ChannelKind.SymmetricTensor,
            _ => info.ChannelKind,
        };
        return info with { HasAlpha = alpha, ChannelKind = kind };
    }
}
