namespace Aniso.Filters;

/// <summary>A small box of an image, channel after channel. Pixels without data are NaN.</summary>
internal sealed class Tile(int width, int height, int depth, int channels)
{
    public int Width => width;

    public int Height => height;

    public int Depth => depth;

    public int Channels => channels;

    public int Pixels => width * height * depth;

    public float[] Values { get; } = new float[width * height * depth * channels];

    /// <summary>Which pixels can be noisy: those that have data and are not in a constant area, such as a zeroed background.</summary>
    public bool[] Live { get; } = new bool[width * height * depth];

    public int LiveCount { get; private set; }

    /// <summary>The pixels that have data.</summary>
    public int KnownCount => Pixels - Channel(0).Count(float.NaN);

    /// <summary>The mean absolute difference between neighbours. It ranks tiles from plain to busy.</summary>
    public double Activity { get; private set; }

    public Span<float> Channel(int channel) => Values.AsSpan(channel * Pixels, Pixels);

    /// <summary>Fills in <see cref="Live"/> and <see cref="Activity"/> from the values.</summary>
    [MethodImpl(Jit.Hot)]
    public void Survey()
    {
        double sum = 0;
        for (int channel = 0; channel < channels; channel++)
        {
            Span<float> u = Channel(channel);
            for (int row = 0, i = 0; row < height * depth; row++)
            {
                int up = row % height > 0 ? width : 0, down = row % height < height - 1 ? width : 0;
                for (int x = 0; x < width; x++, i++)
                {
                    // Diagonal neighbours count too, so that a run of equal counts in a dim image rarely passes for background.
                    int left = x > 0 ? 1 : 0, right = x < width - 1 ? 1 : 0;
                    float centre = u[i], step = Math.Abs(u[i + right] - centre) + Math.Abs(u[i + down] - centre);
                    sum += step > 0 ? step : 0;
                    Live[i] |= !float.IsNaN(centre) && (step > 0 || Differs(u[i - left], centre) || Differs(u[i - up], centre)
                        || Differs(u[i + right], centre) || Differs(u[i + down], centre)
                        || Differs(u[i - up - left], centre) || Differs(u[i - up + right], centre)
                        || Differs(u[i + down - left], centre) || Differs(u[i + down + right], centre));
                }
            }
        }

        LiveCount = Live.AsSpan().Count(true);
        Activity = sum / Math.Max(1, 2L * LiveCount * channels);
    }

    /// <summary>
    /// The least, the greatest and the mean of a pixel's known neighbours in its slice; the mean is NaN if there are none.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public (float Min, float Max, float Mean) Neighbours(ReadOnlySpan<float> u, int index)
    {
        int x = index % width, y = index / width % height, count = 0;
        (float min, float max, float sum) = (float.MaxValue, float.MinValue, 0);
        for (int dy = y > 0 ? -1 : 0; dy <= (y < height - 1 ? 1 : 0); dy++)
        {
            for (int dx = x > 0 ? -1 : 0; dx <= (x < width - 1 ? 1 : 0); dx++)
            {
                float value = u[index + dy * width + dx];
                if ((dx | dy) != 0 && !float.IsNaN(value))
                    (min, max, sum, count) = (float.MinNative(min, value), float.MaxNative(max, value), sum + value, count + 1);
            }
        }

        return (min, max, sum / count);
    }

    private static bool Differs(float neighbour, float centre) => neighbour < centre || neighbour > centre;
}
