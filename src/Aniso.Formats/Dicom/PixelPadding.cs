using System.Runtime.InteropServices;
using Aniso.Formats.Messages;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Dicom;

/// <summary>Finds the values that mark pixels outside the image (part 3, C.7.5.1.1.2), converted just as the pixels are.</summary>
internal static class PixelPadding
{
    /// <summary>The padding of a grey image in stored numbers, inverted as the pixels are; null if no pixel can hold it.</summary>
    public static PaddingRange? ReadStored(DataSet data, PixelLayout layout)
    {
        // Writers mix up US and SS, and implicit files name neither, so the pixels' own sign decides.
        double? Integer(Tag tag) => data.Word(tag) is not int word ? null : layout.StoredType.IsSigned() ? (short)word : word;
        (double? value, double? limit) = layout.StoredType switch
        {
            SampleType.Float32 => (data.Single(Tag.FloatPixelPaddingValue), data.Single(Tag.FloatPixelPaddingRangeLimit)),
            SampleType.Float64 => (data.Double(Tag.DoubleFloatPixelPaddingValue), data.Double(Tag.DoubleFloatPixelPaddingRangeLimit)),
            _ => (Integer(Tag.PixelPaddingValue), Integer(Tag.PixelPaddingRangeLimit)),
        };
        if (value is not double given || layout.Channels > 1 || layout.Bits == 1)
            return null;

        (double least, double greatest) = layout.StoredRange;
        double min = Math.Max(least, Math.Min(given, limit ?? given)), max = Math.Min(greatest, Math.Max(given, limit ?? given));
        return !(min <= max) ? null : layout.IsInverted ? new(least + greatest - max, least + greatest - min) : new(min, max);
    }

    /// <summary>The one range of values that is padding in every frame; null, with a warning, where there is no such range.</summary>
    public static PaddingRange? Find(List<Frame> frames, Func<Frame, ValueScale?> scaleOf, Action<string> warn)
    {
        if (frames.TrueForAll(frame => frame.File.Layout.Padding is null))
            return null;
        PaddingRange?[] ranges = [.. frames.Select(frame => (frame.File.Layout, Scale: scaleOf(frame))).Distinct()
            .Select(kind => ToValues(kind.Layout, kind.Scale)).Distinct()];
        if (ranges is [{ } common])
            return common;
        string cause = ranges.Length > 1 ? "The padding value differs between the slices once they are rescaled"
            : "The modality table gives padding the same values as other pixels";
        warn($"{cause}, so it is filtered like data. {Mention.Mask()} leaves it out.");
        return null;
    }

    private static PaddingRange? ToValues(PixelLayout layout, ValueScale? scale)
    {
        if (layout.Padding is not { } stored)
            return null;
        if (layout.Table is { } table)
            return LookUp(stored, table, layout);

        // The range is widened to include its ends both as floats and as doubles, since pixels are read as either.
        ReadOnlySpan<byte> ends = MemoryMarshal.AsBytes<double>([stored.Min, stored.Max]);
        double[] exact = new double[2];
        StoredSamples.Decode<double>(ends, SampleType.Float64, scale, exact);
        double min = exact.Min(), max = exact.Max();
        return new(Math.Min(min, (float)min), Math.Max(max, (float)max));
    }

    private static PaddingRange? LookUp(PaddingRange stored, LookupTable table, PixelLayout layout)
    {
        (double least, double greatest) = layout.StoredRange;
        ILookup<bool, int> values = Enumerable.Range((int)least, (int)(greatest - least) + 1)
            .ToLookup(number => number >= stored.Min && number <= stored.Max, table.GetGrey);
        (int min, int max) = (values[true].Min(), values[true].Max());
        return values[false].Any(value => value >= min && value <= max) ? null : new(min, max);
    }
}
