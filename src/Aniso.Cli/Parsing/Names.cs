using System.Text;

namespace Aniso.Cli.Parsing;

/// <summary>The command's names for the library's options.</summary>
internal static class Names
{
    /// <summary>The flag that is declared for a property of the library; the property itself if there is none.</summary>
    public static string OfOption(string property) => App.CreateCommands().SelectMany(command => command.Settings)
        .FirstOrDefault(setting => setting.Properties.Contains(property))?.Name ?? property;

    /// <summary>A message of the library, with flags for its options.</summary>
    public static string Word(UserMessage message) =>
        message.ToString((option, value) => value is null ? OfOption(option) : $"{OfOption(option)} {value}");

    /// <summary>"StepRatio" as "step-ratio" or "step_ratio".</summary>
    public static string Separate(string name, char separator)
    {
        var words = new StringBuilder();
        foreach (char letter in name)
        {
            if (char.IsUpper(letter) && words.Length > 0)
                words.Append(separator);
            words.Append(char.ToLowerInvariant(letter));
        }

        return words.ToString();
    }
}
