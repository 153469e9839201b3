using System.Globalization;

namespace Aniso.Cli.Parsing;

/// <summary>Reads the values of options, the same in every locale.</summary>
internal static class Values
{
    public static double Number(string option, string text)
    {
        if (IsNumber(text, out double value))
            return value;
        string pointed = text.Replace(',', '.');
        throw new UsageException(IsNumber(pointed, out _)
            ? $"{option} needs a decimal point: write {pointed}, not {text}."
            : $"{option} needs a number, not '{text}'.");
    }

    public static int Integer(string option, string text) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value)
            ? value
            : throw new UsageException($"{option} needs a whole number, not '{text}'.");

    public static long Long(string option, string text) =>
        long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long value)
            ? value
            : throw new UsageException($"{option} needs a whole number, not '{text}'.");

    public static int[] Integers(string option, string text) => Array.ConvertAll(text.Split(','), part => Integer(option, part));

    public static double[] Numbers(string option, string text) => Array.ConvertAll(text.Split(','), part => Number(option, part));

    public static double[] Spacing(string option, string text) =>
        Numbers(option, text) is { Length: 2 or 3 } spacing && Array.TrueForAll(spacing, h => h > 0)
            ? spacing
            : throw new UsageException(
                $"{option} needs two or three numbers above 0, with decimal points, as in 0.5,0.5,2; not '{text}'.");

    /// <summary>The index of a choice, in any letter case.</summary>
    public static int Choice(string option, string text, string[] choices)
    {
        int index = Array.IndexOf(choices, text.ToLowerInvariant());
        return index >= 0
            ? index
            : throw new UsageException($"{option} has no choice '{text}'. The choices are {string.Join(", ", choices)}.");
    }

    /// <summary>Bytes, from 512M, 1.5G, 2GB or 2GiB. The multiples are of 1024.</summary>
    public static long Size(string option, string text)
    {
        string amount = text.ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        int power = amount.Length > 0 ? "KMGT".IndexOf(amount[^1], StringComparison.Ordinal) + 1 : 0;
        amount = power > 0 ? amount[..^1] : amount;
        double bytes = amount.Contains(',', StringComparison.Ordinal) ? Number(option, amount)
            : IsNumber(amount, out double count) ? count : 0;
        bytes = Math.ScaleB(bytes, 10 * power);
        return bytes is >= 1 and < 1e18
            ? (long)bytes
            : throw new UsageException($"{option} needs a size such as 512M or 4G, not '{text}'.");
    }

    /// <summary>
    /// Ranges without their ends, X0:X1,Y0:Y1[,Z0:Z1]; or a corner and a size, X,Y,W,H or X,Y,Z,W,H,D. Without z it covers all slices,
    /// so the region is known only once the image is.
    /// </summary>
    public static Func<ImageInfo, Region> Region(string option, string text)
    {
        string[] parts = text.Split(',');
        bool ranges = Array.TrueForAll(parts, part => part.Split(':').Length == 2);
        int[] n = Array.ConvertAll(text.Split(',', ':'), part => Integer(option, part));
        return (ranges, n.Length == parts.Length, n.Length) switch
        {
            (true, _, 4) => image => new Region(n[0], n[2], 0, n[1] - n[0], n[3] - n[2], image.Depth),
            (true, _, 6) => _ => new Region(n[0], n[2], n[4], n[1] - n[0], n[3] - n[2], n[5] - n[4]),
            (_, true, 4) => image => new Region(n[0], n[1], 0, n[2], n[3], image.Depth),
            (_, true, 6) => _ => new Region(n[0], n[1], n[2], n[3], n[4], n[5]),
            _ => throw new UsageException($"{option} needs ranges such as 10:50,20:60 or 10:50,20:60,0:8, not '{text}'."),
        };
    }

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Format(double value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>A number, or a member of an enumeration, as it is typed.</summary>
    public static string ToText<T>(T value) => Convert.ToString(value, CultureInfo.InvariantCulture)!.ToLowerInvariant();

    /// <summary>A number for people to read.</summary>
    public static string Brief(double value) => value.ToString("G6", CultureInfo.InvariantCulture);

    private static bool IsNumber(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
}
