namespace Aniso.Filters;

/// <summary>The noise of one channel as its flattest blocks show it: one level, and any blur that correlates it.</summary>
internal sealed class FlatNoise
{
    private const int Size = Cosines.Size, LeastBlocksForFloor = 200;

    /// <summary>The variance of each coefficient for noise of variance 1.</summary>
    private readonly double[] shape;

    /// <summary>The coefficients in which the flat blocks hold noise alone.</summary>
    private readonly int[] band;

    private readonly BlockSpectrum[] flat;

    /// <param name="tiles">The blocks.</param>
    /// <param name="channel">The channel.</param>
    /// <param name="evened">Whether photon noise has been evened out, so that the flattest blocks lie on bright slopes too.</param>
    public FlatNoise(List<Tile> tiles, int channel, bool evened = false)
    {
        BlockSpectrum[] blocks = CosineBlocks.Cut(tiles, channel);
        double[] spectrum = CosineBlocks.FlatSpectrum(blocks);
        flat = CosineBlocks.Flattest(blocks, byOdd: false);
        Blur = blocks.Length > 0 ? NoiseBlur.Fit(spectrum) : default;
        shape = Blur.GetSpectrum();
        band = Select(i => Cosines.Frequency(i) >= 3 && shape[i] >= 0.15 * shape[0]);
        if (!Blur.IsWhiteInSlice && !IsEverywhere(blocks, spectrum, evened))
            (Blur, shape) = (default, default(NoiseBlur).GetSpectrum());
        if (Blur.IsWhiteInSlice)
            band = FindLevelBand(spectrum);

        // In a textured image even the flattest blocks hold some of the picture, which is correlated from slice to slice too.
        bool textured = Blur.IsWhiteInSlice && band.Length <= Size / 4;
        if (!textured)
            Blur = Blur with { Z = NoiseBlur.FromCorrelation(CorrelateSlices(channel)) };
        double level = Level(spectrum, band);

        // The noise is then the floor that the spectrum of still fewer blocks falls towards. A fit may not overrule the measure by much.
        if (textured && flat.Length >= LeastBlocksForFloor)
        {
            double floor = NoiseBlur.FitTexture(CosineBlocks.FlatSpectrum(blocks, share: 0.1), lowest: 4).WhiteVariance;
            level = Math.Clamp(floor, 0.8 * level, level);
        }

        // A thin image, or one riddled with holes, has no blocks. Nor has a drawing, but in that only the edges are live.
        if (blocks.Length == 0 && tiles.Exists(tile => 4 * tile.LiveCount > 3 * tile.KnownCount))
            level = SecondDifferences.Variance(tiles, channel);

        // In a foam every block holds an edge, whose spectrum passes for noise, while most pixels lie between the edges.
        if (textured && SecondDifferences.Variance(tiles, channel) is > 0 and double between && between < 0.8 * level)
            (level, blocks) = (between, []);
        (Blocks, Variance) = (blocks, level);
    }

    public NoiseBlur Blur { get; }

    public double Variance { get; }

    /// <summary>All blocks; none where they say nothing of the noise.</summary>
    public BlockSpectrum[] Blocks { get; }

    /// <summary>The correlation of the noise with that in the next slice.</summary>
    private double CorrelateSlices(int channel)
    {
        (double product, double own, double others) = (0, 0, 0);
        foreach (BlockSpectrum block in flat.AsSpan(0, Math.Min(flat.Length, 800)))
        {
            int start = block.Start + block.Tile.Width * block.Tile.Height;
            if (start >= block.Tile.Pixels || CosineBlocks.Transform(block.Tile, channel, start) is not { } other)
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
    private bool IsEverywhere(BlockSpectrum[] blocks, double[] spectrum, bool evened)
    {
        int[] middle = Select(i => Cosines.Frequency(i) is >= 4 and <= 7);
        double[] excess = new double[blocks.Length];
        for (int n = 0; n < blocks.Length; n++)
        {
            foreach (int i in middle)
                excess[n] += blocks[n].Coefficients[i] * blocks[n].Coefficients[i] / spectrum[i] / middle.Length;
        }

        Array.Sort(excess);
        bool hasFloor = excess[excess.Length / 20] > 0.58 * excess[excess.Length / 4];
        int[] low = Select(i => Cosines.Frequency(i) == 2 || (Cosines.Frequency(i) == 1 && !evened));
        double lowExcess = Level(spectrum, low) / Level(spectrum, band);
        return excess[excess.Length / 2] < 4 && lowExcess < (hasFloor ? 5 : 2.5);
    }

    /// <summary>The widest band of high frequencies in which the spectrum is level, to within what chance allows.</summary>
    private int[] FindLevelBand(double[] spectrum)
    {
        int[] wide = Select(i => Cosines.Frequency(i) >= 6);
        foreach (int lowest in (ReadOnlySpan<int>)[8, 10, 12])
        {
            int[] narrow = Select(i => Cosines.Frequency(i) >= lowest);
            if (Level(spectrum, wide) <= Level(spectrum, narrow) * (1.01 + Math.Sqrt(2.0 / narrow.Length / Math.Max(1, flat.Length))))
                break;
            wide = narrow;
        }

        return wide;
    }
}
