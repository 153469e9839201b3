namespace Aniso.Tests.Behaviour;

/// <summary>Pixels without data keep their value, exchange nothing, make no false edge and count in no estimate.</summary>
public sealed class MaskTests
{
    public static TheoryData<string, int> All => Runs.In2DAnd3D(7, [.. Runs.Diffusing, "scharr"]);

    public static TheoryData<string, int> Conserving => Runs.In2DAnd3D(7, "ceed", "cced", "linear", "perona-malik");

    public static TheoryData<string, int> Local =>
        Runs.In2DAnd3D(7, "ceed", "linear", "perona-malik", "axis", "curvature", "itk", "structure");

    [Theory]
    [MemberData(nameof(All))]
    public void MaskedValuesAreKeptAndChangeNothing(string name, int depth)
    {
        Image image = Phantom.Scene(37, 20, depth, channels: 2), mask = Phantom.Mask(image.Info);
        Image tensors = Phantom.Tensors(image.Info).Fill(mask, 0);
        foreach (int bits in Runs.Widths)
        {
            RunOptions plain = Runs.Options(name).At(bits), masked = plain with { Mask = mask };
            Image expected = masked.Apply(image).Image;
            Assert.DoesNotContain(expected.Samples.ToArray(), float.IsNaN);
            foreach (float junk in (float[])[-3e38f, 1e6f])
                Compare.Identical(expected.Fill(mask, junk), masked.Apply(image.Fill(mask, junk)).Image, $"{junk}");
            foreach (float hole in (float[])[float.NaN, float.NegativeInfinity])
                Compare.Identical(expected.Fill(mask, hole), plain.Apply(image.Fill(mask, hole), tensors).Image, $"{hole}");
        }
    }

    [Theory]
    [MemberData(nameof(Conserving))]
    public void NothingFlowsIntoHoles(string name, int depth)
    {
        Image image = Phantom.Scene(37, 20, depth).Map(u => u + 5), mask = Phantom.Mask(image.Info), holed = image.Fill(mask, float.NaN);
        Image result = Runs.Apply(name, holed);
        Assert.Equal(holed.Mean(), result.Mean(), 1e-6);
        Compare.WithinRange(holed, result.Fill(mask, 5.5f));
    }

    [Theory]
    [MemberData(nameof(Local))]
    public void AMasksEdgeIsABorder(string name, int depth)
    {
        Image image = Phantom.Scene(37, 20, depth), tensors = Phantom.Tensors(image.Info);
        var box = new Region(5, 3, depth / 4, 27, 15, depth - depth / 2);
        Image mask = Phantom.Draw(image.Info, (x, y, z, _) =>
            x is >= 5 and < 32 && y is >= 3 and < 18 && z >= box.Z && z < box.Z + box.Depth ? 1 : 0);

        // Wider Gaussians repeat the edge pixel at a border, but average over the data at a mask.
        RunOptions options = Runs.Options(name) switch
        {
            DiffusionOptions own => own with { Sigma = 0, Rho = 0, Lambda = 0.2 },
            StructureOptions own => own with { Sigma = 0, Rho = 0, UnitTrace = true },
            RunOptions own => own,
        };
        Image expected = options.Apply(image.Crop(box), tensors.Crop(box)).Image;
        Compare.Close(expected, (options with { Mask = mask }).Apply(image, tensors).Image.Crop(box), 1e-4);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    public void AHoleMakesNoFalseEdge(int depth)
    {
        Image image = Phantom.Draw(new ImageInfo(60, 20, depth), (x, _, _, _) => x < 5 ? 1010 : 1000), mask = Phantom.Mask(image.Info);
        Image tensors = Diffusion.GetTensors(image.Fill(mask, 0), new DiffusionOptions { Mask = mask, Sigma = 1 });
        Image across = tensors.Channels(0).Fill(mask, float.NaN);
        Assert.Equal(1, across.Crop(new Region(20, 0, 0, 40, 20, depth)).Min(), 1e-4);
        Assert.InRange(across.Crop(new Region(4, 0, 0, 2, 20, depth)).Max(), 0, 0.02);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void FullAndEmptyMasksWork(string name, int depth)
    {
        Image image = Phantom.Scene(19, 14, depth), none = image.Map(_ => 0), single = none.Map(_ => 0);
        single[4, 4] = 1;
        Image With(Image mask) => (Runs.Options(name) with { Mask = mask }).Apply(image).Image;
        Compare.Identical(Runs.Apply(name, image), With(image.Map(_ => 255)));
        Compare.Identical(image, With(none));
        Compare.Identical(image, With(single));
        Compare.Identical(image.Map(_ => double.NaN), Runs.Apply(name, image.Map(_ => double.NaN)));
    }

    [Fact]
    public void NaNInOneChannelMakesThePixelAHole()
    {
        Image image = Phantom.Scene(19, 14, channels: 3);
        image[7, 7, 0, 1] = float.NaN;
        Image result = Diffusion.Apply(image).Image;
        Assert.Single(result.Samples.ToArray(), float.IsNaN);
        Compare.Identical(image.Crop(new Region(7, 7, 0, 1, 1, 1)), result.Crop(new Region(7, 7, 0, 1, 1, 1)));
    }

    [Fact]
    public void AMaskOfOneSliceHoldsForAllAndAnotherSizeIsRefused()
    {
        Image series = Phantom.Scene(19, 14, 4, times: 2), slice = Phantom.Mask(new ImageInfo(19, 14));
        Image With(Image mask) => new DiffusionOptions { Mask = mask }.Apply(series).Image;
        Compare.Identical(With(Phantom.Draw(series.Info, (x, y, _, _) => slice[x, y])), With(slice));
        Assert.Equal("Mask", Assert.Throws<OptionException>(() => With(Phantom.Mask(new ImageInfo(19, 14, 3)))).ParamName);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(float.NaN)]
    [InlineData(1e9f)]
    public void TensorsOfMaskedPixelsDoNotMatter(float junk)
    {
        Image image = Phantom.Scene(19, 14), mask = Phantom.Mask(image.Info), tensors = Phantom.Tensors(image.Info);
        Image spoilt = Phantom.Draw(tensors.Info, (x, y, z, c) => tensors[x, y, z, c] * (mask[x, y] == 0 ? junk : 1));
        var options = new LinearOptions { Mask = mask };
        Compare.Close(options.Apply(image, tensors).Image, options.Apply(image, spoilt).Image, 1e-6);
    }

    [Theory]
    [InlineData(KappaEstimator.Canny)]
    [InlineData(KappaEstimator.Mad)]
    [InlineData(KappaEstimator.Morphological)]
    public void ANoisyObjectInEmptyBackgroundIsSmoothed(KappaEstimator estimator)
    {
        var box = new Region(30, 30, 0, 22, 22, 1);
        Image noise = Phantom.Draw(new ImageInfo(100, 100), (_, _, _, _) => 100).WithNoise(5);
        Image image = Phantom.Draw(noise.Info, (x, y, _, _) => x is >= 30 and < 52 && y is >= 30 and < 52 ? noise[x, y] : 0);
        List<string> notices = [];
        Image result = new PeronaMalikOptions { Estimator = estimator, Notice = notices.Add }.Apply(image).Image;
        Image clean = image.Crop(box).Map(_ => 100);
        Assert.InRange(Compare.Rms(clean, result.Crop(box)), 0, 0.9 * Compare.Rms(clean, image.Crop(box)));
        Assert.Contains("background", Assert.Single(notices));
    }
}
