using System.Text;
using System.Text.Json;
using Aniso.Formats.Headers;

namespace Aniso.Formats.Zarr;

/// <summary>Reads metadata files. A member that is absent, or asked of something that is no object, is an undefined element.</summary>
internal static class Json
{
    private const int MaxBytes = 16 << 20;

    /// <summary>The object in a file; undefined if there is no such file.</summary>
    public static JsonElement Load(Store store, string file)
    {
        if (!store.HasFile(file))
            return default;
        using Stream stream = store.Open(file, MaxBytes)!.Value.Stream;
        if (stream.Length > MaxBytes)
            throw new InvalidDataException($"{Path.GetFileName(file)} has more than {MaxBytes >> 20} MB, too much for metadata.");
        using var reader = new StreamReader(stream);
        try
        {
            JsonElement root = JsonElement.Parse(QuoteNonFinite(reader.ReadToEnd()));
            CheckText(root);
            return root.ValueKind == JsonValueKind.Object ? root : throw new JsonException();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InvalidDataException($"{Path.GetFileName(file)} is cut short or is no JSON object. Copy the store again.", error);
        }
    }

    public static JsonElement Get(this JsonElement element, string name) =>
        element.ValueKind == JsonValueKind.Object && element.TryGetProperty(name, out JsonElement member) ? member : default;

    public static bool IsAbsent(this JsonElement element) => element.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null;

    public static JsonElement Or(this JsonElement element, JsonElement fallback) => element.IsAbsent() ? fallback : element;

    public static string? Text(this JsonElement element) => element.ValueKind == JsonValueKind.String ? element.GetString() : null;

    public static double? Number(this JsonElement element) =>
        element.ValueKind == JsonValueKind.Number && element.TryGetDouble(out double value) && double.IsFinite(value) ? value : null;

    public static JsonElement[] Items(this JsonElement element) =>
        element.ValueKind == JsonValueKind.Array ? [.. element.EnumerateArray()] : [];

    public static IEnumerable<JsonProperty> Members(this JsonElement element) =>
        element.ValueKind == JsonValueKind.Object ? element.EnumerateObject() : [];

    /// <summary>A list of exactly so many finite numbers, or null.</summary>
    public static double[]? Numbers(this JsonElement element, int count)
    {
        double[] numbers = Array.ConvertAll(element.Items(), item => item.Number() ?? double.NaN);
        return numbers.Length == count && Array.TrueForAll(numbers, double.IsFinite) ? numbers : null;
    }

    /// <summary>A list of exactly so many lengths, each at least 1.</summary>
    public static int[] Lengths(this JsonElement element, string name, int count)
    {
        if (element.Numbers(count) is { } numbers && Array.TrueForAll(numbers, n => double.IsInteger(n) && n is >= 1 and <= int.MaxValue))
            return Array.ConvertAll(numbers, n => (int)n);
        throw Invalid(name, element, $"{count} lengths from 1 to {int.MaxValue}");
    }

    /// <summary>A value as a message may show it.</summary>
    public static string Show(this JsonElement element) =>
        element.IsAbsent() ? "missing" : HeaderText.Quote(element.Text() ?? element.GetRawText());

    public static InvalidDataException Invalid(string name, JsonElement value, string expected) =>
        new($"The metadata is damaged: {name} is {value.Show()}, but must be {expected}.");

    // Python writes NaN and Infinity bare, which JSON does not allow.
    private static string QuoteNonFinite(string text)
    {
        var quoted = new StringBuilder(text.Length);
        bool inString = false;
        for (int i = 0; i < text.Length; i++)
        {
            ReadOnlySpan<char> rest = text.AsSpan(i);
            int word = inString ? 0 : rest.StartsWith("NaN") ? 3 : rest.StartsWith("Infinity") ? 8 : rest.StartsWith("-Infinity") ? 9 : 0;
            if (word > 0)
            {
                quoted.Append('"').Append(rest[..word]).Append('"');
                i += word - 1;
                continue;
            }

            quoted.Append(text[i]);
            if (text[i] == '"')
                inString = !inString;
            else if (text[i] == '\\' && i + 1 < text.Length)
                quoted.Append(text[++i]);
        }

        return quoted.ToString();
    }

    // An escape that is half a surrogate pair parses, and throws only when its string is asked for.
    private static void CheckText(JsonElement element)
    {
        _ = element.Text();
        foreach (JsonElement item in element.Items())
            CheckText(item);
        foreach (JsonProperty member in element.Members())
        {
            _ = member.Name;
            CheckText(member.Value);
        }
    }
}
