using Aniso.Formats.Codecs;

namespace Aniso.Formats.Tiff;

/// <summary>What pages must share to form one image.</summary>
internal sealed record PageShape(int Width, int Height, int Samples, int Bits, SampleType Type, Photometric Photometric)
{
    public override string ToString() => $"{Width} × {Height} pixels of {Samples} × {Bits} bits";
}

/// <summary>How one page is stored. Its strips or tiles, the segments, are checked against the length of the file.</summary>
internal sealed class TiffPage
{
    private readonly TiffField offsets;
    private readonly TiffField? counts;
    private readonly int firstSegment;

    /// <param name="directory">The page's tags.</param>
    /// <param name="earlier">The pages whose segments the directory lists first, as that of a MetaMorph stack does.</param>
    public TiffPage(TiffDirectory directory, int earlier = 0)
    {
        Directory = directory;
        directory.RequireValues();
        Compression = (Compression)GetCount(Tag.Compression, 1);
        Shape = ReadShape();
        Planes = directory.GetNumber(Tag.PlanarConfiguration, 1) == 2 ? Shape.Samples : 1;
        HasReversedBits = directory.GetNumber(Tag.FillOrder, 1) == 2;
        Predictor = Compression is Compression.Lzw or Compression.Deflate or Compression.OldDeflate or Compression.Zstd or Compression.Lzma
            ? Math.Max(1, directory.GetNumber(Tag.Predictor, 1))
            : 1;
        if (Predictor > 3 || (Predictor > 1 && Shape.Bits is not (8 or 16 or 32 or 64)))
            throw File.Unsupported($"predictor {Predictor} on {Shape.Bits}-bit samples");

        IsTiled = directory.CountOf(Tag.TileWidth) > 0;
        long stripRows = directory.GetNumber(Tag.RowsPerStrip, 0) is > 0 and long rows ? rows : Shape.Height;
        SegmentWidth = IsTiled ? GetCount(Tag.TileWidth, 0) : Shape.Width;
        SegmentHeight = IsTiled ? GetCount(Tag.TileLength, 0) : (int)Math.Min(stripRows, Shape.Height);
        PaddedHeight = !IsTiled && stripRows <= ushort.MaxValue ? (int)stripRows : SegmentHeight;
        (Across, Down) = ((Shape.Width - 1) / SegmentWidth + 1, (Shape.Height - 1) / SegmentHeight + 1);

        // Old writers put the offsets of tiles in the tags for strips.
        offsets = directory.Find(Tag.TileOffsets) ?? directory.Find(Tag.StripOffsets) ?? throw File.Damaged("a page has no data");
        counts = directory.Find(Tag.TileByteCounts) ?? directory.Find(Tag.StripByteCounts);
        double segments = (double)Across * Down * Planes;
        if (offsets.Count < segments * (earlier + 1) || counts?.Count < segments * (earlier + 1))
            throw File.Damaged($"a page of {Shape} has too few strips or tiles");
        firstSegment = (int)segments * earlier;

        double rowBytes = Math.Ceiling((double)SegmentWidth * SegmentSamples * Shape.Bits / 8);
        for (int i = 0; i < segments; i++)
            CheckSegment(i, rowBytes);

        // A row, a row of tiles, or a segment that cannot be decoded piece by piece must fit in one array.
        double held = (IsTiled || DecodesWhole ? SegmentHeight : 1) * (double)Across * SegmentWidth * Shape.Samples;
        if (held * Math.Max(4, Shape.Bits / 8) > Array.MaxLength)
            throw File.Unsupported($"pages of {Shape} in pieces of {SegmentWidth} × {SegmentHeight}, too large to decode");
        RowBytes = (int)rowBytes;
    }

    public TiffDirectory Directory { get; }

    public TiffFile File => Directory.File;

    public PageShape Shape { get; }

    public Compression Compression { get; }

    /// <summary>1 for none, 2 for differences of whole numbers, 3 for differences of the bytes of floating-point numbers.</summary>
    public long Predictor { get; }

    public bool HasReversedBits { get; }

    public bool IsTiled { get; }

    /// <summary>1 where the samples of a pixel lie side by side, else their number.</summary>
    public int Planes { get; }

    public int SegmentSamples => Shape.Samples / Planes;

    public int SegmentWidth { get; }

    public int SegmentHeight { get; }

    /// <summary>The rows that a segment may hold: some writers fill up the last strip.</summary>
    public int PaddedHeight { get; }

    public int Across { get; }

    public int Down { get; }

    /// <summary>The bytes in one row of a segment, uncompressed.</summary>
    public int RowBytes { get; }

    /// <summary>Whether LibTiff turns the segments into RGB: old-style JPEG, and YCbCr outside JPEG.</summary>
    public bool IsLegacyColour =>
        Compression == Compression.OldJpeg || (Shape.Photometric == Photometric.YCbCr && Compression != Compression.Jpeg);

    public bool IsFax => Compression is >= Compression.CcittRle and <= Compression.CcittGroup4;

    public bool DecodesWhole => IsLegacyColour || IsFax || Compression == Compression.Jpeg;

    /// <summary>The pages whose segments the directory lists.</summary>
    public int ListedPages => offsets.Count / (Across * Down * Planes);

    public long TableBytes => offsets.Data.Length + (counts?.Data.Length ?? 0);

    /// <summary>The bytes of the page where they lie in one uncompressed run, else null.</summary>
    public long? GetContiguousBytes()
    {
        if (Compression != Compression.None || IsTiled || IsLegacyColour)
            return null;
        long length = 0;
        for (int i = 0; i < Down * Planes; length += (long)GetRows(i++) * RowBytes)
        {
            if (GetOffset(i) != GetOffset(0) + length)
                return null;
        }

        return length;
    }

    /// <summary>The offsets of an LSM file start again from 0 at every 4 GB, which may be in the middle of a page.</summary>
    public long GetOffset(int segment) => offsets.GetNumber(firstSegment + segment)
        + (File.Length > uint.MaxValue && File.IsLsm && offsets.GetNumber(segment) < offsets.GetNumber(0) ? 1L << 32 : 0);

    public long GetStoredBytes(int segment)
    {
        long rest = Math.Max(0, File.Length - GetOffset(segment)), count = counts?.GetNumber(firstSegment + segment) ?? rest;

        // LSM gives the length before compression, which LZW can exceed by half. The data marks its own end.
        return Compression != Compression.None && File.IsLsm ? (long)Math.Min(rest, 2.0 * count + 16) : count;
    }

    /// <summary>Whether a writer left the segment out because it is all zeros.</summary>
    public bool IsSparse(int segment) => GetOffset(segment) == 0 && GetStoredBytes(segment) == 0;

    /// <summary>The rows of a segment that lie inside the page.</summary>
    public int GetRows(int segment) => Math.Min(SegmentHeight, Shape.Height - segment / Across % Down * SegmentHeight);

    private void CheckSegment(int segment, double rowBytes)
    {
        double needed = rowBytes * GetRows(segment), stored = GetStoredBytes(segment);
        if (IsSparse(segment) && needed <= 1 << 26)
            return;

        // Old writers leave the count of an uncompressed strip at 0, or let that of the last one overshoot.
        bool raw = Compression == Compression.None && !IsLegacyColour;
        File.Require(GetOffset(segment), raw ? needed : stored);
        double most = Compression switch
        {
            Compression.None => stored == 0 && raw ? needed : stored,
            Compression.PackBits => stored * 64,
            Compression.Deflate or Compression.OldDeflate => stored * Deflate.LargestRatio,
            Compression.Lzw => stored * 4096,
            Compression.Lzma => stored * Lzma.LargestRatio,
            Compression.Zstd => stored * 32768,
            Compression.Jpeg or Compression.OldJpeg => stored * 8192,
            _ when IsFax => stored * 8 * rowBytes, // a row can take one bit
            _ => throw File.Unsupported(Compression switch
            {
                (Compression)33003 or (Compression)33004 or (Compression)33005 or (Compression)34712 => "JPEG 2000 compression",
                (Compression)34887 => "LERC compression",
                (Compression)50001 => "WebP compression",
                (Compression)50002 or (Compression)52546 => "JPEG XL compression",
                _ => $"compression scheme {(int)Compression}",
            }),
        };

        // Subsampled colour takes as little as a third of the bytes.
        if (needed > most * (IsLegacyColour ? 3 : 1) || GetOffset(segment) < 8)
            throw File.Damaged($"its header promises pages of {Shape}, more than their data can hold");
    }

    private PageShape ReadShape()
    {
        int samples = GetCount(Tag.SamplesPerPixel, 1), bits = GetCount(Tag.BitsPerSample, 1);
        if (samples > ushort.MaxValue)
            throw File.Damaged($"a page claims {samples} samples in each pixel");
        if (Differs(Tag.BitsPerSample, samples) || Differs(Tag.SampleFormat, samples))
            throw File.Unsupported("channels of different sample types");
        if (Directory.GetNumber(Tag.ImageDepth, 1) > 1)
            throw File.Unsupported("whole volumes in one page (ImageDepth)");

        long format = Directory.GetNumber(Tag.SampleFormat, 1);
        SampleType type = (format, bits) switch
        {
            (1 or 4, <= 8) => SampleType.UInt8,
            (1 or 4, <= 16) => SampleType.UInt16,
            (1 or 4, <= 32) => SampleType.UInt32,
            (1 or 4, 64) => SampleType.UInt64,
            (2, <= 8) => SampleType.Int8,
            (2, <= 16) => SampleType.Int16,
            (2, <= 32) => SampleType.Int32,
            (2, 64) => SampleType.Int64,
            (3, 16) => SampleType.Float16,
            (3, 32) => SampleType.Float32,
            (3, 64) => SampleType.Float64,
            _ => throw File.Unsupported(format is 5 or 6 ? "complex samples" : $"{bits}-bit samples of format {format}"),
        };

        bool fax = IsFax, jpeg = Compression is Compression.Jpeg or Compression.OldJpeg;
        var photometric = (Photometric)Math.Min(Directory.GetNumber(Tag.Photometric, fax ? 0 : samples >= 3 ? 2 : 1), int.MaxValue);

        // LSM calls its channels RGB, or gives a single one a palette, whatever they measure.
        if (photometric is Photometric.Rgb or Photometric.Palette && File.IsLsm)
            photometric = Photometric.MinIsBlack;
        if (!Enum.IsDefined(photometric))
            throw File.Unsupported((int)photometric is >= 8 and <= 10 ? "L*a*b* colour" : $"colour space {(int)photometric}");
        if ((fax && bits * samples != 1) || ((jpeg || photometric == Photometric.YCbCr) && (type, bits) != (SampleType.UInt8, 8)))
            throw File.Unsupported($"{bits}-bit samples in this compression or colour space");
        return new PageShape(GetCount(Tag.ImageWidth, 0), GetCount(Tag.ImageLength, 0), samples, bits, type, photometric);
    }

    private bool Differs(Tag tag, int samples)
    {
        TiffField? field = samples > 1 ? Directory.Find(tag) : null;
        return field is not null && Enumerable.Range(0, Math.Min(samples, field.Count)).Any(i => field.GetNumber(i) != field.GetNumber(0));
    }

    private int GetCount(Tag tag, int fallback) => Directory.GetNumber(tag, fallback) is >= 1 and <= int.MaxValue and long count
        ? (int)count
        : throw File.Damaged($"its tag {tag} is missing or impossible");
}
