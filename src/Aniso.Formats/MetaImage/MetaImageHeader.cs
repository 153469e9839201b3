using Aniso.Formats.Headers;
using Aniso.Formats.Streams;

namespace Aniso.Formats.MetaImage;

/// <summary>The "Key = value" lines of a MetaImage header, which ends with ElementDataFile.</summary>
internal sealed class MetaImageHeader
{
    public const string DataFile = "ElementDataFile";

    /// <summary>What the channels mean, for which the format has no field. Other readers pass over it.</summary>
    public const string Meaning = "AnisoChannels";

    private readonly Dictionary<string, string> fields = new(StringComparer.OrdinalIgnoreCase);

    public MetaImageHeader(FileCursor cursor)
    {
        Path = cursor.File.Path;
        while (this[DataFile] is null)
        {
            string line = cursor.ReadLine()?.Trim() ?? throw HeaderText.Missing(Path, DataFile);
            HeaderText.CheckLength(cursor);
            if (line is "" or ['#' or '%' or ';', ..] or ['/', '/', ..])
                continue;
            int separator = line.AsSpan().IndexOfAny('=', ':');
            if (separator < 1)
                throw new ImageFormatException(Path, $"This is no whole MetaImage header: {HeaderText.Quote(line)} is not a field.");
            string key = line[..separator].TrimEnd(), value = line[(separator + 1)..].TrimStart();
            fields[key] = value;
            Lines.Add((key, value));
        }
    }

    public string Path { get; }

    public List<(string Key, string Value)> Lines { get; } = [];

    public string? this[string key] => fields.GetValueOrDefault(key);

    public string Required(string key) => this[key] ?? throw HeaderText.Missing(Path, key);

    public long? Integer(string key) => this[key] is { } text ? HeaderText.Integer(Path, key, Uncommented(text)) : null;

    public bool? Flag(string key) => this[key] switch
    {
        null => null,
        ['T' or 't' or '1', ..] => true,
        ['F' or 'f' or '0', ..] => false,
        var other => throw HeaderText.Wrong(Path, key, other, "True or False"),
    };

    /// <summary>The numbers of the first of these keys that the header has.</summary>
    public double[]? Numbers(int count, params ReadOnlySpan<string> keys)
    {
        foreach (string key in keys)
        {
            if (this[key] is not { } text)
                continue;

            // Headers of 2D images often have a third spacing or coordinate, which MetaIO passes over.
            text = Uncommented(text);
            return count == 2 && HeaderText.Words(text).Length == 3
                ? HeaderText.Numbers(Path, key, text, 3)[..2]
                : HeaderText.Numbers(Path, key, text, count);
        }

        return null;
    }

    /// <summary>A value without the remark that may follow it in a header written by hand.</summary>
    public static string Uncommented(string value) =>
        value.AsSpan().IndexOfAny("#(/") is > 0 and int start ? value[..start].TrimEnd() : value;
}
