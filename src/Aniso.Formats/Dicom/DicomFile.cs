using Aniso.Formats.Codecs;
using Aniso.Formats.Headers;
using Aniso.Formats.Space;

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

    /// <summary>Columns and rows, known even where the pixels cannot be read.</summary>
    public (int Width, int Height) Size { get; private set; }

    public int SamplesPerPixel { get; private set; }

    /// <summary>Something that a user of this image should know.</summary>
    public string? Note { get; private set; }

    /// <summary>Whether this is a segmentation, other than one of probabilities.</summary>
    public bool IsLabelMap { get; private set; }

    public long? DeflateStart { get; private set; }

    public bool IsRle { get; private set; }

    public bool IsCompressed => IsRle || DeflateStart is not null;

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

    private static ElementReader StartDataSet(DicomInput input)
    {
        Span<byte> first = stackalloc byte[6];
        long start = input.Position;
        (bool isExplicit, bool bigEndian) = Signature.GuessEncoding(first[..input.ReadSome(first)]);
        input.Seek(start);
        return new ElementReader(input, isExplicit, bigEndian);
    }

    private static string? NoteOn(DataSet data) =>
        data.Text(Tag.ImageType).Contains("MOSAIC", StringComparison.Ordinal)
            ? "These are Siemens mosaics: each is read as one picture of tiled slices. dcm2niix unpacks them into a volume."
        : data.Long(Tag.TotalPixelMatrixColumns) is not null && data.Hint(Tag.NumberOfFrames) > 1
            ? "This is a tiled slide: its tiles are read as slices. bioformats2raw joins them into OME-Zarr."
        : data.Hint(Tag.DoseGridScaling) is { } scaling and not 1
            ? $"The values are the stored ones. Multiply them by the DoseGridScaling, {HeaderText.Format(scaling)}, to get the dose."
        : null;

    private void Read(DicomInput input, PixelLayout? previous)
    {
        Span<byte> head = stackalloc byte[Signature.HeadBytes];
        int start = Signature.FindElements(head[..input.ReadSome(head)]);
        input.Seek(start >= 0 ? start : throw new InvalidDataException("It does not start like DICOM: it is cut short, or misnamed."));
        ElementReader meta = StartDataSet(input);
        meta.ReadMetaGroup();
        SopClass = meta.Main.Text(Tag.MediaStorageSopClassUid);
        if (IsDirectory)
            return;

        string syntax = meta.Main.Text(Tag.TransferSyntaxUid);
        if (syntax == TransferSyntax.Deflated)
            input.Inflate(input.Position);
        (DeflateStart, IsRle) = (input.DeflateStart, syntax == TransferSyntax.Rle);
        ElementReader elements = StartDataSet(input);
        Element? pixels = elements.ReadUntilPixels();
        DataSet data = elements.Main;
        (InstanceUid, SeriesUid) = (data.Text(Tag.SopInstanceUid), data.Text(Tag.SeriesInstanceUid));
        if (pixels is null)
            return;

        SeriesNumber = data.Hint(Tag.SeriesNumber);
        Description = $"{data.Text(Tag.Modality)} {data.Text(Tag.SeriesDescription)}".Trim();
        (Size, SamplesPerPixel) = ((data.Word(Tag.Columns) ?? 0, data.Word(Tag.Rows) ?? 0), data.Word(Tag.SamplesPerPixel) ?? 1);
        Note = NoteOn(data);
        IsLabelMap = data.Text(Tag.Modality) == "SEG" && data.Text(Tag.SegmentationType) != "FRACTIONAL";
        try
        {
            bool encapsulated = pixels.Value.Length == ElementReader.UndefinedLength;
            if (!IsRle && !TransferSyntax.IsNative(syntax))
                throw new InvalidDataException(TransferSyntax.Refusal(syntax));
            if (!IsRle && encapsulated)
                throw DicomInput.Damaged("its pixel data has no length");
            layout = new PixelLayout(data, pixels.Value, elements.BigEndian, IsRle, previous);
            layout = layout == previous ? previous : layout;
            AddFrames(elements, IsRle ? LocateRle(elements, encapsulated) : LocateNative(input, data, pixels.Value.Length));
            elements.SkipTrailer();
        }
        catch (InvalidDataException error)
        {
            problem = error.Message;
            if (Frames.Count == 0)
                Frames.Add(new Frame(this, 0, default, elements.PerFrame.FirstOrDefault() ?? elements.Shared));
        }
    }

    private static int CountFrames(DataSet data) => data.Numbers(Tag.NumberOfFrames, 1)?[0] switch
    {
        null or 0 => 1,
        >= 1 and <= ElementReader.MaxFrames and double count => (int)count,
        double count => throw DicomInput.Damaged($"it claims {HeaderText.Format(count)} frames, and the most is {ElementReader.MaxFrames}"),
    };

    private List<FramePlace> LocateNative(DicomInput input, DataSet data, uint length)
    {
        int count = CountFrames(data);
        long bits = layout!.FrameBits, needed = (count * bits + 7) / 8, start = input.Position;
        if (needed > length)
            throw DicomInput.Damaged($"its header promises {needed} bytes of pixels, and it holds {length}");
        if (length - needed >= Math.Max(bits / 8, 2))
            Note = "The pixel data is longer than the header says by a frame or more. The rest is left out.";
        CheckFrameFits();
        input.InflateLimit = start + needed + TrailerBytes;
        input.Skip(length);
        return [.. Enumerable.Range(0, count).Select(i => new FramePlace(start, i * bits, 0))];
    }

    private List<FramePlace> LocateRle(ElementReader elements, bool encapsulated)
    {
        int count = CountFrames(elements.Main);
        List<(long Offset, uint Length)> fragments = encapsulated ? elements.ReadFragments() : [];
        if (fragments.Count != count)
            throw DicomInput.Damaged($"its header promises {count} frames, and it holds {fragments.Count}");
        CheckFrameFits();
        if (!fragments.TrueForAll(fragment => Rle.CanHold(fragment.Length, layout!.FrameBits, layout.Height)))
            throw DicomInput.Damaged($"a compressed frame has the wrong size for {Size.Width}×{Size.Height} pixels");
        return fragments.ConvertAll(fragment => new FramePlace(fragment.Offset, 0, (int)fragment.Length));
    }

    // A compressed frame is decoded whole.
    private void CheckFrameFits()
    {
        if (IsCompressed && layout!.FrameBits / 8 > Math.Min(1 << 29, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4))
            throw new InvalidDataException($"A compressed frame of {Size.Width}×{Size.Height} is too large. Try `gdcmconv -w IN OUT`.");
    }

    private void AddFrames(ElementReader elements, List<FramePlace> places)
    {
        if (elements.PerFrame.Count != 0 && elements.PerFrame.Count < places.Count)
            throw DicomInput.Damaged($"it has {places.Count} frames and describes only {elements.PerFrame.Count}");
        double[]? offsets = places.Count > 1 ? elements.Main.Numbers(Tag.GridFrameOffsetVector, places.Count) : null;
        for (int i = 0; i < places.Count; i++)
        {
            var frame = new Frame(this, i, places[i], elements.PerFrame.Count > 0 ? elements.PerFrame[i] : elements.Shared);
            Frames.Add(frame);

            // A position for the file as a whole is that of its first frame.
            if (offsets is not null)
                frame.Position = (frame.Position ?? default).Plus(frame.Normal.Times(offsets[i] - offsets[0]));
            else if (i > 0 && elements.PerFrame.Count == 0)
                frame.Position = null;
        }
    }
}
