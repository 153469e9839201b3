namespace Aniso.Filters;

/// <summary>Measures white noise from three pixels in a row. That is rougher than a spectrum, but needs no flat block.</summary>
internal static class SecondDifferences
{
    private const int LeastCount = 30;

    // Of a normal distribution: the median of the squares, and the mean of those below 2.5².
    private const double MedianSquare = 0.4549, Cut = 2.5, KeptVariance = 0.9113;

    /// <summary>The variance, with differences across edges left out; 0 if there are too few.</summary>
    [MethodImpl(Jit.Hot)]
    public static double Variance(List<Tile> tiles, int channel)
    {
        List<float> squares = [];
        foreach (Tile tile in tiles)
        {
            Span<float> u = tile.Channel(channel);
            for (int i = 0; i < u.Length; i++)
            {
                (int y, int x) = Math.DivRem(i % (tile.Width * tile.Height), tile.Width);
                if (tile.Live[i] && x > 0 && x < tile.Width - 1)
                    Add(squares, u[i - 1] - 2 * u[i] + u[i + 1]);
                if (tile.Live[i] && y > 0 && y < tile.Height - 1)
                    Add(squares, u[i - tile.Width] - 2 * u[i] + u[i + tile.Width]);
            }
        }

        if (squares.Count < LeastCount)
            return 0;
        squares.Sort();
        double variance = squares[squares.Count / 2] / MedianSquare;
        for (int round = 0; round < 4; round++)
        {
            (double sum, int count) = (0, 0);
            while (count < squares.Count && squares[count] <= Cut * Cut * variance)
                sum += squares[count++];
            variance = sum / count / KeptVariance;
        }

        return variance;
    }

    private static void Add(List<float> squares, float difference)
    {
        if (!float.IsNaN(difference))
            squares.Add(difference * difference / 6);
    }
}
