namespace Aniso.Filters;

/// <summary>
/// The variance of the flattest blocks at each intensity. Correlated noise shares its frequencies with the picture, which can only add to
/// it. So where a fit to all blocks may follow the picture, these floors still bound the noise.
/// </summary>
internal sealed class NoiseFloors
{
    private const int Levels = 10, FewestBlocks = 40, Agreeing = 3;

    private readonly (double Mean, double Variance)[] floors;

    public NoiseFloors(LevelFit fit)
    {
        // The levels lie closer together in the dark, where photon noise changes fastest.
        double darkest = fit.Blocks.Min(block => block.Mean), span = Math.Max(fit.Blocks.Max(block => block.Mean) - darkest, 1e-20);
        floors =
        [
            .. Enumerable.Range(0, fit.Blocks.Length).GroupBy(i => (int)(Levels * Math.Sqrt((fit.Blocks[i].Mean - darkest) / span)))
                .Where(level => level.Count() >= FewestBlocks).OrderBy(level => level.Key)
                .Select(level => level.OrderBy(i => fit.Coarse[i]).Take(level.Count() / 4).ToArray())
                .Select(flat => (flat.Average(i => (double)fit.Blocks[i].Mean), flat.Average(i => fit.Fine[i]))),
        ];
    }

    /// <summary>The lowest line from the darkest floor, if it rises steeply through several. Others may be all edges.</summary>
    public PhotonNoise? FindLine()
    {
        if (floors.Length <= Agreeing)
            return null;
        (double mean, double variance) = floors[0];
        (double Slope, double Variance)[] lowest =
            [.. floors.Skip(1).Select(floor => ((floor.Variance - variance) / (floor.Mean - mean), floor.Variance)).Order().Take(Agreeing)];
        double slope = lowest.Average(one => one.Slope);
        bool isLine = lowest[^1].Slope < 1.6 * lowest[0].Slope && lowest.Max(one => one.Variance) > 4 * variance;
        return isLine ? new PhotonNoise(slope, variance - slope * mean) : null;
    }

    /// <summary>Turns a rising line about the darkest floor until no floor is far below it. Saturated levels do not count.</summary>
    public PhotonNoise Limit(PhotonNoise line, double brightest)
    {
        foreach ((double mean, double variance) in floors.Skip(1))
        {
            double expected = line.Gain * mean + line.Offset, pivot = line.Gain * floors[0].Mean + line.Offset;
            if (line.Gain > 0 && variance < 0.6 * expected && variance > pivot && mean + 3 * Math.Sqrt(expected) < brightest)
            {
                double slope = (variance - pivot) / (mean - floors[0].Mean);
                line = new PhotonNoise(slope, variance - slope * mean);
            }
        }

        return line;
    }
}
