using System.Numerics;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Dicom;

/// <summary>How a derived file stores its pixels: as its source does, but uncompressed, and with colours and tables written out.</summary>
internal readonly struct DerivedPixels(PixelLayout source)
{
    /// <summary>Whether these are the colours of a 16-bit palette, of which the upper bytes are kept.</summary>
    public bool IsNarrowed => source.Table is { Channels: 3, Type: SampleType.UInt16 };

    public SampleType Type => IsNarrowed ? SampleType.UInt8 : source.Type;

    public long PictureBytes => (long)source.Width * source.Height * source.Channels * Type.Size();

    /// <summary>
    /// The numbers that can be stored. Those of MONOCHROME1 stay within their bits, since white is the end of that range.
    /// </summary>
    public (double Least, double Greatest) Range =>
        source.Table is { Mirror: > 0 } table ? (0, table.Mirror)
        : source.Table is not null ? (0, (1 << 8 * Type.Size()) - 1)
        : source.IsInverted ? source.StoredRange : source.GetRange(source.Bits);

    /// <summary>The values that the stored numbers of a frame stand for, as the reader gives them.</summary>
    public ValueScale GetScale(Frame frame)
    {
        (double slope, double intercept) = IsNarrowed ? new ValueScale(256, 127.5) : DicomReader.ScaleOf(frame) ?? new ValueScale(1, 0);
        bool isInverted = source.IsInverted || source.Table?.Mirror > 0;
        return isInverted ? new(-slope, slope * (Range.Least + Range.Greatest) + intercept) : new(slope, intercept);
    }

    /// <summary>Rewrites the Image Pixel module, and returns the start of the pixel data.</summary>
    /// <param name="header">The source's header.</param>
    /// <param name="pictures">The frames that follow.</param>
    /// <param name="needsAllBits">Whether some number lies beyond the source's stored bits.</param>
    public Element Describe(ElementTree header, int pictures, bool needsAllBits)
    {
        // The smallest and largest values, the palettes and the modality table would no longer be true, nor would tables of offsets.
        bool hasTable = source.Table is not null;
        header.Remove(tag => (uint)tag is (>= 0x0028_0106 and <= 0x0028_0109) or >= 0x7FE0_0000);
        header.Remove(tag => hasTable && tag is (>= Tag.RedPaletteDescriptor and <= Tag.SegmentedBluePaletteData) or Tag.ModalityLutSequence
            or Tag.PixelPaddingValue or Tag.PixelPaddingRangeLimit or (>= Tag.RescaleIntercept and <= DerivedTag.RescaleType));
        if (source.Channels == 3)
            header.Set(Tag.PhotometricInterpretation, "CS", "RGB").Set(Tag.SamplesPerPixel, 3).Set(Tag.PlanarConfiguration, 0);

        int bits = 8 * Type.Size();
        uint length = (uint)((pictures * PictureBytes + 1) / 2 * 2);
        if (!Type.IsInteger())
            return bits == 32 ? new(Tag.FloatPixelData, length, ('O', 'F')) : new(Tag.DoubleFloatPixelData, length, ('O', 'D'));
        int stored = hasTable ? BitOperations.Log2((uint)Range.Greatest) + 1
            : needsAllBits && !source.IsInverted ? bits : source.BitsStored;
        header.Set(Tag.BitsAllocated, bits).Set(Tag.BitsStored, stored).Set(Tag.HighBit, stored - 1)
            .Set(Tag.PixelRepresentation, Type.IsSigned() ? 1 : 0);
        return new(Tag.PixelData, length, ('O', bits > 8 ? 'W' : 'B'));
    }
}
