namespace Aniso.Tests.Behaviour;

/// <summary>A preview follows every option of the denoiser, and reads no more than it needs.</summary>
public sealed class DenoisingPreviewTests
{
    private const double Noise = 0.04;

    public static TheoryData<string> Cases => ["plain", "mask", "nodata", "slices", "along time", "rician", "diffusion only"];

    [Theory]
    [MemberData(nameof(Cases))]
    public void ACutAcrossEachAxisIsCloseToTheFullRun(string name)
    {
        (Image image, DenoiseOptions options) = Prepare(name);
        DiffusionOptions chosen = Denoiser.Choose(image, options).Options;
        Image full = Diffusion.Apply(image, chosen).Image;
        var preview = new DiffusionPreview(image);
        (int width, int height, int depth, _, int times) = image.Info;
        Region[] regions = [new(20, 0, 0, 1, height, depth), new(0, 9, 0, width, 1, depth), new(4, 5, depth / 2, 30, 20, 1)];
        foreach (Region region in regions)
        {
            Image expected = full.Crop(region, times - 1), shown = preview.Filter(region, chosen, times - 1);
            Assert.True(Compare.Rms(expected, image.Crop(region, times - 1)) > Noise / 2, "The filter should matter.");
            Assert.InRange(Compare.Rms(expected, shown), 0, Noise / 20);
            Assert.Equal(expected.Info.Geometry, shown.Info.Geometry);
        }
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("mask")]
    [InlineData("nodata")]
    [InlineData("slices")]
    public void APreviewOfATimePointIsTheFullRun(string name)
    {
        (Image image, DenoiseOptions options) = Prepare(name);
        var all = new Region(0, 0, 0, image.Info.Width, image.Info.Height, image.Info.Depth);
        int time = image.Info.TimePoints - 1;
        DiffusionOptions chosen = Denoiser.Choose(image, options).Options;
        Compare.Identical(Diffusion.Apply(image, chosen).Image.Crop(all, time), new DiffusionPreview(image).Filter(all, chosen, time));
    }

    [Fact]
    public void TheMaskAndTheValueForNoDataAreFound()
    {
        Image image = Phantom.Scene(20, 18, 4), mask = Phantom.Mask(image.Info), expected = Phantom.Mask(image.Info);
        (image[6, 7, 2], expected[6, 7, 2]) = (-1, 0);
        var region = new Region(3, 2, 1, 15, 12, 2);
        Image found = new DiffusionPreview(image).FindData(region, new DenoiseOptions { Mask = mask, NoData = -1 });
        Assert.Equal(expected.Crop(region).Samples.ToArray(), found.Samples.ToArray());
    }

    [Fact]
    public void OnlyTheRegionAndItsHaloAreReadAndOnlyOnce()
    {
        var source = new Endless();
        var preview = new DiffusionPreview(source);
        var options = new DiffusionOptions { Adimensionize = false, NoiseModel = NoiseModel.Parse("sd=0.3"), Patches = 1 };
        var region = new Region(100, 50_000, 70_000, 16, 16, 1);
        preview.Filter(region, options);
        preview.Filter(region, options with { Lambda = 1 });
        Assert.Equal((16 + 16) * (1 + 16), source.RowsRead);
        Assert.Throws<MemoryLimitException>(
            () => preview.Filter(region with { Height = 9000 }, options with { Resources = new() { MemoryLimit = 1 << 24 } }));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1.7)]
    public void AnotherStrengthIsAsIfChosenAnew(double strength)
    {
        Image image = Phantom.Scene(48, 40).WithSpacing(0.7, 0.7);
        DenoiseChoice first = Denoiser.Choose(image, new() { Strength = 0.3 });
        Assert.Equal(Denoiser.Choose(image, new() { Strength = strength }), first.WithStrength(strength));
        Assert.NotEqual(first, first.WithStrength(strength));
    }

    private static (Image, DenoiseOptions) Prepare(string name)
    {
        Image volume = Phantom.Scene(44, 32, 28).WithSpacing(1, 1, 1.5), mask = Phantom.Mask(volume.Info);

        // Each slice and time point has a noise of its own, so that a mix-up of their models shows.
        Image Series(int depth, int times)
        {
            Image series = Phantom.Scene(44, 32, depth, times: times).WithSpacing(1, 1, 0.5);
            for (int i = 0; i < depth * times; i++)
            {
                foreach (ref float value in series.GetSlice(i % depth, i / depth))
                    value *= 1 + 0.3f * (i % depth) + 0.01f * (i / depth);
            }

            return series;
        }

        return name switch
        {
            "mask" => (volume.Fill(mask, 9), new() { Mask = mask }),
            "nodata" => (volume.Fill(mask, -5), new() { NoData = -5 }),
            "slices" => (Series(3, 2), new() { Slices = true }),
            "along time" => (Series(2, 24), new() { AlongTime = true }),
            "rician" => (volume, new() { Rician = true, HotPixels = true }),
            _ => (volume, new DenoiseOptions { DiffusionOnly = name == "diffusion only" }),
        };
    }

    private sealed class Endless : ImageSource
    {
        private readonly Random random = new(1);

        public override ImageInfo Info { get; } = new(1000, 100_000, 100_000);

        public int RowsRead { get; private set; }

        public override void Read(Rows rows, Span<float> values)
        {
            RowsRead += rows.Count;
            foreach (ref float value in values)
                value = random.NextSingle();
        }
    }
}
