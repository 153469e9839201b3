namespace Aniso.Cli.Parsing;

/// <summary>Settings that a command takes together. Declaring one adds it, so they are listed in the order of their declarations.</summary>
/// <param name="borrowed">Some settings of other groups, for a command that does not take those whole.</param>
internal sealed class SettingGroup(params IEnumerable<Setting> borrowed)
{
    private readonly List<Setting> members = [.. borrowed];

    public IReadOnlyList<Setting> Members => members;

    /// <summary>A file in a fixed place on the command line.</summary>
    public Setting<string> File(string name, string help) => Add(new Setting<string>(name, null, help, (_, text) => text));

    public Setting Flag(string name, string help) => Add(new Setting(name, null, help));

    public Setting<string> Text(string name, string placeholder, string help) => Value(name, placeholder, help, (_, text) => text);

    public Setting<double?> Number(string name, string placeholder, string help) =>
        Value<double?>(name, placeholder, help, (option, text) => Values.Number(option, text));

    public Setting<int?> Integer(string name, string placeholder, string help) =>
        Value<int?>(name, placeholder, help, (option, text) => Values.Integer(option, text));

    /// <summary>Members of an enumeration, by their names in lower case.</summary>
    public Setting<T?> Choice<T>(string name, string placeholder, string help, params T[] choices) where T : struct, Enum =>
        Choice(name, placeholder, help, Array.ConvertAll(choices, choice => (T?)choice), Values.ToText);

    public Setting<T> Choice<T>(string name, string placeholder, string help, IReadOnlyList<T> choices, Func<T, string> nameOf) =>
        Add(new Setting<T>(name, placeholder, help, (option, text) => choices[Values.Choice(option, text, [.. choices.Select(nameOf)])])
        {
            Allowed = choices,
            Format = nameOf,
        });

    /// <summary>A value of any other kind; <paramref name="parse"/> is given the option's name and the text.</summary>
    public Setting<T> Value<T>(string name, string placeholder, string help, Func<string, string, T> parse) =>
        Add(new Setting<T>(name, placeholder, help, parse));

    private T Add<T>(T setting) where T : Setting
    {
        members.Add(setting);
        return setting;
    }
}
