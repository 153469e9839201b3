using System.Text;
using System.Text.Json;

namespace Aniso.Cli.Running;

/// <summary>Writes JSON objects.</summary>
internal static class Json
{
    public static string Object(Action<Utf8JsonWriter> writeMembers)
    {
        using var bytes = new MemoryStream();
        Write(bytes, writeMembers);
        return Encoding.UTF8.GetString(bytes.ToArray()).TrimEnd();
    }

    /// <summary>Writes an object and a line end.</summary>
    public static void Write(Stream stream, Action<Utf8JsonWriter> writeMembers)
    {
        using (var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    /// <summary>JSON has no NaN or infinity, so those are null.</summary>
    public static void WriteFinite(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is double number && double.IsFinite(number))
            json.WriteNumber(name, number);
        else
            json.WriteNull(name);
    }

    public static void WriteNumbers(this Utf8JsonWriter json, string name, double[]? values)
    {
        if (values is null || !Array.TrueForAll(values, double.IsFinite))
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartArray(name);
        foreach (double value in values)
            json.WriteNumberValue(value);
        json.WriteEndArray();
    }
}
