namespace Aniso.Filters;

/// <summary>One kind of run. This base splits the image into volumes, picks the vector width and puts the report together.</summary>
internal abstract class Filter(RunOptions options)
{
    private Inspection? inspection;

    /// <summary>Whether a volume that is one pixel wide or high is filtered in 2D. Not so where tensors go in or out.</summary>
    protected virtual bool Flattens => true;

    /// <summary>What other images than the source and the sink need for their buffers.</summary>
    protected virtual long OtherBufferBytes => 0;

    /// <summary>Which of the image's volumes is being filtered, and how many there are.</summary>
    protected (int Index, int Count) Part { get; private set; }

    /// <summary>The image that the sink gets.</summary>
    public virtual ImageInfo DescribeResult(ImageInfo source) => source;

    public FilterResult Run(Image image, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(image);
        var result = new Image(DescribeResult(image.Info));
        return new FilterResult(result, Run(image, result.AsSink(), progress, cancellationToken));
    }

    public RunReport Run(ImageSource source, ImageSink sink, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(sink);
        options.Validate();
        using var job = new Job(options.Resources, options.Notice, options.Warning, progress, cancellationToken);
        ImageSource? mask = MaskFit.Fit(options.Mask, source.Info, job.Warn, cancellationToken);
        job.ReservedBytes = source.BufferBytes + (mask?.BufferBytes ?? 0) + OtherBufferBytes;
        Admit(job, sink, source.Info);
        foreach (Frame frame in (options as EvolutionOptions)?.Frames ?? [])
            Admit(job, frame.Sink, source.Info);

        List<Volume> volumes = Volume.Split(source, mask, options.NoData, options.Slices, Flattens);
        inspection = options is EvolutionOptions ? Inspection.Begin(job, volumes, options.Warning is not null) : null;
        RunReport? total = null;
        for (int index = 0; index < volumes.Count; index++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Part = (index, volumes.Count);
            job.BeginPart(index, volumes.Count);
            RunReport part = Lanes.Run<VolumeTask, RunReport>(job.VectorBits, new VolumeTask(this, job, volumes[index], sink));
            total = total is null ? part : part with
            {
                TimeReached = Math.Min(total.TimeReached, part.TimeReached),
                Steps = total.Steps + part.Steps,
                TensorUpdates = total.TensorUpdates + part.TensorUpdates,
            };
            job.BeginStage(0, 1);
            job.Progress(1);
        }

        inspection?.Finish();
        return total! with
        {
            VectorBits = job.VectorBits,
            Threads = job.Workers.Count,
            Processes = job.Processes,
            HaloBytes = job.HaloBytes,
            Streamed = job.Streamed,
            Seconds = job.Seconds,
            StageSeconds = job.StageSeconds,
        };
    }

    /// <summary>Filters one volume into the sink.</summary>
    protected abstract RunReport Run<V>(Job job, Volume volume, ImageSink sink) where V : struct, ILanes<V>;

    /// <summary>Runs the time loop on the user's image, which has just been loaded, and watches for what is worth a warning.</summary>
    protected (double Time, int Steps) Evolve(IScheme scheme, Field u, double duration, ImageSink sink, int maxSteps = int.MaxValue)
    {
        inspection?.See(u);
        (double time, int steps) = TimeLoop.Run(scheme, u, duration, maxSteps, ((EvolutionOptions)options).Frames);
        u.WriteTo(sink, next: false);
        if (steps > 0)
            inspection?.NoteChange(u.Values);
        return (time, steps);
    }

    /// <summary>Watches for what is worth a warning in an image that has just been loaded, where other stages do the filtering.</summary>
    protected void Inspect(Field u, bool willChange)
    {
        inspection?.See(u);
        if (willChange)
            inspection?.NoteChange(u.Values);
    }

    /// <summary>Checks a sink's size, and leaves room for it.</summary>
    private void Admit(Job job, ImageSink sink, ImageInfo source)
    {
        if (!sink.Info.HasSizeOf(DescribeResult(source)))
            throw new ArgumentException("The sink expects an image of another size than the result.", nameof(sink));
        job.ReservedBytes += sink.BufferBytes;
        job.Sinks.Add(sink);
    }

    private readonly struct VolumeTask(Filter filter, Job job, Volume volume, ImageSink sink) : ILanesTask<RunReport>
    {
        public RunReport Run<V>() where V : struct, ILanes<V> => filter.Run<V>(job, volume, sink);
    }
}
