using System.Globalization;

namespace Aniso.Formats.Slices;

/// <summary>Lets the user pick one of several images in a file or folder.</summary>
internal static class SeriesChoice
{
    private const int MostListed = 20;

    /// <summary>The index of the series that was asked for by its number, from 1. Without a choice, the error lists them.</summary>
    public static int Pick(string path, string? wanted, IReadOnlyList<string> series)
    {
        if (wanted is null && series.Count == 1)
            return 0;
        if (int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= series.Count)
            return number - 1;

        string list = string.Join("; ", series.Take(MostListed).Select((name, i) => $"{i + 1}: {name.ReplaceLineEndings(" ")}"))
            + (series.Count > MostListed ? $"; and so on up to {series.Count}" : "");
        throw wanted is null
            ? new ImageFormatException(path, $"It holds {series.Count} series. Choose one with --series NUMBER: {list}.")
            : new OptionException(nameof(ReadOptions.Series), $"must be the number of a series in {path} ({list})");
    }
}
