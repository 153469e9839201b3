namespace Aniso.Filters;

/// <summary>A small box of an image, channel after channel. Pixels without data are NaN.</summary>
internal sealed class Tile(Box place, int channels)
{
    private readonly int width = place.X.Length, height = place.Y.Length, depth = place.Z.Length;

    /// <summary>Where it lies in its volume.</summary>
    public Box Place => place;

    public int Width => width;

    public int Height => height;

    public int Depth => depth;

    public int Channels => channels;

    public int Pixels => width * height * depth;

    public float[] Values { get; } = new float[place.X.Length * place.Y.Length * place.Z.Length * channels];

    /// <summary>Which pixels can be noisy: those that have data and are not in a constant area, such as a zeroed background.</summary>
    public bool[] Live { get; } = new bool[place.X.Length * place.Y.Length * place.Z.Length];

    public int LiveCount { get; private set; }

    /// <summary>The pixels that have data.</summary>
    public int KnownCount => Pixels - Channel(0).Count(float.NaN);

    /// <summary>The mean absolute difference between neighbours. It ranks tiles from plain to busy.</summary>
    public double Activity { get; private set; }

    /// <summary>Whether each channel has one value at most, so that there is nothing but background or holes.</summary>
    public bool IsConstant
    {
        [MethodImpl(Jit.Hot)]
        get
        {
            for (int channel = 0; channel < channels; channel++)
            {
                float known = float.NaN;
                foreach (float value in Channel(channel))
                {
                    if (Differs(value, known))
                        return false;
                    known = float.IsNaN(value) ? known : value;
                }
            }

            return true;
        }
    }

    public float FindGreatest(int channel)
    {
        float greatest = float.MinValue;
        foreach (float value in Channel(channel))
            greatest = value > greatest ? value : greatest;
        return greatest;
    }

    /// <summary>NaN for no values.</summary>
    public static float Mean(ReadOnlySpan<float> values)
    {
        float sum = 0;
        foreach (float value in values)
            sum += value;
        return sum / values.Length;
    }

    public Span<float> Channel(int channel) => Values.AsSpan(channel * Pixels, Pixels);

    /// <summary>A copy of some channels, after a change to their values, surveyed anew.</summary>
    public Tile Take(Interval wanted, Action<Tile> change)
    {
        var part = new Tile(place, wanted.Length);
        Values.AsSpan(wanted.Start * Pixels, part.Values.Length).CopyTo(part.Values);
        change(part);
        part.Survey();
        return part;
    }

    /// <summary>Brings the values to unit noise, as the stages of a run do. A map scales them about their mean.</summary>
    /// <param name="noise">The noise of each channel.</param>
    /// <param name="whole">The volume.</param>
    [MethodImpl(Jit.Hot)]
    public void Stabilise(ReadOnlySpan<ChannelNoise> noise, Box whole)
    {
        Stabiliser.Apply(noise, channel => Values.AsMemory(channel * Pixels, Pixels).Span);
        for (int channel = 0; channel < channels && noise[0].Map is { } map; channel++)
        {
            Span<float> u = Channel(channel);
            (double sum, double factor) = (0, 1);
            foreach (float value in u)
                sum += float.IsNaN(value) ? 0 : value;
            double mean = sum / Math.Max(1, KnownCount);
            for (int i = 0; i < u.Length; i++)
            {
                // The map changes little over eight pixels.
                if (i % width % 8 == 0)
                {
                    (int x, int y, int z) = (i % width, i / width % height, i / width / height);
                    factor = 1 / map.At(whole, place.X.Start + x + 3.5, place.Y.Start + y, place.Z.Start + z);
                }

                u[i] = (float)(mean + (u[i] - mean) * factor);
            }
        }
    }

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
                    float centre = u[i], across = Math.Abs(u[i + right] - centre), along = Math.Abs(u[i + down] - centre);
                    float step = (across > 0 ? across : 0) + (along > 0 ? along : 0);
                    sum += step;
                    Live[i] |= !float.IsNaN(centre) && (step > 0 || Differs(u[i - left], centre) || Differs(u[i - up], centre)
                        || Differs(u[i - up - left], centre) || Differs(u[i - up + right], centre)
                        || Differs(u[i + down - left], centre) || Differs(u[i + down + right], centre));
                }
            }
        }

        LiveCount = Live.AsSpan().Count(true);
        Activity = sum / Math.Max(1, 2L * LiveCount * channels);
    }

    /// <summary>A pixel's neighbours in its slice that have data, in a buffer of eight.</summary>
    [MethodImpl(Jit.Hot)]
    public Span<float> GetNeighbours(ReadOnlySpan<float> u, int index, Span<float> buffer)
    {
        int x = index % width, y = index / width % height, count = 0;
        for (int dy = y > 0 ? -1 : 0; dy <= (y < height - 1 ? 1 : 0); dy++)
        {
            for (int dx = x > 0 ? -1 : 0; dx <= (x < width - 1 ? 1 : 0); dx++)
            {
                if ((dx | dy) != 0 && u[index + dy * width + dx] is not float.NaN and float value)
                    buffer[count++] = value;
            }
        }

        return buffer[..count];
    }

    /// <summary>Replaces hot pixels as a run would.</summary>
    [MethodImpl(Jit.Hot)]
    public void MendHotPixels(int channel, Stabiliser noise, double factor)
    {
        Span<float> u = Channel(channel), buffer = stackalloc float[8];
        for (int i = 0; i < u.Length; i++)
        {
            if (!HotPixel.IsRuledOut(u[i], u[Math.Max(0, i - 1)], u[Math.Min(u.Length - 1, i + 1)], noise, factor))
                u[i] = HotPixel.Mend(u[i], GetNeighbours(u, i, buffer), noise, factor);
        }
    }

    /// <summary>The least difference above 0 between two values in a row. In rounded values it is their step.</summary>
    [MethodImpl(Jit.Hot)]
    public float FindLeastStep()
    {
        float least = float.MaxValue;
        for (int i = 1; i < Values.Length; i++)
            least = Math.Abs(Values[i] - Values[i - 1]) is > 0 and float step ? Math.Min(least, step) : least;
        return least;
    }

    private static bool Differs(float neighbour, float centre) => neighbour < centre || neighbour > centre;
}
