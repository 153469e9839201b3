using System.Globalization;
using Aniso.Formats.Output;
using Aniso.Formats.Samples;
using Slice = (int Plane, Aniso.Formats.Dicom.Frame Frame);

namespace Aniso.Formats.Dicom;

/// <summary>
/// Writes a derived series with a file for each of the source's, and the frames and tiles of each in their old places. The samples wait
/// in a working file, since a file's frames may lie anywhere in the image, and its header depends on their range.
/// </summary>
internal sealed class DicomWriter : FormatWriter
{
    private readonly PendingOutput output;
    private readonly ImageInfo info;
    private readonly bool isFolder;
    private readonly DerivedHeaders headers;
    private readonly List<IGrouping<DicomFile, Slice>> files;
    private readonly (double Least, double Greatest)[] planeRanges;
    private readonly FileStream planes;
    private readonly double[] row;
    private byte[] picture = [], plane = [];
    private long clipped;

    public DicomWriter(PendingOutput output, ImageInfo info, WriteOptions options, bool isFolder)
    {
        (this.output, this.info, this.isFolder) = (output, info, isFolder);
        headers = new DerivedHeaders(string.IsNullOrWhiteSpace(options.Derivation) ? "Processed with Aniso" : options.Derivation);
        files = ((SourceSeries)info.Metadata!).GetFiles();
        planeRanges = [.. Enumerable.Repeat((double.PositiveInfinity, double.NegativeInfinity), info.Depth * info.TimePoints)];
        row = new double[info.Width * info.Channels];
        planes = output.CreateWorkingFile();
    }

    public override string? Warning =>
        clipped == 0 ? null : $"{clipped} values do not fit the source's pixels, and were clipped. A .nrrd file keeps them.";

    private int RowBytes => row.Length * info.SampleType.Size();

    /// <summary>The tree of a header takes some twenty times its bytes.</summary>
    public static long GetBufferBytes(ImageInfo info) => (long)info.Width * info.Channels * (info.Height * info.SampleType.Size() + 8) +
        ((SourceSeries)info.Metadata!).GetFiles().Max(
            file => new DerivedPixels(file.Key.Layout).PictureBytes + 20 * file.Key.Frames[0].Place.Offset);

    public override void Write(Rows rows, ReadOnlySpan<byte> samples)
    {
        planes.Write(samples);
        (double least, double greatest) = planeRanges[rows.Time * info.Depth + rows.Z];
        for (; !samples.IsEmpty; samples = samples[RowBytes..])
        {
            StoredSamples.Decode<double>(samples[..RowBytes], info.SampleType, info.Scale, row);
            foreach (double value in row)
                (least, greatest) = (value < least ? value : least, value > greatest ? value : greatest);
        }

        planeRanges[rows.Time * info.Depth + rows.Z] = (least, greatest);
    }

    public override void Finish(CancellationToken cancellationToken)
    {
        // PET allows no intercept, and where all slices share one, only an overshoot can lie below it.
        Slice[] all = [.. files.SelectMany(file => file)];
        bool keepsZero = files[0].Key.Modality == "PT" || all.DistinctBy(slice => slice.Frame.Scale.Intercept).Count() == 1;
        bool needsAllBits = files.Exists(file => Rescaling.Fit(GetNeeded(file), file.Key.Layout.StoredRange, keepsZero) is not null);
        string? folder = isFolder ? output.CreateFolder() : null;
        foreach ((int i, IGrouping<DicomFile, Slice> file) in files.Index())
        {
            string name = (i + 1).ToString(files.Count < 100_000 ? "D5" : "D7", CultureInfo.InvariantCulture) + ".dcm";
            using FileStream stream = folder is null ? output.CreateFile(output.Path) : File.Create(Path.Join(folder, name));
            WriteFile(stream, file, needsAllBits, keepsZero, cancellationToken);
        }
    }

    public override void Dispose() => planes.Dispose();

    private void WriteFile(
        Stream stream, IGrouping<DicomFile, Slice> file, bool needsAllBits, bool keepsZero, CancellationToken cancellationToken)
    {
        (ElementTree header, bool isExplicit) = ReadHeader(file.Key);
        IGrouping<int, Slice>[] pictures = [.. file.GroupBy(slice => slice.Frame.Index).OrderBy(tiles => tiles.Key)];
        List<ElementTree> items = header.Items(Tag.PerFrameFunctionalGroupsSequence);
        if (pictures.Length < file.Key.PictureCount)
        {
            header.Set(Tag.PerFrameFunctionalGroupsSequence, items = [.. pictures.Select(tiles => items[tiles.Key])]);
            header.Set(Tag.NumberOfFrames, "IS", FormattableString.Invariant($"{pictures.Length}"));
        }

        var pixels = new DerivedPixels(file.Key.Layout);
        Element start = pixels.Describe(header, pictures.Length, needsAllBits);
        var changes = new ValueScale?[pictures.Length];
        if (file.Key.Layout is { Table: null, IsInverted: false, Channels: 1 })
        {
            if (!Rescaling.IsPerFrame(header))
                Array.Fill(changes, Rescale(header, file));
            else
                changes = [.. pictures.Select((tiles, i) => Rescale(items[i], tiles))];
        }

        using var writer = new BinaryWriter(stream);
        writer.Write([.. DerivedHeaders.EncodeMeta(header, isExplicit), .. header.Encode(isExplicit)]);
        ElementTree.WriteHeader(writer, start, isExplicit);
        foreach ((IGrouping<int, Slice> tiles, ValueScale? change) in pictures.Zip(changes))
        {
            cancellationToken.ThrowIfCancellationRequested();
            writer.Write(Compose(tiles, pixels, change ?? new ValueScale(1, 0)));
        }

        writer.Write(new byte[start.Length - pictures.Length * pixels.PictureBytes]);

        ValueScale? Rescale(ElementTree set, IEnumerable<Slice> slices)
        {
            if (Rescaling.Fit(GetNeeded(slices), pixels.Range, keepsZero) is not { } change)
                return null;
            Rescaling.Apply(set, change);
            header.Remove(tag => tag is Tag.PixelPaddingValue or Tag.PixelPaddingRangeLimit);
            return change;
        }
    }

    private (ElementTree Header, bool IsExplicit) ReadHeader(DicomFile file)
    {
        try
        {
            return headers.Derive(file);
        }
        catch (InvalidDataException error)
        {
            throw new ImageFormatException(file.Path, error.Message, error);
        }
    }

    /// <summary>The least and greatest number that these slices would need on their old scales.</summary>
    private (double Least, double Greatest) GetNeeded(IEnumerable<Slice> slices)
    {
        double[] ends =
        [
            .. from slice in slices
               let scale = new DerivedPixels(slice.Frame.File.Layout).GetScale(slice.Frame)
               from value in new[] { planeRanges[slice.Plane].Least, planeRanges[slice.Plane].Greatest }
               select (value - scale.Intercept) / scale.Slope,
        ];
        return (ends.Min(), ends.Max());
    }

    /// <summary>The stored numbers of one picture. The unused tiles of a mosaic are zeros.</summary>
    private Span<byte> Compose(IEnumerable<Slice> tiles, DerivedPixels pixels, ValueScale change)
    {
        Span<byte> stored = SampleCopy.Take(ref picture, checked((int)pixels.PictureBytes));
        Span<byte> samples = SampleCopy.Take(ref plane, checked(info.Height * RowBytes));
        int pixelBytes = info.Channels * pixels.Type.Size();
        stored.Clear();
        foreach ((int place, Frame frame) in tiles)
        {
            ValueScale scale = Rescaling.Compose(pixels.GetScale(frame), change);
            planes.Position = (long)place * samples.Length;
            planes.ReadExactly(samples);
            for (int y = 0; y < info.Height; y++)
            {
                StoredSamples.Decode<double>(samples.Slice(y * RowBytes, RowBytes), info.SampleType, info.Scale, row);
                int start = ((frame.Tile.Y + y) * frame.File.Layout.Width + frame.Tile.X) * pixelBytes;
                EncodeRow(pixels, scale, stored.Slice(start, info.Width * pixelBytes));
            }
        }

        ByteOrder.Convert(stored, pixels.Type.Size(), bigEndian: false);
        return stored;
    }

    private void EncodeRow(DerivedPixels pixels, ValueScale scale, Span<byte> stored)
    {
        (SampleType type, (double least, double greatest)) = (pixels.Type, pixels.Range);
        foreach (ref double value in row.AsSpan())
        {
            value = (value - scale.Intercept) / scale.Slope;
            if (type.IsInteger() && (value < least || value > greatest))
                (value, clipped) = (Math.Clamp(value, least, greatest), clipped + (value < least - 0.5 || value > greatest + 0.5 ? 1 : 0));
        }

        if (StoredSamples.Encode<double>(row, type, scale: null, stored).LostNaN)
            throw new ImageFormatException(output.Name, "The source's pixels cannot hold the image's NaN values. Use .nii.gz or .nrrd.");
    }
}
