namespace Aniso.Filters;

/// <summary>
/// Lets a filter smooth along time, by showing it a series with time and depth swapped. A series of volumes is stored in another order
/// than it is then read and written, so it passes through working files.
/// </summary>
internal sealed class TimeAsDepth : IDisposable
{
    private readonly Resources resources;
    private readonly CancellationToken cancellationToken;
    private readonly List<Spool> spools = [];

    public TimeAsDepth(ImageSource source, RunOptions options, CancellationToken cancellationToken)
    {
        ImageInfo info = source.Info;
        Check.Applies(true, info.TimePoints > 1, "AlongTime", "to an image with one time point");
        (resources, this.cancellationToken) = (options.Resources, cancellationToken);
        Xyz h = info.Geometry.Spacing ?? new Xyz(1, 1, 1);
        ImageSource? mask = MaskFit.Fit(options.Mask, info, text => options.Warning?.Invoke(new UserMessage(text)), cancellationToken);
        try
        {
            Source = Show(source, Swap(info) with { Geometry = new Geometry { Spacing = h with { Z = Math.Min(h.X, h.Y) } } });
            Mask = mask is null ? null : Show(mask, Swap(mask.Info) with { Geometry = Geometry.Unknown, SampleType = SampleType.Float32 });
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public ImageSource Source { get; }

    public ImageSource? Mask { get; }

    /// <summary>Runs a filter that writes a swapped image, and gives that to a sink in the series' own order.</summary>
    public RunReport Write(ImageSink sink, Func<ImageSink, RunReport> filter)
    {
        if (!Swap(sink.Info).HasSizeOf(Source.Info))
            throw new ArgumentException("The sink expects an image of another size than the result.", nameof(sink));
        if (sink.Info.Depth == 1 && sink is ISharedSink shared)
            return filter(new SharedSwappedSink(sink, shared, Source.Info));
        if (sink.Info.Depth == 1 || resources.Group?.Rank > 0)
            return filter(new SwappedSink(sink, Source.Info));
        Spool spool = CreateSpool(sink.Info);
        RunReport report = filter(new SwappedSink(spool.Sink, Source.Info));
        Copy(spool, sink);
        return report;
    }

    public void Dispose() => spools.ForEach(spool => spool.Dispose());

    private static ImageInfo Swap(ImageInfo info) => new(info.Width, info.Height, info.TimePoints, info.Channels, info.Depth)
    {
        ChannelKind = info.ChannelKind,
        HasAlpha = info.HasAlpha,
        SampleType = info.SampleType,
        Scale = info.Scale,
        Padding = info.Padding,
        IsLabelMap = info.IsLabelMap,
    };

    private static Rows Swap(Rows rows) => rows with { Time = rows.Z, Z = rows.Time };

    private SwappedSource Show(ImageSource source, ImageInfo swapped)
    {
        if (source.ReadsInAnyOrder || source.Info.Depth == 1 || source.Info.TimePoints == 1)
            return new SwappedSource(source, swapped);
        Spool spool = CreateSpool(source.Info);
        Copy(source, spool.Sink);
        return new SwappedSource(spool, swapped);
    }

    private Spool CreateSpool(ImageInfo info)
    {
        spools.Add(new Spool(info, resources.ScratchFolder ?? Disk.DefaultScratchFolder));
        return spools[^1];
    }

    private void Copy(ImageSource source, ImageSink sink)
    {
        int rowLength = source.Info.Width * source.Info.Channels;
        double[] values = new double[source.Info.RowsPerBatch * rowLength];
        foreach (Rows rows in source.Info.GetBatches())
        {
            cancellationToken.ThrowIfCancellationRequested();
            source.Read(rows, values.AsSpan(0, rows.Count * rowLength));
            sink.Write(rows, values.AsSpan(0, rows.Count * rowLength));
        }
    }

    private sealed class SwappedSource(ImageSource source, ImageInfo info) : ImageSource
    {
        public override ImageInfo Info => info;

        public override long BufferBytes => source.BufferBytes;

        public override void Read(Rows rows, Span<float> values) => source.Read(Swap(rows), values);

        public override void Read(Rows rows, Span<double> values) => source.Read(Swap(rows), values);

        internal override void Expect(IReadOnlyList<Extent> wanted) => source.Expect([.. wanted.Select(box => box.SwapTimeAndDepth())]);
    }

    private sealed class SharedSwappedSink(ImageSink sink, ISharedSink shared, ImageInfo info) : SwappedSink(sink, info), ISharedSink
    {
        public (int Slices, int Rows)? Share(CancellationToken cancellationToken) => shared.Share(cancellationToken);
    }

    private class SwappedSink(ImageSink sink, ImageInfo info) : ImageSink
    {
        public override ImageInfo Info => info;

        public override long BufferBytes => sink.BufferBytes;

        public override long GetDiskBytes(string folder) => sink.GetDiskBytes(folder);

        public override void Write(Rows rows, ReadOnlySpan<float> values) => sink.Write(Swap(rows), values);

        public override void Write(Rows rows, ReadOnlySpan<double> values) => sink.Write(Swap(rows), values);
    }
}
