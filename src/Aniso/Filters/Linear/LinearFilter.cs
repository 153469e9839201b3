namespace Aniso.Filters;

/// <summary>Runs linear diffusion.</summary>
internal sealed class LinearFilter(ImageSource tensors, LinearOptions options) : Filter(options)
{
    private readonly ImageSource tensors = tensors ?? throw new ArgumentNullException(nameof(tensors));

    protected override bool Flattens => false;

    protected override long OtherBufferBytes => tensors.BufferBytes + CheckedTensors.GetBytes(tensors.Info);

    protected override RunReport Run<V>(Job job, Volume volume, ImageSink sink)
    {
        using var scheme = new LinearScheme<V>(job, volume.Grid, options.StepRatio);
        scheme.Prepare(volume.With(new CheckedTensors(tensors, volume)));
        using var u = new Field(job, volume, scheme.Demand);
        u.Load<V>();
        (double time, int steps) = Evolve(scheme, u, options.Time, sink, options.MaxSteps ?? int.MaxValue);
        if (time < options.Time)
            job.Notice(FormattableString.Invariant($"The limit of {steps} steps was reached at time {time:G6} of {options.Time:G6}."));
        Dictionary<string, object> used = new()
        {
            [nameof(options.Time)] = options.Time,
            [nameof(options.StepRatio)] = options.StepRatio,
            [nameof(options.Slices)] = options.Slices,
        };
        if (options.MaxSteps is int limit)
            used[nameof(options.MaxSteps)] = limit;
        return new RunReport { Parameters = used, TimeReached = time, Steps = steps, TensorUpdates = 1 };
    }
}
