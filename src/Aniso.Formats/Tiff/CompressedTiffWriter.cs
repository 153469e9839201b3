using System.IO.Compression;
using System.Runtime.ExceptionServices;
using Aniso.Formats.Codecs;
using Aniso.Formats.Output;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Tiff;

/// <summary>
/// Cuts each slice into bands of rows, compresses a strip of each band for each channel's page, and writes the directories last. The image
/// alone fixes the bands, so the file is the same for any number of threads.
/// </summary>
internal sealed class CompressedTiffWriter : FormatWriter
{
    private const int BandBytes = 1 << 18, DeflateLevel = 4, ZstdLevel = 3;

    private readonly FileStream file;
    private readonly ImageInfo info;
    private readonly TiffLayout layout;
    private readonly Compression compression;
    private readonly bool isNamedBig;
    private readonly int rowBytes, bandRows, bandsInSlice, threads;

    // The bands that wait to be compressed lie in one buffer, each up to its end.
    private readonly byte[] pending;
    private readonly List<int> ends = [];

    // Where each strip begins, in the order of writing; the last entry is the end of the data.
    private readonly List<long> starts = [DirectoryEncoder.HeaderBytes];
    private int filled;

    public CompressedTiffWriter(PendingOutput output, ImageInfo info, Compression compression, int threads)
    {
        (this.info, layout, this.compression, this.threads) = (info, new TiffLayout(output.Path, info), compression, threads);
        (rowBytes, bandRows, isNamedBig) = ((int)GetRowBytes(info), GetBandRows(info), DirectoryEncoder.IsNamedBig(output.Path));
        bandsInSlice = (info.Height - 1) / bandRows + 1;
        pending = new byte[GetPendingBytes(info, threads)];
        file = output.CreateFile(output.Path);
        file.Position = starts[0];
    }

    public static long GetRowBytes(ImageInfo info) => (long)info.Width * info.Channels * info.SampleType.Size();

    /// <summary>The rows that wait, their strips before and after compression, each thread's tables, and the list of all strips.</summary>
    public static long EstimateBytes(ImageInfo info, int threads) => 6 * GetPendingBytes(info, threads) + threads * (2L << 20)
        + (long)(16.0 * ((info.Height - 1) / GetBandRows(info) + 1) * info.Channels * info.Depth * info.TimePoints);

    public override void Write(Rows rows, ReadOnlySpan<byte> samples)
    {
        for (int y = rows.Y, count; y < rows.Y + rows.Count; y += count)
        {
            int bandEnd = (int)Math.Min(info.Height, (y / bandRows + 1L) * bandRows);
            count = Math.Min(rows.Y + rows.Count, bandEnd) - y;
            samples.Slice((y - rows.Y) * rowBytes, count * rowBytes).CopyTo(pending.AsSpan(filled));
            filled += count * rowBytes;
            if (y + count < bandEnd)
                continue;
            ends.Add(filled);
            if (pending.Length - filled < bandRows * rowBytes || ends.Count >= 64L * threads)
                Drain();
        }
    }

    public override void Finish(CancellationToken cancellationToken)
    {
        Drain();
        (List<TiffField> first, List<TiffField> others) = layout.GetFields(compression);
        long start = (starts[^1] + 1) & ~1L;
        long last = layout.PageCount - 1;
        bool big = isNamedBig || start + Encode(0, 0, 0, false).Length + last * Encode(last, 0, 0, false).Length > uint.MaxValue;

        file.Position = start;
        var buffered = new BufferedStream(file, TiffWriter.BatchBytes);
        for (long page = 0, offset = start, length = 0; page < layout.PageCount; page++, offset += length)
        {
            length = page <= 1 ? Encode(page, offset, 0, big).Length : length;
            buffered.Write(Encode(page, offset, page + 1 < layout.PageCount ? offset + length : 0, big));
        }

        buffered.Flush();
        file.Position = 0;
        file.Write(DirectoryEncoder.EncodeHeader(start, big));

        byte[] Encode(long page, long offset, long next, bool big)
        {
            (long slice, long channel) = Math.DivRem(page, layout.ChannelPages);
            int[] strips = [.. Enumerable.Range(0, bandsInSlice)
                .Select(i => (int)((slice * bandsInSlice + i) * layout.ChannelPages + channel))];
            TiffField[] places = DirectoryEncoder.DescribeStrips(
                bandRows, Array.ConvertAll(strips, i => starts[i]), Array.ConvertAll(strips, i => starts[i + 1] - starts[i]), big);
            return DirectoryEncoder.Encode([.. page == 0 ? first : others, .. places], offset, next, big);
        }
    }

    public override void Dispose() => file.Dispose();

    private static int GetBandRows(ImageInfo info) => (int)Math.Clamp(BandBytes / GetRowBytes(info), 1, info.Height);

    private static long GetPendingBytes(ImageInfo info, int threads) =>
        Math.Max(GetBandRows(info) * GetRowBytes(info), Math.Min(2L * threads, 1024) * BandBytes);

    private void Drain()
    {
        byte[][] strips = new byte[ends.Count * layout.ChannelPages][];
        try
        {
            Parallel.For(0, strips.Length, new ParallelOptions { MaxDegreeOfParallelism = threads }, i => strips[i] = Compress(Cut(i)));
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }

        foreach (byte[] strip in strips)
        {
            file.Write(strip);
            starts.Add(starts[^1] + strip.Length);
        }

        ends.Clear();
        filled = 0;
    }

    /// <summary>The samples of one of the strips that wait.</summary>
    private Span<byte> Cut(int strip)
    {
        (int band, int page) = Math.DivRem(strip, layout.ChannelPages);
        int size = info.SampleType.Size(), pages = layout.ChannelPages;
        Span<byte> rows = pending.AsSpan((band == 0 ? 0 : ends[band - 1])..ends[band]);
        Span<byte> samples = pages == 1 ? rows : new byte[rows.Length / pages];
        if (pages > 1)
            SampleCopy.Items(rows[(page * size)..], pages * size, samples, size, size, samples.Length / size);
        ByteOrder.Convert(samples, size, bigEndian: false);
        return samples;
    }

    private byte[] Compress(ReadOnlySpan<byte> samples)
    {
        if (compression == Compression.Lzw)
            return LzwEncoder.Encode(samples);
        if (compression == Compression.Zstd)
        {
            using var zstd = new ZstdSharp.Compressor(ZstdLevel);
            return zstd.Wrap(samples).ToArray();
        }

        using var packed = new MemoryStream(samples.Length / 2);
        using (var zlib = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = DeflateLevel }, leaveOpen: true))
            zlib.Write(samples);
        return packed.ToArray();
    }
}
