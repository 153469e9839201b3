namespace Aniso.Filters;

/// <summary>
/// Looks for the setting of ceed with the least estimated error, one parameter at a time. Each run tries many stopping times.
/// </summary>
internal sealed class ParameterSearch(Trial trial, RiskEstimate risk, int runs, Action<double> progress)
{
    private const int Lambda = 0, Sigma = 1, Rho = 2, Alpha = 3, Exponent = 4;

    // Times from 1/32 to 32. Past that, what is gained is small and the run is long.
    private const int LowestRung = -15, HighestRung = 15;

    // An outlier leaks into its neighbours in proportion to α; from this size on that shows, and α is kept at its least.
    private const double HotPixel = 100;

    /// <summary>The values of each parameter. λ is in units of <see cref="Trial.GradientVariance"/>, which keeps it apart from σ.</summary>
    private static readonly double[][] Ladders =
    [
        [0.07, 0.13, 0.25, 0.5, 1, 2, 4, 8],
        [0.3, 0.5, 0.7, 1, 1.4, 2, 2.8],
        [0.4, 0.7, 1.1, 1.8, 2.8, 4],
        [0.001, 0.003, 0.01, 0.03],
        [1, 1.5, 2, 3],
    ];

    private static readonly int[] Order = [Lambda, Sigma, Rho, Lambda, Alpha, Exponent, Sigma, Rho, Lambda];

    // Fine structure with sharp edges wants a setting too far from the usual one to be reached step by step.
    private static readonly int[] Sharp = [4, 0, 0, 0, 3];

    private readonly List<int[]> tried = [];

    /// <summary>The setting that needs the least memory.</summary>
    public static DiffusionOptions Narrowest => new() { Sigma = Ladders[Sigma][0], Rho = Ladders[Rho][0], Alpha = Ladders[Alpha][^1] };

    /// <summary>The setting that needs the most.</summary>
    public static DiffusionOptions Widest => new() { Sigma = Ladders[Sigma][^1], Rho = Ladders[Rho][^1], Alpha = Ladders[Alpha][0] };

    /// <summary>The setting for flat phases with sharp edges.</summary>
    public DiffusionOptions ForSharpEdges => ToOptions(Sharp);

    /// <summary>The options for the trial image, found in about the given number of runs or fewer.</summary>
    public (DiffusionOptions Options, double Risk) Find()
    {
        // The start is the best single setting for a set of photographs, micrographs and head scans.
        int[] best = trial.Dimensions == 2 ? [3, 2, 2, 1, 2] : [3, 2, 1, 2, 1];
        best[Alpha] = trial.Outlier > HotPixel ? 0 : best[Alpha];
        (int rung, double least) = Evaluate(best, 8, double.MaxValue);

        if (Evaluate(Sharp, rung + 3, least) is var (sharpRung, sharpRisk) && sharpRisk < least)
            (best, rung, least) = (Sharp, sharpRung, sharpRisk);
        foreach (int parameter in Order)
        {
            if (parameter == Alpha && trial.Outlier > HotPixel)
                continue;

            // Up while that helps, then down. After a step up, the way down has been tried.
            foreach (int direction in (int[])[1, -1])
            {
                for (bool better = true; better && tried.Count < runs;)
                {
                    int[] next = [.. best];
                    next[parameter] += direction;
                    if (!IsAllowed(next, parameter) || tried.Exists(other => other.AsSpan().SequenceEqual(next)))
                        break;
                    (int nextRung, double nextRisk) = Evaluate(next, rung + 3, least);
                    if (better = nextRisk < least)
                        (best, rung, least) = (next, nextRung, nextRisk);
                }
            }
        }

        return (ToOptions(best) with { Time = RiskEstimate.TimeOf(rung) }, least);
    }

    /// <summary>
    /// The noise of two channels together is so even that under a low λ it all collapses at once, which fools the estimate.
    /// </summary>
    private bool IsAllowed(int[] setting, int parameter) =>
        (uint)setting[parameter] < Ladders[parameter].Length && (trial.Channels == 1 || setting[Lambda] >= 3);

    /// <summary>
    /// Tries the times up to a rung. If the best is at an end of them and beats <paramref name="rival"/>, it looks beyond.
    /// </summary>
    private (int Rung, double Risk) Evaluate(int[] setting, int top, double rival)
    {
        progress((double)tried.Count / runs);
        tried.Add(setting);
        DiffusionOptions options = ToOptions(setting);
        top = Math.Clamp(top, LowestRung + RiskEstimate.Times - 1, HighestRung);
        (int Rung, double Risk) found = risk.Minimise(options, top);
        while (found.Risk < rival && found.Rung == top && top < HighestRung)
            found = risk.Minimise(options, top = Math.Min(top + 4, HighestRung));
        while (found.Risk < rival && found.Rung == top - RiskEstimate.Times + 1 && found.Rung > LowestRung)
            found = risk.Minimise(options, top = Math.Max(found.Rung + 1, LowestRung + RiskEstimate.Times - 1));
        return found;
    }

    private DiffusionOptions ToOptions(int[] setting) => new()
    {
        Adimensionize = false,
        StepRatio = DiffusionOptions.DenoisingStepRatio,
        StepsPerUpdate = DiffusionOptions.DenoisingStepsPerUpdate,
        Lambda = Ladders[Lambda][setting[Lambda]] * trial.GradientVariance(Ladders[Sigma][setting[Sigma]]),
        Sigma = Ladders[Sigma][setting[Sigma]],
        Rho = Ladders[Rho][setting[Rho]],
        Alpha = Ladders[Alpha][setting[Alpha]],
        Exponent = Ladders[Exponent][setting[Exponent]],
    };
}
