using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text;
using Aniso.Formats.Headers;
using Aniso.Formats.Output;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Raw;

/// <summary>The files that hold the data of a detached header.</summary>
internal static class DataFiles
{
    /// <summary>Finds a file that a header names, also if it came from a system that ignores case or writes backslashes.</summary>
    /// <remarks>Where the header is a symbolic link, the file may lie beside the link or beside its target.</remarks>
    public static string? TryFind(string header, string name) =>
        TryFindBeside(header, name) ?? (new FileInfo(header).LinkTarget is null ? null : TryFindBeside(RealPath.Of(header), name));

    private static string? TryFindBeside(string header, string name)
    {
        if (name.Length == 0 || name.Contains('\0'))
            return null;
        string folder = Path.GetDirectoryName(header) ?? "", path = Path.Combine(folder, name);
        if (File.Exists(path))
            return path;
        path = Path.Combine(folder, name.Replace('\\', '/'));
        folder = Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";
        if (!Directory.Exists(folder))
            return null;
        string[] alike = [.. Directory.EnumerateFiles(folder, "*", new EnumerationOptions { AttributesToSkip = 0 })
            .Where(file => Path.GetFileName(file).Is(Path.GetFileName(path)))];
        return alike is [string only] && File.Exists(only) ? only : null;
    }

    public static string Find(string header, string name)
    {
        string path = TryFind(header, name)
            ?? throw new ImageFormatException(header, $"Its companion {HeaderText.Quote(name)} is missing. Keep the two files together.");

        // Pipes and devices have no length, and opening one could wait for ever.
        return (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)) is FileInfo { Exists: true, Length: > 0 }
            ? path
            : throw new ImageFormatException(header, $"Its companion {HeaderText.Quote(name)} is empty. Copy or export it again.");
    }

    /// <summary>The files of a pattern such as slice%03d.raw, numbered from first to last.</summary>
    public static string[] FindNumbered(string header, string pattern, long first, long last, long step)
    {
        int start = pattern.IndexOf('%'), end = start + 1;
        while (end < pattern.Length && (char.IsAsciiDigit(pattern[end]) || pattern[end] == '.'))
            end++;
        string digits = pattern[(start + 1)..end];
        long width = 0;
        if (end == pattern.Length || pattern[end] is not ('d' or 'i' or 'u')
            || (digits.Length > 0 && !HeaderText.TryParse(digits[(digits.IndexOf('.') + 1)..], out width)) || width > 32)
        {
            throw HeaderText.Wrong(header, "data file", pattern, "a pattern such as slice%03d.raw");
        }

        if (step == 0 || first != (int)first || last != (int)last || step != (int)step || (last - first) * step < 0)
        {
            throw HeaderText.Wrong(
                header, "data file", $"{first} {last} {step}", "a first number, a last number and the step between them");
        }

        char padding = digits.StartsWith('0') || digits.Contains('.') ? '0' : ' ';
        List<string> paths = [];
        for (long i = first; step > 0 ? i <= last : i >= last; i += step)
        {
            string number = i.ToString(CultureInfo.InvariantCulture).PadLeft((int)width, padding);
            paths.Add(Find(header, pattern[..start] + number + pattern[(end + 1)..]));
        }

        return [.. paths];
    }

    /// <summary>The files that the rest of a header lists, one on each line.</summary>
    public static string[] FindListed(FileCursor cursor)
    {
        List<string> paths = [];
        while (cursor.ReadLine()?.Trim() is { } name)
        {
            HeaderText.CheckLength(cursor);
            if (name.Length > 0)
                paths.Add(Find(cursor.File.Path, name));
        }

        return [.. paths];
    }

    /// <summary>
    /// Refuses a number of files that does not share out the array. Each file holds the <paramref name="rank"/> fastest of the
    /// <paramref name="sizes"/> or, where that is all of them, an equal part of the slowest.
    /// </summary>
    public static void CheckCount(string header, int files, long[] sizes, long rank)
    {
        long needed = 1;
        for (long i = Math.Clamp(rank, 0, sizes.Length - 1); i < sizes.Length; i++)
            needed *= sizes[i];
        if (rank >= sizes.Length ? files == 0 || needed % files != 0 : files != needed)
            throw new ImageFormatException(header, $"The header names {files} data files, but its sizes call for {needed}. Correct it.");
    }

    /// <summary>The data file to write beside a header.</summary>
    public static string NameFor(string header, string ending)
    {
        string folder = Path.GetDirectoryName(header) ?? "";

        // Readers take % for a pattern and trim spaces.
        string own = HeaderText.OneLine(Path.GetFileName(header)).Replace('%', '_').TrimStart();
        string name = Path.GetFileNameWithoutExtension(own) + ending;

        // scan.raw may be the data of scan.nhdr, which writing scan.mhd must not destroy.
        for (int n = 1; Path.Exists(Path.Join(folder, name)) && !Mentions(header, Spell(name)); n++)
            name = n == 1 ? own + ending : $"{own}.{n}{ending}";
        return Path.Join(folder, name);
    }

    /// <summary>The name of a data file as its header gives it.</summary>
    [return: NotNullIfNotNull(nameof(path))]
    public static string? Spell(string? path) =>
        Path.GetFileName(path) is { } name ? (name.StartsWith("LIST", StringComparison.OrdinalIgnoreCase) ? "./" : "") + name : null;

    private static bool Mentions(string header, string name) =>
        FileStatus.Of(header).Kind == FileKind.File && new FileInfo(RealPath.Of(header)).Length <= HeaderText.LargestHeader
        && File.ReadLines(header, Encoding.UTF8).Any(line =>
            line.EndsWith(": " + name, StringComparison.Ordinal) || line.EndsWith("= " + name, StringComparison.Ordinal));
}
