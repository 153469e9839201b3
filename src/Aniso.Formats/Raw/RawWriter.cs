using Aniso.Formats.Codecs;
using Aniso.Formats.Output;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Raw;

/// <summary>What a raw format wants written.</summary>
/// <param name="Header">
/// Makes the header from the number of bytes that the data takes in the file. It is called before the data and again after it, and must
/// give the same length.
/// </param>
internal sealed record RawPlan(Func<long, byte[]> Header)
{
    /// <summary>The header's file and the data's file, where they are two.</summary>
    public (string Header, string Data)? Detached { get; init; }

    /// <summary>Raw, gzip or zlib.</summary>
    public DataEncoding Encoding { get; init; }

    /// <summary>Whether the header is compressed too.</summary>
    public bool EncodesHeader { get; init; }

    public bool BigEndian { get; init; }

    /// <summary>Whether the channel is the slowest axis of all, not the fastest.</summary>
    public bool Planar { get; init; }

    /// <summary>The channel in memory for each stored channel; null where they are the same.</summary>
    public int[]? ChannelMap { get; init; }

    /// <summary>Sees all samples, for a header that describes their values.</summary>
    public ISampleSummary? Summary { get; init; }

    /// <summary>Bytes that follow raw data.</summary>
    public byte[] Trailer { get; init; } = [];
}

/// <summary>Writes a header and a dense array, as a <see cref="RawPlan"/> says.</summary>
internal sealed class RawWriter : FormatWriter, IPartWriter
{
    private const int PieceBytes = 1 << 19, FlushBytes = 2 << 20;

    private readonly PendingOutput output;
    private readonly ImageInfo info;
    private readonly RawPlan plan;
    private readonly int size, threads, headerLength;

    // The plain file takes samples by position. It is a working file where the compressed file cannot be written in order.
    private FileStream? file, plain;
    private ParallelDeflater? deflater;
    private byte[] arranged = [];

    // How many pixels come before the next that is written.
    private long pixels;

    public RawWriter(PendingOutput output, ImageInfo info, WriteOptions options, RawPlan plan)
    {
        (this.output, this.info, this.plan, size, threads) = (output, info, plan, info.SampleType.Size(), options.Threads);
        byte[] header = plan.Detached is null ? plan.Header(0) : [];
        headerLength = header.Length;
        try
        {
            file = output.CreateFile(plan.Detached?.Data ?? output.Path);
            if (plan.Encoding == DataEncoding.Raw)
                plain = file;
            else if (plan.Planar || plan.Summary is not null)
                plain = output.CreateWorkingFile();
            else
                deflater = StartDeflating(file, header);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public (int Slices, int Rows)? Block => plan.Encoding == DataEncoding.Raw ? (1, 1) : null;

    public long DataStart => headerLength;

    private int StoredChannels => plan.ChannelMap?.Length ?? info.Channels;

    /// <summary>Whether the user's choice is Deflate, the one compression that is written here, or none.</summary>
    public static bool Deflates(FileCompression compression, string format) => compression switch
    {
        FileCompression.None => false,
        FileCompression.Deflate => true,
        _ => throw new OptionException(nameof(WriteOptions.Compression), $"must be none or deflate for {format}"),
    };

    /// <summary>An upper estimate of what a writer keeps in memory, its header aside.</summary>
    public static long GetBufferBytes(ImageInfo info, WriteOptions options, bool compressed)
    {
        long pixel = (long)info.Channels * info.SampleType.Size();
        double bytes = (double)pixel * info.Width * info.Height * info.Depth * info.TimePoints;
        return 2 * Math.Max(PieceBytes, pixel) + (compressed ? ParallelDeflater.GetBufferBytes((long)bytes, options.Threads) : 0);
    }

    public override void Write(Rows rows, ReadOnlySpan<byte> samples)
    {
        plan.Summary?.Add(samples);
        pixels = rows.IndexIn(info) * info.Width;
        int pixel = info.Channels * size;
        bool swaps = size > 1 && plan.BigEndian == BitConverter.IsLittleEndian;
        int most = swaps || plan.Planar || plan.ChannelMap is not null ? Math.Max(1, PieceBytes / pixel) : int.MaxValue;
        while (!samples.IsEmpty)
        {
            int count = Math.Min(most, samples.Length / pixel);
            if (plan.Planar)
                WritePlanes(samples, count, swaps);
            else
                WritePixels(samples[..(count * pixel)], count, swaps);
            samples = samples[(count * pixel)..];
            pixels += count;
        }
    }

    public double[] FinishPart()
    {
        file!.Flush(flushToDisk: true);
        return plan.Summary?.State ?? [];
    }

    public void AddPart(ReadOnlySpan<double> summary) => plan.Summary?.Merge(summary);

    public override void Finish(CancellationToken cancellationToken)
    {
        long dataBytes = info.SampleCount / info.Channels * StoredChannels * size;
        if (plain == file)
        {
            Put(dataBytes, plan.Trailer);
        }
        else if (plain is not null)
        {
            deflater = StartDeflating(file!, plan.Detached is null ? plan.Header(0) : []);
            plain.Position = headerLength;
            Span<byte> buffer = SampleCopy.Take(ref arranged, PieceBytes);
            while (plain.Read(buffer) is > 0 and int count)
            {
                cancellationToken.ThrowIfCancellationRequested();
                deflater.Write(buffer[..count]);
            }
        }

        deflater?.Finish();
        byte[] header = plan.Header(deflater is null ? dataBytes : file!.Length - headerLength);
        if (plan.Detached is { } names)
        {
            using FileStream detached = output.CreateFile(names.Header);
            if (plan.EncodesHeader && deflater is not null)
                StartDeflating(detached, header).Finish();
            else
                detached.Write(header);
        }
        else if (deflater is null || !plan.EncodesHeader)
        {
            file!.Position = 0;
            file.Write(header);
        }
    }

    public override void Dispose()
    {
        deflater?.Dispose();
        plain?.Dispose();
        file?.Dispose();
        plain = file = null;
    }

    private ParallelDeflater StartDeflating(FileStream target, byte[] header)
    {
        target.Write(plan.EncodesHeader ? [] : header);
        var started = new ParallelDeflater(target, plan.Encoding, threads);
        started.Write(plan.EncodesHeader ? header : []);
        return started;
    }

    private void WritePixels(ReadOnlySpan<byte> samples, int count, bool swaps)
    {
        Span<byte> stored = swaps || plan.ChannelMap is not null ? SampleCopy.Take(ref arranged, count * StoredChannels * size) : [];
        if (plan.ChannelMap is { } map)
            SampleCopy.Channels(samples, info.Channels, stored, map, size);
        if (swaps)
            SampleCopy.Swap(plan.ChannelMap is null ? samples : stored, stored, size);
        Put(pixels * StoredChannels * size, stored.IsEmpty ? samples : stored);
    }

    private void WritePlanes(ReadOnlySpan<byte> samples, int count, bool swaps)
    {
        Span<byte> stored = SampleCopy.Take(ref arranged, count * size);
        for (int c = 0; c < StoredChannels; c++)
        {
            SampleCopy.Strided(samples[((plan.ChannelMap?[c] ?? c) * size)..], info.Channels, stored, 1, count, size);
            if (swaps)
                SampleCopy.Swap(stored, stored, size);
            Put((c * (info.SampleCount / info.Channels) + pixels) * size, stored);
        }
    }

    private void Put(long offset, ReadOnlySpan<byte> bytes)
    {
        if (plain is null)
        {
            deflater!.Write(bytes);
            return;
        }

        plain.Position = headerLength + offset;
        plain.Write(bytes);
        if (plain == file && (offset + bytes.Length) / FlushBytes > offset / FlushBytes)
            Posix.BeginFlush(plain.SafeFileHandle, plain.Position);
    }
}
