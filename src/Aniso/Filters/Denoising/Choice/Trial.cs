namespace Aniso.Filters;

/// <summary>
/// A small image on which settings are tried: tiles from plain to busy, stacked along y. It comes with a probe, which is a sample of
/// noise like the image's own.
/// </summary>
internal sealed class Trial
{
    // The estimate of the error is then good to some 0.05 dB between settings.
    private const int TrialPixels = 60_000;

    // Rows next to a seam between tiles see an edge that is not in the image, so they do not count.
    private const int SeamRows = 2;

    // A pixel this many deviations beyond all its neighbours is no part of the noise or the picture.
    private const float OutlierDeviations = 8;

    private readonly Tile mosaic;
    private readonly float[] probe;
    private readonly NoiseBlur blur;
    private readonly Grid grid;

    /// <param name="tiles">The image's tiles at unit noise; at least one.</param>
    /// <param name="grid">The image.</param>
    /// <param name="blur">What correlates the noise.</param>
    public Trial(List<Tile> tiles, Grid grid, NoiseBlur blur)
    {
        (this.grid, this.blur) = (grid, blur);
        mosaic = Stack([.. tiles.OrderBy(tile => tile.Activity)]);
        FixSign(mosaic.Values);
        int tileRows = tiles[0].Height, channels = mosaic.Channels;
        Counts = new bool[mosaic.Pixels];
        for (int i = 0; i < Counts.Length; i++)
        {
            int y = i / mosaic.Width % mosaic.Height;
            Counts[i] = !float.IsNaN(mosaic.Values[i])
                && (mosaic.Height == tileRows || tileRows < 8 || (y + SeamRows) % tileRows >= 2 * SeamRows);
        }

        probe = new float[mosaic.Values.Length];
        for (int channel = 0; channel < channels; channel++)
            SetProbe(channel, Draw(channel + 1));
    }

    /// <summary>By how many deviations the hottest pixel stood out, or 0. Such pixels are taken out of the trial.</summary>
    public double Outlier { get; private set; }

    /// <summary>Which pixels count towards the error.</summary>
    public bool[] Counts { get; }

    public int Channels => mosaic.Channels;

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
    public double GradientVariance(double sigma) => Channels * blur.GradientVariance(grid, sigma);

    /// <summary>Makes an image and its negative meet the same probe.</summary>
    [MethodImpl(Jit.Hot)]
    private static void FixSign(float[] values)
    {
        double lean = 0;
        for (int i = 1; i < values.Length; i++)
        {
            double step = (double)values[i] - values[i - 1];
            lean += double.IsNaN(step) ? 0 : step * Math.Abs(step);
        }

        Stabiliser.Scale(values, Math.CopySign(1, lean));
    }

    private static Tile Stack(List<Tile> tiles)
    {
        Tile first = tiles[0];
        int count = Math.Clamp(TrialPixels / first.Pixels, 1, tiles.Count), slice = first.Width * first.Height;
        var stack = new Tile(first.Place with { Y = new(0, first.Height * count) }, first.Channels);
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
        double[] kernel = NoiseBlur.GetKernel(deviation);
        float[] result = new float[source.Length];
        for (int k = 0; k < kernel.Length; k++)
        {
            for (int i = 0, from = k * stride % source.Length; i < source.Length; i++, from = from + 1 < source.Length ? from + 1 : 0)
                result[i] += (float)kernel[k] * source[from];
        }

        return result;
    }

    /// <summary>Noise of variance 1. Signs of ±1 make the estimate less noisy than Gaussian values would.</summary>
    private float[] Draw(int seed)
    {
        float[] noise = new float[mosaic.Pixels];
        new Random(seed).GetItems<float>([-1, 1], noise);
        return blur == default ? noise : Blur(Blur(Blur(noise, blur.X, 1), blur.Y, mosaic.Width), blur.Z, mosaic.Width * mosaic.Height);
    }

    /// <summary>Gives each live pixel its share of the probe, and takes out hot pixels.</summary>
    [MethodImpl(Jit.Hot)]
    private void SetProbe(int channel, float[] noise)
    {
        Span<float> u = mosaic.Channel(channel), buffer = stackalloc float[8];
        for (int i = 0; i < u.Length; i++)
        {
            if (!mosaic.Live[i])
                continue;
            Span<float> neighbours = mosaic.GetNeighbours(u, i, buffer);
            (float min, float max) = (float.MaxValue, float.MinValue);
            foreach (float value in neighbours)
                (min, max) = (float.MinNative(min, value), float.MaxNative(max, value));
            float beyond = Math.Max(u[i] - max, min - u[i]);
            if (beyond > OutlierDeviations && !neighbours.IsEmpty)
                (u[i], Outlier) = (Tile.Mean(neighbours) + noise[^(i + 1)], Math.Max(Outlier, beyond));
            probe[channel * u.Length + i] = noise[i];
        }
    }
}
