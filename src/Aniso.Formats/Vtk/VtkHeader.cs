using System.Text;
using Aniso.Formats.Codecs;
using Aniso.Formats.Headers;
using Aniso.Formats.Raw;
using Aniso.Formats.Samples;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Vtk;

/// <summary>An array of a legacy VTK file, with a value for each point or each cell.</summary>
internal sealed record VtkArray(string Keyword, string Name, SampleType Type, long Components, bool OnCells, DataLocation Location);

/// <summary>Walks through a legacy VTK file, whose keywords lie between its arrays.</summary>
internal sealed class VtkHeader
{
    private const int MostArrays = 4096;

    private readonly FileCursor cursor;
    private readonly string path;
    private readonly bool binary;
    private readonly byte[] word = new byte[1024];
    private long tuples;
    private bool onCells;

    public VtkHeader(InputFile file, Action<string> warn)
    {
        (cursor, path) = (FileCursor.AtText(file), file.Path);
        if (cursor.ReadLine()?.StartsWith("# vtk DataFile", StringComparison.OrdinalIgnoreCase) != true)
        {
            throw new ImageFormatException(path, "This is not a legacy VTK file, which starts with \"# vtk DataFile\". " +
                "From ParaView, save the image as legacy .vtk or as .mha.");
        }

        Title = cursor.ReadLine() ?? "";
        string encoding = Word();
        binary = encoding.Is("BINARY");
        if (!binary && !encoding.Is("ASCII"))
            throw HeaderText.Wrong(path, "third line", encoding, "ASCII or BINARY");
        while (TryWord() is { } keyword)
        {
            if (Arrays.Count < MostArrays && Read(keyword.ToUpperInvariant()))
                continue;
            if (Arrays.Count == 0)
                throw HeaderText.Wrong(path, "text", keyword, "a keyword of a STRUCTURED_POINTS file");
            if (char.IsAsciiDigit(keyword[0]) || keyword[0] is '-' or '.')
                throw new ImageFormatException(path, "The file holds more numbers than its header describes. Correct the header.");
            warn($"The rest of the file, from {HeaderText.Quote(keyword)} on, is ignored.");
            break;
        }

        if (Arrays.Count == 0)
            throw HeaderText.Missing(path, "array of POINT_DATA or CELL_DATA");
    }

    public string Title { get; }

    /// <summary>The number of points along x, y and z.</summary>
    public long[] Dimensions { get; private set; } = [];

    /// <summary>The index of the first point.</summary>
    public Xyz FirstIndex { get; private set; }

    public Xyz? Spacing { get; private set; }

    public Xyz? Origin { get; private set; }

    public AxisDirections? Directions { get; private set; }

    public List<VtkArray> Arrays { get; } = [];

    public static string TypeName(SampleType type) => type switch
    {
        SampleType.UInt8 => "unsigned_char",
        SampleType.Int8 => "char",
        SampleType.UInt16 => "unsigned_short",
        SampleType.Int16 => "short",
        SampleType.UInt32 => "unsigned_int",
        SampleType.Int32 => "int",
        SampleType.UInt64 => "vtktypeuint64",
        SampleType.Int64 => "vtktypeint64",
        SampleType.Float32 => "float",
        SampleType.Float64 => "double",
        _ => throw new ArgumentOutOfRangeException(nameof(type)),
    };

    private bool Read(string keyword)
    {
        switch (keyword)
        {
            case "DATASET" when Word() is var kind && !kind.Is("STRUCTURED_POINTS"):
                throw new ImageFormatException(path, $"It holds a dataset of type {HeaderText.Quote(kind)}, not an image " +
                    "(STRUCTURED_POINTS). ParaView's filter Resample To Image makes one.");
            case "DATASET": return true;
            case "DIMENSIONS" when tuples == 0: Dimensions = [Count(keyword), Count(keyword), Count(keyword)]; return true;
            case "EXTENT" when tuples == 0: ReadExtent(); return true;
            case "SPACING" or "ASPECT_RATIO": Spacing = Triple(keyword); return true;
            case "ORIGIN": Origin = Triple(keyword); return true;
            case "DIRECTION":
                (Xyz a, Xyz b, Xyz c) = (Triple(keyword), Triple(keyword), Triple(keyword));
                Directions = new(new(a.X, b.X, c.X), new(a.Y, b.Y, c.Y), new(a.Z, b.Z, c.Z));
                return true;
            case "POINT_DATA" or "CELL_DATA": StartAttributes(keyword); return true;
            case "FIELD": return ReadField();
            case "METADATA": SkipMetadata(); return true;
            case "LOOKUP_TABLE":
                Word();
                Pass(binary ? SampleType.UInt8 : SampleType.Float32, 4.0 * Count(keyword));
                return true;
            case "SCALARS" when tuples > 0: return ReadScalars();
            case "COLOR_SCALARS" when tuples > 0: return Add(keyword, Word(), "unsigned_char", Count(keyword));
            case "VECTORS" or "NORMALS" when tuples > 0: return Add(keyword, Word(), Word(), 3);
            case "TENSORS" or "TENSORS6" when tuples > 0: return Add(keyword, Word(), Word(), keyword == "TENSORS" ? 9 : 6);
            case "TEXTURE_COORDINATES" when tuples > 0: return Add(keyword, Word(), components: Count(keyword), type: Word());
            default: return false;
        }
    }

    private void ReadExtent()
    {
        long[] ends = [.. Enumerable.Range(0, 6).Select(_ => HeaderText.Integer(path, "EXTENT", Word()))];
        Dimensions = [ends[1] - ends[0] + 1, ends[3] - ends[2] + 1, ends[5] - ends[4] + 1];
        FirstIndex = new Xyz(ends[0], ends[2], ends[4]);
    }

    private void StartAttributes(string keyword)
    {
        if (Dimensions.Length == 0)
            throw HeaderText.Missing(path, "DIMENSIONS");
        (onCells, tuples) = (keyword == "CELL_DATA", Count(keyword));
        double expected = Dimensions.Aggregate(1.0, (product, points) => product * (onCells ? Math.Max(1, points - 1) : points));
        if (tuples != expected)
            throw HeaderText.Wrong(path, keyword, $"{tuples}", $"{HeaderText.Format(expected)}, which follows from DIMENSIONS,");
    }

    private bool ReadScalars()
    {
        (string name, string type) = (Word(), Word());
        string[] rest = HeaderText.Words(cursor.ReadLine() ?? "");
        long components = rest is [[not '#', ..] count, ..] ? Positive("SCALARS", count) : 1, afterLine = cursor.Position;

        // The line that names the lookup table is required, yet often left out.
        if (TryWord().Is("LOOKUP_TABLE"))
            Word();
        else
            cursor.Position = afterLine - 1;
        return Add("SCALARS", name, type, components);
    }

    private bool ReadField()
    {
        Word();
        for (long left = HeaderText.Integer(path, "FIELD", Word()); left > 0 && Arrays.Count < MostArrays; left--)
        {
            string name = Word();
            if (name.Is("METADATA"))
            {
                SkipMetadata();
                name = Word();
            }

            if (name == "NULL_ARRAY")
                continue;
            (long components, long count, string type) = (Count("FIELD"), HeaderText.Integer(path, "FIELD", Word()), Word());
            if (type.Is("string") || type.Is("utf8_string"))
                VtkStrings.Skip(cursor, (double)components * count, binary);
            else if (count == tuples && tuples > 0 ? !Add("FIELD", name, type, components) : !Skip(type, (double)components * count))
                return false;
        }

        return true;
    }

    private void SkipMetadata()
    {
        cursor.SkipLine();
        string? line;
        do
            line = cursor.ReadLine();
        while (!string.IsNullOrWhiteSpace(line));
    }

    private bool Add(string keyword, string name, string type, long components)
    {
        if (ParseType(type) is not { } stored)
            return false;
        DataEncoding encoding = binary ? DataEncoding.Raw : keyword == "COLOR_SCALARS" ? DataEncoding.TextFractions : DataEncoding.Text;
        var location = new DataLocation(path, Pass(stored, (double)components * tuples), encoding) { MayContinue = true };
        Arrays.Add(new VtkArray(keyword, name, stored, components, onCells, location));
        return true;
    }

    private bool Skip(string type, double count) => ParseType(type) is { } stored && Pass(stored, Math.Max(0, count)) >= 0;

    /// <summary>Moves past the values that start on the next line, and returns their offset.</summary>
    private long Pass(SampleType type, double count)
    {
        if (binary)
            cursor.SkipLine();
        long start = cursor.Position;
        if (count * (binary ? type.Size() : 2) > cursor.File.Length - start)
            throw cursor.File.Truncated($"it cannot hold the {HeaderText.Format(count)} values that its header promises");
        if (binary)
            cursor.Position += (long)count * type.Size();
        for (long left = binary ? 0 : (long)count; left > 0; left--)
        {
            if (cursor.ReadWord(word).IsEmpty)
                throw cursor.File.Truncated();
        }

        return start;
    }

    /// <summary>Null for a type whose length is unknown, such as variant, once there is an array to read.</summary>
    private SampleType? ParseType(string name)
    {
        name = name.ToLowerInvariant() switch
        {
            "signed_char" => "char",
            "long" => "vtktypeint64",
            "unsigned_long" => "vtktypeuint64",
            "vtkidtype" or "vtktypeint32" => "int",
            "vtktypeuint32" => "unsigned_int",
            "bit" when !binary => "unsigned_char",
            var other => other,
        };
        foreach (SampleType type in StoredSamples.AllButFloat16)
        {
            if (TypeName(type) == name)
                return type;
        }

        return Arrays.Count > 0 ? null : throw new ImageFormatException(
            path, $"An array of type {HeaderText.Quote(name)} cannot be read. Remove it, or save it as unsigned_char, short or float.");
    }

    private string? TryWord()
    {
        Span<byte> next = cursor.ReadWord(word);
        while (next is [(byte)'#', ..] && cursor.SkipLine())
            next = cursor.ReadWord(word);
        return next.IsEmpty ? null : Encoding.UTF8.GetString(next);
    }

    private string Word() => TryWord() ?? throw cursor.File.Truncated("it ends within its header");

    private long Count(string keyword) => Positive(keyword, Word());

    private long Positive(string keyword, string text) =>
        HeaderText.Integer(path, keyword, text) is > 0 and long count ? count
            : throw HeaderText.Wrong(path, keyword, text, "a positive number");

    private Xyz Triple(string keyword) => new(Number(keyword), Number(keyword), Number(keyword));

    private double Number(string keyword) => HeaderText.Number(path, keyword, Word());
}
