using System.Text;
using Aniso.Formats.Headers;
using Aniso.Formats.Samples;
using Aniso.Formats.Space;

namespace Aniso.Formats.Nrrd;

/// <summary>Writes the header for an image whose axes are, fastest first, channels, x, y, z and time.</summary>
internal sealed class NrrdHeaderWriter
{
    private readonly StringBuilder text = new();
    private readonly ImageInfo info;
    private readonly Geometry geometry;
    private readonly NrrdMetadata? kept;
    private readonly NrrdSpace? space;
    private readonly string letters;
    private readonly bool sameMeaning, sameGradients;

    public NrrdHeaderWriter(ImageInfo info)
    {
        (this.info, geometry, kept) = (info, info.Geometry, info.Metadata as NrrdMetadata);
        sameMeaning = kept?.HasMeaningOf(info) ?? false;

        // ITK wants as many spatial axes as space has dimensions, so a slice that lies in 3D gets a z axis of length 1.
        NrrdSpace? old = kept?.Space;
        bool hasZ = info.Depth > 1 || (kept is not null && kept.Letters.Contains('z'))
            || (!geometry.IsFlat() && old is not { Dimension: 3 });
        letters = (info.Channels > 1 ? "c" : "") + (hasZ ? "xyz" : "xy") + (info.TimePoints > 1 ? "t" : "");
        if (geometry.IsPlaced())
            space = old is { Dimension: >= 3 } ? old with { Dimension = 3 } : hasZ ? NrrdSpace.Anatomical : new NrrdSpace(null, 2);
        sameGradients = sameMeaning && (info.Gradients ?? []).SequenceEqual(kept!.Original.Gradients ?? [])
            && (info.Gradients is null || space == old);
    }

    public byte[] Write(bool gzip, string? dataFile)
    {
        // The measurement frame came with version 5.
        text.Append(info.Gradients is null ? "NRRD0004\n" : "NRRD0005\n");
        WriteNotes(comments: true);
        Field("type", info.SampleType switch { SampleType.Float32 => "float", SampleType.Float64 => "double", var type => type.Name() });
        Field("dimension", HeaderText.Format(letters.Length));
        if (space is not null)
            Field(space.Name is null ? "space dimension" : "space", space.Name ?? HeaderText.Format(space.Dimension));
        PerAxis("sizes", "", axis => HeaderText.Format(
            axis switch { 'c' => info.Channels, 'x' => info.Width, 'y' => info.Height, 'z' => info.Depth, _ => info.TimePoints }));
        WriteGeometry();
        PerAxis("kinds", "", Kind);
        if (kept is not null)
            WriteKeptFields(kept);
        Field("sample units", info.ValueUnit);
        if (!sameGradients && info.Gradients is not null && space is { Dimension: 3 })
            Field("measurement frame", "(1,0,0) (0,1,0) (0,0,1)");
        Field("endian", "little");
        Field("encoding", gzip ? "gzip" : "raw");
        WriteNotes(comments: false);
        foreach (string line in NrrdLabels.Compose(info.ChannelLabels ?? []))
            text.Append(line).Append('\n');
        foreach (string line in !sameGradients && info.Gradients is { } gradients ? NrrdGradients.Compose(gradients, space) : [])
            text.Append(line).Append('\n');
        if (info.HasAlpha && Kind('c') != "RGBA-color")
            text.Append(NrrdFormat.AlphaNote).Append('\n');
        if (dataFile is null)
            text.Append('\n');
        else
            Field("data file", dataFile);
        return Encoding.UTF8.GetBytes(text.ToString());
    }

    private void WriteGeometry()
    {
        if (space is not null)
        {
            Xyz[] steps = geometry.GetSteps();
            PerAxis("space directions", "none", axis => axis >= 'x' ? Vector(steps[axis - 'x']) : null);
            Field("space origin", geometry.Origin is { } origin ? Vector(origin) : null);
            if (geometry.Unit is { } unit)
                Field("space units", string.Join(' ', Enumerable.Repeat(NrrdHeader.Quoted(unit), space.Dimension)));
        }

        double[]? spacing = space is null ? geometry.Spacing?.ToArray() : null;
        if (spacing is not null && geometry.LacksSliceSpacing)
            spacing[2] = double.NaN;
        PerAxis("spacings", "nan", axis => (axis >= 'x' ? spacing?[axis - 'x'] : axis == 't' ? geometry.TimeStep : null) is double h
            && h > 0 && double.IsFinite(h) ? HeaderText.Format(h) : null);
        PerAxis("axis mins", "nan", axis => axis == 't' && geometry.TimeOrigin is { } time ? HeaderText.Format(time) : null);
        PerAxis("units", "\"\"", axis => Quoted(axis == 't' ? geometry.TimeUnit : axis >= 'x' && space is null ? geometry.Unit : null));

        string Vector(Xyz v) => $"({HeaderText.Format(v.Times(space.Signs).ToArray().AsSpan(0, space.Dimension), ',')})";
    }

    private string Kind(char axis)
    {
        string? old = sameMeaning || axis >= 'x' ? kept?.Item("kinds", axis) : null;
        if (axis >= 'x')
            return old.Is("space") ? "space" : "domain";

        // ITK and Slicer read a series of placed volumes only as a list.
        if (axis == 't')
        {
            return old.Is("list") || (!old.Is("time") && (space is not null || info.Gradients is not null) && info.Channels == 1)
                ? "list"
                : "time";
        }

        if (!NrrdAxes.IsUnknown(old) && !old.Is("domain") && !old.Is("space") && !old.Is("time")
            && NrrdAxes.Interpret(old, info.Channels) is (var kind, _, null) && kind == info.ChannelKind
                && kind != ChannelKind.SymmetricTensor)
        {
            return old!;
        }

        return (info.ChannelKind, info.Channels, info.HasAlpha) switch
        {
            (ChannelKind.Rgb, 3, false) => "RGB-color",
            (ChannelKind.Rgb, 4, true) => "RGBA-color",
            (ChannelKind.SymmetricTensor, 3, false) => "2D-symmetric-matrix",
            (ChannelKind.SymmetricTensor, 6, false) => "3D-symmetric-matrix",
            (ChannelKind.Vector, _, _) => "vector",
            _ => "list",
        };
    }

    // min and max are left out: filtering changes them.
    private void WriteKeptFields(NrrdMetadata old)
    {
        bool sameSpacing = geometry.Spacing == old.Original.Geometry.Spacing;
        PerAxis("thicknesses", "nan", axis => sameSpacing ? Word(Item("thicknesses", axis)) : null);
        PerAxis("centerings", "???", axis => Word(Item("centerings", axis)));
        PerAxis("labels", "\"\"", axis => Quoted(Item("labels", axis)));
        Field("content", old.Header["content"]);
        if (sameMeaning && (sameGradients || info.Gradients is null) && space is not null && space == old.Space)
            Field("measurement frame", old.Header["measurement frame"]);
        if (old.HasValuesOf(info))
        {
            Field("old min", old.Header["old min"]);
            Field("old max", old.Header["old max"]);
        }

        string? Item(string field, char axis) => sameMeaning || axis >= 'x' ? old.Item(field, axis) : null;

        static string? Word(string? item) => item is not null && HeaderText.Words(item) is [string word] ? word : null;
    }

    private void WriteNotes(bool comments)
    {
        foreach (string line in kept?.Header.Notes ?? [])
        {
            // Diffusion gradients belong to the volumes that they came with.
            bool stale = (!sameGradients && NrrdGradients.IsNote(line)) || NrrdLabels.IsNote(line);
            if (line.StartsWith('#') == comments && !stale && line != NrrdFormat.AlphaNote)
                text.Append(line).Append('\n');
        }
    }

    private static string? Quoted(string? value) => value is null ? null : NrrdHeader.Quoted(value);

    private void Field(string name, string? value)
    {
        if (!string.IsNullOrEmpty(value))
            text.Append(name).Append(": ").Append(HeaderText.OneLine(value)).Append('\n');
    }

    /// <summary>Writes a field unless no axis has an entry for it.</summary>
    private void PerAxis(string name, string none, Func<char, string?> entry)
    {
        string[] items = new string[letters.Length];
        bool any = false;
        for (int i = 0; i < items.Length; i++)
        {
            string? item = entry(letters[i]);
            (items[i], any) = (item ?? none, any || item is not null);
        }

        Field(name, any ? string.Join(' ', items) : null);
    }
}
