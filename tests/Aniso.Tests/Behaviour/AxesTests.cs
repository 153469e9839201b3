namespace Aniso.Tests.Behaviour;

/// <summary>Thin images, channels, alpha, slices and time series.</summary>
public sealed class AxesTests
{
    public static TheoryData<string> All => [.. Runs.Diffusing, "scharr", "structure"];

    public static TheoryData<string, int> Diffusing => Runs.In2DAnd3D(5, [.. Runs.Diffusing, "scharr"]);

    [Theory]
    [MemberData(nameof(All))]
    public void ThinImagesWork(string name)
    {
        (int, int, int)[] sizes = [(1, 1, 1), (1, 30, 1), (30, 1, 1), (2, 2, 1), (64, 64, 3), (1, 1, 30), (2, 2, 2), (1, 9, 9), (9, 1, 9)];
        foreach ((int width, int height, int depth) in sizes.Where(size => name != "scharr" || size.Item3 == 1))
        {
            Image image = Phantom.Scene(width, height, depth), result = Runs.Apply(name, image);
            Assert.DoesNotContain(result.Samples.ToArray(), value => !float.IsFinite(value));
            if (name is not ("structure" or "scharr" or "curvature"))
                Assert.Equal(image.Mean(), result.Mean(), 1e-6);
        }
    }

    [Theory]
    [InlineData("ceed")]
    [InlineData("hybrid")]
    [InlineData("perona-malik")]
    [InlineData("itk")]
    public void AVolumeOfOneSliceIsA2DImageAlongAnyAxis(string name)
    {
        Image flat = Phantom.Scene(64, 40).WithSpacing(1, 1.5), expected = Runs.Apply(name, flat);
        Image[] volumes =
        [
            flat.WithSpacing(1, 1.5, 0.01),
            new Image(new ImageInfo(64, 1, 40), flat.Samples).WithSpacing(1, 0.01, 1.5),
            new Image(new ImageInfo(1, 64, 40), flat.Samples).WithSpacing(0.01, 1, 1.5),
        ];
        Assert.All(volumes, volume => Compare.Identical(expected, new Image(flat.Info, Runs.Apply(name, volume).Samples)));
    }

    [Theory]
    [InlineData("ceed")]
    [InlineData("scharr")]
    [InlineData("perona-malik")]
    public void AnEdgeInOneChannelGuidesTheOthers(string name)
    {
        RunOptions options = Runs.Options(name) is PeronaMalikOptions own ? own with { Kappa = 0.1 } : Runs.Options(name);
        RunOptions unhindered =
            options is DiffusionOptions tensor ? tensor with { Alpha = 1 } : new PeronaMalikOptions { Time = 1, Kappa = 1e6 };
        foreach (int channels in (int[])[2, 3, 4, 7])
        {
            // The last channel has a faint step in the middle; the first has a strong one there, or elsewhere.
            double Kept(int strongAt, RunOptions run)
            {
                Image result = run.Apply(Phantom.Draw(new ImageInfo(60, 8, 1, channels), (x, _, _, c) =>
                    c == 0 && x >= strongAt ? 1 : c == channels - 1 && x >= 30 ? 0.001 : 0)).Image;
                return (result[30, 4, 0, channels - 1] - result[29, 4, 0, channels - 1]) / 0.001;
            }

            Assert.InRange(Kept(30, options), 0.9, 1.01);
            Assert.Equal(Kept(8, unhindered), Kept(8, options), 1e-3);
        }
    }

    [Theory]
    [MemberData(nameof(Diffusing))]
    public void EqualChannelsStayEqual(string name, int depth)
    {
        Image grey = Phantom.Scene(19, 14, depth);
        foreach (int channels in (int[])[2, 3, 4, 7])
        {
            Image result = Runs.Apply(name, Phantom.Draw(grey.Info with { Channels = channels }, (x, y, z, _) => grey[x, y, z]));
            Compare.Identical(result.Channels(0), result.Channels(channels - 1));
            if (name != "curvature")
                Compare.Close(Runs.Apply(name, grey), result.Channels(0), 1e-3);
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void AlphaPassesThroughAndSteersNothing(string name)
    {
        Image colours = Phantom.Scene(19, 14, channels: 3);
        Image image = Phantom.Draw(colours.Info with { Channels = 4, HasAlpha = true }, (x, y, z, c) =>
            c < 3 ? colours[x, y, z, c] : x == 3 ? double.NaN : x * y % 7 * 100);
        Image result = Runs.Apply(name, image);
        Compare.Identical(Runs.Apply(name, colours), result.Channels(0, 3));
        if (name != "structure")
            Compare.Identical(image.Channels(3), result.Channels(3));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void SlicesAndTimePointsAreFilteredOneByOne(string name)
    {
        Image series = Phantom.Scene(19, 14, 3, channels: 2, times: 2)
            .WithSpacing(2, 2, 0.5), tensors = Phantom.Tensors(series.Slice(0).Info);
        Image stacked = Phantom.Draw(tensors.Info with { Depth = 3 }, (x, y, _, c) => tensors[x, y, 0, c]);
        Image sliced = (Runs.Options(name) with { Slices = true }).Apply(series, stacked).Image;
        for (int index = 0; index < 6; index++)
            Compare.Identical(Runs.Apply(name, series.Slice(index % 3, index / 3), tensors), sliced.Slice(index % 3, index / 3));
        var whole = new Region(0, 0, 0, 19, 14, 3);
        if (name != "scharr")
            Compare.Identical(Runs.Apply(name, series.Crop(whole, 1)), Runs.Apply(name, series).Crop(whole, 1));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    public void LuminanceGuideTakesTheTensorOfTheGreyPicture(int depth)
    {
        Image colour = Phantom.Scene(23, 17, depth, channels: 3);
        static Image Grey(Image rgb) => Phantom.Draw(rgb.Info with { Channels = 1 }, (x, y, z, _) =>
            0.2126 * rgb[x, y, z, 0] + 0.7152 * rgb[x, y, z, 1] + 0.0722 * rgb[x, y, z, 2]);
        foreach (Image mask in (Image[])[null, Phantom.Mask(colour.Info)])
        {
            DiffusionOptions plain = new() { Time = 2, Mask = mask }, guided = plain with { Guide = Guide.Luminance };
            Compare.Close(plain.Apply(Grey(colour)).Image, Grey(guided.Apply(colour).Image), 1e-4);
            Assert.True(Compare.Rms(plain.Apply(colour).Image, guided.Apply(colour).Image) > 1e-3);
        }

        Assert.Throws<OptionException>(() => new DiffusionOptions { Guide = Guide.Luminance }.Apply(Grey(colour)));
    }
}
