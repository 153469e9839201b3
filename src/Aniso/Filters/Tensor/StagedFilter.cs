namespace Aniso.Filters;

/// <summary>
/// Diffusion with a noise model: unit noise → diffusion → patches → the image's values. Each stage holds the image as a
/// <see cref="Field"/> of its own, and so streams and shares its work like any filter. Between stages the channels wait in stashes.
/// </summary>
/// <param name="options">The options, with a noise model.</param>
/// <param name="crop">Where only a part of an image is filtered: what it is a part of.</param>
internal sealed class StagedFilter(DiffusionOptions options, StagedFilter.Context? crop = null) : Filter(options)
{
    /// <summary>The least memory for a volume with this noise, with what the job has reserved.</summary>
    public static long GetLeastBytes(Job job, Volume volume, DiffusionOptions options, ChannelNoise[] noise) =>
        Lanes.Run<LeastBytes, long>(job.VectorBits, new LeastBytes(job, volume, options, noise));

    protected override RunReport Run<V>(Job job, Volume volume, ImageSink sink)
    {
        (int index, int count) = crop is null ? Part : (crop.Index, crop.Count);
        ChannelNoise[] noise = options.NoiseModel!.For(index, count, volume.Grid.Channels, job.Warn);
        return new Stages<V>(job, volume, options, noise, crop?.Whole ?? Box.Of(volume.Grid)).Run(sink, Inspect);
    }

    /// <summary>The volume that a crop comes from.</summary>
    /// <param name="Whole">Its extent, counted from the crop's first pixel.</param>
    /// <param name="Index">Its number among the image's volumes.</param>
    /// <param name="Count">How many those are.</param>
    public sealed record Context(Box Whole, int Index, int Count);

    private readonly struct LeastBytes(Job job, Volume volume, DiffusionOptions options, ChannelNoise[] noise) : ILanesTask<long>
    {
        public long Run<V>() where V : struct, ILanes<V> =>
            new Stages<V>(job, volume, options, noise, Box.Of(volume.Grid)).GetBytes(MemoryPlan.GetLeastBytes);
    }
}
