namespace Aniso.Filters;

/// <summary>A diffusion at unit noise and a finest spacing of 1, and the share that is taken of the patch stage after it.</summary>
internal sealed record Recipe(DiffusionOptions Diffusion, double Share);

/// <summary>Chooses the recipes for a group of channels of one volume.</summary>
/// <param name="sample">The volume's sample.</param>
/// <param name="grid">The volume.</param>
/// <param name="noise">The noise of all its channels.</param>
/// <param name="resources">What the trial runs may use.</param>
/// <param name="cancellationToken">Stops them.</param>
internal sealed class DiffusionChoice(
    VolumeSample sample, Grid grid, ChannelNoise[] noise, Resources resources, CancellationToken cancellationToken)
{
    private static readonly double[] Shares = [1, 0.3, 0.1];

    /// <summary>A recipe for each part of the group that is diffused on its own.</summary>
    public Recipe[] Choose(Interval group, bool withPatches, Action<double> progress)
    {
        Interval[] parts = ChannelNoise.SplitForDiffusion(group);
        Recipe[] recipes = Array.ConvertAll(parts, part => new Recipe(GetUsualPilot(part), 1));

        // The risk rests on a probe like the noise, and a camera's grain is too unlike any.
        for (int i = 0; i < parts.Length && !(withPatches && noise[group.Start].Spectrum is not null); i++)
        {
            if (CreateTrial(group, parts[i]) is not { } trial)
                break;
            using var risk = new RiskEstimate(trial, resources, cancellationToken);

            // A run in 3D costs several times one in 2D, and its best setting varies less.
            int runs = grid.Dimensions == 2 ? 19 : grid.Pixels < 1e6 ? 13 : 8, done = i;
            var search = new ParameterSearch(trial, risk, runs, fraction => progress((done + fraction) / parts.Length));
            if (!withPatches || i > 0)
                recipes[i] = new Recipe(search.Find().Options, 1);
            else if (Improve(recipes[0], noise[group.Start].Blur, risk, search) is { } better)
                recipes[0] = better;
            else
                break;
        }

        return recipes;
    }

    /// <summary>
    /// On most images the usual pilot with the patch stage is as good as any, and a search would be lost time. Diffusion alone wins on
    /// flat phases with sharp edges, and on very smooth images. Only where there are signs of that is there a search,
    /// and then one for the share.
    /// </summary>
    private static Recipe? Improve(Recipe usual, NoiseBlur blur, RiskEstimate risk, ParameterSearch search)
    {
        double Measure(Recipe recipe)
        {
            ChannelNoise[] unit = [new(1) { Blur = blur, Tuning = Tuning.None with { Share = recipe.Share } }];
            return risk.Measure(recipe.Diffusion with { NoiseModel = NoiseModel.Parse(NoiseText.Format([unit])), Patches = 1 });
        }

        double least = Measure(usual);
        int rung = RiskEstimate.RungOf(usual.Diffusion.Time);
        double pilotAlone = risk.Minimise(usual.Diffusion, rung + 4).Risk;
        if (pilotAlone >= least && risk.Minimise(search.ForSharpEdges, rung + 1).Risk >= pilotAlone)
            return null;
        (DiffusionOptions found, double alone) = search.Find();
        (Recipe? best, least) = alone < least ? (new Recipe(found, 0), alone) : (null, least);
        foreach (double share in Shares)
        {
            if (Measure(new Recipe(found, share)) is double measured && measured < least)
                (best, least) = (new Recipe(found, share), measured);
        }

        return best;
    }

    private DiffusionOptions GetUsualPilot(Interval part)
    {
        ChannelNoise own = noise[part.Start];

        // Each is the best for a set of photographs or head scans with such noise. λ is in units of the noise's squared gradient.
        (double time, double lambda, double sigma, double rho) = (grid.Dimensions, own) switch
        {
            (3, { IsWhite: true }) => (3.5, 1.0, 0.85, 0.7),
            (3, _) => (3, 1.2, 1, 2),
            (_, { IsWhite: true }) => (6, 0.5, 0.6, 0.9),
            (_, { Spectrum: null }) => (9, 1, 0.55, 0.7),
            _ => part.Length == 1 ? (8, 0.6, 0.6, 0.7) : (16, 1.5, 0.7, 0.7),
        };

        // An edge leaks by about α·time of its height, which should stay near the noise.
        double steepest = sample.FindSteepest(part.Start) / own.Deviation;
        double[] alphas = grid.Dimensions == 3 ? [0.03, 0.01, 0.003] : [0.01, 0.003];
        return new DiffusionOptions
        {
            Adimensionize = false,
            StepRatio = DiffusionOptions.DenoisingStepRatio,
            StepsPerUpdate = DiffusionOptions.DenoisingStepsPerUpdate,
            Time = time,
            Lambda = lambda * part.Length * own.Blur.GradientVariance(grid, sigma),
            Sigma = sigma,
            Rho = rho,
            Alpha = alphas.FirstOrDefault(alpha => alpha * time * steepest < 2.5, 0.001),
            Exponent = grid.Dimensions == 3 ? 1.5 : 2,
        };
    }

    /// <summary>Null if the sample's tiles hold nothing of these channels.</summary>
    private Trial? CreateTrial(Interval group, Interval part)
    {
        List<Tile> tiles =
        [
            .. sample.TrialTiles
                .Select(tile => tile.Take(group, copy => copy.Stabilise(noise.AsSpan(group.Start, group.Length), sample.Whole)))
                .Select(tile => part == group ? tile : tile.Take(part, _ => { }))
                .Where(tile => tile.LiveCount > (tile.Place == sample.Whole ? 0 : tile.Pixels / 16)),
        ];
        return tiles.Count > 0 ? new Trial(tiles, grid, noise[part.Start].Blur) : null;
    }
}
