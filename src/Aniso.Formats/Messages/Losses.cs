using Aniso.Formats.Headers;
using Aniso.Formats.Space;

namespace Aniso.Formats.Messages;

/// <summary>The one place that names what a new file does not keep of an image's description.</summary>
internal static class Losses
{
    /// <summary>This part, if the condition holds.</summary>
    public static Kept If(this Kept part, bool condition) => condition ? part : Kept.Nothing;

    /// <summary>Whether premultiplied colours have to be divided by alpha, since the file would call that alpha straight.</summary>
    public static bool StraightensAlpha(Kept kept, ImageInfo info) =>
        info.IsPremultiplied && kept.HasFlag(Kept.Alpha) && !kept.HasFlag(Kept.Premultiplication);

    public static void Warn(string format, Kept kept, ImageInfo info, Action<string> warn)
    {
        (Kept Part, string What)[] lost = [.. ListParts(info).Where(part => !kept.HasFlag(part.Part))];
        if (lost.Length > 0)
        {
            string advice = Array.TrueForAll(lost, part => part.Part != Kept.IccProfile) ? " A .nrrd file does."
                : lost.Length == 1 && info.Depth == 1 && info.TimePoints == 1 ? " A .tif file does."
                : "";
            warn($"{format} does not keep {Join([.. lost.Select(part => part.What)])}.{advice}");
        }

        if (info.Metadata is IHasExtras source && source.ListLost(info.Metadata.Format == format).ToArray() is [_, ..] extras)
            warn($"The new file does not keep the source's {Join(extras)}.");
        if (StraightensAlpha(kept, info))
            warn($"{format} has no premultiplied alpha, so the colours are divided by it. A .tif file keeps them as they are.");
        if (info is { Depth: > 1, Geometry: { LacksSliceSpacing: true, Spacing: { } h } }
            && kept.HasFlag(Kept.Spacing) && !kept.HasFlag(Kept.OpenSliceSpacing))
        {
            warn($"{format} has to state a distance between the slices, so the pixel size, {Placement.Show(h.Z, info.Geometry.Unit)}, " +
                $"stands in for it. {Mention.Spacing()} gives the real one.");
        }
    }

    /// <summary>The parts of a description that say something.</summary>
    private static IEnumerable<(Kept Part, string What)> ListParts(ImageInfo info)
    {
        Geometry geometry = info.Geometry;
        bool isSeries = info.TimePoints > 1;
        IReadOnlyList<ChannelLabel> labels = info.ChannelLabels ?? [];
        (bool Stated, Kept Part, string What)[] parts =
        [
            (geometry.Spacing is { } h && h != new Xyz(1, 1, 1), Kept.Spacing, "the spacing"),
            (geometry.Origin is { } origin && origin != default, Kept.Origin, "the origin"),
            (geometry.IsTurned(), Kept.Orientation, "the orientation"),
            (isSeries && geometry.TimeStep is not null, Kept.TimeStep, "the time step"),
            (isSeries && geometry.TimeOrigin is not (null or 0), Kept.TimeOrigin, "the time origin"),
            (geometry.Unit is not null, Kept.Unit, $"the unit {Quote(geometry.Unit)}"),
            (isSeries && geometry.TimeUnit is not null, Kept.TimeUnit, $"the unit {Quote(geometry.TimeUnit)}"),
            (info.ValueUnit is not null, Kept.ValueUnit, $"the values' unit {Quote(info.ValueUnit)}"),
            (info.HasAlpha, Kept.Alpha, "the mark that the last channel is alpha"),
            (labels.Any(label => label.Name is not null), Kept.ChannelLabels, "the channel names"),
            (labels.Any(label => label.Colour is not null), Kept.ChannelLabels, "the channel colours"),
            (!info.IccProfile.IsEmpty, Kept.IccProfile, "the ICC profile"),
            (info.Gradients is not null, Kept.Gradients, "the diffusion gradients"),
        ];
        return parts.Where(part => part.Stated).Select(part => (part.Part, part.What));
    }

    private static string Quote(string? unit) => HeaderText.Quote(unit ?? "");

    private static string Join(string[] items) => items.Length == 1 ? items[0] : $"{string.Join(", ", items[..^1])} or {items[^1]}";
}
