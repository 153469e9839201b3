using System.Globalization;

namespace Aniso.Filters;

/// <summary>
/// A noise model as text. Slashes separate volumes, semicolons channels, and colons a channel's terms, each of which is a name, an
/// equals sign, and numbers with commas between them. Users store this text, so terms may be added but never changed.
/// </summary>
internal static class NoiseText
{
    private const string Terms = "sd, photons, map, luma, chroma, blur, spectrum and tune";

    public static ChannelNoise[][] Parse(string text) => Array.ConvertAll(text.Split('/'), ParseVolume);

    public static string Format(IEnumerable<ChannelNoise[]> volumes) =>
        Join("/", volumes.Select(channels => Join(";", channels.Select(Format))));

    public static string Describe(ChannelNoise[][] volumes) => volumes.Length == 1
        ? Describe(volumes[0])
        : $"{Describe(volumes[0])} in the first image, and {Describe(volumes[^1])} in the last of {volumes.Length}";

    /// <summary>To a number of significant digits, so that the value can be typed again.</summary>
    public static double Round(double value, int digits = 5) =>
        double.Parse(value.ToString($"G{Math.Min(digits, 17)}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static ChannelNoise[] ParseVolume(string text)
    {
        string[] parts = text.Split(';');
        ChannelNoise[] channels = [.. parts.Select(ParseChannel)];
        int opponents = channels.Count(noise => noise.Opponent is not null);
        if (opponents > 0 && (opponents != 3 || channels.Length != 3 || Array.Exists(channels, noise => noise.Deviation == 0)))
            throw Wrong("needs three noisy channels for colour: the first with luma, and the others with chroma");
        if (opponents > 0 && (channels[1].Map ?? channels[2].Map) is not null)
            throw Wrong("has one map for a colour image, which goes with luma");
        return channels;
    }

    private static ChannelNoise ParseChannel(string text, int channel)
    {
        var noise = new ChannelNoise(double.NaN);
        foreach (string term in text.Split(':', StringSplitOptions.TrimEntries))
        {
            string[] sides = term.Split('=');
            double[] n = Array.ConvertAll(sides[^1].Split(','), number => ParseNumber(number, term));
            bool positive = Array.TrueForAll(n, number => number > 0);
            noise = (sides.Length == 1 ? "sd" : sides[0], n) switch
            {
                ("sd", [>= 0 and < 1e37 and (0 or > 1e-37) and var deviation]) => noise with { Deviation = deviation },
                ("photons", [not 0 and var gain, var offset]) => noise with { Photons = new(gain, offset) },
                ("map", [_, _, _, ..]) when IsMap(n) => noise with { Map = new([(int)n[0], (int)n[1], (int)n[2]], n[3..]) },
                ("luma", [>= 1e-3 and <= 1e3]) when channel == 0 => noise with { Opponent = n[0] },
                ("chroma", [>= 1e-3 and <= 1e3]) when channel > 0 => noise with { Opponent = n[0] },
                ("blur", [>= 0 and <= 4, >= 0 and <= 4, >= 0 and <= 4]) => noise with { Blur = new(n[0], n[1], n[2]) },
                ("spectrum", { Length: Cosines.Size }) when positive && n.Max() < 1e3 => noise with { Spectrum = n },
                ("tune", [>= 0, > 0, >= 0, >= 0, > 0, > 0, >= 0 and <= 1]) =>
                    noise with { Tuning = new(n[0], n[1], n[2], n[3], n[4], n[5], n[6]) },
                _ => throw Wrong($"cannot have '{Shorten(term)}'. The manual gives the numbers for each of {Terms}"),
            };
        }

        return !double.IsNaN(noise.Deviation) || noise.Photons is not null ? noise : throw Wrong("needs sd or photons for each channel");
    }

    private static bool IsMap(double[] n) => n[..3].All(count => count is >= 1 and <= NoiseMap.MostNodes && double.IsInteger(count))
        && n.Length == 3 + n[0] * n[1] * n[2] && n[3..].All(factor => factor is >= 1e-4 and <= 1e4);

    private static double ParseNumber(string text, string term) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw Wrong($"needs a number where '{Shorten(term)}' has '{Shorten(text)}'. Its terms, as in sd=12, are {Terms}");

    private static string Shorten(string text) => text.Length > 40 ? text[..40] + "…" : text;

    private static OptionException Wrong(string problem) => new("NoiseModel", problem);

    private static string Format(ChannelNoise noise, int channel)
    {
        List<string> terms = [];
        void Add(string name, params double[] numbers) =>
            terms.Add($"{name}={string.Join(',', numbers.Select(number => number.ToString(CultureInfo.InvariantCulture)))}");

        if (!double.IsNaN(noise.Deviation))
            Add("sd", noise.Deviation);
        if (noise.Photons is var (gain, offset))
            Add("photons", gain, offset);
        if (noise.Map is { } map)
            Add("map", [map.Nodes[0], map.Nodes[1], map.Nodes[2], .. map.Factors]);
        if (noise.Opponent is double level)
            Add(channel == 0 ? "luma" : "chroma", level);
        if (noise.Blur != default)
            Add("blur", noise.Blur.X, noise.Blur.Y, noise.Blur.Z);
        if (noise.Spectrum is { } spectrum)
            Add("spectrum", spectrum);
        if (noise.Tuning is var tuning && tuning != Tuning.None)
            Add("tune", tuning.Time, tuning.Lambda, tuning.Sigma, tuning.Rho, tuning.Alpha, tuning.Exponent, tuning.Share);
        return string.Join(':', terms);
    }

    /// <summary>Where all parts are equal, one stands for them.</summary>
    private static string Join(string separator, IEnumerable<string> parts)
    {
        string[] all = [.. parts];
        return Array.TrueForAll(all, part => part == all[0]) ? all[0] : string.Join(separator, all);
    }

    private static string Describe(ChannelNoise[] channels)
    {
        const int MostListed = 6;
        string Brief(double value) => value.ToString("G4", CultureInfo.InvariantCulture);
        string Kind(ChannelNoise noise) =>
            (noise.Photons is null ? "" : ", following the intensity")
            + (noise.Map is { } map
                ? $", varying across the image by a factor of {Brief(Round(map.Factors.Max() / map.Factors.Min(), 2))}"
                : "")
            + (noise.Spectrum is not null ? ", as grain" : noise.IsWhite ? "" : ", correlated between pixels");

        if (channels[0].Opponent is not null)
            return $"{string.Join(", ", channels.Select(noise => Brief(noise.Deviation)))} in red, green and blue{Kind(channels[0])}";
        IEnumerable<string> each = channels.Take(MostListed).Select(
            (noise, channel) => Brief(noise.Deviation) + (channels.Length > 1 ? $" in channel {channel}" : "") + Kind(noise));
        return string.Join("; ", each) + (channels.Length > MostListed ? $"; and {channels.Length - MostListed} more channels" : "");
    }
}
