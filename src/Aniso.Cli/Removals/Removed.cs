using System.Globalization;
using Aniso.Cli.Commands;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Removals;

/// <summary>What a filter took out of an image, beside the noise that was in it.</summary>
/// <param name="Rms">For each channel but alpha, the root mean square of the input less the result, over the pixels that changed.</param>
/// <param name="Noise">For each of them, the noise's standard deviation.</param>
/// <param name="IsColour">Whether the channels are red, green and blue, which are spoken of together.</param>
internal sealed record Removed(double[] Rms, double[] Noise, bool IsColour)
{
    private const int MostListed = 4;

    // The measure of the noise is itself uncertain by a tenth or so.
    private const double Suspect = 1.25;

    /// <summary>Where the level of the noise comes from: "measured" or "given".</summary>
    public string Origin { get; init; } = "measured";

    /// <summary>What was removed, in units of the noise, for the channels that have any.</summary>
    public IEnumerable<double> Ratios => Parts.Where(part => part.Noise > 0).Select(part => part.Rms / part.Noise);

    private (double Rms, double Noise)[] Parts => IsColour ? [(Pool(Rms), Pool(Noise))] : [.. Rms.Zip(Noise)];

    /// <summary>The deviation of each channel, over all time points. A model of other channels gives its overall level.</summary>
    public static double[] GetDeviations(NoiseModel model, int channels)
    {
        int[] counts = [.. model.ToString().Split('/').Select(image => image.Split(';').Length)];
        return [.. Enumerable.Range(0, channels).Select(channel =>
            Pool(counts.Select((count, image) => count == 1 || count == channels ? model.GetDeviation(channel, image) : model.Deviation)))];
    }

    /// <summary>Only denoise takes the user's word for the noise; the other filters measure it for the comparison.</summary>
    public static string GetOrigin(Call call) =>
        call.Has(DenoiseCommand.Noise) || (call.Command == "denoise" && NoiseModels.Read(call) is not null) ? "given" : "measured";

    public static double Pool(IEnumerable<double> deviations) => Math.Sqrt(deviations.Average(deviation => deviation * deviation));

    public static string WordRatio(double ratio) => ratio.ToString("0.00", CultureInfo.InvariantCulture);

    public static string WordValue(double value) =>
        value.ToString(Math.Abs(value) is >= 100 and < 1e7 ? "0" : "G3", CultureInfo.InvariantCulture);

    /// <summary>The closing line.</summary>
    public string Describe(Call call)
    {
        // Those two stages remove more than the noise on purpose.
        bool tooMuch = Ratios.Any(ratio => ratio > Suspect) && !call.Has(Shared.Rician) && !call.Has(Shared.HotPixels);
        string advice = call.Has(Shared.Picture) ? "" : $"; {Shared.Picture} shows it";
        return Describe() + (tooMuch ? $" That is more than noise, so detail may be lost{advice}." : "");
    }

    /// <param name="isBrief">Whether to give several channels as one range.</param>
    public string Describe(bool isBrief = false)
    {
        (double Rms, double Noise)[] parts = Parts;
        if (Array.TrueForAll(parts, part => part.Rms == 0))
            return "Removed nothing.";
        if (!Ratios.Any())
            return $"Removed {WordValue(Pool(Rms))} (root mean square), where no noise was measured.";
        if (parts.Length > (isBrief ? 1 : MostListed))
            return $"Removed {WordRatio(Ratios.Min())} to {WordRatio(Ratios.Max())} times the {Origin} noise in {parts.Length} channels.";
        if (parts is [var (rms, noise)])
        {
            return $"Removed {WordRatio(rms / noise)} times the {Origin} noise: " +
                $"{WordValue(rms)} (root mean square) against {WordValue(noise)}.";
        }

        IEnumerable<string> each = parts.Select((part, channel) => part.Noise > 0
            ? $"{WordRatio(part.Rms / part.Noise)} times the {Origin} noise in channel {channel} " +
                $"({WordValue(part.Rms)} against {WordValue(part.Noise)})"
            : $"{WordValue(part.Rms)} in channel {channel}, where no noise was measured");
        return $"Removed {string.Join("; ", each)}.";
    }
}
