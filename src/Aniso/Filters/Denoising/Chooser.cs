namespace Aniso.Filters;

/// <summary>Measures each volume of an image and chooses its diffusion, on one process.</summary>
internal sealed class Chooser(DenoiseOptions options, Action<double> progress, CancellationToken cancellationToken)
{
    private readonly Dictionary<Interval, Earlier> chosen = [];
    private readonly SortedSet<string> suggested = [];

    // The first setting that was chosen. The others are carried as factors on it.
    private DiffusionOptions? first;

    /// <summary>What the sample suggests, for a front end to word.</summary>
    public IEnumerable<UserMessage> Suggestions => suggested.Select(text => new UserMessage(text));

    /// <summary>The noise model, and the setting at unit noise on which it gives factors; null where there is no noise.</summary>
    public (NoiseModel Model, DiffusionOptions? Setting) Choose(List<Volume> volumes)
    {
        using var workers = new Workers(options.Resources.Threads, cancellationToken);
        List<ChannelNoise[]> all = [];
        VolumeSample? earlier = null;
        foreach (Volume volume in volumes)
        {
            var sample = new VolumeSample(volume, cancellationToken);
            ChannelNoise[] noise = options.NoiseModel?.For(all.Count, volumes.Count, volume.Grid.Channels, warn: null)
                ?? new NoiseMeasure(sample, options.Noise, options.Rician).Measure(volume.Grid.Channels, workers);
            noise = [.. noise.Select((channel, index) => sample.Complete(channel, index) with { Tuning = Tuning.None })];
            if (options.HotPixels)
                sample.MendHotPixels(noise);
            Fit(sample, volume.Grid, noise, done => progress((all.Count + done) / volumes.Count));
            if (all.Count == 0)
                Suggest(sample, noise);
            if (all.Count == 1 && volumes.Count == volume.Source.Info.TimePoints && !options.AlongTime
                && Signs.ShowLittleChange(earlier!, all[0][0], sample, noise[0]))
            {
                suggested.Add(
                    $"The time points are much alike, so {UserMessage.Mention(nameof(options.AlongTime))} would remove more noise.");
            }

            earlier = all.Count == 0 ? sample : null;
            all.Add(noise);
            progress((double)all.Count / volumes.Count);
        }

        return (NoiseModel.Parse(NoiseText.Format(all)), first);
    }

    /// <summary>Gives each noisy channel its tuning.</summary>
    private void Fit(VolumeSample sample, Grid grid, ChannelNoise[] noise, Action<double> report)
    {
        var choice = new DiffusionChoice(sample, grid, noise, options.Resources, cancellationToken);
        foreach (Interval group in ChannelNoise.Group(noise).ToArray())
        {
            ChannelNoise own = noise[group.Start];
            double activity = sample.FindActivity(group.Start) / own.Deviation;
            if (!chosen.TryGetValue(group, out Earlier? last) || !last.IsLike(own, activity))
            {
                Recipe[] recipes =
                    choice.Choose(group, !options.DiffusionOnly, done => report((group.Start + done * group.Length) / noise.Length));
                chosen[group] = last = new Earlier(own, activity, recipes);
            }

            foreach ((Interval part, (DiffusionOptions found, double share)) in ChannelNoise.SplitForDiffusion(group).Zip(last.Recipes))
            {
                first ??= found;
                double Factor(Func<DiffusionOptions, double> of) => NoiseText.Round(of(found) / of(first), 4);
                noise[part.Start] = noise[part.Start] with
                {
                    Tuning = new Tuning(
                        Factor(o => o.Time), Factor(o => o.Lambda), Factor(o => o.Sigma), Factor(o => o.Rho), Factor(o => o.Alpha),
                        Factor(o => o.Exponent), share),
                };
            }
        }
    }

    private void Suggest(VolumeSample sample, ChannelNoise[] noise)
    {
        if (!options.HotPixels && Signs.ShowHotPixels(sample, noise))
            suggested.Add(
                $"Some pixels stand far out from all their neighbours; {UserMessage.Mention(nameof(options.HotPixels))} removes such.");
        if (!options.Rician && noise is [{ Deviation: > 0 }] && Signs.ShowRicianNoise(sample, noise[0].Deviation))
        {
            suggested.Add("The background has the noise of magnitude MRI, which brightens what is dark; " +
                $"{UserMessage.Mention(nameof(options.Rician))} removes that bias.");
        }
    }

    /// <summary>The last choice for some channels. A long series would take far longer if each time point had its own trial runs.</summary>
    /// <param name="Noise">The noise that it was made for.</param>
    /// <param name="Activity">The mean step between pixels then, in deviations of the noise.</param>
    /// <param name="Recipes">The choice.</param>
    private sealed record Earlier(ChannelNoise Noise, double Activity, Recipe[] Recipes)
    {
        public bool IsLike(ChannelNoise noise, double activity) =>
            Math.Abs(Math.Log(noise.Deviation / Noise.Deviation)) < 0.15 && Math.Abs(Math.Log(activity / Activity)) < 0.1
            && noise.IsWhite == Noise.IsWhite && noise.Spectrum is null == Noise.Spectrum is null;
    }
}
