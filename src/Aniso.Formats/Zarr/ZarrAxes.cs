using System.Text.Json;
using Aniso.Formats.Messages;
using Aniso.Formats.Space;

namespace Aniso.Formats.Zarr;

/// <summary>Decides what the axes of an array are: a letter out of "tzyxc" for each, unless it has length 1.</summary>
internal static class ZarrAxes
{
    private const char Unused = AxisOrder.Unused;

    /// <summary>The entries for the axes in OME-Zarr, as objects or (in version 0.3) names.</summary>
    public static JsonElement[] Described(ZarrImage image) =>
        image.Multiscale.Get("axes").Or(image.Multiscale.Get("coordinateSystems").Items().FirstOrDefault().Get("axes")).Items();

    public static string Resolve(string path, ZarrImage image, int[] shape, ReadOptions options, Action<string> warn)
    {
        long[] lengths = Array.ConvertAll(shape, length => (long)length);
        string? wanted = AxisOrder.Wanted(options, lengths) is { } letters ? AxisOrder.Check(path, letters, lengths) : null;
        if (options.Axes is not null && wanted is not null)
            return wanted;

        JsonElement[] described = Described(image);
        if (described.Length == 0)
            described = image.Array.Array.Get("dimension_names").Or(image.Array.Attributes.Get("_ARRAY_DIMENSIONS")).Items();
        if (described.Length == shape.Length && FromNames(described) is var named && Fit(named, shape))
            return wanted is not null && wanted.Replace('t', 'z') == named.Replace('t', 'z') ? wanted : named;

        // OME-Zarr 0.1 and 0.2 always had these five.
        if (image.Group is not null && described.Length == 0 && shape.Length == 5)
            return "tczyx";
        if (wanted is null && image.Group is not null && described.Length > 0)
            warn($"Its axes are not just time, channels and space, so they are taken from the shape. {Mention.Axes()} changes that.");
        return wanted ?? AxisOrder.Guess(path, lengths, warn);
    }

    public static ImageInfo SizeOf(string axes, int[] shape)
    {
        int LengthOf(char axis) => axes.Contains(axis) ? shape[axes.IndexOf(axis)] : 1;
        return new ImageInfo(LengthOf('x'), LengthOf('y'), LengthOf('z'), LengthOf('c'), LengthOf('t'));
    }

    private static bool Fit(string axes, int[] shape) => axes.Contains('x') && axes.Index().All(axis =>
        axis.Item == Unused ? shape[axis.Index] == 1 : "tzyxc".Contains(axis.Item) && axes.IndexOf(axis.Item) == axis.Index);

    private static string? NameOf(JsonElement axis) => axis.Get("name").Or(axis).Text()?.ToLowerInvariant();

    private static string FromNames(JsonElement[] described)
    {
        char[] letters = Array.ConvertAll(described, axis => (AxisOrder.LetterOf(NameOf(axis)), axis.Get("type").Text()) switch
        {
            (_, "time") or ('t', _) => 't',
            (_, "channel") => 'c',
            (char letter, _) => letter,
        });

        // Spatial axes may have any names; they then count from the last.
        for (int i = letters.Length - 1; i >= 0; i--)
        {
            if (letters[i] == Unused && described[i].Get("type").Text() == "space")
                letters[i] = "xyz".FirstOrDefault(letter => !letters.Contains(letter), Unused);
        }

        return new string(letters);
    }
}
