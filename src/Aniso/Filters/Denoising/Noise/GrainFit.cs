namespace Aniso.Filters;

/// <summary>
/// The noise of a camera's finished picture. Demosaicing, the camera's own filters and JPEG have removed its finest frequencies, and
/// what is left fits no simple blur, so its whole spectrum is measured.
/// </summary>
internal static class GrainFit
{
    private const int Size = Cosines.Size;

    /// <summary>The spectrum of each channel, or null if the image has no grain.</summary>
    /// <param name="tiles">Blocks of grey, or of luma and chromas.</param>
    public static double[][]? Find(List<Tile> tiles)
    {
        if (tiles[0] is not { Width: Cosines.Side, Height: Cosines.Side, Depth: 1, Channels: int channels })
            return null;
        BlockSpectrum[][] blocks =
        [
            .. tiles.Select(tile => Enumerable.Range(0, channels).Select(c => CosineBlocks.Transform(tile, c, 0)!).ToArray())
                .Where(block => block[0] is not null).OrderBy(block => block.Sum(one => one.Energy.Even + one.Energy.Odd)),
        ];
        if (blocks.Length < 100 || !IsGrain(blocks))
            return null;
        double[][] spectra = [.. Enumerable.Range(0, channels).Select(channel => MeanSpectrum(blocks, channel, 0.4))];

        // A block's mean holds the picture, so its noise is taken to go on from the next frequencies.
        foreach (double[] spectrum in spectra)
            spectrum[0] = 1.5 * Math.Max(spectrum[1], spectrum[Cosines.Side]);
        return spectra;
    }

    /// <summary>
    /// Tells grain from white noise and from texture. The limits lie between what photographs at high ISO give, and what clean
    /// photographs, grass, gravel and fingerprints give.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static bool IsGrain(BlockSpectrum[][] blocks)
    {
        double[][] calm = [.. blocks[0].Select((_, channel) => MeanSpectrum(blocks, channel, 0.3))];
        double[] luma = calm[0];
        double Chroma(int lowest, int highest) => calm.Skip(1).Sum(chroma => Band(chroma, lowest, highest)) / Band(luma, lowest, highest);

        // Grain has lost its finest frequencies. Demosaicing gives all three colours the same fine grain, which stains do not share.
        if (Band(luma, 2, 5) < 8 * Band(luma, 8, 14) || Chroma(3, 7) > 1.3)
            return false;

        // Its spectrum levels out towards the low frequencies, where that of slopes and of objects out of focus goes on rising.
        if (Band(luma, 2, 2) > 6 * Band(luma, 4, 4))
            return false;
        int[] middle = [.. Enumerable.Range(0, Size).Where(k => Cosines.Frequency(k) is >= 2 and <= 7)];
        (double[] energies, double[] means) = (new double[blocks.Length], new double[blocks.Length]);
        for (int i = 0; i < blocks.Length; i++)
        {
            foreach (int k in middle)
                energies[i] += blocks[i][0].Coefficients[k] * blocks[i][0].Coefficients[k] / luma[k];
            means[i] = blocks[i][0].Mean;
        }

        Array.Sort(energies);
        Array.Sort(means);
        double Relative(double quantile) => energies[(int)(quantile * blocks.Length)] / energies[blocks.Length / 4];

        // Noise is a floor: many blocks lie near it, or none far below. It is also weak beside the picture, and must be the weaker the
        // more it looks like edges. Only a plain wall has no picture to speak of, and its grain is even and has colour.
        bool isFloor = Relative(0.02) > 0.15 || Relative(0.5) < 5;
        bool isWeak = means[^(blocks.Length / 50 + 1)] - means[blocks.Length / 50]
            > Math.Max(15, 130 * blocks[..(3 * blocks.Length / 10)].Average(block => Coherence(block[0]))) * Math.Sqrt(luma.Average());
        return (isFloor && isWeak) || (Relative(0.02) > 0.35 && Chroma(1, 3) > 0.15);
    }

    /// <summary>How much a block's gradients share one direction, from 0 to 1, once its slope is taken out.</summary>
    [MethodImpl(Jit.Hot)]
    private static double Coherence(BlockSpectrum block)
    {
        const int Side = Cosines.Side, Count = (Side - 1) * (Side - 1);
        ReadOnlySpan<float> u = block.Tile.Channel(0);
        (double x, double y, double xx, double xy, double yy) = (0, 0, 0, 0, 0);
        for (int i = 0; i < Size - Side; i += i % Side == Side - 2 ? 2 : 1)
        {
            (double falling, double rising) = (u[i + Side + 1] - u[i], u[i + 1] - u[i + Side]);
            (x, y, xx, xy, yy) = (x + falling, y + rising, xx + falling * falling, xy + falling * rising, yy + rising * rising);
        }

        (xx, xy, yy) = (xx - x * x / Count, xy - x * y / Count, yy - y * y / Count);
        return xx + yy > 0 ? ((xx - yy) * (xx - yy) + 4 * xy * xy) / ((xx + yy) * (xx + yy)) : 0;
    }

    private static double Band(double[] spectrum, int lowest, int highest) =>
        spectrum.Where((_, k) => Cosines.Frequency(k) >= lowest && Cosines.Frequency(k) <= highest).Average();

    /// <summary>Over a share of the blocks, which are ordered from calm to busy.</summary>
    [MethodImpl(Jit.Hot)]
    private static double[] MeanSpectrum(BlockSpectrum[][] blocks, int channel, double share)
    {
        double[] spectrum = new double[Size];
        int count = (int)(share * blocks.Length);
        for (int i = 0; i < count; i++)
        {
            float[] coefficients = blocks[i][channel].Coefficients;
            for (int k = 1; k < Size; k++)
                spectrum[k] += coefficients[k] * coefficients[k] / count;
        }

        return spectrum;
    }
}
