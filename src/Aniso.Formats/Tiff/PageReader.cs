using Aniso.Formats.Samples;

namespace Aniso.Formats.Tiff;

/// <summary>Buffers that the readers of an image's pages use in turn.</summary>
internal sealed class PageBuffers
{
    private byte[] packed = [], plane = [], samples = [], values = [];

    public Span<byte> Packed(int length) => SampleCopy.Take(ref packed, length);

    public Span<byte> Plane(int length) => SampleCopy.Take(ref plane, length);

    public Span<byte> Samples(int length) => SampleCopy.Take(ref samples, length);

    public Span<byte> Values(int length) => SampleCopy.Take(ref values, length);
}

/// <summary>Reads rows of one page. It holds a place in the current strip of each plane, or one row of tiles.</summary>
internal sealed class PageReader : IDisposable
{
    private readonly TiffPage page;
    private readonly TiffColours colours;
    private readonly PageBuffers buffers;
    private readonly SegmentDecoder[] decoders;
    private readonly int sampleBytes, pixelBytes, rowBytes;
    private byte[] band;
    private int bandIndex = -1;

    /// <param name="page">The page.</param>
    /// <param name="shift">How far the data lies behind the place that the page names, in a stack with one directory.</param>
    /// <param name="asStored">Whether a palette, or white for 0, is left unapplied.</param>
    /// <param name="buffers">Working space.</param>
    /// <param name="previous">A reader that is done with, whose row of tiles is used again.</param>
    public PageReader(TiffPage page, long shift, bool asStored, PageBuffers buffers, PageReader? previous)
    {
        (this.page, this.buffers, colours, band) = (page, buffers, new TiffColours(page, asStored), previous?.band ?? []);
        sampleBytes = page.Shape.Type.Size();
        (pixelBytes, rowBytes) = (sampleBytes * page.Shape.Samples, sampleBytes * page.Shape.Samples * page.Shape.Width);
        decoders = new SegmentDecoder[page.IsTiled ? 1 : page.Planes];
        for (int i = 0; i < decoders.Length; i++)
            decoders[i] = new SegmentDecoder(page, shift);
    }

    public TiffFile File => page.File;

    public int PixelBytes => colours.PixelBytes;

    /// <summary>An upper estimate of what a reader of this page holds, apart from its <see cref="PageBuffers"/>.</summary>
    public static long EstimateBytes(TiffPage page)
    {
        long pixelBytes = page.Shape.Samples * page.Shape.Type.Size();

        // The row of tiles, and one tile in two stages of unpacking.
        long tiles = page.IsTiled ? (page.Shape.Width + 2L * page.SegmentWidth) * page.SegmentHeight * pixelBytes : 0;
        return 4096 + page.TableBytes + tiles + (page.IsTiled ? 1 : page.Planes) * SegmentDecoder.EstimateBytes(page);
    }

    public void Read(int y, int count, Span<byte> values)
    {
        Span<byte> samples = colours.Converts ? buffers.Samples(count * rowBytes) : values;
        for (int done = 0, rows; done < count; done += rows)
        {
            (int index, int row) = Math.DivRem(y + done, page.SegmentHeight);
            rows = Math.Min(count - done, page.SegmentHeight - row);
            Span<byte> target = samples.Slice(done * rowBytes, rows * rowBytes);
            if (page.IsTiled)
                GetBand(index).Slice(row * rowBytes, target.Length).CopyTo(target);
            else
                ReadSegments(index, row, rows, target);
        }

        if (colours.Converts)
            colours.Convert(samples, values);
    }

    public void Dispose() => Array.ForEach(decoders, decoder => decoder.Dispose());

    private Span<byte> GetBand(int index)
    {
        int rows = page.GetRows(index * page.Across);
        Span<byte> samples = SampleCopy.Take(ref band, rows * rowBytes);
        if (index != bandIndex)
        {
            bandIndex = -1;
            ReadSegments(index, 0, rows, samples);
            bandIndex = index;
        }

        return samples;
    }

    /// <summary>Joins the segments that lie side by side, and their planes, into rows of pixels.</summary>
    private void ReadSegments(int index, int row, int rows, Span<byte> target)
    {
        if (page.Planes == 1 && page.SegmentWidth == page.Shape.Width)
        {
            ReadSegment(decoders[0], index, row, target);
            return;
        }

        int itemBytes = sampleBytes * page.SegmentSamples, segmentRowBytes = itemBytes * page.SegmentWidth;
        Span<byte> piece = buffers.Plane(rows * segmentRowBytes);
        for (int plane = 0; plane < page.Planes; plane++)
        {
            for (int column = 0; column < page.Across; column++)
            {
                ReadSegment(decoders[plane % decoders.Length], (plane * page.Down + index) * page.Across + column, row, piece);
                int x = column * page.SegmentWidth, width = Math.Min(page.SegmentWidth, page.Shape.Width - x);
                for (int y = 0; y < rows; y++)
                {
                    Span<byte> place = target[(y * rowBytes + x * pixelBytes + plane * itemBytes)..];
                    SampleCopy.Items(piece[(y * segmentRowBytes)..], itemBytes, place, pixelBytes, itemBytes, width);
                }
            }
        }
    }

    private void ReadSegment(SegmentDecoder decoder, int segment, int row, Span<byte> samples)
    {
        if (page.Shape.Bits == 8 * sampleBytes)
        {
            decoder.Read(segment, row, samples);
            TiffSamples.Restore(page, samples);
            return;
        }

        int length = page.SegmentWidth * page.SegmentSamples * sampleBytes, rows = samples.Length / length;
        Span<byte> packed = buffers.Packed(rows * page.RowBytes);
        decoder.Read(segment, row, packed);
        for (int y = 0; y < rows; y++)
            TiffSamples.Unpack(page, packed[(y * page.RowBytes)..], samples.Slice(y * length, length));
    }
}
