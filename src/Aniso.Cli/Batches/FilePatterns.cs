using System.Text.RegularExpressions;
using Aniso.Formats;

namespace Aniso.Cli.Batches;

/// <summary>Expands *, ?, [a-z] and ** as a shell would, for shells that do not and for lists too long for a command line.</summary>
internal static partial class FilePatterns
{
    /// <summary>A name that exists is never a pattern, whatever letters it has.</summary>
    public static bool IsPattern(string name) => Wildcard().IsMatch(name) && !Path.Exists(name);

    /// <summary>The files and folders that match, in the order of their names. Hidden ones match only a dot.</summary>
    /// <param name="pattern">The pattern.</param>
    /// <param name="except">A folder that ** does not enter, so that a second run does not find the results of the first.</param>
    public static List<string> Expand(string pattern, string? except)
    {
        string root = Path.GetPathRoot(pattern) ?? "";
        string[] parts = pattern[root.Length..].Split([Path.DirectorySeparatorChar, '/'], StringSplitOptions.RemoveEmptyEntries);
        bool onlyFolders = Path.EndsInDirectorySeparator(pattern), onlyFiles = parts is [.., "**"] && !onlyFolders;
        except = except is null ? null : FullName(except);
        IEnumerable<string> found = [root];
        foreach (string part in parts is [.., "**"] ? [.. parts, "*"] : parts)
        {
            Regex? matcher = part != "**" && Wildcard().IsMatch(part) ? Translate(part) : null;
            found = found.SelectMany(folder => part == "**" ? Descend(folder, except)
                : matcher is null || Path.Exists(Path.Join(folder, part)) ? [Path.Join(folder, part)]
                : List(folder, hidden: part[0] == '.').Where(entry => matcher.IsMatch(Path.GetFileName(entry))));
        }

        Func<string, bool> exists = onlyFolders ? Directory.Exists : onlyFiles ? File.Exists : Path.Exists;
        return [.. found.Where(exists).Order(StringComparer.Ordinal)];
    }

    /// <summary>Whether it is a folder whose files may have been meant one by one. Those of a DICOM series are not.</summary>
    public static bool HoldsImages(string folder) => ImageFile.GetExtension(folder) is null
        && List(folder, hidden: false).Any(file => ImageFile.GetExtension(file)?.ToLowerInvariant() is not (null or ".dcm" or ".ima"));

    public static string FullName(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    private static IEnumerable<string> List(string folder, bool hidden) => Directory.Exists(folder == "" ? "." : folder)
        ? Directory.EnumerateFileSystemEntries(folder == "" ? "." : folder, "*", new EnumerationOptions { AttributesToSkip = 0 })
            .Select(entry => Path.GetFileName(entry)).Where(name => hidden || name[0] != '.').Select(name => Path.Join(folder, name))
        : [];

    /// <summary>A folder and all below it. Links are not followed, since they can form a loop.</summary>
    private static IEnumerable<string> Descend(string folder, string? except) => List(folder, hidden: false)
        .Where(entry => Directory.Exists(entry) && new DirectoryInfo(entry).LinkTarget is null && FullName(entry) != except)
        .SelectMany(entry => Descend(entry, except)).Prepend(folder);

    private static Regex Translate(string part)
    {
        // Splitting leaves the wildcards in the odd places.
        IEnumerable<string> pieces = Wildcard().Split(part).Select((piece, index) => index % 2 == 0 ? Regex.Escape(piece) : piece switch
        {
            "*" => ".*",
            "?" => ".",
            ['[', '!' or '^', _, _, ..] => $"[^{TranslateSet(piece[2..^1])}]",
            _ => $"[{TranslateSet(piece[1..^1])}]",
        });
        RegexOptions letterCase = OperatingSystem.IsWindows() ? RegexOptions.IgnoreCase : RegexOptions.None;
        return new Regex($@"^{string.Concat(pieces)}\z", RegexOptions.Singleline | RegexOptions.CultureInvariant | letterCase);
    }

    private static string TranslateSet(string set) => string.Concat(set.Select((letter, i) =>
        letter == '-' && i > 0 && i + 1 < set.Length && set[i - 1] <= set[i + 1] ? "-" : $@"\u{(int)letter:x4}"));

    [GeneratedRegex(@"(\*|\?|\[[^\]/]+\])")]
    private static partial Regex Wildcard();
}
