namespace Aniso.Tests.Behaviour;

/// <summary>Null arguments, and options that would be ignored, are refused by name.</summary>
public sealed class ArgumentTests
{
    private static readonly Image Scene = Phantom.Scene(12, 9);
    private static readonly ImageSink Sink = ImageSink.Discard(Scene.Info);

    [Fact]
    public void ANullIsNamed()
    {
        Refused("image", () => Diffusion.Apply(null), () => Denoiser.Apply(null), () => PeronaMalik.Apply(null),
            () => StructureTensor.Apply(null), () => LinearDiffusion.Apply(null, Scene), () => Diffusion.GetTensors(null),
            () => new DiffusionPreview(null));
        Refused("source", () => Diffusion.Stream(null, Sink), () => Denoiser.Stream(null, Sink), () => Denoiser.Choose(null),
            () => PeronaMalik.EstimateKappa(null), () => StructureTensor.Describe(null), () => Image.From((ImageSource)null));
        Refused("sink", () => Diffusion.Stream(Scene, null), () => Denoiser.Stream(Scene, null), () => PeronaMalik.Stream(Scene, null));
        Refused("tensors", () => LinearDiffusion.Apply(Scene, null));
        Refused("info", () => new Image(null), () => Scene.With(null), () => ImageSink.Discard(null));
        Refused("Geometry", () => Scene.Info with { Geometry = null });
        Refused("Frames", () => new DiffusionOptions { Frames = null }, () => new LinearOptions { Frames = [new Frame(0.5, null)] });
        Refused("Method", () => new DiffusionOptions { Method = null });
        Refused("Resources", () => new DenoiseOptions { Resources = null });
    }

    [Fact]
    public void AnOptionThatWouldBeIgnoredIsNamed()
    {
        Frame[] frames = [new(0.5, Sink)];
        Refused("Frames", () => Diffusion.GetTensors(Scene, new() { Frames = frames }),
            () => PeronaMalik.EstimateKappa(Scene, new() { Frames = frames }));
        Refused("NoData", () => new DiffusionOptions { NoData = double.NaN });
        Refused("ScratchFolder", () => new Resources { ScratchFolder = "" });
    }

    [Theory]
    [InlineData("ceed")]
    [InlineData("linear")]
    [InlineData("perona-malik")]
    [InlineData("structure")]
    [InlineData("denoise")]
    public void AValueForNoDataActsAsAMask(string name)
    {
        Image image = Phantom.Scene(40, 30, channels: 2), mask = Phantom.Mask(image.Info);
        image = image.Fill(mask, -2000.1f);
        image[3, 20, channel: 1] = -2000.1f;
        Image expected = (Runs.Options(name) with { Mask = mask }).Apply(image).Image;
        Compare.Identical(expected, (Runs.Options(name) with { NoData = -2000.1 }).Apply(image).Image);
        Compare.Identical(expected, Runs.Apply(name, image.With(image.Info with { Padding = new PaddingRange(-3000, -2000) })));
    }

    private static void Refused(string name, params Func<object>[] calls) =>
        Assert.All(calls, call => Assert.Equal(name, Assert.ThrowsAny<ArgumentException>(call).ParamName));
}
