using static Aniso.Tests.Specimens;

namespace Aniso.Tests;

/// <summary>Noise that is not one white level: each kind is named, and removed about as well as if it had been given.</summary>
public class RealNoiseTests
{
    [Theory]
    [InlineData(192, 1)]
    [InlineData(48, 48)]
    public void PhotonNoiseIsMeasured(int size, int depth)
    {
        Image clean = Cells(size, depth), noisy = clean.WithPhotons(50).Map(u => u + 3);
        (Image result, DenoiseChoice choice) = Denoise(noisy);
        (double gain, double offset) = choice.NoiseModel.All.Single().Photons.Value;
        Assert.Equal(0.02, gain, 0.002);
        Assert.Equal(3, -offset / gain, 0.05);
        Assert.Equal(noisy.Mean(), result.Mean(), 0.002);
        Image given = Denoise(noisy, new() { NoiseModel = NoiseModel.Parse("photons=0.02,-0.06") }).Result;
        Assert.InRange(Compare.Rms(clean.Map(u => u + 3), result) / Compare.Rms(clean.Map(u => u + 3), given), 0.97, 1.03);
    }

    [Theory]
    [InlineData(192, 1, 1)]
    [InlineData(192, 1, 3)]
    [InlineData(64, 40, 1)]
    public void NoiseThatRisesAcrossTheImageGetsAMap(int size, int depth, int channels)
    {
        Image clean = Cells(size, depth, channels), noisy = clean.WithRisingNoise(0.01, 0.12);
        (Image result, DenoiseChoice choice) = Denoise(noisy);
        Assert.Contains("varying across the image", choice.NoiseModel.Describe());
        Assert.Equal(Compare.Rms(clean, noisy), choice.Noise, 0.005);
        Assert.InRange(Compare.Psnr(clean, result), Compare.Psnr(clean, Denoise(noisy, new() { Noise = choice.Noise }).Result) + 1, 99);
    }

    [Fact]
    public void ResampledPhotonNoiseOnADarkBackgroundIsFound()
    {
        // As in a confocal section: the flattest blocks are nearly black, and show little but the rounding.
        var info = new ImageInfo(320, 320);
        Image clean = Phantom.Draw(info, (x, y, _, _) =>
            0.3 + 120 * Math.Pow(Math.Max(0, Math.Sin(x / 37.0) * Math.Sin(y / 29.0) + 0.2), 2));
        Image grain = Blurred(info, 0.25, 1);
        Image noisy = Phantom.Draw(info, (x, y, _, _) => Math.Round(Math.Max(0, clean[x, y] + Math.Sqrt(0.4 * clean[x, y]) * grain[x, y])));
        (Image result, DenoiseChoice choice) = Denoise(noisy);
        Assert.EndsWith("following the intensity, correlated between pixels", choice.NoiseModel.Describe());
        Assert.InRange(Compare.Psnr(clean, result), Compare.Psnr(clean, noisy) + 6, 99);
    }

    [Fact]
    public void TheHalosOfNucleiAreNoGrain()
    {
        var info = new ImageInfo(256, 256);
        Image halos = Blurred(info, 5, 1), chromatin = Blurred(info, 1.3, 2);
        Image clean = Phantom.Draw(info, (x, y, _, _) =>
            10 + 3 * halos[x, y] + (120 + 12 * chromatin[x, y]) / (1 + Math.Exp(Phantom.Length(x % 51 - 25, y % 47 - 23) - 11)));
        Image noisy = clean.WithNoise(0.5);
        (Image result, DenoiseChoice choice) = Denoise(noisy);
        Assert.DoesNotContain("grain", choice.NoiseModel.Describe());
        Assert.InRange(Compare.Psnr(clean, result), Compare.Psnr(clean, noisy) + 2, 99);
    }

    [Fact]
    public void APatternIsNoSignOfRicianNoise() => Assert.Empty(Suggested(Denoise(
        Phantom.Draw(new ImageInfo(160, 160), (x, y, _, _) => (x / 4 + y / 4) % 2 == 0 ? 60 : 190).WithNoise(10)).Choice));

    [Fact]
    public void ACamerasGrainIsRemovedAndATextureIsNot()
    {
        var grey = new ImageInfo(256, 256);
        Image fine = Blurred(grey, 0.5, 1), blotches = Blurred(grey with { Channels = 3 }, 2, 2), clean = Cells(256, channels: 3);
        Image noisy = Phantom.Draw(clean.Info, (x, y, _, c) => clean[x, y, 0, c] + 0.012 * fine[x, y] + 0.008 * blotches[x, y, 0, c]);
        (Image result, DenoiseChoice choice) = Denoise(noisy);
        Assert.EndsWith("as grain", choice.NoiseModel.Describe());
        Assert.InRange(Compare.Psnr(clean, result), Compare.Psnr(clean, noisy) + 2, 99);

        // Release 1 leaves 33.3 dB of this.
        Image grass = Grass(256);
        Assert.InRange(Compare.Psnr(grass, Denoise(grass).Result), 33.3, double.PositiveInfinity);
    }

    [Fact]
    public void ColourGainsFromLumaAndChromaAndStainsAreKeptApart()
    {
        Image colour = Cells(160, channels: 3), noisy = colour.WithNoise(0.08), result = Denoise(noisy).Result;
        double apart = Math.Sqrt(Enumerable.Range(0, 3).Average(
            c => Math.Pow(Compare.Rms(colour.Channels(c), Denoise(noisy.Channels(c)).Result), 2)));
        Assert.InRange(Compare.Rms(colour, result), 0, 0.93 * apart);

        Image stains =
            Phantom.Draw(colour.Info, (x, y, _, c) => c switch { 0 => noisy[x, y], 1 => 40 * noisy[y, x, 0, 1], _ => noisy[159 - x, y] });
        Image together = Denoise(stains).Result;
        for (int c = 0; c < 3; c++)
            Compare.Close(Denoise(stains.Channels(c)).Result, together.Channels(c), 5e-3 * stains.Channels(c).Range(), $"channel {c}");
    }

    [Fact]
    public void AChannelOrTimePointWithoutNoiseIsLeftAlone()
    {
        Image image = Cells(64, channels: 2, times: 2).WithNoise(0.05);
        image.GetSlice(0, time: 1).Fill(7);
        for (int i = 1; i < 2 * 64 * 64; i += 2)
            image.GetSlice(0)[i] = 0.1f;
        (Image result, DenoiseChoice choice) = Denoise(image);
        Compare.Identical(image.Slice(0, time: 1), result.Slice(0, time: 1));
        Compare.Identical(image.Slice(0).Channels(1), result.Slice(0).Channels(1));
        Assert.Equal((0.05, 0, 0),
            (Math.Round(choice.NoiseModel.GetDeviation(0), 2), choice.NoiseModel.GetDeviation(1), choice.NoiseModel.GetDeviation(0, 1)));
    }

    [Theory]
    [InlineData(192, 1)]
    [InlineData(48, 32)]
    public void TheRicianBiasIsSuggestedAndRemoved(int size, int depth)
    {
        Image cells = Cells(size, depth), clean = Phantom.Draw(cells.Info, (x, y, z, _) => x < size / 2 ? 0 : cells[x, y, z] / 2);
        Image noisy = clean.WithRicianNoise(0.05);
        (Image biased, DenoiseChoice plain) = Denoise(noisy);
        (Image result, DenoiseChoice choice) = Denoise(noisy, new() { Rician = true });
        Assert.Equal(["Rician"], Suggested(plain));
        Assert.Equal(0.05, choice.Noise, 0.002);
        Assert.Equal(clean.Mean(), result.Mean(), 0.003);
        Assert.InRange(Compare.Psnr(clean, result), Compare.Psnr(clean, biased) + 8, 99);
    }

    [Theory]
    [InlineData(160, 1)]
    [InlineData(40, 30)]
    public void HotPixelsAreSuggestedAndRemoved(int size, int depth)
    {
        var random = new Random(4);
        Image clean = Cells(size, depth), noisy = clean.WithNoise(0.03);
        Image hot = noisy.Map(u => random.Next(500) > 0 ? u : u + random.Next(2) * 6 - 3);
        Assert.Equal(["HotPixels"], Suggested(Denoiser.Choose(hot)));
        (Image usual, DenoiseChoice choice) = Denoise(noisy);
        Assert.Empty(choice.Suggestions);
        Assert.InRange(Compare.Psnr(clean, Denoise(hot, new() { HotPixels = true }).Result), Compare.Psnr(clean, usual) - 0.5, 99);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void ASeriesIsSmoothedAlongTimeOnRequest(int depth)
    {
        Image clean = Cells(48, depth, times: 16), noisy = clean.WithNoise(0.1), mask = Phantom.Mask(clean.Info);
        (Image apart, DenoiseChoice choice) = Denoise(noisy);
        Assert.Equal(["AlongTime"], Suggested(choice));
        Assert.InRange(Compare.Psnr(clean, Denoise(noisy, new() { AlongTime = true }).Result), Compare.Psnr(clean, apart) + 2, 99);

        (Image masked, choice) = Denoise(noisy, new() { AlongTime = true, Mask = mask });
        Compare.Identical(masked, Diffusion.Apply(noisy, choice.Options).Image);
        Assert.Equal(noisy[40, 2, depth - 1, 0, 5], masked[40, 2, depth - 1, 0, 5]);
        Assert.Equal("AlongTime", Assert.Throws<OptionException>(() => Denoiser.Apply(mask, new() { AlongTime = true })).ParamName);
    }

    [Fact]
    public void AChoiceStillTakesFramesAndOtherImages()
    {
        Image noisy = Cells(64, channels: 2).WithNoise(0.06), early = new(noisy.Info);
        DiffusionOptions chosen = Denoiser.Choose(noisy).Options;
        Compare.Identical(Denoise(noisy).Result, Diffusion.Apply(noisy, chosen with { Frames = [new Frame(1, early.AsSink())] }).Image);
        Compare.Identical(Diffusion.Apply(noisy, chosen with { Time = 1, Patches = 0 }).Image, early);

        List<string> heard = [];
        Image other = Cells(48).WithNoise(0.06), result = Diffusion.Apply(other, chosen with { Warning = heard.Hear }).Image;
        Assert.Contains("has 2 channels, and the image 1", heard.Single());
        Assert.InRange(Compare.Rms(Cells(48), result), 0, 0.02);
    }

    [Theory]
    [InlineData(200, 1)]
    [InlineData(64, 40)]
    public void APreviewShowsWhatTheWholeRunGives(int size, int depth)
    {
        Image noisy = Cells(size, depth).WithRisingNoise(0.02, 0.1);
        (Image whole, DenoiseChoice choice) = Denoise(noisy);
        var region = new Region(size / 2 + 1, size / 3, depth / 2, size / 4, size / 4, 1);
        Assert.InRange(Compare.Rms(whole.Crop(region), new DiffusionPreview(noisy).Filter(region, choice.Options)), 0, 0.002);
    }

    [Theory]
    [InlineData("12", "sd=12")]
    [InlineData("sd=2; sd=2 / sd=2", "sd=2")]
    [InlineData("sd=190;sd=4/sd=1E+20;photons=0.4,-9", "sd=190;sd=4/sd=1E+20;photons=0.4,-9")]
    [InlineData("sd=1:map=2,1,1,0.5,1.3:luma=1.2;sd=1:chroma=0.8:blur=0.5,0.5,0:tune=2,3,1,1,1,1,0.3;sd=1:chroma=0.7", null)]
    public void AModelIsCarriedAsText(string text, string tidied)
    {
        Assert.Equal(tidied ?? text, NoiseModel.Parse(text).ToString());
        Assert.Equal(NoiseModel.Parse(tidied ?? text), NoiseModel.Parse(text));
    }

    [Theory]
    [InlineData("")]
    [InlineData("sd=-1")]
    [InlineData("sd=1,5")]
    [InlineData("sd=NaN")]
    [InlineData("loud=3")]
    [InlineData("blur=1,1,1")]
    [InlineData("photons=0,1")]
    [InlineData("sd=1:map=2,2,1,1,1")]
    [InlineData("sd=1:luma=1")]
    [InlineData("sd=1:spectrum=1,2")]
    public void AWrongModelIsRefusedByName(string text) =>
        Assert.Equal("NoiseModel", Assert.Throws<OptionException>(() => NoiseModel.Parse(text)).ParamName);

    [Fact]
    public void AStageWithoutAModelIsRefusedByName()
    {
        DiffusionOptions[] wrong = [new() { Patches = 1 }, new() { Rician = true }, new() { HotPixels = true }];
        Assert.Equal(
            ["Patches", "Rician", "HotPixels"], wrong.Select(options => Assert.Throws<OptionException>(options.Validate).ParamName));
    }

    private static IEnumerable<string> Suggested(DenoiseChoice choice) => choice.Suggestions.SelectMany(message => message.Options);

    private static (Image Result, DenoiseChoice Choice) Denoise(Image noisy, DenoiseOptions options = null)
    {
        DenoiseChoice choice = null;
        return (Denoiser.Apply(noisy, (options ?? new()) with { Chosen = made => choice = made }).Image, choice);
    }
}
