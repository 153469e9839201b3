using Aniso.Formats.Headers;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Dicom;

/// <summary>How a file stores the samples of a frame: the Image Pixel module of part 3.</summary>
internal sealed record PixelLayout
{
    public PixelLayout(DataSet data, Element pixels, bool bigEndian, Compression compression, PixelLayout? previous)
    {
        bool isPlain = compression == Compression.None;
        (Width, Height) = (data.Word(Tag.Columns) ?? 0, data.Word(Tag.Rows) ?? 0);
        SamplesPerPixel = data.Word(Tag.SamplesPerPixel) ?? 1;
        Bits = pixels.Tag switch { Tag.FloatPixelData => 32, Tag.DoubleFloatPixelData => 64, _ => data.Word(Tag.BitsAllocated) ?? 0 };
        if (compression == Compression.Jpeg && Bits is > 8 and < 16)
            Bits = 16;
        if (Width == 0 || Height == 0 || Bits == 0)
            throw DicomInput.Damaged("Rows, Columns or BitsAllocated is missing");
        StoredType = TypeOf(pixels.Tag, Bits, isSigned: data.Word(Tag.PixelRepresentation) == 1);

        // A high bit that contradicts the other two counts is taken for the usual one.
        BitsStored = StoredType.IsInteger() && data.Word(Tag.BitsStored) is > 0 and int stored && stored < Bits ? stored : Bits;
        LowBit = data.Word(Tag.HighBit) is int high && high >= BitsStored && high < Bits ? high + 1 - BitsStored : 0;

        Photometric = data.Text(Tag.PhotometricInterpretation).ToUpperInvariant();
        bool known = SamplesPerPixel == 1
            ? Photometric is "" or "MONOCHROME2" or "MONOCHROME1" or "PALETTE COLOR"
            : SamplesPerPixel == 3 && Bits > 1 && (IsRgb || (IsYbr && Bits <= 16 && !StoredType.IsSigned()));
        if (!known || (!isPlain && Bits == 1) || (compression == Compression.Jpeg && Bits > 16))
            throw Unsupported($"{HeaderText.Quote(Photometric)} with {SamplesPerPixel} samples of {Bits} bits");

        // Decompressors write full pixels and leave the name of the subsampled form behind.
        IsSubsampled = Photometric == "YBR_FULL_422" && isPlain && Width % 2 == 0 &&
            pixels.Length < (double)Width * Height * 3 * Size * (data.Hint(Tag.NumberOfFrames) ?? 1);
        IsPlanar = SamplesPerPixel > 1 && isPlain && !IsSubsampled && data.Word(Tag.PlanarConfiguration) == 1;
        BigEndian = bigEndian && isPlain;
        BytesArePaired = BigEndian && Bits <= 8 && pixels.IsWords;
        if (Bits is 8 or 16 && SamplesPerPixel == 1)
            Table = LookupTable.Read(data, Photometric, StoredType.IsSigned(), previous?.Table);
        if (Photometric == "PALETTE COLOR" && Table is null)
            throw Unsupported($"palette indices of {Bits} bits");
        Padding = PixelPadding.ReadStored(data, this);
    }

    public int Width { get; }

    public int Height { get; }

    public int SamplesPerPixel { get; }

    /// <summary>The bits that a sample takes up.</summary>
    public int Bits { get; }

    /// <summary>The bits that hold its value, from <see cref="LowBit"/> up.</summary>
    public int BitsStored { get; }

    public int LowBit { get; }

    public SampleType StoredType { get; }

    public string Photometric { get; }

    public bool IsPlanar { get; }

    /// <summary>Whether two pixels share their colour, stored as Y Y Cb Cr.</summary>
    public bool IsSubsampled { get; }

    public bool BigEndian { get; }

    /// <summary>Whether bytes were written as big-endian words, each pair the wrong way round.</summary>
    public bool BytesArePaired { get; }

    /// <summary>The palette, or the modality table that stands in for slope and intercept.</summary>
    public LookupTable? Table { get; }

    /// <summary>The numbers that mark pixels without data, before the table or the slope and intercept.</summary>
    public PaddingRange? Padding { get; }

    public bool IsYbr => Photometric is "YBR_FULL" or "YBR_FULL_422";

    /// <summary>Whether the stored numbers are inverted. With a modality table, that is inverted instead.</summary>
    public bool IsInverted => Photometric == "MONOCHROME1" && StoredType.IsInteger() && Table is null;

    /// <summary>The numbers that the stored bits can hold.</summary>
    public (double Least, double Greatest) StoredRange => GetRange(BitsStored);

    public int Size => StoredType.Size();

    public long RowBits => (long)Width * (IsSubsampled ? 2 : SamplesPerPixel) * Bits;

    public long FrameBits => RowBits * Height;

    /// <summary>The channels once decoded.</summary>
    public int Channels => Table?.Channels ?? SamplesPerPixel;

    /// <summary>The type once decoded.</summary>
    public SampleType Type => Table?.Type ?? StoredType;

    /// <summary>JPEG 2000's own colour transforms are undone by its decoder.</summary>
    private bool IsRgb => Photometric is "" or "RGB" or "YBR_RCT" or "YBR_ICT";

    public (double Least, double Greatest) GetRange(int bits)
    {
        double count = Math.ScaleB(1, bits);
        return !StoredType.IsInteger() ? (double.MinValue, double.MaxValue)
            : StoredType.IsSigned() ? (-count / 2, count / 2 - 1) : (0, count - 1);
    }

    private static SampleType TypeOf(Tag pixels, int bits, bool isSigned) => (pixels, bits) switch
    {
        (Tag.FloatPixelData, _) => SampleType.Float32,
        (Tag.DoubleFloatPixelData, _) => SampleType.Float64,
        (_, 1) => SampleType.UInt8,
        (_, 8) => isSigned ? SampleType.Int8 : SampleType.UInt8,
        (_, 16) => isSigned ? SampleType.Int16 : SampleType.UInt16,
        (_, 32) => isSigned ? SampleType.Int32 : SampleType.UInt32,
        (_, 64) => isSigned ? SampleType.Int64 : SampleType.UInt64,
        _ => throw Unsupported($"packed in {bits} bits"),
    };

    private static InvalidDataException Unsupported(string what) =>
        new($"Its pixels are {what}, which Aniso does not read. Export it as plain grey or RGB, or convert it to NIfTI with dcm2niix.");
}
