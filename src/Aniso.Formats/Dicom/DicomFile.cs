using Aniso.Formats.Headers;

namespace Aniso.Formats.Dicom;

/// <summary>What one file holds, and where its frames lie.</summary>
internal sealed class DicomFile(string path)
{
    private const string DirectoryClass = "1.2.840.10008.1.3.10";

    /// <summary>Room for padding and signatures after the pixels of a deflated file.</summary>
    private const int TrailerBytes = 1 << 16;

    private PixelLayout? layout;
    private string? problem;

    public string Path => path;

    public string SopClass { get; private set; } = "";

    public string InstanceUid { get; private set; } = "";

    public string SeriesUid { get; private set; } = "";

    public double? SeriesNumber { get; private set; }

    /// <summary>The modality and the description of the series.</summary>
    public string Description { get; private set; } = "";

    /// <summary>Columns and rows of a slice, known even where the pixels cannot be read.</summary>
    public (int Width, int Height) Size { get; private set; }

    public int SamplesPerPixel { get; private set; }

    /// <summary>What a user of this image should know.</summary>
    public List<string> Notes { get; } = [];

    public string Modality { get; private set; } = "";

    /// <summary>Whether its frames follow each other in time, unless they have positions.</summary>
    public bool IsFilm { get; private set; }

    /// <summary>The pictures in the pixel data. A mosaic gives several <see cref="Frames"/> for one.</summary>
    public int PictureCount { get; private set; }

    public bool IsMosaic => Frames.Count > PictureCount;

    /// <summary>Whether functional groups describe each frame.</summary>
    public bool IsEnhanced { get; private set; }

    /// <summary>Whether this is a segmentation, other than one of probabilities.</summary>
    public bool IsLabelMap { get; private set; }

    public long? DeflateStart { get; private set; }

    public Compression Compression { get; private set; }

    public bool IsCompressed => Compression != Compression.None || DeflateStart is not null;

    /// <summary>An upper estimate of what decoding a compressed frame takes. JPEG 2000 needs the most, for its coefficients.</summary>
    public long DecodingBytes => layout!.FrameBits / 8 + (Compression == Compression.Jpeg ? 16 * (layout.FrameBits / layout.Bits) : 0);

    /// <summary>Empty if the file is no image.</summary>
    public List<Frame> Frames { get; } = [];

    public bool IsDirectory => SopClass == DirectoryClass;

    /// <summary>Throws if the pixels cannot be read. The check is late so that a bad series leaves the others readable.</summary>
    public PixelLayout Layout => problem is null ? layout! : throw new ImageFormatException(path, problem);

    /// <param name="path">The file.</param>
    /// <param name="previous">A neighbour in the same folder, whose tables this one may share.</param>
    public static DicomFile Read(string path, DicomFile? previous)
    {
        using var input = new DicomInput(path);
        var file = new DicomFile(path);
        try
        {
            file.Read(input, previous?.layout);
        }
        catch (InvalidDataException error)
        {
            throw new ImageFormatException(path, error.Message, error);
        }

        return file;
    }

    /// <summary>Reads the meta group, and returns it with a reader that stands at the start of the data set.</summary>
    public static (DataSet Meta, ElementReader Elements) Start(DicomInput input)
    {
        Span<byte> head = stackalloc byte[Signature.HeadBytes];
        int start = Signature.FindElements(head[..input.ReadSome(head)]);
        input.Seek(start >= 0 ? start : throw new InvalidDataException("It does not start like DICOM: it is cut short, or misnamed."));
        ElementReader meta = StartDataSet(input);
        meta.ReadMetaGroup();
        if (meta.Main.Text(Tag.TransferSyntaxUid) == TransferSyntax.Deflated)
            input.Inflate(input.Position);
        return (meta.Main, StartDataSet(input));
    }

    /// <summary>Adds to the <see cref="Notes"/>, unless they say it already.</summary>
    public void Note(string text)
    {
        if (!Notes.Contains(text))
            Notes.Add(text);
    }

    private static ElementReader StartDataSet(DicomInput input)
    {
        Span<byte> first = stackalloc byte[6];
        long start = input.Position;
        (bool isExplicit, bool bigEndian) = Signature.GuessEncoding(first[..input.ReadSome(first)]);
        input.Seek(start);
        return new ElementReader(input, isExplicit, bigEndian);
    }

    private void Read(DicomInput input, PixelLayout? previous)
    {
        (DataSet meta, ElementReader elements) = Start(input);
        (SopClass, DeflateStart) = (meta.Text(Tag.MediaStorageSopClassUid), input.DeflateStart);
        if (IsDirectory)
            return;

        Element? pixels = elements.ReadUntilPixels();
        DataSet data = elements.Main;
        (InstanceUid, SeriesUid) = (data.Text(Tag.SopInstanceUid), data.Text(Tag.SeriesInstanceUid));
        if (pixels is null)
            return;

        SeriesNumber = data.Hint(Tag.SeriesNumber);
        (Modality, IsEnhanced) = (data.Text(Tag.Modality), elements.PerFrame.Count > 0);
        Description = $"{Modality} {data.Text(Tag.SeriesDescription)}".Trim();
        (Size, SamplesPerPixel) = ((data.Word(Tag.Columns) ?? 0, data.Word(Tag.Rows) ?? 0), data.Word(Tag.SamplesPerPixel) ?? 1);
        if (data.Long(Tag.TotalPixelMatrixColumns) is not null && data.Hint(Tag.NumberOfFrames) > 1)
            Note("This is a tiled slide: its tiles are read as slices. bioformats2raw joins them into OME-Zarr.");
        if (data.Hint(Tag.DoseGridScaling) is { } scaling and not 1)
            Note($"The values are the stored ones. Multiply them by the DoseGridScaling, {HeaderText.Format(scaling)}, to get the dose.");
        IsLabelMap = Modality == "SEG" && data.Text(Tag.SegmentationType) != "FRACTIONAL";
        try
        {
            bool encapsulated = pixels.Value.Length == ElementReader.UndefinedLength;
            Compression = TransferSyntax.GetCompression(meta.Text(Tag.TransferSyntaxUid));
            if (encapsulated == (Compression == Compression.None))
                throw DicomInput.Damaged(encapsulated ? "its pixel data has no length" : "its pixels are not compressed as stated");
            layout = new PixelLayout(data, pixels.Value, elements.BigEndian, Compression, previous);
            layout = layout == previous ? previous : layout;
            PictureCount = CountFrames(data);
            List<FramePlace> places = encapsulated
                ? Fragments.Locate(input, elements.ReadFragments(), PictureCount, Compression == Compression.Rle, layout)
                : LocateNative(input, pixels.Value.Length);
            CheckFrameFits();
            AddFrames(elements, places);
            elements.SkipTrailer();
        }
        catch (InvalidDataException error)
        {
            problem = error.Message;
            if (Frames.Count == 0)
                Frames.Add(new Frame(this, 0, default, elements.PerFrame.FirstOrDefault() ?? elements.Shared, frameTime: null));
        }
    }

    private static int CountFrames(DataSet data) => data.Numbers(Tag.NumberOfFrames, 1)?[0] switch
    {
        null or 0 => 1,
        >= 1 and <= ElementReader.MaxFrames and double count => (int)count,
        double count => throw DicomInput.Damaged($"it claims {HeaderText.Format(count)} frames, and the most is {ElementReader.MaxFrames}"),
    };

    private List<FramePlace> LocateNative(DicomInput input, uint length)
    {
        int count = PictureCount;
        long bits = layout!.FrameBits, needed = (long)Math.Min(Math.Ceiling(count * (bits / 8.0)), 1e18), start = input.Position;
        if (needed > length)
            throw DicomInput.Damaged($"its header promises {needed} bytes of pixels, and it holds {length}");
        if (length - needed >= Math.Max(bits / 8, 2))
            Note("The pixel data is longer than the header says by a frame or more. The rest is left out.");
        input.InflateLimit = start + needed + TrailerBytes;
        input.Skip(length);
        return [.. Enumerable.Range(0, count).Select(i => new FramePlace(start, i * bits, 0))];
    }

    // A compressed frame is decoded whole.
    private void CheckFrameFits()
    {
        if (IsCompressed && (layout!.FrameBits / 8 > 1 << 29 || DecodingBytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4))
            throw new InvalidDataException($"A compressed frame of {Size.Width}×{Size.Height} is too large. Try `gdcmconv -w IN OUT`.");
    }

    private void AddFrames(ElementReader elements, List<FramePlace> places)
    {
        if (elements.PerFrame.Count != 0 && elements.PerFrame.Count < places.Count)
            throw DicomInput.Damaged($"it has {places.Count} frames and describes only {elements.PerFrame.Count}");
        DataSet data = elements.Main;
        double? frameTime = FrameVectors.GetFrameTime(data, Note);
        for (int i = 0; i < places.Count; i++)
            Frames.Add(new Frame(this, i, places[i], IsEnhanced ? elements.PerFrame[i] : elements.Shared, frameTime));
        if (places.Count > 1)
            FrameVectors.Place(data, Frames);
        else if (!IsEnhanced)
            Size = Mosaic.Split(data, Frames);
        IsFilm = places.Count > 1 && data.Hint(Tag.SpacingBetweenSlices) is null
            && (frameTime is not null || FrameVectors.IsPlanarFilm(data));
    }
}
