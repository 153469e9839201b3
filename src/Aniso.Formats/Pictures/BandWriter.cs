using System.Runtime.ExceptionServices;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Pictures;

/// <summary>
/// Cuts a picture into bands of rows that are compressed side by side and written in order. The picture alone fixes the bands, so
/// the file is the same for any number of threads.
/// </summary>
internal abstract class BandWriter : FormatWriter
{
    private const int TargetBytes = 1 << 19;

    private readonly int bandBytes, threads;
    private readonly byte[] pending;
    private int filled, bandsDone;

    /// <param name="file">The output, which the writer closes.</param>
    /// <param name="info">The picture.</param>
    /// <param name="rowMultiple">Every band but the last has a multiple of this many rows.</param>
    /// <param name="options">The number of threads.</param>
    protected BandWriter(Stream file, ImageInfo info, int rowMultiple, WriteOptions options)
    {
        (Output, Info, RowBytes, BandRows) = (file, info, (int)GetRowBytes(info), GetBandRows(info, rowMultiple));
        (bandBytes, threads) = (BandRows * RowBytes, options.Threads);
        pending = new byte[GetPendingBytes(info, rowMultiple, options)];
    }

    protected Stream Output { get; }

    protected ImageInfo Info { get; }

    protected int RowBytes { get; }

    protected int BandRows { get; }

    /// <summary>The rows that wait, the encoder's copy of them, and its output in a buffer that grows by doubling.</summary>
    public static long EstimateBytes(ImageInfo info, int rowMultiple, WriteOptions options) =>
        6 * GetPendingBytes(info, rowMultiple, options) + (1 << 20);

    public static long GetRowBytes(ImageInfo info) => (long)info.Width * info.Channels * info.SampleType.Size();

    public sealed override void Write(Rows rows, ReadOnlySpan<byte> samples)
    {
        while (!samples.IsEmpty)
        {
            int length = Math.Min(samples.Length, pending.Length - filled);
            samples[..length].CopyTo(pending.AsSpan(filled));
            samples = samples[length..];
            filled += length;
            if (filled == pending.Length)
                Drain();
        }
    }

    public sealed override void Finish(CancellationToken cancellationToken)
    {
        Drain();
        WriteEnd();
        Output.Flush();
    }

    public sealed override void Dispose() => Output.Dispose();

    /// <summary>Compresses one band, on any thread. It may change the rows.</summary>
    protected abstract byte[] Encode(Span<byte> rows);

    protected abstract void WriteBand(int index, int rowCount, byte[] encoded);

    protected abstract void WriteEnd();

    private static int GetBandRows(ImageInfo info, int multiple) => (int)Math.Max(1, TargetBytes / GetRowBytes(info) / multiple) * multiple;

    private static long GetPendingBytes(ImageInfo info, int rowMultiple, WriteOptions options)
    {
        long rows = GetBandRows(info, rowMultiple), bands = Math.Clamp((1 << 28) / (rows * GetRowBytes(info)), 1, 2L * options.Threads);
        return Math.Min(rows * bands, info.Height) * GetRowBytes(info);
    }

    private void Drain()
    {
        byte[][] encoded = new byte[(filled + bandBytes - 1) / bandBytes][];
        if (threads > 1 && encoded.Length > 1)
        {
            EncodeInParallel(encoded);
        }
        else
        {
            for (int i = 0; i < encoded.Length; i++)
                encoded[i] = Encode(Band(i));
        }

        for (int i = 0; i < encoded.Length; i++)
            WriteBand(bandsDone++, Band(i).Length / RowBytes, encoded[i]);
        filled = 0;
    }

    // This is a separate method so that a small picture does not load the task library.
    private void EncodeInParallel(byte[][] encoded)
    {
        try
        {
            Parallel.For(0, encoded.Length, new ParallelOptions { MaxDegreeOfParallelism = threads }, i => encoded[i] = Encode(Band(i)));
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
    }

    private Span<byte> Band(int index) => pending.AsSpan(index * bandBytes, Math.Min(bandBytes, filled - index * bandBytes));
}
