using System.Text;

namespace Aniso.Cli.Parsing;

/// <summary>The command's names for the library's options.</summary>
internal static class Names
{
    public static string OfOption(string property) => property switch
    {
        nameof(PeronaMalikOptions.Estimator) => "--kappa",
        nameof(Resources.MemoryLimit) => "--memory",
        nameof(RunOptions.NoData) => "--nodata",
        nameof(ImageInfo.SampleType) => "--type",
        _ => "--" + Separate(property, '-'),
    };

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
