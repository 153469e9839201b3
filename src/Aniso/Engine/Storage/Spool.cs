namespace Aniso.Engine;

/// <summary>An image in a working file, whose rows may be written and read in any order. It keeps double precision.</summary>
internal sealed class Spool : ImageSource, IDisposable
{
    private const int FloatsPerSample = sizeof(double) / sizeof(float);

    private readonly ScratchFile file;
    private NativeBuffer buffer = new(0);

    public Spool(ImageInfo info, string folder)
    {
        ScratchFile.CheckSpace(folder, info.SampleCount * sizeof(double), []);
        (Info, file, Sink) = (info, new ScratchFile(folder), new Writer(this));
    }

    public override ImageInfo Info { get; }

    public ImageSink Sink { get; }

    public override long BufferBytes => (long)Info.RowsPerBatch * Info.Width * Info.Channels * sizeof(double);

    public override void Read(Rows rows, Span<float> values)
    {
        ReadOnlySpan<double> stored = Load(rows, values.Length);
        for (int i = 0; i < values.Length; i++)
            values[i] = (float)stored[i];
    }

    public override void Read(Rows rows, Span<double> values) => Load(rows, values.Length).CopyTo(values);

    public void Dispose()
    {
        buffer.Dispose();
        file.Dispose();
    }

    private Span<double> Reserve(int count)
    {
        if (buffer.Length < (long)FloatsPerSample * count)
        {
            buffer.Dispose();
            buffer = new NativeBuffer((long)FloatsPerSample * count);
        }

        return buffer.Start.Span<double>(count);
    }

    private long Locate(Rows rows) =>
        FloatsPerSample * (((long)rows.Time * Info.Depth + rows.Z) * Info.Height + rows.Y) * Info.Width * Info.Channels;

    private Span<double> Load(Rows rows, int count)
    {
        Span<double> stored = Reserve(count);
        file.Read(Locate(rows), buffer.Start, (long)FloatsPerSample * count);
        return stored;
    }

    private void Save(Rows rows, int count) => file.Write(Locate(rows), buffer.Start, (long)FloatsPerSample * count);

    private sealed class Writer(Spool spool) : ImageSink
    {
        public override ImageInfo Info => spool.Info;

        public override long BufferBytes => spool.BufferBytes;

        public override void Write(Rows rows, ReadOnlySpan<float> values)
        {
            Span<double> stored = spool.Reserve(values.Length);
            for (int i = 0; i < values.Length; i++)
                stored[i] = values[i];
            spool.Save(rows, values.Length);
        }

        public override void Write(Rows rows, ReadOnlySpan<double> values)
        {
            values.CopyTo(spool.Reserve(values.Length));
            spool.Save(rows, values.Length);
        }
    }
}
