using System.Text;
using Aniso.Formats.Headers;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Nrrd;

/// <summary>The lines of a NRRD header. Fields are looked up by their names in the specification.</summary>
internal sealed class NrrdHeader
{
    private readonly Dictionary<string, string> fields = [];

    /// <summary>Reads up to the empty line before the data, the list of data files, or the end of the file.</summary>
    public NrrdHeader(FileCursor cursor, Action<string> warn)
    {
        Path = cursor.File.Path;
        if (cursor.ReadLine()?.TrimEnd() is not ("NRRD0001" or "NRRD0002" or "NRRD0003" or "NRRD0004" or "NRRD0005" or "NRRD00.01"))
            throw new ImageFormatException(Path, "This is not a NRRD file: its first line is not one of NRRD0001 to NRRD0005.");
        List<string> unknown = [];

        // Control characters go first, so that a note cannot turn into a field when it is written again.
        while (HeaderText.OneLine(cursor.ReadLine() ?? "").TrimStart() is { Length: > 0 } line)
        {
            HeaderText.CheckLength(cursor);
            int colon = line.IndexOf(':');
            string key = colon < 0 ? "" : Key(line[..colon]);
            bool isField = IsField(key) && !line.AsSpan(colon).StartsWith(":=");
            if (line[0] == '#' || (!isField && line.Contains(":=", StringComparison.Ordinal)))
                Notes.Add(line);
            else if (colon < 0)
                throw new ImageFormatException(Path, $"The header is damaged or truncated: {HeaderText.Quote(line)} is not a field.");
            else if (!isField)
                unknown.Add(line[..colon]);
            else if (!fields.TryAdd(key, line[(colon + 1)..].Trim()))
                throw new ImageFormatException(Path, $"The header has the field {HeaderText.Quote(line[..colon])} twice. Remove one.");
            if (isField && key == "datafile" && HeaderText.Words(fields[key]) is ["LIST"] or ["LIST", _])
                break;
        }

        foreach (string note in Notes)
        {
            if (note[0] != '#' && note.Split(":=", 2, StringSplitOptions.TrimEntries) is [string key, string value])
                Keys[key] = value;
        }

        if (unknown.Count > 0)
            warn($"NRRD has no field {HeaderText.Quote(string.Join(", ", unknown))}, so it is ignored.");
        long dimension = HeaderText.Integer(Path, "dimension", Required("dimension"));
        Dimension = dimension is >= 1 and <= 16 ? (int)dimension : throw HeaderText.Wrong(Path, "dimension", $"{dimension}", "1 to 16");
    }

    public string Path { get; }

    public int Dimension { get; }

    /// <summary>Comments and key/value pairs, as whole lines.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>The key/value pairs among the <see cref="Notes"/>.</summary>
    public Dictionary<string, string> Keys { get; } = [];

    public string? this[string field] => fields.GetValueOrDefault(Key(field));

    public static string Quoted(string text) =>
        $"\"{HeaderText.OneLine(text).TrimEnd('\\').Replace("\"", "\\\"", StringComparison.Ordinal)}\"";

    public string Required(string field) => this[field] ?? throw HeaderText.Missing(Path, field);

    public long Integer(string field) => this[field] is { } text ? HeaderText.Integer(Path, field, text) : 0;

    /// <summary>A field's item for each axis, fastest first; null if the field is absent.</summary>
    public string[]? PerAxis(string field) => Items(field) is not { } items ? null
        : items.Length == Dimension ? items
        : throw HeaderText.Wrong(Path, field, this[field]!, $"an entry for each of the {Dimension} axes");

    /// <summary>A field's number for one axis; NaN if it has none.</summary>
    public double Number(string field, int axis) =>
        axis >= 0 && PerAxis(field) is { } items ? HeaderText.Number(Path, field, items[axis]) : double.NaN;

    /// <summary>The components of "(1,0,0)"; null for "none".</summary>
    public double[]? Vector(string field, string item)
    {
        if (item.Is("none"))
            return null;
        if (item is not ['(', .., ')'])
            throw HeaderText.Wrong(Path, field, item, "a vector such as (1,0,0)");
        string[] words = item[1..^1].Split(',');
        double[] vector = new double[words.Length];
        for (int i = 0; i < vector.Length; i++)
            vector[i] = HeaderText.Number(Path, field, words[i]);
        return double.IsNaN(vector[0]) ? null : vector;
    }

    /// <summary>A field's words, vectors in brackets and strings, the last without their quotes.</summary>
    public string[]? Items(string field)
    {
        if (this[field] is not { } text)
            return null;
        List<string> items = [];
        for (int i = 0; i < text.Length; i++)
        {
            if (char.IsWhiteSpace(text[i]))
                continue;
            var item = new StringBuilder();
            if (text[i] == '"')
            {
                for (i++; i < text.Length && text[i] != '"'; i++)
                    item.Append(text.AsSpan(i).StartsWith("\\\"") ? text[++i] : text[i]);
            }
            else
            {
                for (bool vector = text[i] == '('; i < text.Length && (vector || !char.IsWhiteSpace(text[i])); i++)
                {
                    item.Append(text[i]);
                    if (vector && text[i] == ')')
                        break;
                }
            }

            items.Add(item.ToString());
        }

        return [.. items];
    }

    // The specification lets most names be written with or without their spaces.
    private static string Key(string name)
    {
        string key = name.Replace(" ", "", StringComparison.Ordinal).ToLowerInvariant();
        return key == "centers" ? "centerings" : key;
    }

    private static bool IsField(string key) => key
        is "dimension" or "type" or "blocksize" or "encoding" or "endian" or "content" or "min" or "max" or "oldmin" or "oldmax"
        or "datafile" or "lineskip" or "byteskip" or "number" or "sampleunits" or "sizes" or "spacings" or "thicknesses" or "axismins"
        or "axismaxs" or "centerings" or "labels" or "units" or "kinds" or "space" or "spacedimension" or "spaceunits" or "spaceorigin"
        or "spacedirections" or "measurementframe";
}
