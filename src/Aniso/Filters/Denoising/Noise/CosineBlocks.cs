using System.Runtime.Intrinsics;

namespace Aniso.Filters;

/// <summary>Cuts tiles into blocks, and finds the spectrum of the flattest, where there is little but noise.</summary>
internal static class CosineBlocks
{
    private const int Side = Cosines.Side, Size = Cosines.Size;

    /// <summary>The share of blocks that count as flat.</summary>
    private const double FlatShare = 0.25;

    /// <summary>The blocks of a channel that lie in live pixels, from tiles that are a block wide and high.</summary>
    public static BlockSpectrum[] Cut(List<Tile> tiles, int channel)
    {
        long live = 0;
        List<BlockSpectrum> blocks = [];
        foreach (Tile tile in tiles)
        {
            live += tile.LiveCount;
            for (int z = 0; z < tile.Depth && (tile.Width, tile.Height) == (Side, Side); z++)
            {
                if (Transform(tile, channel, z * Size) is { } block)
                    blocks.Add(block);
            }
        }

        // In a drawing only the edges are live, and the few blocks that they fill are no sign of noise.
        return blocks.Count * Size >= live / 5 ? [.. blocks] : [];
    }

    /// <summary>Transforms a block, unless it is too much background or hole.</summary>
    [MethodImpl(Jit.Hot)]
    public static BlockSpectrum? Transform(Tile tile, int channel, int start)
    {
        Span<float> u = tile.Channel(channel), pixels = stackalloc float[Size], buffer = stackalloc float[8];
        (int holes, int constant, float sum) = (0, 0, 0);
        for (int i = 0; i < Size; i++)
        {
            int at = start + i / Side * tile.Width + i % Side;
            pixels[i] = u[at];
            if (float.IsNaN(pixels[i]))
                (pixels[i], holes) = (Tile.Mean(tile.GetNeighbours(u, at, buffer)), holes + 1);
            else if (!tile.Live[at])
                constant++;
            sum += pixels[i];
        }

        if (constant > Size / 16 || holes > Size / 3 || float.IsNaN(sum))
            return null;

        // A filled hole adds almost no noise, so the rest is scaled up to stand for it.
        float mean = sum / Size, gain = MathF.Sqrt((float)Size / (Size - holes));
        Span<Vector256<float>> rows = stackalloc Vector256<float>[Side];
        for (int i = 0; i < Size; i++)
            rows[i / Side] += Vector256.Create(Cosines.Basis, i % Side * Side) * ((pixels[i] - mean) * gain);
        float[] coefficients = new float[Size];
        for (int k = 0; k < Side; k++)
        {
            Vector256<float> row = default;
            for (int y = 0; y < Side; y++)
                row += rows[y] * Cosines.Basis[y * Side + k];
            row.CopyTo(coefficients, k * Side);
        }

        Span<float> energy = [0, 0];
        for (int i = 1; i < Size; i++)
            energy[Cosines.Frequency(i) & 1] += coefficients[i] * coefficients[i];
        return new BlockSpectrum { Tile = tile, Start = start, Mean = mean, Coefficients = coefficients, Energy = (energy[0], energy[1]) };
    }

    /// <summary>The flattest blocks, judged by the coefficients of one parity.</summary>
    public static BlockSpectrum[] Flattest(ReadOnlySpan<BlockSpectrum> blocks, bool byOdd, double share = FlatShare)
    {
        BlockSpectrum[] sorted = [.. blocks];
        Array.Sort(Array.ConvertAll(sorted, block => byOdd ? block.Energy.Odd : block.Energy.Even), sorted);
        return sorted[..(int)Math.Ceiling(share * sorted.Length)];
    }

    /// <summary>
    /// The variance of each coefficient in the flattest blocks. Those of even frequency are measured in the blocks whose odd ones are
    /// weakest, and the reverse: in noise the two are uncorrelated, so picking quiet blocks does not bias the measure downwards.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static double[] FlatSpectrum(ReadOnlySpan<BlockSpectrum> blocks, double share = FlatShare)
    {
        double[] variance = new double[Size];
        for (int parity = 0; parity < 2; parity++)
        {
            BlockSpectrum[] flat = Flattest(blocks, byOdd: parity == 0, share);
            foreach (BlockSpectrum block in flat)
            {
                for (int i = 1; i < Size; i++)
                    variance[i] += (Cosines.Frequency(i) & 1) == parity
                        ? block.Coefficients[i] * block.Coefficients[i] / flat.Length
                        : 0;
            }
        }

        return variance;
    }
}
