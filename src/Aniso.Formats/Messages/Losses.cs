using Aniso.Formats.Headers;

namespace Aniso.Formats.Messages;

/// <summary>Words the warning about what a format cannot hold.</summary>
internal static class Losses
{
    /// <summary>Warns once of all the parts that are lost, if any is.</summary>
    public static void Warn(string format, Action<string> warn, params ReadOnlySpan<(bool Lost, string What)> parts)
    {
        List<string> lost = [];
        foreach ((bool isLost, string what) in parts)
        {
            if (isLost)
                lost.Add(what);
        }

        if (lost.Count == 0)
            return;
        string list = lost.Count == 1 ? lost[0] : $"{string.Join(", ", lost[..^1])} or {lost[^1]}";
        warn($"{format} does not keep {list}. A .nrrd file does.");
    }

    public static (bool, string) Alpha(bool lost) => (lost, "the mark that the last channel is alpha");

    public static (bool, string) Unit(string? lost) => (lost is not null, $"the unit {HeaderText.Quote(lost ?? "")}");
}
