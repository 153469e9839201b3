using System.Runtime.CompilerServices;

namespace Aniso.Cli.Parsing;

/// <summary>
/// An option, such as --time, or a file in a fixed place, such as IN. The parser, the help, the manual's tables and the wording of the
/// library's messages all come from this one declaration. As such it is a flag; <see cref="Setting{T}"/> takes a value.
/// </summary>
internal class Setting(string name, string? placeholder, string help)
{
    public string Name => name;

    /// <summary>What stands for the value in the help; null for a flag or a file in a fixed place.</summary>
    public string? Placeholder => placeholder;

    public string Help => help;

    public bool IsOption => name[0] == '-';

    /// <summary>The properties of the library that its messages call by this name.</summary>
    public string[] Properties { get; protected set; } = [];

    /// <summary>The names that it takes, if it is a choice.</summary>
    public virtual IEnumerable<string> Choices => [];

    /// <summary>What a shell offers for its value: the choices, or some of the words that it takes.</summary>
    public virtual IEnumerable<string> Suggestions => Choices;

    /// <summary>What holds if it is not given, in words; null if there is nothing to say.</summary>
    public virtual string? Default => null;

    /// <summary>Refuses a value that cannot be read.</summary>
    public virtual void Check(string text)
    {
    }

    public override string ToString() => name;

    /// <summary>Names the library's property that this flag turns on.</summary>
    public Setting StandsFor(string property)
    {
        Properties = [property];
        return this;
    }
}

/// <summary>A setting with a value. T is nullable, so that null can mean that it was not given.</summary>
/// <param name="name">As it is typed.</param>
/// <param name="placeholder">What stands for the value in the help.</param>
/// <param name="help">Whole sentences, without the choices and the default.</param>
/// <param name="parse">Reads a value, given the name and the text.</param>
internal sealed class Setting<T>(string name, string? placeholder, string help, Func<string, string, T> parse)
    : Setting(name, placeholder, help)
{
    private T? defaultValue;
    private string? defaultInWords;
    private Func<IEnumerable<string>>? suggest;

    /// <summary>A value as it is typed.</summary>
    public Func<T, string> Format { get; init; } = Values.ToText;

    public IReadOnlyList<T> Allowed { get; init; } = [];

    public override IEnumerable<string> Choices => Allowed.Select(Format);

    public override IEnumerable<string> Suggestions => suggest?.Invoke() ?? Choices;

    public override string? Default => defaultInWords ?? (defaultValue is null ? null : Format(defaultValue));

    public T Parse(string text) => parse(Name, text);

    public override void Check(string text) => Parse(text);

    /// <summary>Ties it to a property of the library's default options, as in Sets(Defaults.Time): that gives name and default.</summary>
    public Setting<T> Sets(T? property, [CallerArgumentExpression(nameof(property))] string expression = "")
    {
        defaultValue = property;
        return StandsFor(expression[(expression.LastIndexOf('.') + 1)..]);
    }

    /// <summary>Names the library's properties, where they have another type or no default to show.</summary>
    public Setting<T> StandsFor(params string[] properties)
    {
        Properties = properties;
        return this;
    }

    /// <inheritdoc cref="StandsFor(string[])"/>
    public new Setting<T> StandsFor(string property) => StandsFor([property]);

    /// <summary>Names words for completion, where other values are taken too.</summary>
    public Setting<T> Suggests(Func<IEnumerable<string>> words)
    {
        suggest = words;
        return this;
    }

    /// <summary>Words a default that the library's options do not hold as a value.</summary>
    public Setting<T> ByDefault(string words)
    {
        defaultInWords = words;
        return this;
    }
}
