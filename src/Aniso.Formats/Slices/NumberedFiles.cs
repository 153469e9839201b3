using System.Globalization;
using System.Text;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Slices;

/// <summary>Files whose names differ only in their numbers.</summary>
internal sealed class NumberedFiles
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
        for (int at = 0, end; at < stem.Length; at = Math.Max(end, at + 1))
        {
            // Longer runs of digits than a long holds count as several numbers.
            for (end = at; end < stem.Length && end - at < 18 && char.IsAsciiDigit(stem[end]);)
                end++;
            if (end > at)
                numbers.Add(long.Parse(stem.AsSpan(at, end - at), CultureInfo.InvariantCulture));
            pattern.Append(end > at ? Placeholder : char.ToLowerInvariant(stem[at]));
        }

        return (name, pattern.Append(KnownFormats.ByName(name)?.Format.Name).ToString(), [.. numbers]);
    }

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

        if (step > 1)
            warn($"The files are numbered in steps of {step}. If slices are missing between them, allow for that in {Mention.Spacing()}.");

        string NameOf(long value) => Names[numbers.FindIndex(file => file[field] == value)];
    }
}
