namespace Aniso.Filters;

/// <summary>Finds the simplest model that explains the noise in a sample: one level, a line in the intensity, a map, or grain.</summary>
/// <param name="sample">The volume's sample.</param>
/// <param name="given">The deviation that the user gave. Only the grain is measured then.</param>
/// <param name="rician">Whether the values are magnitudes of complex noise.</param>
internal sealed class NoiseMeasure(VolumeSample sample, double? given, bool rician)
{
    // By how much a line must lower the misfit of one level, and a map that of the better of those. On even noise both gain under 0.005.
    private const double LineMargin = 0.015, MapMargin = 0.03;

    // Where the blocks are less flat than this on average, what varies between them is the picture.
    private const double LeastFlatness = 0.04;

    // Where this share of the picture's energy is in luma, the channels are colours. Three unrelated stains give a third.
    private const double LumaShare = 0.55;

    // Grey stored as colour has no noise in its chromas, which must not make their unit vanish.
    private const double LeastOpponent = 0.02;

    public ChannelNoise[] Measure(int channels, Workers workers)
    {
        if (channels == 3 && !rician && Take(new Interval(0, 3)) is var (tiles, scale)
            && MeasureColour(tiles, scale, workers) is { } colour)
        {
            return colour;
        }

        var noise = new ChannelNoise[channels];
        workers.For(channels, (_, channel) =>
            noise[channel] = Take(new Interval(channel, channel + 1)) is var (own, unit) ? MeasureGrey(own, unit) : new ChannelNoise(0));
        return noise;
    }

    private static ChannelNoise WithSpectrum(ChannelNoise noise, double[] spectrum)
    {
        double variance = Math.Max(spectrum.Average(), 1e-30);
        double[] shape = Array.ConvertAll(spectrum, value => NoiseText.Round(Math.Max(value / variance, 1e-4), 4));
        return noise with { Spectrum = shape, Blur = NoiseBlur.FindNearest(shape).Blur };
    }

    /// <summary>
    /// Where hardly a block is flat, the measure may be the picture's own finest detail. The lower of two measures is taken then, less
    /// what the rounding of the values explains.
    /// </summary>
    private static double Temper(FlatNoise flat, LevelFit fit, double level)
    {
        if (Enumerable.Range(0, fit.Blocks.Length).Average(i => fit.Flatness(i, flat.Variance)) > LeastFlatness)
            return flat.Variance;
        double variance = Math.Min(flat.Variance, level), step = fit.Blocks.Take(200).Min(block => block.Tile.FindLeastStep());
        return Math.Max(variance - step * step / 12, variance / 4);
    }

    /// <summary>
    /// A map can fit a patch of texture too. Stronger noise makes more blocks flat beside it, though, and texture fewer; only a large
    /// gain outweighs that.
    /// </summary>
    private static bool IsNoise(LevelFit fit, double[] rival, double[] map)
    {
        (double quiet, double loud) = fit.FlatnessAtEnds(map);
        return loud > LeastFlatness && (loud > 0.6 * quiet || fit.Gain(rival, map) > 5 * MapMargin);
    }

    /// <summary>
    /// In colour, whether the difference of red and blue grows with these variances too. Fine detail that all channels share does not
    /// show in it, and is part of the picture.
    /// </summary>
    private static bool ShowsInChroma(FlatNoise[] flats, double[] variances)
    {
        if (flats is not [var red, _, var blue])
            return true;
        double Energy(int i) => Enumerable.Range(Cosines.Size / 2, Cosines.Size / 2)
            .Average(k => Math.Pow(red.Blocks[i].Coefficients[k] - blue.Blocks[i].Coefficients[k], 2));
        int[] order = [.. Enumerable.Range(0, variances.Length).OrderBy(i => variances[i])];
        int[] quiet = order[..Math.Min(300, order.Length / 4)], loud = order[^quiet.Length..];
        double floor = quiet.Average(Energy), rise = loud.Average(i => variances[i]) / quiet.Average(i => variances[i]);
        return floor < 0.1 * quiet.Average(i => variances[i]) || loud.Average(Energy) > Math.Sqrt(rise) * floor;
    }

    /// <summary>Whether three channels show one picture, judged by the lowest frequencies, each channel in units of its noise.</summary>
    [MethodImpl(Jit.Hot)]
    private static bool ShareTheirPicture(FlatNoise[] channels)
    {
        int blocks = channels[0].Blocks.Length;
        if (blocks == 0 || Array.Exists(channels, flat => flat.Blocks.Length != blocks || !(flat.Variance > 0)))
            return false;
        (double luma, double all) = (0, 0);
        double[] units = Array.ConvertAll(channels, flat => 1 / Math.Sqrt(flat.Variance));
        for (int i = 0; i < blocks; i++)
        {
            foreach (int k in (ReadOnlySpan<int>)[1, Cosines.Side])
            {
                double Value(int c) => units[c] * channels[c].Blocks[i].Coefficients[k];
                (double r, double g, double b) = (Value(0), Value(1), Value(2));

                // The noise gives each axis 1. The division keeps a few strong edges from deciding alone.
                double energy = r * r + g * g + b * b, weight = 1 / Math.Sqrt(1 + energy / 100);
                (luma, all) = (luma + weight * ((r + g + b) * (r + g + b) / 3 - 1), all + weight * (energy - 3));
            }
        }

        return luma > LumaShare * all;
    }

    /// <summary>The live blocks of some channels, divided by a typical step between pixels, so that nothing depends on the units.</summary>
    private (List<Tile> Tiles, double Scale)? Take(Interval channels)
    {
        List<Tile> tiles = [.. sample.Blocks.Select(tile => tile.Take(channels, _ => { })).Where(tile => tile.LiveCount > 0)];
        double scale = tiles.Count > 0 ? tiles.Select(tile => tile.Activity).Order().ElementAt(tiles.Count / 2) : 0;
        if (!(scale > 0))
            return null;
        if (given > 1e6 * scale)
            throw new OptionException("Noise", "is far above the differences in the image");

        // A power of two changes no digit.
        scale = Math.ScaleB(1, Math.ILogB(scale));
        tiles.ForEach(tile => Stabiliser.Scale(tile.Values, 1 / scale));
        return (tiles, scale);
    }

    /// <summary>
    /// In a fluorescence image the flattest blocks are the darkest, and hold little but rounding. That the noise is correlated, as
    /// resampling or a slow detector leaves it, shows only once it is the same at all intensities.
    /// </summary>
    private static ChannelNoise? MeasureBlurredPhotons(List<Tile> tiles, BlockSpectrum[] blocks, double scale)
    {
        if (new NoiseFloors(new LevelFit(blocks, new NoiseBlur(0.6, 0.6, 0).GetSpectrum(), rician: false)).FindLine() is not { } line)
            return null;
        ChannelNoise[] guess = [new(1) { Photons = line }];
        List<Tile> evened = tiles.ConvertAll(tile => tile.Take(new(0, 1), copy => Stabiliser.Apply(guess, copy.Channel)));
        var even = new FlatNoise(evened, 0, evened: true);
        if (even.Blur.IsWhiteInSlice)
            return null;
        line = new PhotonNoise(line.Gain * even.Variance, line.Offset * even.Variance);
        double variance = Math.Max(line.Gain * blocks.Average(block => (double)block.Mean) + line.Offset, 1e-10);
        return WithPhotons(new ChannelNoise(NoiseText.Round(Math.Sqrt(variance) * scale)) { Blur = even.Blur }, line, scale);
    }

    private ChannelNoise MeasureGrey(List<Tile> tiles, double scale)
    {
        var flat = new FlatNoise(tiles, 0);
        if (flat.Blur.IsWhiteInSlice && flat.Blocks.Length > 0 && given is null && !rician
            && MeasureBlurredPhotons(tiles, flat.Blocks, scale) is { } photons)
        {
            return photons;
        }

        if (flat.Blur == default && !rician && GrainFit.Find(tiles) is [var spectrum])
            return WithSpectrum(new ChannelNoise(given ?? NoiseText.Round(Math.Sqrt(spectrum.Average()) * scale)), spectrum);
        return FitLevels([flat], scale)[0] is { Deviation: > 0 } noise ? noise with { Blur = flat.Blur } : new ChannelNoise(0);
    }

    private ChannelNoise[]? MeasureColour(List<Tile> tiles, double scale, Workers workers)
    {
        List<Tile> turned = tiles.ConvertAll(
            tile => tile.Take(new(0, 3), copy => OpponentColours.FromRgb(copy.Channel(0), copy.Channel(1), copy.Channel(2))));
        if (GrainFit.Find(turned) is { } spectra)
        {
            double variance = spectra.Average(spectrum => spectrum.Average());
            var even = new ChannelNoise(given ?? NoiseText.Round(Math.Sqrt(variance) * scale));
            return Array.ConvertAll(
                spectra, spectrum => WithSpectrum(even, spectrum) with { Opponent = Level(spectrum.Average() / variance) });
        }

        FlatNoise[] flats = MeasureEach(tiles, workers);
        if (!ShareTheirPicture(flats))
            return null;
        ChannelNoise[] noise = Array.ConvertAll(FitLevels(flats, scale), channel => channel with { Opponent = 1 });
        if (Array.Exists(noise, channel => channel.Deviation == 0))
            return null;
        flats = MeasureEach(
            [.. sample.Blocks.Select(tile => tile.Take(new(0, 3), copy => copy.Stabilise(noise, sample.Whole)))
                .Where(tile => tile.LiveCount > 0)],
            workers);
        double mean = given is null ? 1 : flats.Average(flat => flat.Variance);
        return [.. noise.Zip(flats, (channel, flat) => channel with { Opponent = Level(flat.Variance / mean), Blur = flat.Blur })];

        static double Level(double variance) =>
            NoiseText.Round(variance > 0 ? Math.Clamp(Math.Sqrt(variance), LeastOpponent, 10) : LeastOpponent);
    }

    private static FlatNoise[] MeasureEach(List<Tile> tiles, Workers workers)
    {
        var flats = new FlatNoise[3];
        workers.For(3, (_, channel) => flats[channel] = new FlatNoise(tiles, channel));
        return flats;
    }

    /// <summary>The level of one channel, or of red, green and blue, which get the same kind of model.</summary>
    private ChannelNoise[] FitLevels(FlatNoise[] flats, double scale)
    {
        // The tiles' values differ by about 1, so a variance below 1e-10 is their rounding.
        ChannelNoise Even(double variance) => new(given ?? (variance > 1e-10 ? NoiseText.Round(Math.Sqrt(variance) * scale) : 0));
        if (given is not null || Array.Exists(flats, flat => flat.Blocks.Length < 20 || !(flat.Variance > 1e-10)))
            return Array.ConvertAll(flats, flat => Even(flat.Variance));

        bool isWhite = Array.TrueForAll(flats, flat => flat.Blur.IsWhiteInSlice);
        LevelFit[] fits = Array.ConvertAll(flats, flat => new LevelFit(flat.Blocks, isWhite ? null : flat.Blur.GetSpectrum(), rician));
        double[] levels = Array.ConvertAll(fits, fit => fit.FitLevel());
        double[][] best = [.. fits.Select((fit, c) => Enumerable.Repeat(levels[c], fit.Blocks.Length).ToArray())];
        ChannelNoise[] noise =
            [.. flats.Select((flat, c) => Even(rician ? levels[c] : isWhite ? Temper(flat, fits[c], levels[c]) : flat.Variance))];

        // Correlated noise shares its frequencies with the picture, so it takes more evidence to say that it varies.
        double caution = isWhite ? 1 : 4;
        int green = fits.Length / 2;
        if (!rician)
        {
            (PhotonNoise Line, double[] Variances)[] lines = [.. fits.Select((fit, c) => FitLine(fit, levels[c], c, isWhite))];
            (double quiet, double loud) = fits[green].FlatnessAtEnds(lines[green].Variances);
            if (fits.Select((fit, c) => fit.Gain(best[c], lines[c].Variances)).Average() > caution * LineMargin
                && quiet + loud > LeastFlatness && Array.TrueForAll(lines, fit => fit.Line.Gain != 0)
                && ShowsInChroma(flats, lines[green].Variances))
            {
                best = Array.ConvertAll(lines, fit => fit.Variances);
                noise = Array.ConvertAll(lines, fit => WithPhotons(Even(fit.Variances.Average()), fit.Line, scale));
            }
        }

        var map = new MapFit(fits[green], sample.Whole, levels[green]);
        if (!map.Beats(best[green], caution * MapMargin) || !IsNoise(fits[green], best[green], map.Variances)
            || !ShowsInChroma(flats, map.Variances))
        {
            return noise;
        }

        double variance = map.Variances.Average();
        return [.. levels.Select((level, c) => Even(variance * level / levels[green]) with { Map = c == 0 ? map.ToMap(variance) : null })];
    }

    private static (PhotonNoise Line, double[] Variances) FitLine(LevelFit fit, double level, int channel, bool isWhite)
    {
        (PhotonNoise line, double[] variances) = fit.FitLine(level);
        if (isWhite)
            return (line, variances);
        line = new NoiseFloors(fit).Limit(line, fit.Blocks.Max(block => block.Tile.FindGreatest(channel)));
        return (line, Array.ConvertAll(fit.Blocks, block => Math.Max(line.Gain * block.Mean + line.Offset, 0.01 * level)));
    }

    /// <summary>The offset gets as many digits as the variance needs, since it may cancel most of the line's other term.</summary>
    private static ChannelNoise WithPhotons(ChannelNoise noise, PhotonNoise line, double scale)
    {
        // Below about one photon for each pixel the root no longer evens out the noise, and its inverse would lose counts.
        if (noise.Deviation < Math.Abs(line.Gain * scale))
            return noise;
        double offset = line.Offset * scale * scale;
        int digits = 5 + (int)Math.Log10(1 + Math.Abs(offset) / (noise.Deviation * noise.Deviation));
        return noise with { Photons = new(NoiseText.Round(line.Gain * scale, digits), NoiseText.Round(offset, digits)) };
    }
}
