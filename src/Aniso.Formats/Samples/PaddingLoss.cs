using System.Globalization;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Samples;

/// <summary>Only DICOM can mark padding, so whoever filters a new file of another format has to name the padding again.</summary>
internal static class PaddingLoss
{
    public static void Warn(string format, ImageInfo stored, Action<string> warn)
    {
        if (stored.Padding is not { } padding)
            return;

        // The advice must name the values as they will be read back, after any rounding and clipping.
        Span<byte> bytes = stackalloc byte[2 * sizeof(double)];
        Span<float> ends = stackalloc float[2];
        StoredSamples.Encode<double>([padding.Min, padding.Max], stored.SampleType, stored.Scale, bytes);
        StoredSamples.Decode(bytes, stored.SampleType, stored.Scale, ends);
        (string min, string max) = (ends[0].ToString(CultureInfo.InvariantCulture), ends[1].ToString(CultureInfo.InvariantCulture));
        warn(min == max
            ? $"{format} does not keep the mark that {min} is padding. To leave it out when filtering this file, use {Mention.NoData(min)}."
            : $"{format} does not keep the mark that {min} to {max} is padding. To leave it out when filtering this file, use " +
                $"{Mention.Mask()}, or {Mention.NoData(min)} if only that value occurs.");
    }
}
