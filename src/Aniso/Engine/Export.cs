namespace Aniso.Engine;

/// <summary>
/// Writes planes to a sink, in order. Planes that another process writes go to it a batch at a time, so none holds the whole image.
/// </summary>
internal sealed class Export : IDisposable
{
    private readonly Job job;
    private readonly Volume volume;
    private readonly Grid grid;
    private readonly ImageSink sink;
    private readonly Writers writers;
    private readonly NativeBuffer buffer;
    private readonly NativeBuffer? original;

    /// <param name="job">The job.</param>
    /// <param name="volume">Where the planes came from.</param>
    /// <param name="grid">Their layout.</param>
    /// <param name="sink">Where they go.</param>
    /// <param name="restore">Whether alpha and holes are to be taken from the source again.</param>
    public Export(Job job, Volume volume, Grid grid, ImageSink sink, bool restore)
    {
        (this.job, this.volume, this.grid, this.sink, writers) = (job, volume, grid, sink, new Writers(job, volume, sink));
        buffer = new NativeBuffer((long)volume.BatchPixels * grid.Channels);
        original = restore ? new NativeBuffer(2L * volume.BatchPixels * volume.Source.Info.Channels) : null;
    }

    public static long GetBytes(Volume volume, Grid grid) =>
        (long)volume.BatchPixels * (grid.Channels * sizeof(float) + volume.Source.Info.Channels * 3 * sizeof(double));

    /// <summary>Copies a volume from its source to the sink in double precision, so no digit is lost.</summary>
    public static void CopySource(Job job, Volume volume, ImageSink sink)
    {
        Interval planes = new Writers(job, volume, sink).PlanesOf(job.Rank);
        int channels = volume.Source.Info.Channels;
        using var exact = new NativeBuffer(2L * volume.BatchPixels * channels);
        foreach (Rows batch in volume.GetBatches(planes))
        {
            job.CancellationToken.ThrowIfCancellationRequested();
            Span<double> values = exact.Start.Span<double>(batch.Count * volume.SourceWidth * channels);
            volume.Source.Read(batch, values);
            sink.Write(batch, values);
        }
    }

    /// <summary>Writes the current or the next planes. The process's own come first, so that all write at the same time.</summary>
    public void Write(PlaneStore store, bool next)
    {
        Interval owned = job.Share(grid, job.Rank), written = writers.PlanesOf(job.Rank);
        PlaneAccess access = next ? PlaneAccess.ReadNext : PlaneAccess.ReadCurrent;
        Pass(owned.Intersect(written), Deliver);

        // Planes only ever go to a lower rank, so no process waits for ever.
        for (int rank = 0; rank < job.Rank; rank++)
        {
            int writer = rank;
            Pass(owned.Intersect(writers.PlanesOf(writer)), batch => Send(batch, writer));
        }

        for (int rank = job.Rank + 1; rank < job.Processes; rank++)
        {
            foreach (Rows batch in volume.GetBatches(job.Share(grid, rank).Intersect(written)))
            {
                for (int start = 0; start < Values(batch).Length; start += MessageLength(batch))
                    job.Resources.Group!.Receive(Values(batch).Slice(start, MessageLength(batch)), rank, job.CancellationToken);
                Deliver(batch);
            }
        }

        void Pass(Interval planes, Action<Rows> take) => store.Sweep(planes, 0, access, slab =>
        {
            foreach (Rows batch in volume.GetBatches(slab.Range))
            {
                job.CancellationToken.ThrowIfCancellationRequested();
                Gather(next ? slab.Next : slab.Current, batch);
                take(batch);
            }
        });
    }

    public void Dispose()
    {
        buffer.Dispose();
        original?.Dispose();
    }

    private Span<float> Values(Rows batch) => buffer.Start.Span(batch.Count * volume.SourceWidth * grid.Channels);

    /// <summary>In 2D a message is one row, because the sender may divide its rows into other batches than the receiver.</summary>
    private int MessageLength(Rows batch) => grid.Dimensions == 2 ? grid.Width * grid.Channels : Values(batch).Length;

    private void Send(Rows batch, int to)
    {
        for (int start = 0; start < Values(batch).Length; start += MessageLength(batch))
            job.Resources.Group!.Send(Values(batch).Slice(start, MessageLength(batch)), to, job.CancellationToken);
    }

    [MethodImpl(Jit.Hot)]
    private void Gather(Planes planes, Rows batch)
    {
        for (int index = 0, count = volume.CountRows(batch); index < count; index++)
        {
            Ptr row = volume.Locate(planes, batch, index), pixels = buffer.Start + index * grid.Width * grid.Channels;
            for (int channel = 0; channel < grid.Channels; channel++)
                Interleaving.Copy(row + channel * grid.ChannelStride, 1, pixels + channel, grid.Channels, grid.Width);
        }
    }

    private void Deliver(Rows batch)
    {
        if (original is null)
        {
            sink.Write(batch, Values(batch));
            return;
        }

        Span<double> merged = original.Start.Span<double>(batch.Count * volume.SourceWidth * volume.Source.Info.Channels);
        volume.Source.Read(batch, merged);
        Overlay(Values(batch), grid.Channels, merged, volume.Source.Info.Channels);
        sink.Write(batch, merged);
    }

    [MethodImpl(Jit.Hot)]
    private static void Overlay(ReadOnlySpan<float> filtered, int channels, Span<double> merged, int stored)
    {
        for (int from = 0, to = 0; from < filtered.Length; from += channels, to += stored)
        {
            for (int channel = 0; channel < channels && !float.IsNaN(filtered[from]); channel++)
                merged[to + channel] = filtered[from + channel];
        }
    }
}
