using static Aniso.Tests.Specimens;

namespace Aniso.Tests;

/// <summary>The automatic choice, judged against the clean image that it never sees.</summary>
public class DenoiseTests
{
    [Theory]
    [InlineData(1, 1, 0.04)]
    [InlineData(1, 1, 0.1)]
    [InlineData(1, 3, 0.1)]
    [InlineData(32, 1, 0.1)]
    public void ItDoesAsWellAsTheBestOfASweep(int depth, int channels, double noise)
    {
        Image clean = Cells(depth == 1 ? 160 : 40, depth, channels), noisy = clean.WithNoise(noise);
        double best = (
            from lambda in new[] { 0.03, 0.1, 0.3 }
            from time in new[] { 1, 2.5, 6 }
            select Compare.Psnr(clean, Diffusion.Apply(noisy, new DiffusionOptions
            {
                Adimensionize = false,
                Lambda = lambda * channels * noise * noise,
                Sigma = 0.7,
                Rho = 1.1,
                Time = time,
            }).Image)).Max();
        Assert.InRange(Compare.Psnr(clean, Denoiser.Apply(noisy, new() { DiffusionOnly = true }).Image), best - 0.4, 99);
        Assert.InRange(Compare.Psnr(clean, Denoiser.Apply(noisy).Image), best, 99);
        Assert.InRange(best, Compare.Psnr(clean, noisy) + 6, 99);
    }

    [Theory]
    [InlineData(128, 1, 0.02)]
    [InlineData(400, 1, 0.1)]
    [InlineData(64, 40, 0.05)]
    public void TheNoiseLevelIsFound(int size, int depth, double noise)
    {
        DenoiseChoice choice = Denoiser.Choose(Cells(size, depth).WithNoise(noise));
        Assert.InRange(choice.Noise / noise, 0.92, 1.08);
        Assert.False(choice.NoiseIsCorrelated || choice.NoiseVaries);
    }

    [Fact]
    public void GrainThatTheChannelsShareIsNotTakenForNoise()
    {
        Image grain = new Image(new ImageInfo(192, 192)).WithNoise(0.1, seed: 7);
        Image clean = Phantom.Draw(grain.Info with { Channels = 3 }, (x, y, _, _) => x < 96 ? 0.2 : 0.7 + grain[x, y]);
        Assert.InRange(Denoiser.Choose(clean.WithNoise(0.04)).Noise / 0.04, 0.92, 1.08);
    }

    [Theory]
    [InlineData(1e-4, 0)]
    [InlineData(65535, -1000)]
    [InlineData(-3, 2)]
    public void TheUnitsOfTheValuesDoNotMatter(double a, double b)
    {
        Image noisy = Cells(96).WithNoise(0.06), expected = Denoiser.Apply(noisy).Image.Map(u => a * u + b);
        Compare.Close(expected, Denoiser.Apply(noisy.Map(u => a * u + b)).Image, 1e-3 * expected.Range());
    }

    [Theory]
    [InlineData(0.88)]
    [InlineData(1e-6)]
    public void TheUnitOfLengthDoesNotMatter(double h)
    {
        Image noisy = Cells(96).WithNoise(0.06);
        Compare.Close(Denoiser.Apply(noisy).Image, Denoiser.Apply(noisy.WithSpacing(h, h)).Image, 1e-3 * noisy.Range());
    }

    [Theory]
    [InlineData(36, 20, 1, "search")]
    [InlineData(36, 40, 1, "")]
    [InlineData(56, 30, 1, "map")]
    [InlineData(200, 1, 3, "")]
    [InlineData(200, 1, 2, "map")]
    [InlineData(150, 1, 1, "holes")]
    public void TheChoiceGivesTheSameBitsOnAnyThreadsMemoryOrProcesses(int size, int depth, int channels, string kind)
    {
        Image clean = Cells(size, depth, channels);
        Image noisy = (kind == "map" ? clean.WithRisingNoise(0.01, 0.1) : clean.WithNoise(0.08)).WithSpacing(0.5, 0.5, 1.2);
        var options = new DenoiseOptions
        {
            DiffusionOnly = kind == "search",
            HotPixels = kind == "holes",
            Mask = kind == "holes" ? Phantom.Mask(clean.Info) : null,
        };
        DiffusionOptions chosen = Denoiser.Choose(noisy, options).Options;
        Image expected = Diffusion.Apply(noisy, chosen).Image;
        foreach (int threads in new[] { 1, 7 })
            Compare.Identical(expected, Denoiser.Apply(noisy, options.Using(new Resources { Threads = threads })).Image);
        Image[] shared = ThreadGroup.Run(3, (group, token) =>
            Denoiser.Apply(noisy, options.Using(new Resources { Threads = 1, Group = group }), null, token).Image);
        Compare.Identical(expected, shared[0]);

        FilterResult Capped(long bytes) => Diffusion.Apply(noisy, chosen.Using(new Resources { MemoryLimit = bytes }));
        FilterResult streamed = Capped(Assert.Throws<MemoryLimitException>(() => Capped(1)).RequiredBytes);
        Assert.True(streamed.Report.Streamed);
        Compare.Identical(expected, streamed.Image);
    }

    [Theory]
    [InlineData(101, 1)]
    [InlineData(38, 29)]
    public void TheNoiseModelAndTheChosenFilterCommuteWithFlipsAndSwaps(int size, int depth)
    {
        Image noisy = Cells(size, depth).WithNoise(0.04), expected = Denoiser.Apply(noisy).Image;
        DenoiseChoice choice = Denoiser.Choose(noisy);
        Image Turn(Image image) => Phantom.Draw(image.Info, (x, y, z, _) => image[size - 1 - y, x, depth - 1 - z]);
        Assert.Equal(choice.Noise, Denoiser.Choose(Turn(noisy)).Noise, 1e-3 * choice.Noise);
        Compare.Close(Turn(expected), Diffusion.Apply(Turn(noisy), choice.Options).Image, 1e-3 * noisy.Range());
    }

    [Fact]
    public void StrengthAndNoiseLeanEitherWay()
    {
        Image noisy = Cells(96).WithNoise(0.06);
        double Removed(DenoiseOptions options) => Compare.Rms(noisy, Denoiser.Apply(noisy, options).Image);
        double usual = Removed(new());
        Assert.Equal(0, Removed(new() { Strength = 0 }));
        Assert.InRange(Removed(new() { Strength = 0.3 }), 1e-3, 0.95 * usual);
        Assert.InRange(Removed(new() { Strength = 3 }), 1.02 * usual, 1);
        Assert.InRange(Removed(new() { Noise = 0.02 }), 1e-4, 0.5 * usual);
        Assert.Equal(0.02, Denoiser.Choose(noisy, new() { Noise = 0.02 }).Noise, 1e-6);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(24)]
    public void ACleanImageComesBackNearlyUnchanged(int depth)
    {
        Image clean = Cells(depth == 1 ? 160 : 48, depth), flat = clean.Map(_ => 1000);
        Assert.InRange(Compare.Psnr(clean, Denoiser.Apply(clean).Image), 45, double.PositiveInfinity);
        Compare.Identical(flat, Denoiser.Apply(flat).Image);
    }

    [Theory]
    [InlineData("poisson", 6)]
    [InlineData("rician", 4)]
    [InlineData("clipped", 6)]
    [InlineData("correlated", 3)]
    public void OtherNoiseIsRemovedToo(string kind, double leastGain)
    {
        Image clean = Cells(256), zero = clean.Map(_ => 0), first = zero.WithNoise(1, seed: 1), second = zero.WithNoise(1, seed: 2);
        Image blurred = LinearDiffusion.Apply(first, Runs.Identity(first.Info), new LinearOptions { Time = 0.35 }).Image;
        Image noisy = Phantom.Draw(clean.Info, (x, y, _, _) => kind switch
        {
            "poisson" => Math.Round(60 * clean[x, y] + Math.Sqrt(60 * clean[x, y]) * first[x, y]) / 60,
            "rician" => Phantom.Length(clean[x, y] + 0.08 * first[x, y], 0.08 * second[x, y]),
            "clipped" => Math.Clamp(clean[x, y] + 0.15 * first[x, y], 0, 1),
            _ => clean[x, y] + 0.17 * blurred[x, y],
        });
        DenoiseChoice choice = null;
        Image result = Denoiser.Apply(noisy, new DenoiseOptions { Chosen = made => choice = made }).Image;
        Assert.InRange(Compare.Psnr(clean, result) - Compare.Psnr(clean, noisy), leastGain, 99);
        Assert.Equal(kind == "correlated", choice.NoiseIsCorrelated);
        Assert.True(choice.NoiseVaries || kind != "poisson");
    }

    [Fact]
    public void AnObjectInAnEmptyImageIsSmoothed()
    {
        Image clean = Cells(112), noisy = clean.WithNoise(0.08);
        Image wide = Phantom.Draw(
            new ImageInfo(512, 512), (x, y, _, _) => x is >= 50 and < 162 && y is >= 300 and < 412 ? noisy[x - 50, y - 300] : 0);
        Image result = Denoiser.Apply(wide).Image.Crop(new Region(50, 300, 0, 112, 112, 1));
        Assert.InRange(Compare.Psnr(clean, result), Compare.Psnr(clean, noisy) + 6, 99);
    }

    [Fact]
    public void AFoamWithAnEdgeInEveryBlockIsDenoised()
    {
        Image white = new Image(new ImageInfo(128, 128)).WithNoise(1, seed: 5);
        Image clean = LinearDiffusion.Apply(white, Runs.Identity(white.Info), new LinearOptions { Time = 2 }).Image.Map(u => u > 0 ? 1 : 0);
        Image noisy = clean.WithNoise(0.05);
        Assert.InRange(Denoiser.Choose(noisy).Noise / 0.05, 0.92, 1.08);
        Assert.InRange(Compare.Psnr(clean, Denoiser.Apply(noisy).Image), Compare.Psnr(clean, noisy) + 5, 99);
    }

    [Theory]
    [InlineData(5, 48, 48, 1)]
    [InlineData(300, 6, 1, 1)]
    [InlineData(1, 2000, 1, 1)]
    [InlineData(64, 64, 1, 2)]
    public void TheNoiseIsFoundWhereNoBlockFits(int width, int height, int depth, int rowsWithData)
    {
        var info = new ImageInfo(width, height, depth);
        Image noisy = Phantom.Draw(info, (x, y, _, _) => y % rowsWithData == 0 ? (x + y) / 40 % 2 : double.NaN);
        Assert.InRange(Denoiser.Choose(noisy.WithNoise(0.05)).Noise / 0.05, 0.9, 1.1);
    }

    [Fact]
    public void TooLittleMemoryIsRefusedBeforeChoosingWithAnAmountThatIsEnough()
    {
        Image noisy = Cells(40, 30).WithNoise(0.08);
        var options = new DenoiseOptions { Chosen = _ => Assert.Fail("It chose first.") }.Using(new Resources { MemoryLimit = 1 << 20 });
        long needed = Assert.Throws<MemoryLimitException>(() => Denoiser.Apply(noisy, options)).RequiredBytes;
        Image capped = Denoiser.Apply(noisy, new DenoiseOptions().Using(new Resources { MemoryLimit = needed })).Image;
        Compare.Identical(Denoiser.Apply(noisy).Image, capped);
    }

    [Fact]
    public void ManyChannelsOfASmallImageNeedLittleMemory()
    {
        Image noisy = Cells(256, channels: 64).WithNoise(0.08);
        var options = new DenoiseOptions().Using(new Resources { MemoryLimit = 1 });
        Assert.InRange(Assert.Throws<MemoryLimitException>(() => Denoiser.Apply(noisy, options)).RequiredBytes, 1, 200 << 20);
    }

    [Fact]
    public void ProgressRisesWhileItChooses()
    {
        var seen = new Steps();
        int whileChoosing = 0;
        var options = new DenoiseOptions { DiffusionOnly = true, Chosen = _ => whileChoosing = seen.Distinct().Count() };
        Denoiser.Apply(Cells(64).WithNoise(0.08), options, seen);
        Assert.InRange(whileChoosing, 5, 99);
        Assert.Equal(seen.Order(), seen);
        Assert.Equal(1, seen[^1]);
    }

    [Fact]
    public void AnAbsurdOptionIsNamed()
    {
        Image noisy = Cells(48).WithNoise(0.08);
        Assert.Equal("Noise", Assert.Throws<OptionException>(() => Denoiser.Apply(noisy, new() { Noise = 1e30 })).ParamName);
        Assert.Equal("Strength", Assert.Throws<OptionException>(() => Denoiser.Apply(noisy, new() { Strength = 1e9 })).ParamName);
    }

    [Fact]
    public void AHotPixelDoesNotSpoilTheRest()
    {
        Image clean = Cells(128), noisy = clean.WithNoise(0.06), hot = noisy.Map(u => u);
        hot[120, 5] = 1000;
        var rest = new Region(0, 24, 0, 128, 104, 1);
        double Score(Image image) => Compare.Psnr(clean.Crop(rest), Denoiser.Apply(image).Image.Crop(rest));
        Assert.InRange(Score(hot), Score(noisy) - 0.5, 99);
    }

    [Fact]
    public void PixelsWithoutDataKeepTheirValueAndCountInNoEstimate()
    {
        Image clean = Cells(128), noisy = clean.WithNoise(0.06);
        Image mask = Phantom.Draw(clean.Info, (x, y, _, _) => Phantom.Length(x - 70, y - 50) < 25 ? 0 : 1);
        Image masked = Denoiser.Apply(noisy.Fill(mask, 1e6f), new DenoiseOptions { Mask = mask }).Image;
        Compare.Identical(Denoiser.Apply(noisy.Fill(mask, float.NaN)).Image, masked.Fill(mask, float.NaN));
        Assert.Equal(1e6f, masked[70, 50]);
        Assert.InRange(Compare.Rms(clean.Fill(mask, 0), masked.Fill(mask, 0)), 0, 0.4 * 0.06);
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(300, 1, 1)]
    [InlineData(1, 300, 1)]
    [InlineData(1, 1, 300)]
    [InlineData(5, 4, 3)]
    [InlineData(64, 64, 3)]
    [InlineData(1, 64, 64)]
    [InlineData(3, 500, 90)]
    public void AnyShapeWorks(int width, int height, int depth)
    {
        Image noisy = Phantom.Scene(width, height, depth);
        Compare.WithinRange(noisy, Denoiser.Apply(noisy).Image);
        Compare.WithinRange(noisy, Denoiser.Apply(noisy, new() { DiffusionOnly = true, HotPixels = true }).Image);
    }

    private sealed class Steps : List<double>, IProgress<double>
    {
        public void Report(double value) => Add(value);
    }
}
