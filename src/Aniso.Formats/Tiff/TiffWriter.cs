using Aniso.Formats.Output;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Tiff;

/// <summary>
/// Writes uncompressed pages in ImageJ's order: the first directory, the data of all pages in one run, then the other directories.
/// Every offset is known from the start, so nothing is held back.
/// </summary>
internal sealed class TiffWriter : FormatWriter, IPartWriter
{
    public const int BatchBytes = 1 << 18;

    private const int HeaderBytes = DirectoryEncoder.HeaderBytes;

    private readonly FileStream file;
    private readonly ImageInfo info;
    private readonly TiffLayout layout;
    private readonly List<TiffField> firstFields, otherFields;
    private readonly long pageBytes, pageCount, stripRows;
    private readonly bool big;
    private readonly long dataStart, directoriesStart, directoryBytes;
    private byte[] plane = [];

    public TiffWriter(PendingOutput output, ImageInfo info)
    {
        (this.info, layout) = (info, new TiffLayout(output.Path, info));
        (firstFields, otherFields) = layout.GetFields(Compression.None);
        (pageBytes, pageCount) = (layout.RowBytes * info.Height, layout.PageCount);

        // ImageJ expects one strip for each page; other readers cannot take one of 2 GB.
        stripRows = pageBytes <= int.MaxValue ? info.Height : Math.Max(1, (1 << 26) / layout.RowBytes);
        big = DirectoryEncoder.IsNamedBig(output.Path);
        (dataStart, directoriesStart, directoryBytes) = Measure();
        if (directoriesStart + (pageCount - 1) * directoryBytes > uint.MaxValue)
        {
            big = true;
            (dataStart, directoriesStart, directoryBytes) = Measure();
        }

        file = output.CreateFile(output.Path);
    }

    public (int Slices, int Rows)? Block => (1, 1);

    public long DataStart => dataStart;

    public override void Write(Rows rows, ReadOnlySpan<byte> samples)
    {
        long start = dataStart + ((long)rows.Time * info.Depth + rows.Z) * layout.ChannelPages * pageBytes + rows.Y * layout.RowBytes;
        int size = info.SampleType.Size(), pages = layout.ChannelPages, count = samples.Length / (pages * size);
        if (pages == 1 && BitConverter.IsLittleEndian)
        {
            WriteAt(start, samples);
            return;
        }

        for (int done = 0; done < count; done += BatchBytes / size)
        {
            Span<byte> piece = SampleCopy.Take(ref plane, Math.Min(BatchBytes / size, count - done) * size);
            for (int page = 0; page < pages; page++)
            {
                SampleCopy.Items(samples[((done * pages + page) * size)..], pages * size, piece, size, size, piece.Length / size);
                ByteOrder.Convert(piece, size, bigEndian: false);
                WriteAt(start + page * pageBytes + (long)done * size, piece);
            }
        }
    }

    public double[] FinishPart()
    {
        file.Flush(flushToDisk: true);
        return [];
    }

    public void AddPart(ReadOnlySpan<double> summary)
    {
    }

    public override void Finish(CancellationToken cancellationToken)
    {
        WriteAt(0, DirectoryEncoder.EncodeHeader(HeaderBytes, big));
        WriteAt(HeaderBytes, EncodeDirectory(0));

        using var batch = new MemoryStream();
        for (long page = 1; page < pageCount; page++)
        {
            batch.Write(EncodeDirectory(page));
            if (batch.Length >= BatchBytes || page == pageCount - 1)
            {
                WriteAt(GetOffset(page + 1) - batch.Length, batch.GetBuffer().AsSpan(0, (int)batch.Length));
                batch.SetLength(0);
            }
        }
    }

    public override void Dispose() => file.Dispose();

    private static long Align(long offset) => (offset + 15) & ~15L;

    private (long DataStart, long DirectoriesStart, long DirectoryBytes) Measure()
    {
        long start = Align(HeaderBytes + EncodeDirectory(0).Length);
        return (start, Align(start + pageCount * pageBytes), EncodeDirectory(1).Length);
    }

    private long GetOffset(long page) => page == 0 ? HeaderBytes : directoriesStart + (page - 1) * directoryBytes;

    private byte[] EncodeDirectory(long page)
    {
        long[] offsets = new long[(info.Height - 1) / stripRows + 1], counts = new long[offsets.Length];
        for (int i = 0; i < offsets.Length; i++)
        {
            offsets[i] = dataStart + page * pageBytes + i * stripRows * layout.RowBytes;
            counts[i] = Math.Min(stripRows, info.Height - i * stripRows) * layout.RowBytes;
        }

        TiffField[] fields =
            [.. page == 0 ? firstFields : otherFields, .. DirectoryEncoder.DescribeStrips(stripRows, offsets, counts, big)];
        return DirectoryEncoder.Encode(fields, GetOffset(page), page + 1 < pageCount ? GetOffset(page + 1) : 0, big);
    }

    private void WriteAt(long offset, ReadOnlySpan<byte> bytes)
    {
        file.Position = offset;
        file.Write(bytes);
    }
}
