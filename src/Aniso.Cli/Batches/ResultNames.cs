using Aniso.Cli.Parsing;
using Aniso.Cli.Running;
using Aniso.Formats;

namespace Aniso.Cli.Batches;

/// <summary>Names the files that a batch writes.</summary>
internal static class ResultNames
{
    /// <summary>The input's name in the folder of --into, with the ending of any --format.</summary>
    public static string Of(Call call, string input)
    {
        (string stem, string ending) = Split(call, input);
        if (call.Get(Shared.Format) is { } format)
        {
            // A DICOM series is a folder, which needs no ending.
            string chosen = ImageFile.GetOutputExtension(format);
            ending = chosen == ".dcm" && Directory.Exists(input) ? ending : chosen;
        }

        return Path.Join(call.Path(Shared.Into), stem + ending);
    }

    /// <summary>A residual or picture: check.png becomes scan_check.png.</summary>
    public static string Beside(Call call, string input, Setting option) => Path.Join(
        GetFolder(call, option), $"{Split(call, input).Stem}_{Path.GetFileName(Path.TrimEndingDirectorySeparator(call.Text(option)!))}");

    /// <summary>The folder that the option names, or else that of the results.</summary>
    public static string GetFolder(Call call, Setting option) =>
        Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(call.Text(option)!)) is { Length: > 0 } own ? own : call.Path(Shared.Into);

    // An unknown ending stays a part of the name, since DICOM files and folders are often named by numbers with dots.
    private static (string Stem, string Ending) Split(Call call, string input)
    {
        string name = Path.GetFileName(FilePatterns.FullName(input));
        string ending = ImageFile.GetExtension(name) ?? (call.Has(Shared.RawShape) ? Path.GetExtension(name) : "");
        return (name[..^ending.Length], ending);
    }
}
