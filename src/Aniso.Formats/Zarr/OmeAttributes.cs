using System.Text.Encodings.Web;
using System.Text.Json;
using Aniso.Formats.Space;

namespace Aniso.Formats.Zarr;

/// <summary>Writes the metadata of an OME-Zarr 0.4 image with one level.</summary>
internal static class OmeAttributes
{
    /// <summary>The folder of the array.</summary>
    public const string Level = "0";

    /// <summary>The stored axes, in the order that OME-Zarr prescribes.</summary>
    public static string AxesOf(ImageInfo info) =>
        (info.TimePoints > 1 ? "t" : "") + (info.Channels > 1 ? "c" : "") + (info.Depth > 1 ? "z" : "") + "yx";

    /// <summary>The value for each of <paramref name="axes"/>.</summary>
    public static T[] Select<T>(string axes, T t, T c, T z, T y, T x) =>
        [.. axes.Select(axis => axis switch { 't' => t, 'c' => c, 'z' => z, 'y' => y, _ => x })];

    public static void WriteNumbers(this Utf8JsonWriter json, string name, params ReadOnlySpan<double> numbers)
    {
        json.WriteStartArray(name);
        foreach (double number in numbers)
            json.WriteNumberValue(double.IsFinite(number) ? number : 0);
        json.WriteEndArray();
    }

    public static void Write(string folder, ImageInfo info, ChunkPlan plan, OmeChannels? channels)
    {
        string axes = AxesOf(info);
        var kept = info.Metadata as ZarrMetadata;
        WriteObject(Path.Join(folder, ".zgroup"), json => json.WriteNumber("zarr_format", 2));
        WriteObject(Path.Join(folder, ".zattrs"), json =>
        {
            WriteMultiscale(json, info.Geometry, axes, kept?.Name);
            AnisoAttribute.Write(json, info);
            channels?.Write(json);
            kept?.WriteImageAttributes(json, info);
        });
        WriteObject(Path.Join(folder, Level, ".zarray"), json => WriteArray(json, info, axes, plan));
        WriteObject(Path.Join(folder, Level, ".zattrs"), json =>
        {
            // xarray opens no array without these names.
            json.WriteStartArray("_ARRAY_DIMENSIONS");
            foreach (char axis in axes)
                json.WriteStringValue([axis]);
            json.WriteEndArray();
            kept?.WriteLevelAttributes(json, info);
        });
    }

    private static void WriteObject(string file, Action<Utf8JsonWriter> writeMembers)
    {
        using var text = new MemoryStream();
        using (var json = new Utf8JsonWriter(text, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        File.WriteAllBytes(file, text.ToArray());
    }

    private static void WriteArray(Utf8JsonWriter json, ImageInfo info, string axes, ChunkPlan plan)
    {
        json.WriteNumber("zarr_format", 2);
        json.WriteNumbers("shape", Select<double>(axes, info.TimePoints, info.Channels, info.Depth, info.Height, info.Width));
        json.WriteNumbers("chunks", Select<double>(axes, 1, 1, plan.Depth, plan.Height, plan.Width));
        json.WriteString("dtype", JsonEncodedText.Encode(DataType.Code(info.SampleType), JavaScriptEncoder.UnsafeRelaxedJsonEscaping));
        json.WriteStartObject("compressor");
        json.WriteString("id", "blosc");
        json.WriteString("cname", "zstd");
        json.WriteNumber("clevel", ZarrWriter.ZstdLevel);
        json.WriteNumber("shuffle", 1);
        json.WriteNumber("blocksize", 0);
        json.WriteEndObject();
        json.WriteNumber("fill_value", 0);
        json.WriteNull("filters");
        json.WriteString("order", "C");
        json.WriteString("dimension_separator", "/");
    }

    private static void WriteMultiscale(Utf8JsonWriter json, Geometry geometry, string axes, string? name)
    {
        json.WriteStartArray("multiscales");
        json.WriteStartObject();
        json.WriteString("version", "0.4");
        if (name is not null)
            json.WriteString("name", name);
        json.WriteStartArray("axes");
        foreach (char axis in axes)
        {
            json.WriteStartObject();
            json.WriteString("name", [axis]);
            json.WriteString("type", axis switch { 't' => "time", 'c' => "channel", _ => "space" });
            if (axis switch { 't' => geometry.TimeUnit, 'c' => null, _ => geometry.Unit } is { } unit)
                json.WriteString("unit", Units.ToName(unit));
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteStartArray("datasets");
        json.WriteStartObject();
        json.WriteString("path", Level);
        json.WriteStartArray("coordinateTransformations");
        Xyz spacing = geometry.Spacing ?? new Xyz(1, 1, 1);
        WriteTransformation(json, "scale", Select(axes, geometry.TimeStep ?? 1, 1, spacing.Z, spacing.Y, spacing.X));
        Xyz origin = geometry.Origin ?? default;
        if (geometry.Origin is not null || (geometry.TimeOrigin is not null && axes.Contains('t')))
            WriteTransformation(json, "translation", Select(axes, geometry.TimeOrigin ?? 0, 0, origin.Z, origin.Y, origin.X));
        json.WriteEndArray();
        json.WriteEndObject();
        json.WriteEndArray();
        json.WriteEndObject();
        json.WriteEndArray();
    }

    private static void WriteTransformation(Utf8JsonWriter json, string type, double[] values)
    {
        json.WriteStartObject();
        json.WriteString("type", type);
        json.WriteNumbers(type, values);
        json.WriteEndObject();
    }
}
