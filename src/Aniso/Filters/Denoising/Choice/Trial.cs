namespace Aniso.Filters;

/// <summary>
/// A small image on which settings are tried: tiles from plain to busy, stacked along y. It comes with a probe, which is a sample of
/// noise like the image's own.
/// </summary>
internal sealed class Trial
{
    // The estimate of the error is then good to some 0.05 dB between settings.
    private const int TrialPixels = 70_000;

    // Rows next to a seam between tiles see an edge that is not in the image, so they do not count.
    private const int SeamRows = 2;

    // A pixel this many deviations beyond all its neighbours is no part of the noise or the picture.
    private const float OutlierDeviations = 8;

    private readonly Tile mosaic;
    private readonly float[] probe;
    private readonly NoiseGrain grain;
    private readonly Grid grid;

    /// <param name="sample">The image's tiles; at least one.</param>
    /// <param name="grid">The image.</param>
    /// <param name="given">The deviation that the user gave, on the tiles' scale.</param>
    public Trial(TileSample sample, Grid grid, double? given)
    {
        this.grid = grid;
        mosaic = Stack(sample.Tiles);
        int tileRows = sample.Tiles[0].Height, channels = mosaic.Channels;
        Counts = new bool[mosaic.Pixels];
        for (int i = 0; i < Counts.Length; i++)
        {
            int y = i / mosaic.Width % mosaic.Height;
            Counts[i] = !float.IsNaN(mosaic.Values[i])
                && (mosaic.Height == tileRows || tileRows < 8 || (y + SeamRows) % tileRows >= 2 * SeamRows);
        }

        var noises = new ChannelNoise[channels];
        for (int channel = 0; channel < channels; channel++)
            noises[channel] = new ChannelNoise(sample.Tiles, channel);
        grain = noises[channels / 2].Grain;
        IsCorrelated = grain != default;
        VariesWithIntensity = given is null && Array.Exists(noises, noise => noise.VariesWithIntensity);

        // Grey stored as colour, and JPEG's coarse chroma, make the channels share their noise.
        double shared = channels > 1 ? Math.Min(1, noises[0].CorrelationWith(1, slices: 0)) : 0;
        probe = new float[mosaic.Values.Length];
        for (int channel = 0; channel < channels; channel++)
        {
            float[] unit = Draw(noises[channel].Grain, channel + 1), same = shared > 0.2 ? Draw(noises[channel].Grain, 0) : unit;
            for (int i = 0; i < unit.Length && shared > 0.2; i++)
                unit[i] = (float)(Math.Sqrt(shared) * same[i] + Math.Sqrt(1 - shared) * unit[i]);
            Variance += ShapeProbe(channel, noises[channel], (float?)given, unit);
        }
    }

    /// <summary>The variance of the noise, summed over the channels.</summary>
    public double Variance { get; }

    public bool IsCorrelated { get; }

    public bool VariesWithIntensity { get; }

    /// <summary>By how many deviations the hottest pixel stood out, or 0. Such pixels are taken out of the trial.</summary>
    public double Outlier { get; private set; }

    /// <summary>Which pixels count towards the error.</summary>
    public bool[] Counts { get; }

    public int Dimensions => grid.Dimensions;

    /// <summary>The image plus <paramref name="share"/> times the probe, with a finest spacing of 1.</summary>
    public Image GetImage(float share)
    {
        (double hx, double hy, double hz) = grid.RelativeSpacing;
        var image = new Image(new ImageInfo(mosaic.Width, mosaic.Height, mosaic.Depth, mosaic.Channels)
        {
            Geometry = new Geometry { Spacing = grid.Dimensions == 3 ? new Xyz(hx, hy, hz) : new Xyz(hx, hz, 1) },
        });
        Span<float> samples = image.Samples.Span;
        for (int channel = 0, at = 0; channel < mosaic.Channels; channel++)
        {
            for (int i = 0; i < Counts.Length; i++, at++)
                samples[i * mosaic.Channels + channel] = mosaic.Values[at] + share * probe[at];
        }

        return image;
    }

    /// <summary>The variance that the noise leaves in a component of ∇u_σ, summed over the channels: the natural unit of λ.</summary>
    public double GradientVariance(double sigma)
    {
        double[] deviations = Dimensions == 3 ? [grain.X, grain.Y, grain.Z] : [grain.X, grain.Y];
        double smoothed = Variance, steepest = 0;
        for (int axis = 0; axis < Dimensions; axis++)
        {
            double h = grid.RelativeSpacingAlong(axis);
            var gaussian = new Gaussian(sigma / h, int.MaxValue, h, differentiates: true);
            double kept = NoiseGrain.VarianceAfter(NoiseGrain.Unfold(gaussian.Smoothing, 1), deviations[axis]);
            steepest = Math.Max(steepest, NoiseGrain.VarianceAfter(NoiseGrain.Unfold(gaussian.Derivative, -1), deviations[axis]) / kept);
            smoothed *= kept;
        }

        return smoothed * steepest;
    }

    private static Tile Stack(List<Tile> tiles)
    {
        Tile first = tiles[0];
        int count = Math.Clamp(TrialPixels / first.Pixels, 1, tiles.Count), slice = first.Width * first.Height;
        var stack = new Tile(first.Width, first.Height * count, first.Depth, first.Channels);
        for (int n = 0; n < count; n++)
        {
            for (int layer = 0; layer < first.Depth * first.Channels; layer++)
                Array.Copy(
                    tiles[(2 * n + 1) * tiles.Count / (2 * count)].Values, layer * slice, stack.Values, (layer * count + n) * slice, slice);
        }

        stack.Survey();
        return stack;
    }

    /// <summary>Blurs along the axis with this stride. The ends wrap round, which keeps the variance.</summary>
    [MethodImpl(Jit.Hot)]
    private static float[] Blur(float[] source, double deviation, int stride)
    {
        double[] kernel = NoiseGrain.GetKernel(deviation);
        float[] result = new float[source.Length];
        for (int k = 0; k < kernel.Length; k++)
        {
            for (int i = 0, from = k * stride % source.Length; i < source.Length; i++, from = from + 1 < source.Length ? from + 1 : 0)
                result[i] += (float)kernel[k] * source[from];
        }

        return result;
    }

    /// <summary>Noise of variance 1. Signs of ±1 make the estimate less noisy than Gaussian values would.</summary>
    private float[] Draw(NoiseGrain kind, int seed)
    {
        float[] noise = new float[mosaic.Pixels];
        new Random(seed).GetItems<float>([-1, 1], noise);
        return kind == default ? noise : Blur(Blur(Blur(noise, kind.X, 1), kind.Y, mosaic.Width), kind.Z, mosaic.Width * mosaic.Height);
    }

    /// <summary>Scales unit noise to the deviation at each pixel, takes out hot pixels, and returns the mean variance.</summary>
    [MethodImpl(Jit.Hot)]
    private double ShapeProbe(int channel, ChannelNoise noise, float? given, float[] unit)
    {
        Span<float> u = mosaic.Channel(channel);
        double variance = 0;
        for (int i = 0; i < u.Length; i++)
        {
            if (!mosaic.Live[i])
                continue;
            (float min, float max, float mean) = mosaic.Neighbours(u, i);
            float deviation = given ?? noise.DeviationAt(mean), beyond = Math.Max(u[i] - max, min - u[i]);
            if (beyond > OutlierDeviations * deviation && deviation > 0 && !float.IsNaN(mean))
                (u[i], Outlier) = (mean + deviation * unit[^(i + 1)], Math.Max(Outlier, beyond / deviation));
            probe[channel * u.Length + i] = deviation * unit[i];
            variance += deviation * deviation;
        }

        return variance / Math.Max(1, mosaic.LiveCount);
    }
}
