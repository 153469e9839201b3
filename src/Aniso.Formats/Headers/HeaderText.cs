using System.Globalization;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Headers;

/// <summary>Numbers and words in text headers, the same in every locale.</summary>
internal static class HeaderText
{
    /// <summary>The most header text, or extended header, that is held in memory.</summary>
    public const int LargestHeader = 16 << 20;

    public static ReadOnlySpan<byte> WithoutByteOrderMark(ReadOnlySpan<byte> text) => text is [0xEF, 0xBB, 0xBF, ..] ? text[3..] : text;

    public static string[] Words(string text) => text.Split([' ', '\t', '\u00A0'], StringSplitOptions.RemoveEmptyEntries);

    public static bool Is(this string? text, string word) => string.Equals(text, word, StringComparison.OrdinalIgnoreCase);

    public static bool TryParse(string word, out long value) =>
        long.TryParse(word, NumberStyles.Integer, CultureInfo.InvariantCulture, out value);

    public static long Integer(string path, string field, string word) =>
        TryParse(word, out long value) ? value : throw Wrong(path, field, word, "a whole number");

    public static double Number(string path, string field, string word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value
        : throw Wrong(path, field, word, word.Contains(',') ? "a number with a decimal point, such as 0.5," : "a number");

    /// <summary>Exactly <paramref name="count"/> numbers with spaces between them.</summary>
    public static double[] Numbers(string path, string field, string text, int count)
    {
        string[] words = Words(text);
        double[] values = new double[words.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = Number(path, field, words[i]);
        return values.Length == count ? values : throw Wrong(path, field, text, $"a list of {count} numbers");
    }

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Format(double value) => double.IsNaN(value) ? "nan" : (value + 0.0).ToString(CultureInfo.InvariantCulture);

    public static string Format(ReadOnlySpan<double> values, char separator = ' ')
    {
        string[] words = new string[values.Length];
        for (int i = 0; i < words.Length; i++)
            words[i] = Format(values[i]);
        return string.Join(separator, words);
    }

    /// <summary>Text that cannot end its line or steer a terminal.</summary>
    public static string OneLine(string text)
    {
        char[] letters = text.ToCharArray();
        for (int i = 0; i < letters.Length; i++)
        {
            if ((char.IsControl(letters[i]) && letters[i] != '\t') || letters[i] is '\u2028' or '\u2029')
                letters[i] = ' ';
        }

        return new string(letters);
    }

    /// <summary>Text from a file, made fit for a message.</summary>
    public static string Quote(string text) => $"\"{OneLine(text.Length > 60 ? text[..60] + "..." : text)}\"";

    public static ImageFormatException Wrong(string path, string field, string text, string expected) =>
        new(path, $"The header's {field} has {Quote(text)} where {expected} belongs. Correct the header.");

    public static ImageFormatException Missing(string path, string field) =>
        new(path, $"The header has no {field}, so it is truncated or incomplete. Export the file again, or correct the header.");

    public static void CheckLength(FileCursor cursor)
    {
        if (cursor.Position > LargestHeader)
            throw new ImageFormatException(cursor.File.Path, $"The header is damaged: it has no end within {LargestHeader >> 20} MB.");
    }
}
