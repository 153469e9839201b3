namespace Aniso.Filters;

/// <summary>
/// The noise in one channel: its grain, and its deviation at each intensity, which varies for Poisson, Rician and clipped noise.
/// </summary>
internal sealed class ChannelNoise
{
    private const int Size = BlockSpectrum.Size, MostBins = 12, LeastBlocksInBin = 200;

    private readonly List<(float Intensity, float Deviation)> levels = [];

    /// <summary>The variance of each coefficient for noise of variance 1.</summary>
    private readonly double[] shape;

    /// <summary>The coefficients in which the flat blocks hold noise alone.</summary>
    private readonly int[] band;

    private readonly BlockSpectrum[] flat;

    public ChannelNoise(List<Tile> tiles, int channel)
    {
        BlockSpectrum[] blocks = [.. CosineBlocks.Cut(tiles, channel)];
        double[] spectrum = CosineBlocks.FlatSpectrum(blocks);
        flat = CosineBlocks.Flattest(blocks, byOdd: false);
        Grain = blocks.Length > 0 ? NoiseGrain.Fit(spectrum) : default;
        shape = Grain.GetSpectrum();
        band = Select(i => BlockSpectrum.Frequency(i) >= 3 && shape[i] >= 0.15 * shape[0]);
        if (!Grain.IsWhiteInSlice && !IsEverywhere(blocks, spectrum))
            (Grain, shape) = (default, default(NoiseGrain).GetSpectrum());
        if (Grain.IsWhiteInSlice)
            band = FindLevelBand(spectrum);

        // In a textured image even the flattest blocks hold some of the picture, which is correlated from slice to slice too.
        bool textured = Grain.IsWhiteInSlice && band.Length <= Size / 4;
        if (!textured)
            Grain = Grain with { Z = NoiseGrain.FromCorrelation(CorrelationWith(channel, slices: 1)) };
        double level = Level(spectrum, band);

        // The noise is then the floor that the spectrum of still fewer blocks falls towards. A fit may not overrule the measure by much.
        if (textured && flat.Length >= LeastBlocksInBin)
        {
            double floor = NoiseGrain.FitTexture(CosineBlocks.FlatSpectrum(blocks, share: 0.1), lowest: 4).WhiteVariance;
            level = Math.Clamp(floor, 0.8 * level, level);
        }

        // A thin image, or one riddled with holes, has no blocks. Nor has a drawing, but in that only the edges are live.
        if (blocks.Length == 0 && tiles.Exists(tile => 4 * tile.LiveCount > 3 * tile.KnownCount))
            level = SecondDifferences.Variance(tiles, channel);

        // In a foam every block holds an edge, whose spectrum passes for noise, while most pixels lie between the edges.
        if (textured && SecondDifferences.Variance(tiles, channel) is > 0 and double between && between < 0.8 * level)
            (level, blocks) = (between, []);
        FindLevels(blocks, level, (channel + 1) % tiles[0].Channels, channel);
    }

    public NoiseGrain Grain { get; }

    public bool VariesWithIntensity => levels.Count > 1;

    /// <summary>The deviation at an intensity.</summary>
    [MethodImpl(Jit.Hot)]
    public float DeviationAt(float intensity)
    {
        for (int i = 1; i < levels.Count && intensity > levels[0].Intensity; i++)
        {
            if (intensity < levels[i].Intensity)
                return float.Lerp(levels[i - 1].Deviation, levels[i].Deviation,
                    (intensity - levels[i - 1].Intensity) / (levels[i].Intensity - levels[i - 1].Intensity));
        }

        return intensity > levels[0].Intensity ? levels[^1].Deviation : levels[0].Deviation;
    }

    /// <summary>The correlation of this noise with that of a channel some slices further on.</summary>
    public double CorrelationWith(int otherChannel, int slices) => Correlation(flat, otherChannel, slices);

    private double Correlation(BlockSpectrum[] blocks, int otherChannel, int slices)
    {
        (double product, double own, double others) = (0, 0, 0);
        foreach (BlockSpectrum block in blocks.AsSpan(0, Math.Min(blocks.Length, 400)))
        {
            int start = block.Start + slices * block.Tile.Width * block.Tile.Height;
            if (start >= block.Tile.Pixels || CosineBlocks.Transform(block.Tile, otherChannel, start) is not { } other)
                continue;
            foreach (int i in band)
            {
                (double a, double b) = (block.Coefficients[i], other.Coefficients[i]);
                (product, own, others) = (product + a * b, own + a * a, others + b * b);
            }
        }

        return product > 0 ? product / Math.Sqrt(own * others) : 0;
    }

    private static int[] Select(Predicate<int> wanted)
    {
        List<int> indices = [];
        for (int i = 1; i < Size; i++)
        {
            if (wanted(i))
                indices.Add(i);
        }

        return [.. indices];
    }

    /// <summary>The variance of noise that would give this spectrum in a band.</summary>
    private double Level(double[] spectrum, int[] indices)
    {
        (double measured, double expected) = (0, 0);
        foreach (int i in indices)
            (measured, expected) = (measured + spectrum[i], expected + shape[i]);
        return measured / expected;
    }

    /// <summary>
    /// Tells blurred noise from blurred detail. Noise is about as strong in a typical block as in a flat one, no block is much quieter
    /// than that, and its spectrum levels out at the lowest frequencies. The limits lie between what clean photographs and scans give,
    /// and what the same give with blurred, interpolated or compressed noise.
    /// </summary>
    private bool IsEverywhere(BlockSpectrum[] blocks, double[] spectrum)
    {
        int[] middle = Select(i => BlockSpectrum.Frequency(i) is >= 4 and <= 7);
        double[] excess = new double[blocks.Length];
        for (int n = 0; n < blocks.Length; n++)
        {
            foreach (int i in middle)
                excess[n] += blocks[n].Coefficients[i] * blocks[n].Coefficients[i] / spectrum[i] / middle.Length;
        }

        Array.Sort(excess);
        bool hasFloor = excess[excess.Length / 20] > 0.58 * excess[excess.Length / 4];
        double lowExcess = Level(spectrum, Select(i => BlockSpectrum.Frequency(i) <= 2)) / Level(spectrum, band);
        return excess[excess.Length / 2] < 4 && lowExcess < (hasFloor ? 5 : 2.5);
    }

    /// <summary>The widest band of high frequencies in which the spectrum is level, to within what chance allows.</summary>
    private int[] FindLevelBand(double[] spectrum)
    {
        int[] wide = Select(i => BlockSpectrum.Frequency(i) >= 6);
        foreach (int lowest in (ReadOnlySpan<int>)[8, 10, 12])
        {
            int[] narrow = Select(i => BlockSpectrum.Frequency(i) >= lowest);
            if (Level(spectrum, wide) <= Level(spectrum, narrow) * (1.01 + Math.Sqrt(2.0 / narrow.Length / Math.Max(1, flat.Length))))
                break;
            wide = narrow;
        }

        return wide;
    }

    /// <summary>Measures the noise in bins of intensity, and keeps those levels if they clearly differ.</summary>
    private void FindLevels(BlockSpectrum[] blocks, double overall, int otherChannel, int channel)
    {
        Array.Sort(Array.ConvertAll(blocks, block => block.Mean), blocks);

        // Blurred noise shares its frequencies with the picture, so a textured bin would pass for a noisier one.
        int bins = Grain.IsWhiteInSlice ? Math.Min(MostBins, blocks.Length / LeastBlocksInBin) : 0;
        int[] coarser = Select(i => BlockSpectrum.Frequency(i) is >= 3 and <= 6);
        (double lowest, double highest, double shared) = (double.MaxValue, 0, CorrelationWith(otherChannel, slices: 0));
        for (int bin = 0; bin < bins; bin++)
        {
            ReadOnlySpan<BlockSpectrum> members = blocks.AsSpan((bin * blocks.Length / bins)..((bin + 1) * blocks.Length / bins));
            double[] spectrum = CosineBlocks.FlatSpectrum(members);
            double level = Level(spectrum, band);

            // A bin without a flat block shows it by its coarser frequencies, and says nothing of the noise.
            if (Level(spectrum, coarser) > 1.4 * level)
                continue;

            // Nor does one whose finest detail recurs in another channel more than the noise does: that is grain in the picture.
            if (otherChannel != channel
                && Correlation(CosineBlocks.Flattest(members, byOdd: false), otherChannel, slices: 0) > shared + 0.15)
                continue;
            levels.Add((members[members.Length / 2].Mean, (float)Math.Sqrt(level)));
            (lowest, highest) = (Math.Min(lowest, level), Math.Max(highest, level));
        }

        if (highest > 1.6 * lowest)
            return;
        levels.Clear();
        levels.Add((0, (float)Math.Sqrt(overall)));
    }
}
