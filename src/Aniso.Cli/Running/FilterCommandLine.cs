using Aniso.Cli.Commands;
using Aniso.Cli.Parsing;

namespace Aniso.Cli.Running;

/// <summary>Words the filter command that gives the same result as some options.</summary>
internal static class FilterCommandLine
{
    /// <summary>The command for the call's input, with those of its options that bear on the result.</summary>
    public static string For(Call call, string output, DiffusionOptions options) => Join(
        call, "filter", output, List(call, options, isMeasured: !call.Has(DenoiseCommand.Noise) && NoiseModels.Read(call) is null));

    /// <summary>The options of filter, each with its value as it is typed; that of a flag is empty.</summary>
    /// <param name="call">Says how to read and write.</param>
    /// <param name="options">The parameters.</param>
    /// <param name="isMeasured">Whether filter would measure the same noise model.</param>
    public static List<(Setting Option, string Value)> List(Call call, DiffusionOptions options, bool isMeasured)
    {
        List<(Setting Option, string Value)> list = [];
        void Add<T>(Setting<T> option, T value) => list.Add((option, option.Format(value)));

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
            list.Add((FilterCommand.NoAdimensionize, ""));
        if (options.NoiseModel is { } model)
            Add(Shared.NoiseModel, NoiseModels.Word(model, isMeasured));
        if (call.Has(Shared.SameSettings) && list[^1].Value == NoiseModels.Auto)
            list.Add((Shared.SameSettings, ""));
        if (options.Patches > 0)
            Add(FilterCommand.Patches, options.Patches);
        (Setting Flag, bool IsSet)[] flags =
            [(Shared.Rician, options.Rician), (Shared.HotPixels, options.HotPixels), (Shared.AlongTime, options.AlongTime)];
        return [.. list, .. flags.Where(flag => flag.IsSet).Select(flag => (flag.Flag, "")), .. ListShared(call, options)];
    }

    /// <summary>The options that say which pixels have data, and how to read and write.</summary>
    public static IEnumerable<(Setting Option, string Value)> ListShared(Call call, RunOptions options)
    {
        Setting[] repeated = [.. Shared.Masking.Members, .. Shared.Reading.Members, Shared.Slices, .. Shared.Writing.Members];
        foreach (Setting option in repeated.Where(setting => setting.IsOption))
        {
            // The viewer changes these two after the call.
            string? value = option == Shared.Slices ? (options.Slices ? "" : null)
                : option == Shared.NoData && !options.NoData.Equals(call.Get(Shared.NoData))
                ? options.NoData is double other ? Values.Format(other) : null
                : call.Text(option);
            if (value is not null)
                yield return (option, option == Shared.Mask ? AsPath(value) : value);
        }
    }

    public static string Join(Call call, string verb, string output, IEnumerable<(Setting Option, string Value)> options)
    {
        IEnumerable<string> words =
            options.SelectMany(pair => pair.Value == "" ? [pair.Option.Name] : (string[])[pair.Option.Name, pair.Value]);
        return string.Join(' ', ((string[])["aniso", verb, .. ListFiles(call, output), .. words]).Select(Quote));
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
