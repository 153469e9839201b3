using Aniso.Formats.Messages;

namespace Aniso.Formats.Space;

/// <summary>Names the axes of an array whose file does not. Shapes and letters run from the slowest axis to the fastest.</summary>
internal static class AxisOrder
{
    /// <summary>The order in memory, slowest axis first.</summary>
    public const string MemoryOrder = "tzyxc";

    /// <summary>The letter for an axis of length 1 that has no meaning.</summary>
    public const char Unused = '-';

    /// <summary>The letters that the options give for a shape, if any. Only those of the fallback are known to fit it.</summary>
    public static string? Wanted(ReadOptions options, long[] shape) =>
        options.Axes ?? (options.FallbackAxes?.ToLowerInvariant() is { } axes && AreValid(axes) && Fit(axes, shape) ? axes : null);

    /// <summary>The wanted letters, or a guess if there are none.</summary>
    public static string Choose(string path, string? wanted, long[] shape, Action<string> warn) =>
        wanted is null ? Guess(path, shape, warn) : Check(path, wanted, shape);

    /// <summary>The user's letters, once they are known to fit the shape.</summary>
    public static string Check(string path, string axes, long[] shape)
    {
        axes = axes.ToLowerInvariant();
        if (!AreValid(axes))
            throw new OptionException(nameof(ReadOptions.Axes), "must be different letters out of tzyxc, x among them, such as zyx or yxc");
        if (axes.Length == shape.Length)
            return axes;
        return Fit(axes, shape) ? Spread(axes, shape) : throw new OptionException(
            nameof(ReadOptions.Axes), $"must have {shape.Length} letters for {path}, whose shape is {Describe(shape)}");
    }

    /// <summary>The likeliest reading, with a warning where another is plausible and an error where another is as likely.</summary>
    public static string Guess(string path, long[] shape, Action<string> warn)
    {
        long[] kept = shape.Length > 3 ? Array.FindAll(shape, length => length != 1) : shape;

        // An axis of length up to 4 may hold colours, and one of up to 9 the components of a tensor.
        (string? axes, string? other) = kept switch
        {
            [] => ("", null),
            [_] => ("x", null),
            [_, _] => ("yx", null),
            [_, _, 1] => ("yxc", null),
            [1, _, _] => ("zyx", null),
            [<= 4, _, <= 4] => (null, "zyx, yxc or cyx"),
            [_, _, <= 4] => ("yxc", "zyx"),
            [<= 4, _, _] => ("zyx", "cyx"),
            [_, _, _] => ("zyx", null),
            [_, _, _, <= 4] or [_, > 9, > 9, <= 9] => ("zyxc", "tyxc"),
            [<= 4, _, _, _] => (null, "tzyx or czyx"),
            [_, <= 4, _, _] => (null, "tzyx, zcyx or tcyx"),
            [_, _, _, _] => ("tzyx", "czyx"),
            [_, _, _, _, <= 9] => ("tzyxc", "tczyx"),
            [_, _, _, _, _] => (null, "tczyx or tzcyx"),
            _ => throw TooMany(path, shape),
        };
        if (axes is null)
        {
            throw new ImageFormatException(
                path, $"The shape {Describe(shape)} can be read in several ways. Choose with {Mention.Axes()}, such as {other}.");
        }

        if (other is not null)
        {
            warn($"The file does not name its axes, so the shape {Describe(shape)} is read as {axes}. " +
                $"If not, pass {Mention.Axes()}, such as {other}.");
        }

        return kept == shape ? axes : Spread(axes, shape);
    }

    /// <summary>The letter for the name that a file gives an axis; <see cref="Unused"/> if that is not known.</summary>
    public static char LetterOf(string? name) => name?.ToLowerInvariant() switch
    {
        "t" or "time" => 't',
        "c" or "ch" or "channel" or "channels" or "band" or "rgb" => 'c',
        "z" or "depth" or "slice" or "plane" => 'z',
        "y" or "row" or "lat" or "latitude" => 'y',
        "x" or "col" or "column" or "lon" or "longitude" => 'x',
        _ => Unused,
    };

    /// <summary>Whether these are valid letters, one for each axis of a shape.</summary>
    public static bool NamesAll(string? axes, long[] shape) => axes?.Length == shape.Length && AreValid(axes);

    /// <summary>Three channels of bytes are colour, unless the file says otherwise.</summary>
    public static ChannelKind GuessKind(ImageInfo info) =>
        info is { Channels: 3, SampleType: SampleType.UInt8 } ? ChannelKind.Rgb : ChannelKind.Intensity;

    public static ImageFormatException TooMany(string path, long[] shape) => new(path,
        $"The shape {Describe(shape)} has more axes than time, three of space and one of channels. Split the file or merge axes first.");

    private static bool AreValid(string axes) =>
        axes.All(MemoryOrder.Contains) && axes.Distinct().Count() == axes.Length && axes.Contains('x');

    private static bool Fit(string axes, long[] shape) => axes.Length == shape.Length || axes.Length == shape.Count(length => length != 1);

    private static string Describe(long[] shape) => $"({string.Join(", ", shape)})";

    private static string Spread(string axes, long[] shape)
    {
        int next = 0;
        return string.Concat(shape.Select(length => length == 1 ? Unused : axes[next++]));
    }
}
