namespace Aniso.Filters;

/// <summary>
/// What is read of a volume to choose for it, whatever its size: small tiles on a lattice, which show the noise, and large ones on which
/// settings of the diffusion can be tried.
/// </summary>
internal sealed class VolumeSample
{
    /// <summary>For trials, a volume of up to this many pixels is taken whole.</summary>
    public const int WholePixels = 100_000;

    // Enough blocks for a map. Many channels get fewer each, to save memory.
    private const int MostBlocks = 12_000, FewestBlocks = 2000, BlocksOfAllChannels = 30_000;

    // Some times more than a trial takes, so that it can pick from plain to busy.
    private const int TrialValues = 400_000;

    // In a mostly empty image, tiles are drawn again this often, each time more densely.
    private const int MostRounds = 3, Denser = 8;

    public VolumeSample(Volume volume, CancellationToken cancellationToken)
    {
        Whole = Box.Of(volume.Grid);
        int blocks = CountBlocks(volume.Grid), density = 1;
        for (int round = 0, before = 0; round < MostRounds; round++, density *= Denser)
        {
            List<Box> small = LayBlocks(blocks * density), large = LayTrialTiles(volume.Grid.Channels, density);
            if (small.Count + large.Count == before)
                break;
            Tile?[] tiles = TileReader.Read(volume, [.. small, .. large], cancellationToken);
            (Blocks, TrialTiles) = ([.. tiles[..small.Count].OfType<Tile>()], [.. tiles[small.Count..].OfType<Tile>()]);
            if (Denser * Blocks.Count * density >= small.Count)
                break;
            before = tiles.Length;
        }
    }

    public Box Whole { get; }

    /// <summary>Tiles of 8×8 pixels, two slices deep in a volume. An image too narrow for that gets tiles of another shape.</summary>
    public List<Tile> Blocks { get; } = [];

    public List<Tile> TrialTiles { get; } = [];

    /// <summary>The most memory that a sample takes, with the copies and spectra that are made of it.</summary>
    public static long GetBytes(Grid grid)
    {
        const int Copies = 12, BytesPerBlock = 2 * Cosines.Size * sizeof(float);
        double blocks = Math.Min(CountBlocks(grid), grid.Pixels / 4 + 1);
        double trial = Math.Min(grid.Pixels, Math.Max(TrialValues / grid.Channels, 16 * 9216)) * sizeof(float);
        return (long)(blocks * BytesPerBlock * (grid.Channels + (grid.Channels == 3 ? Copies : Copies / 3)) + trial * (grid.Channels + 3));
    }

    /// <summary>Gives photon noise that came without a deviation the one that it has on this sample.</summary>
    public ChannelNoise Complete(ChannelNoise noise, int channel)
    {
        if (!double.IsNaN(noise.Deviation) || noise.Photons is not var (gain, offset))
            return noise;
        double mean =
            Blocks.SelectMany(tile => tile.Channel(channel).ToArray()).Where(float.IsFinite).DefaultIfEmpty().Average(u => (double)u);
        return noise with { Deviation = NoiseText.Round(Math.Sqrt(Math.Max(gain * mean + offset, 0.01 * gain * gain))) };
    }

    /// <summary>The factor that the map of the noise has at a tile.</summary>
    public double GetFactor(ChannelNoise[] noise, int channel, Tile tile) =>
        ChannelNoise.MapOf(noise, channel)?.At(Whole, tile.Place.X.Start, tile.Place.Y.Start, tile.Place.Z.Start) ?? 1;

    /// <summary>Hot pixels that a run will replace must not pass for edges to be spared.</summary>
    public void MendHotPixels(ChannelNoise[] noise)
    {
        for (int channel = 0; channel < noise.Length; channel++)
        {
            var stabiliser = new Stabiliser(noise[channel]);
            foreach (Tile tile in noise[channel].Deviation > 0 ? Blocks.Concat(TrialTiles) : [])
                tile.MendHotPixels(channel, stabiliser, GetFactor(noise, channel, tile));
        }
    }

    /// <summary>The root mean square of the differences between neighbours along x.</summary>
    [MethodImpl(Jit.Hot)]
    public double FindActivity(int channel)
    {
        (double sum, long count) = (0, 1);
        foreach (Tile tile in Blocks)
        {
            ReadOnlySpan<float> u = tile.Channel(channel);
            for (int row = 0; row < u.Length; row += tile.Width)
            {
                for (int i = row + 1; i < row + tile.Width; i++)
                    (sum, count) =
                        (double)u[i] - u[i - 1] is not double.NaN and double step ? (sum + step * step, count + 1) : (sum, count);
            }
        }

        return Math.Sqrt(sum / count);
    }

    /// <summary>The greatest difference between neighbours along x or y.</summary>
    [MethodImpl(Jit.Hot)]
    public float FindSteepest(int channel)
    {
        float steepest = 0;
        foreach (Tile tile in Blocks)
        {
            ReadOnlySpan<float> u = tile.Channel(channel);
            for (int row = 0, i = 0; row < tile.Height * tile.Depth; row++)
            {
                int up = row % tile.Height > 0 ? tile.Width : 0;
                for (int x = 0; x < tile.Width; x++, i++)
                {
                    (float across, float down) = (Math.Abs(u[i] - u[x > 0 ? i - 1 : i]), Math.Abs(u[i] - u[i - up]));
                    steepest = across > steepest ? across : steepest;
                    steepest = down > steepest ? down : steepest;
                }
            }
        }

        return steepest;
    }

    private static int CountBlocks(Grid grid) => Math.Clamp(BlocksOfAllChannels / grid.Channels, FewestBlocks, MostBlocks);

    /// <summary>Steps of the golden ratio visit every tile once, and any first few are spread evenly.</summary>
    private static long ChooseStride(long count)
    {
        static long CommonDivisor(long a, long b) => b == 0 ? a : CommonDivisor(b, a % b);
        long stride = (long)(count * 0.6180339887) + 1;
        while (CommonDivisor(stride, count) > 1)
            stride++;
        return stride;
    }

    private List<Box> LayBlocks(int most)
    {
        int side = Math.Min(Whole.X.Length, Whole.Y.Length) >= Cosines.Side ? Cosines.Side : 2 * Cosines.Side;
        int[] size = [Math.Min(side, Whole.X.Length), Math.Min(side, Whole.Y.Length), Math.Min(2, Whole.Z.Length)];

        // Blocks overlap where there are few, which still adds a little.
        int step = (double)Whole.X.Length * Whole.Y.Length * Whole.Z.Length > 8000 ? 4 : 2;
        int[][] at;
        do
        {
            at = [.. size.Select((length, axis) => Box.Lattice(Whole[axis].Length - length, axis < 2 ? step : Math.Max(2, step / 3)))];
            step += 1 + step / 16;
        }
        while ((double)at[0].Length * at[1].Length * at[2].Length * size[2] > most);
        return
        [
            .. from z in at[2] from y in at[1] from x in at[0]
               select new Box(new(x, x + size[0]), new(y, y + size[1]), new(z, z + size[2])),
        ];
    }

    private List<Box> LayTrialTiles(int channels, int density)
    {
        (int width, int height, int depth) = (Whole.X.Length, Whole.Y.Length, Whole.Z.Length);
        if ((long)width * height * depth <= WholePixels)
            return [Whole];
        int[] size = depth >= 8
            ? [Math.Min(32, width), Math.Min(24, height), Math.Min(12, depth)]
            : [Math.Min(64, width), Math.Min(64, height), depth];
        long across = width / size[0], down = height / size[1], count = across * down * (depth / size[2]), stride = ChooseStride(count);
        int wanted = density * Math.Clamp(TrialValues / (size[0] * size[1] * size[2] * channels), 16, 256);
        List<Box> boxes = [];
        for (long i = 0; i < Math.Min(wanted, count); i++)
        {
            long pick = (count / 2 + i * stride) % count;
            long[] at = [pick % across, pick / across % down, pick / across / down];
            boxes.Add(Box.From(axis =>
            {
                int start = Whole[axis].Length % size[axis] / 2 + (int)at[axis] * size[axis];
                return new Interval(start, start + size[axis]);
            }));
        }

        return boxes;
    }
}
