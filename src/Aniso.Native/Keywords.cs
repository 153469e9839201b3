using System.Globalization;
using System.Text.Json;

namespace Aniso.Native;

/// <summary>Reads the options of a request. Each method returns null for one that is absent or null, and names one that is wrong.</summary>
internal sealed class Keywords(JsonElement members)
{
    private readonly HashSet<string> asked = [];

    public bool Has(string name) => Find(name) is not null;

    public bool IsText(string name) => Find(name)?.ValueKind == JsonValueKind.String;

    /// <summary>A list that the engine made, and the caller hands back.</summary>
    public JsonArray? Nodes(string name) => Find(name) is { ValueKind: JsonValueKind.Array } list ? JsonArray.Create(list) : null;

    public bool Flag(string name) => Find(name) is { } value && value.ValueKind switch
    {
        JsonValueKind.True => true,
        JsonValueKind.False => false,
        JsonValueKind.Number when value.GetRawText() is "0" or "1" => value.GetRawText() == "1",
        _ => throw Wrong(name, value, "True or False"),
    };

    public double? Number(string name) => Find(name) is { } value ? ToNumber(name, value) : null;

    public long? Long(string name) => Find(name) is { } value ? ToWhole(name, value, 1L << 60) : null;

    public int? Integer(string name) => Find(name) is { } value ? (int)ToWhole(name, value, int.MaxValue) : null;

    public double[]? Numbers(string name) => List(name, value => ToNumber(name, value));

    public int[]? Integers(string name) => List(name, value => (int)ToWhole(name, value, int.MaxValue));

    public string? Text(string name)
    {
        if (Find(name) is not { } value)
            return null;
        try
        {
            return value.GetString();
        }
        catch (InvalidOperationException)
        {
            throw Wrong(name, value, "a string of valid Unicode");
        }
    }

    /// <summary>One of some choices, by its name in any letter case.</summary>
    public T? Choice<T>(string name, IEnumerable<T> choices, Func<T, string> nameOf)
    {
        if (Text(name) is not { } text)
            return default;
        return choices.FirstOrDefault(choice => nameOf(choice).Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw new OptionException(name, $"has no choice '{text}'. The choices are {string.Join(", ", choices.Select(nameOf))}");
    }

    public T? Choice<T>(string name) where T : struct, Enum =>
        Choice(name, Enum.GetValues<T>().Select(choice => (T?)choice), choice => choice.ToString()!.ToLowerInvariant());

    /// <summary>Refuses what no method has been asked for.</summary>
    public void CheckAllKnown()
    {
        if (members.EnumerateObject().Select(member => member.Name).FirstOrDefault(name => !asked.Contains(name)) is { } unknown)
            throw new OptionException(unknown, "is no option of this operation");
    }

    // JSON has no numbers for these, so they come as strings.
    private static double ToNumber(string name, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Number => value.GetDouble(),
        JsonValueKind.String when value.GetRawText() is "\"NaN\"" or "\"Infinity\"" or "\"-Infinity\"" =>
            double.Parse(value.GetString()!, CultureInfo.InvariantCulture),
        _ => throw Wrong(name, value, "a number"),
    };

    private static long ToWhole(string name, JsonElement value, long most) =>
        value.ValueKind == JsonValueKind.Number && value.GetDouble() is var number && double.IsInteger(number) && Math.Abs(number) <= most
            ? (long)number
            : throw Wrong(name, value, $"a whole number up to {most}");

    private static OptionException Wrong(string name, JsonElement value, string wanted) =>
        new(name, $"needs {wanted}, not {(value.GetRawText() is { Length: > 60 } text ? $"{text[..60]}…" : value.GetRawText())}");

    private T[]? List<T>(string name, Func<JsonElement, T> read) => Find(name) switch
    {
        null => null,
        { ValueKind: JsonValueKind.Array } list => [.. list.EnumerateArray().Select(read)],
        { } value => throw Wrong(name, value, "a list of numbers"),
    };

    private JsonElement? Find(string name)
    {
        asked.Add(name);
        return members.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;
    }
}
