using System.Globalization;
using Aniso.Formats.Headers;

namespace Aniso.Formats.Messages;

/// <summary>Lets the user pick one of several images by <see cref="ReadOptions.Series"/>.</summary>
internal static class SeriesList
{
    private const int MostListed = 50, LongestEntry = 240;

    /// <summary>The index of the chosen image.</summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="plural">What the images are called.</param>
    /// <param name="descriptions">What the list says of each.</param>
    /// <param name="wanted">The user's choice, if any.</param>
    /// <param name="names">What picks each image, besides its number in the list.</param>
    public static int Pick(string path, string plural, string[] descriptions, string? wanted, string[]? names = null)
    {
        if (wanted is null)
        {
            return descriptions.Length == 1 ? 0 : throw new ImageFormatException(
                path, $"It holds {descriptions.Length} {plural}. Pick one with {Mention.Series("NUMBER")}:{List(descriptions)}");
        }

        if (int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
        {
            if (number >= 1 && number <= descriptions.Length)
                return number - 1;
        }
        else if (names is not null && Array.IndexOf(names, wanted) is >= 0 and int index && index == Array.LastIndexOf(names, wanted))
        {
            return index;
        }

        throw new OptionException(nameof(ReadOptions.Series), $"must pick exactly one of the {plural} in {path}:{List(descriptions)}");
    }

    private static string List(string[] descriptions)
    {
        List<string> entries = [.. descriptions.Take(MostListed)
            .Select((text, i) => $"{i + 1}: {HeaderText.OneLine(text[..Math.Min(text.Length, LongestEntry)])}")];
        if (descriptions.Length > MostListed)
            entries.Add($"and {descriptions.Length - MostListed} more");

        // The entries share one line, so that the whole error takes two.
        return "\n  " + string.Join("; ", entries);
    }
}
