using System.Text.Json;

namespace Aniso.Native;

/// <summary>The keywords for the library's options: the command's options, with underscores for dashes.</summary>
internal static class Wording
{
    public static string KeywordOf(string property) => property switch
    {
        nameof(DiffusionOptions.Lambda) => "lambda_",
        nameof(DiffusionOptions.Adimensionize) => "no_adimensionize",
        nameof(PeronaMalikOptions.Estimator) => "kappa",
        nameof(RunOptions.NoData) => "nodata",
        nameof(Resources.MemoryLimit) => "memory",
        nameof(Resources.ScratchFolder) => "scratch",
        nameof(WriteOptions.SampleType) => "type",
        _ => JsonNamingPolicy.SnakeCaseLower.ConvertName(property),
    };

    /// <summary>A message of the library, with keywords for its options, and their values as Python spells them.</summary>
    public static string Word(UserMessage message) => message.ToString((option, value) => (option, value) switch
    {
        (nameof(DiffusionOptions.Adimensionize), not null) => $"{KeywordOf(option)}={value != bool.TrueString}",
        (_, null) => KeywordOf(option),
        (nameof(Geometry.Spacing), _) => $"{KeywordOf(option)}=({value})",
        (nameof(RunOptions.NoData) or nameof(ReadOptions.RawOffset), _) => $"{KeywordOf(option)}={value}",
        _ => $"{KeywordOf(option)}='{value.Replace(", ", "' or '", StringComparison.Ordinal)}'",
    });
}
