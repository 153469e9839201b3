namespace Aniso.Filters;

/// <summary>
/// Tiles spread evenly over an image, from which its parameters are chosen; a small image is one tile. Their values are brought to
/// a common scale, so nothing that follows depends on the image's units.
/// </summary>
internal sealed class TileSample
{
    /// <summary>An image of up to this many pixels is taken whole.</summary>
    public const int WholePixels = 100_000;

    // Enough to find the noise level to about 1 % at each of several intensities.
    private const int SampleValues = 400_000;

    // In a mostly empty image, tiles are drawn again this often.
    private const int MostRounds = 32;

    private readonly Volume volume;
    private readonly ImageInfo info;
    private readonly int width, height, depth, across, down, deep;

    public TileSample(Volume volume, CancellationToken cancellationToken)
    {
        (this.volume, info) = (volume, volume.Source.Info);
        bool volumetric = volume.Grid.Dimensions == 3;
        int slices = volumetric ? info.Depth : 1;
        IsWhole = (long)info.Width * info.Height * slices <= WholePixels;
        (width, height, depth) = IsWhole ? (info.Width, info.Height, slices)
            : volumetric && slices >= 8 ? (Math.Min(32, info.Width), Math.Min(24, info.Height), Math.Min(12, slices))
            : (Math.Min(64, info.Width), Math.Min(64, info.Height), slices);
        (across, down, deep) = (info.Width / width, info.Height / height, info.Depth / depth);

        long count = (long)across * down * deep * info.TimePoints;
        int wanted = Math.Clamp(SampleValues / (width * height * depth * volume.Grid.Channels), IsWhole ? 1 : 16, 256);
        long stride = ChooseStride(count), drawn = 0;
        for (int round = 0; round < MostRounds && drawn < count && 2 * Tiles.Count < wanted; round++)
        {
            long[] picks = new long[Math.Min(wanted, count - drawn)];
            for (int i = 0; i < picks.Length; i++)
                picks[i] = (count / 2 + drawn++ * stride) % count;
            Array.Sort(picks);
            Read(picks, cancellationToken);
        }

        Normalise();
    }

    /// <summary>The tiles that hold anything but background, from plain to busy.</summary>
    public List<Tile> Tiles { get; } = [];

    /// <summary>Whether a tile is a whole image.</summary>
    public bool IsWhole { get; }

    /// <summary>What a difference of 1 in the tiles is in the image's values.</summary>
    public double Scale { get; private set; } = 1;

    /// <summary>Steps of the golden ratio visit every tile once, and any first few are spread evenly.</summary>
    private static long ChooseStride(long count)
    {
        static long CommonDivisor(long a, long b) => b == 0 ? a : CommonDivisor(b, a % b);
        long stride = (long)(count * 0.6180339887) + 1;
        while (CommonDivisor(stride, count) > 1)
            stride++;
        return stride;
    }

    /// <summary>Reads tiles, given in storage order, without ever going back in the file.</summary>
    private void Read(long[] picks, CancellationToken cancellationToken)
    {
        Tile[] tiles = Array.ConvertAll(picks, _ => new Tile(width, height, depth, volume.Grid.Channels));
        int batch = Math.Min(height, info.RowsPerBatch), marks = volume.Mask?.Info.Channels ?? 0;
        float[] values = new float[batch * info.Width * info.Channels], mask = new float[batch * info.Width * marks];
        for (int first = 0, end; first < picks.Length; first = end)
        {
            long layer = picks[first] / across / down;
            end = RunEnd(picks, first, (long)across * down);
            for (int z = 0; z < depth; z++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                for (int start = first, stop; start < end; start = stop)
                {
                    stop = RunEnd(picks, start, across);
                    int top = info.Height % height / 2 + (int)(picks[start] / across % down) * height;
                    for (int y = 0; y < height; y += batch)
                    {
                        var rows = new Rows((int)(layer / deep), info.Depth % depth / 2 + (int)(layer % deep) * depth + z, top + y,
                            Math.Min(batch, height - y));
                        volume.Read(rows, values.AsSpan(0, rows.Count * info.Width * info.Channels),
                            mask.AsSpan(0, rows.Count * info.Width * marks));
                        for (int i = start; i < stop; i++)
                            Cut(values, mask, rows.Count, info.Width % width / 2 + (int)(picks[i] % across) * width, tiles[i],
                                (z * height + y) * width);
                    }
                }
            }
        }

        foreach (Tile tile in tiles)
        {
            tile.Survey();
            if (tile.LiveCount > (IsWhole ? 0 : tile.Pixels / 16))
                Tiles.Add(tile);
        }
    }

    /// <summary>The end of the run of picks that lie in the same group of <paramref name="size"/> as the first.</summary>
    private static int RunEnd(long[] picks, int first, long size)
    {
        int end = first + 1;
        while (end < picks.Length && picks[end] / size == picks[first] / size)
            end++;
        return end;
    }

    [MethodImpl(Jit.Hot)]
    private void Cut(float[] values, float[] mask, int rows, int left, Tile tile, int at)
    {
        int stored = info.Channels, marks = volume.Mask?.Info.Channels ?? 0, pixels = tile.Pixels;
        for (int y = 0; y < rows; y++)
        {
            for (int x = 0, pixel = y * info.Width + left; x < width; x++, pixel++, at++)
            {
                bool hasData = volume.HasData(values.AsSpan(pixel * stored, stored), mask.AsSpan(pixel * marks, marks));
                for (int channel = 0; channel < tile.Channels; channel++)
                    tile.Values[channel * pixels + at] = hasData ? values[pixel * stored + channel] : float.NaN;
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Normalise()
    {
        Tiles.Sort((a, b) => a.Activity.CompareTo(b.Activity));
        if (Tiles.Count == 0 || !(Tiles[Tiles.Count / 2].Activity > 0))
            return;
        Scale = Tiles[Tiles.Count / 2].Activity;

        // The sign is fixed too, so that an image and its negative meet the same probe.
        float[] typical = Tiles[Tiles.Count / 2].Values;
        double lean = 0;
        for (int i = 1; i < typical.Length; i++)
        {
            double step = (double)typical[i] - typical[i - 1];
            lean += double.IsNaN(step) ? 0 : step * Math.Abs(step);
        }

        double factor = Math.CopySign(1 / Scale, lean);
        foreach (Tile tile in Tiles)
        {
            foreach (ref float value in tile.Values.AsSpan())
                value = (float)(value * factor);
        }
    }
}
