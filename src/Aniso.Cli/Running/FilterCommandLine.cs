using Aniso.Cli.Commands;
using Aniso.Cli.Parsing;

namespace Aniso.Cli.Running;

/// <summary>Words the filter command that gives the same result as some options.</summary>
internal static class FilterCommandLine
{
    /// <summary>The command for the call's input, with those of its options that bear on the result.</summary>
    public static string For(Call call, string output, DiffusionOptions options)
    {
        List<string> words = ["aniso", "filter", .. ListFiles(call, output)];
        void Add<T>(Setting<T> option, T value) => words.AddRange(option.Name, option.Format(value));

        Add(FilterCommand.MethodName, options.Method);
        Add(FilterCommand.Time, options.Time);
        if (options.Method.UsesLambda)
            Add(FilterCommand.Lambda, options.Lambda);
        Add(FilterCommand.Sigma, options.Sigma);
        Add(FilterCommand.Rho, options.Rho);
        if (options.Method.UsesExponent)
            Add(FilterCommand.Exponent, options.Exponent);
        Add(FilterCommand.Alpha, options.Alpha);
        if (!options.Adimensionize)
            words.Add(FilterCommand.NoAdimensionize.Name);
        if (options.NoiseModel is { } model)
            Add(Shared.NoiseModel, NoiseModels.Word(call, model));
        if (call.Has(Shared.SameSettings) && words[^1] == NoiseModels.Auto)
            words.Add(Shared.SameSettings.Name);
        if (options.Patches > 0)
            Add(FilterCommand.Patches, options.Patches);
        (Setting Flag, bool IsSet)[] flags =
            [(Shared.Rician, options.Rician), (Shared.HotPixels, options.HotPixels), (Shared.AlongTime, options.AlongTime)];
        words.AddRange(flags.Where(flag => flag.IsSet).Select(flag => flag.Flag.Name));
        Setting[] repeated = [.. Shared.Masking.Members, .. Shared.Reading.Members, Shared.Slices, .. Shared.Writing.Members];
        foreach (Setting option in repeated)
        {
            if (option.IsOption && call.Text(option) is { } value)
                words.AddRange(value == "" ? [option.Name] : [option.Name, option == Shared.Mask ? AsPath(value) : value]);
        }

        return string.Join(' ', words.Select(Quote));
    }

    /// <summary>For a batch, the output is its folder. A long list of files, as a shell makes of a pattern, is left to the user.</summary>
    private static string[] ListFiles(Call call, string output) => call.Has(Shared.Into)
        ? [.. call.Files.Count <= 10 ? call.Files.Select(AsPath) : ["FILES..."], Shared.Into.Name, AsPath(output)]
        : [AsPath(call.Path(Shared.In)), AsPath(output)];

    /// <summary>A name that starts with a dash must not pass for an option.</summary>
    private static string AsPath(string path) => path.StartsWith('-') ? Path.Join(".", path) : path;

    /// <summary>For a POSIX shell, or for PowerShell on Windows.</summary>
    private static string Quote(string word) =>
        word.All(letter => char.IsLetterOrDigit(letter) || "-_./:,+=".Contains(letter, StringComparison.Ordinal))
        ? word
        : $"'{word.Replace("'", OperatingSystem.IsWindows() ? "''" : @"'\''", StringComparison.Ordinal)}'";
}
