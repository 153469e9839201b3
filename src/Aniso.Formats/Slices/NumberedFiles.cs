using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Slices;

/// <summary>Files whose names differ only in their numbers.</summary>
internal sealed partial class NumberedFiles
{
    // No name holds a slash, so it can stand for a number.
    private const char Placeholder = '/';

    private readonly string[] words;
    private readonly List<long[]> numbers;

    private NumberedFiles(string pattern, IEnumerable<(string Name, long[] Numbers)> files)
    {
        words = pattern.Split(Placeholder);
        var sorted = files.OrderBy(file => file.Numbers, Comparer<long[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b)))
            .ThenBy(file => file.Name, StringComparer.Ordinal).ToList();
        (Names, numbers) = (sorted.ConvertAll(file => file.Name), sorted.ConvertAll(file => file.Numbers));
    }

    /// <summary>In the order of their numbers, so that 10 follows 9.</summary>
    public List<string> Names { get; }

    public static List<NumberedFiles> Group(IEnumerable<string> names) =>
    [
        .. names.Select(Split).GroupBy(file => file.Pattern, file => (file.Name, file.Numbers))
            .OrderBy(group => group.Key, StringComparer.Ordinal).Select(group => new NumberedFiles(group.Key, group)),
    ];

    /// <summary>
    /// The axes along which <see cref="Names"/> runs, slowest first. Several changing numbers must each follow a word such as t, z
    /// or ch. A single one that does not say it is time or channel gives the letter '?'.
    /// </summary>
    public (char Letter, int Length)[] GetAxes(string folder, Action<string> warn)
    {
        for (int i = 1; i < Names.Count; i++)
        {
            if (numbers[i].AsSpan().SequenceEqual(numbers[i - 1]))
                throw new ImageFormatException(folder, $"{Names[i - 1]} and {Names[i]} have the same number. Move one of them away.");
        }

        int[] changing = [.. Enumerable.Range(0, words.Length - 1).Where(field => CountValues(field) > 1)];

        // Where the first number tells the files apart, any others are time stamps or the like.
        bool named = changing.Length > 1 && changing.Select(GetLetter).Where(letter => letter != '?').Distinct().Count() == changing.Length;
        if (!named && changing.Length > 1 && CountValues(changing[0]) < Names.Count)
        {
            throw new ImageFormatException(folder, $"More than one number changes in the names ({this}), and they do not say which is " +
                "which. Name the files like t1_z1_c1, or put each volume in a folder of its own.");
        }

        int[] fields = named ? changing : [.. changing.Take(1)];
        foreach (int field in fields)
            CheckSteps(folder, field, warn);
        if (fields.Aggregate(1.0, (count, field) => count * CountValues(field)) != Names.Count)
            throw new ImageFormatException(folder, $"Among {this}, a slice is missing for some channel or time point. Restore it.");
        return [.. fields.Select(field => (named ? GetLetter(field) : GetLoneLetter(field), CountValues(field)))];
    }

    public override string ToString() => Names.Count == 1 ? Names[0] : $"{Names.Count} files from {Names[0]} to {Names[^1]}";

    private static (string Name, string Pattern, long[] Numbers) Split(string name)
    {
        var pattern = new StringBuilder();
        List<long> numbers = [];
        string stem = Path.GetFileNameWithoutExtension(name);
        if (PlateName().Match(stem) is { Success: true, Groups: var parts })
        {
            // Each field of each well is a series of its own, so those numbers count as text.
            pattern.Append(parts[1].Value.ToLowerInvariant());
            stem = $" t{parts[4].Value} z{parts[2].Value} ch{parts[3].Value} {parts[5].Value}";
        }

        for (int at = 0, end; at < stem.Length; at = Math.Max(end, at + 1))
        {
            // Longer runs of digits than a long holds count as several numbers.
            for (end = HasSignAt(stem, at) ? at + 1 : at; end < stem.Length && end - at < 18 && char.IsAsciiDigit(stem[end]);)
                end++;
            if (end > at)
                numbers.Add(long.Parse(stem.AsSpan(at, end - at), CultureInfo.InvariantCulture));
            pattern.Append(end > at ? Placeholder : char.ToLowerInvariant(stem[at]));
        }

        return (name, pattern.Append(KnownFormats.ByName(name)?.Format.Name).ToString(), [.. numbers]);
    }

    // A hyphen after a letter or digit only parts the words of a name.
    private static bool HasSignAt(string stem, int at) =>
        stem.AsSpan(at) is ['-' or '+', >= '0' and <= '9', ..] && at > 0 && stem[at - 1] is '_' or '=';

    // Opera and Operetta write row, column, field, plane, channel and time point, as in r02c03f01p04-ch1sk1fk1fl1.
    [GeneratedRegex(@"^(r[0-9]+c[0-9]+f[0-9]+)p([0-9]+)-ch([0-9]+)sk([0-9]+)(fk[0-9]+fl[0-9]+)$", RegexOptions.IgnoreCase)]
    private static partial Regex PlateName();

    private int CountValues(int field) => numbers.DistinctBy(file => file[field]).Count();

    private static string LastWord(string text) => string.Concat(text.TrimEnd('_', '-', ' ').Reverse().TakeWhile(char.IsLetter).Reverse());

    private char GetLetter(int field) => LastWord(words[field]) switch
    {
        "t" or "tp" or "time" or "frame" => 't',
        "z" or "slice" or "plane" => 'z',
        "c" or "ch" or "channel" or "w" => 'c',
        _ => '?',
    };

    // "frame" does not mean time, since exported slices are often called so. Many files numbered by c or w are not channels.
    private char GetLoneLetter(int field) => GetLetter(field) switch
    {
        't' when LastWord(words[field]) != "frame" => 't',
        'c' when CountValues(field) <= 8 || LastWord(words[field]).Length > 1 => 'c',
        _ => '?',
    };

    private void CheckSteps(string folder, int field, Action<string> warn)
    {
        long[] values = [.. numbers.Select(file => file[field]).Distinct().Order()];
        long step = values.Zip(values.Skip(1), (a, b) => b - a).Min();
        for (int i = 1; i < values.Length; i++)
        {
            if (values[i] - values[i - 1] != step)
            {
                throw new ImageFormatException(folder, $"Slice {values[i - 1] + step} is missing between {NameOf(values[i - 1])} and " +
                    $"{NameOf(values[i])}. Restore it, or number the files without gaps.");
            }
        }

        if (values[^1] < 0)
            warn($"The hyphens in the names are taken for minus signs, so {NameOf(values[0])} comes first.");
        if (step > 1)
            warn($"The files are numbered in steps of {step}. If slices are missing between them, allow for that in {Mention.Spacing()}.");

        string NameOf(long value) => Names[numbers.FindIndex(file => file[field] == value)];
    }
}
