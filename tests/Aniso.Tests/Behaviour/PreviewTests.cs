namespace Aniso.Tests.Behaviour;

/// <summary>A preview shows what the run on the whole image gives there.</summary>
public sealed class PreviewTests
{
    // Half a grey level of 255 in the root mean square, and 1 % of the range at the worst pixel.
    private const double MostRms = 0.002, MostError = 0.01;

    public static MatrixTheoryData<string, bool> Settings => new(["ceed", "cced", "eed"], [false, true]);

    [Theory]
    [MemberData(nameof(Settings))]
    public void APartOfAPictureIsCloseToTheFullRun(string method, bool adimensionize) => CheckClose(
        Phantom.Scene(200, 160, channels: 3), GetOptions(method, adimensionize), new(70, 60, 0, 50, 40, 1), new(0, 130, 0, 40, 30, 1));

    [Theory]
    [MemberData(nameof(Settings))]
    public void ASliceAcrossEachAxisIsCloseToTheFullRun(string method, bool adimensionize) => CheckClose(
        Phantom.Scene(48, 56, 40).WithSpacing(1, 1.3, 2), GetOptions(method, adimensionize),
        new(20, 0, 0, 1, 56, 40), new(0, 30, 0, 48, 1, 40), new(0, 0, 18, 48, 56, 1));

    /// <summary>
    /// The slab at this face misses the ellipsoid, and so can take longer steps than the whole. Short ones set that aside.
    /// </summary>
    [Theory]
    [MemberData(nameof(Settings))]
    public void ASliceAtAFaceIsCloseToTheFullRunWithShortSteps(string method, bool adimensionize) => CheckClose(
        Phantom.Scene(48, 56, 40).WithSpacing(1, 1.3, 2), GetOptions(method, adimensionize) with { StepRatio = 0.2 },
        new Region(0, 0, 0, 48, 56, 1));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ASliceAcrossXKeepsItsChannelsAndAxesApart(bool itk5) => CheckClose(
        Phantom.Scene(40, 48, 12, channels: 2), GetOptions("ceed", false) with { Itk5Smoothing = itk5 }, new Region(20, 0, 0, 1, 48, 12));

    [Theory]
    [InlineData(1)]
    [InlineData(30)]
    public void AnEdgeOutOfSightSetsTheScale(int depth)
    {
        Image scene = Phantom.Scene(120, 40, depth);
        Image image = Phantom.Draw(scene.Info, (x, y, z, _) => scene[x, y, z] + (x > 105 ? 2 : 0));
        var region = new Region(10, 0, depth / 2, 30, 40, 1);
        DiffusionOptions options = GetOptions("ceed", true);
        Image expected = Diffusion.Apply(image, options).Image.Crop(region);
        Image alone = Diffusion.Apply(image.Crop(new Region(0, 0, 0, 80, 40, depth)), options).Image.Crop(region);

        Assert.True(Compare.Rms(expected, alone) > 10 * MostRms, "The far edge should matter.");
        Assert.InRange(Compare.Rms(expected, new DiffusionPreview(image).Filter(region, options)), 0, MostRms);
    }

    [Fact]
    public void APreviewOfEverythingIsTheFullRun()
    {
        Image image = Phantom.Scene(60, 50, times: 2);
        var all = new Region(0, 0, 0, 60, 50, 1);
        Compare.Identical(Diffusion.Apply(image).Image.Crop(all, time: 1), new DiffusionPreview(image).Filter(all, new(), time: 1));
    }

    [Fact]
    public void EarlierPreviewsLeaveNoTrace()
    {
        Image image = Phantom.Scene(120, 100, times: 2);
        var region = new Region(0, 0, 0, 20, 20, 1);
        var used = new DiffusionPreview(image);
        foreach ((double lambda, int time) in new[] { (0.05, 0), (0.05, 0), (0.05, 1), (0.5, 1) })
        {
            var options = new DiffusionOptions { Time = 3, Lambda = lambda };
            Compare.Identical(new DiffusionPreview(image).Filter(region, options, time), used.Filter(region, options, time));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(30)]
    public void CoherenceIsAsInTheWholeImage(int depth)
    {
        Image image = Phantom.Scene(70, 60, depth);
        var region = new Region(25, 20, depth / 2, 20, 15, 1);
        var options = new StructureOptions { Output = StructureOutput.Coherence };
        Image expected = StructureTensor.Apply(image, options).Image.Crop(region);
        Compare.Close(expected, new DiffusionPreview(image).Structure(region, options), 1e-3);
    }

    [Fact]
    public void WhatCannotBePreviewedIsRefused()
    {
        Image image = Phantom.Scene(20, 20, 4);
        var preview = new DiffusionPreview(image);
        var region = new Region(0, 0, 0, 20, 20, 1);
        Assert.Throws<OptionException>(() => preview.Filter(region with { X = 1 }, new()));
        Assert.Throws<OptionException>(() => preview.Filter(region, new() { AlongTime = true }));
        Assert.Throws<OptionException>(() => preview.Filter(region, new() { Mask = Phantom.Mask(new ImageInfo(9, 9)) }));
    }

    [Fact]
    public void APreviewStopsInMidRun()
    {
        using var stop = new CancellationTokenSource();
        int rows = 0;
        Method method = Method.Custom("stops", (_, mu) =>
        {
            if (++rows == 40)
                stop.Cancel();
            mu[0].Fill(1);
            mu[1].Fill(1);
        });
        var options = new DiffusionOptions { Method = method, Time = 50, Adimensionize = false }.Using(new Resources { Threads = 1 });
        var preview = new DiffusionPreview(Phantom.Scene(60, 60));
        Assert.ThrowsAny<OperationCanceledException>(() => preview.Filter(new Region(9, 9, 0, 9, 9, 1), options, 0, stop.Token));
        Assert.Equal(40, rows);
    }

    private static DiffusionOptions GetOptions(string method, bool adimensionize) => new()
    {
        Method = Method.All.Single(known => known.Name == method),
        Time = 3,
        Lambda = adimensionize ? 0.05 : 0.001,
        Adimensionize = adimensionize,
    };

    private static void CheckClose(Image image, DiffusionOptions options, params Region[] regions)
    {
        Image full = Diffusion.Apply(image, options).Image;
        var preview = new DiffusionPreview(image);
        foreach (Region region in regions)
        {
            Image expected = full.Crop(region), shown = preview.Filter(region, options);
            Assert.True(Compare.Rms(expected, image.Crop(region)) > 10 * MostRms * image.Range(), "The filter should matter.");
            Assert.InRange(Compare.Rms(expected, shown), 0, MostRms * image.Range());
            Compare.Close(expected, shown, MostError * image.Range(), region.ToString());
            Assert.Equal(expected.Info.Geometry, shown.Info.Geometry);
        }
    }
}
