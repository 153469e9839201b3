using Aniso.Tests.Twin;

namespace Aniso.Tests.Numerics;

public sealed class KernelSchemeTests
{
    [Theory]
    [MemberData(nameof(Shapes.Flat), MemberType = typeof(Shapes))]
    public void RunMatchesTheTwin(int width, int height, int depth)
    {
        (Image image, Random random) = Shapes.Draw(width, height, depth);
        image = image.WithSpacing(0.3, 0.3);
        var options = new DiffusionOptions
        {
            Scheme = Scheme.Central + width % 4,
            Method = random.Pick(Method.WeickertCed, Method.Ceed, Method.SmearAlong),
            Time = 0.25,
            Alpha = random.Pick(0, 0.1),
            TraceOnly = random.Next(3) == 0,
        };
        Image expected = KernelSchemeTwin.Run(image, options);
        foreach (int bits in Runs.Widths)
            Compare.Close(expected, options.At(bits).Apply(image).Image, 1e-5, $"{options.Scheme}, {bits} bits");
    }

    [Fact]
    public void BlowingUpIsAnErrorThatRecommendsLbr()
    {
        var options = new DiffusionOptions { Scheme = Scheme.Central, Step = 2, Time = 100 };
        Assert.Matches(@"time \d.*lbr", Assert.Throws<AnisoException>(() => options.Apply(Phantom.Scene(20, 20))).Message);
    }

    [Fact]
    public void VolumesAndOblongPixelsAreRefused()
    {
        Assert.Matches("lbr.*Slices", Assert.Throws<OptionException>(() => Runs.Apply("scharr", Phantom.Scene(9, 9, 4))).Message);
        Assert.Contains("square",
            Assert.Throws<OptionException>(() => Runs.Apply("scharr", Phantom.Scene(9, 9).WithSpacing(1, 2))).Message);
    }
}
