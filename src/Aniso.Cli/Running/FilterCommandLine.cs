using Aniso.Cli.Parsing;

namespace Aniso.Cli.Running;

/// <summary>Words the filter command that gives the same result as some options.</summary>
internal static class FilterCommandLine
{
    /// <summary>The command for the call's input, with those of its options that bear on the result.</summary>
    public static string For(Call call, string output, DiffusionOptions options)
    {
        List<string> words = ["aniso", "filter", AsPath(call.Path("IN")), AsPath(output), "--method", options.Method.Name];
        void Add(string option, double value) => words.AddRange(option, Values.Format(value));

        Add("--time", options.Time);
        if (options.Method.UsesLambda)
            Add("--lambda", options.Lambda);
        Add("--sigma", options.Sigma);
        Add("--rho", options.Rho);
        if (options.Method.UsesExponent)
            Add("--exponent", options.Exponent);
        Add("--alpha", options.Alpha);
        if (!options.Adimensionize)
            words.Add("--no-adimensionize");
        foreach (string option in (string[])["--mask", "--nodata", "--spacing", "--axes", "--series", "--type", "--slices", "--force"])
        {
            if (call.Text(option) is { } value)
                words.AddRange(value == "" ? [option] : [option, option == "--mask" ? AsPath(value) : value]);
        }

        return string.Join(' ', words.Select(Quote));
    }

    /// <summary>A name that starts with a dash must not pass for an option.</summary>
    private static string AsPath(string path) => path.StartsWith('-') ? Path.Join(".", path) : path;

    /// <summary>For a POSIX shell, or for PowerShell on Windows.</summary>
    private static string Quote(string word) =>
        word.All(letter => char.IsLetterOrDigit(letter) || "-_./:,+=".Contains(letter, StringComparison.Ordinal))
        ? word
        : $"'{word.Replace("'", OperatingSystem.IsWindows() ? "''" : @"'\''", StringComparison.Ordinal)}'";
}
