using Aniso.Tests.Twin;

namespace Aniso.Tests.Numerics;

/// <summary>Perona–Malik diffusion and the estimates of κ, against the twin.</summary>
public sealed class PeronaMalikTests
{
    [Theory]
    [MemberData(nameof(Shapes.Flat), MemberType = typeof(Shapes))]
    [MemberData(nameof(Shapes.Solid), MemberType = typeof(Shapes))]
    public void RunMatchesTheTwin(int width, int height, int depth)
    {
        (Image image, Random random) = Shapes.Draw(width, height, depth);
        var options = new PeronaMalikOptions
        {
            Diffusivity = Diffusivity.All[width % 4],
            Variant = (PeronaMalikVariant)(width % 3),
            Iterations = 3,
            Step = 0.055,
            Adimensionize = random.Next(2) == 0,
        };
        options = random.Next(3) == 0 ? options with { ItkConductance = 1.2 } : options with { Kappa = 0.15 };
        Image expected = PeronaMalikTwin.Run(image, options);
        foreach (int bits in Runs.Widths)
            Compare.Close(expected, options.At(bits).Apply(image).Image, 1e-5, $"{bits} bits");
    }

    [Theory]
    [MemberData(nameof(Shapes.Flat), MemberType = typeof(Shapes))]
    [MemberData(nameof(Shapes.Solid), MemberType = typeof(Shapes))]
    public void EstimatesMatchTheTwin(int width, int height, int depth)
    {
        (Image image, Random random) = Shapes.Draw(width, height, depth);
        var options = new PeronaMalikOptions { Adimensionize = random.Next(2) == 0 };
        var u = new Lattice(image, options.Adimensionize);
        (double canny, double mad, double morphological) = PeronaMalikTwin.Estimate(u);

        // Closing minus opening is a difference of values, and so a gradient over the finest spacing.
        (morphological, double unit) = (morphological / u.H.Min(), PeronaMalikTwin.ItkUnit(u));
        foreach (int bits in Runs.Widths)
        {
            KappaEstimates found = PeronaMalik.EstimateKappa(image, options.At(bits));
            Assert.Equal(canny, found.Canny, 0.005 * canny);
            Assert.Equal(mad, found.Mad, 0.005 * mad);
            Assert.Equal(morphological, found.Morphological, 1e-5 * morphological);
            Assert.Equal(unit, found.ItkUnit, 1e-5 * unit);
        }
    }

    [Theory]
    [InlineData(4, true)]
    [InlineData(4, false)]
    [InlineData(1, false)]
    public void RegionIsEstimatedAsAnImageOfItsOwn(int depth, bool adimensionize)
    {
        Image image = Phantom.Scene(30, 24, 9).WithSpacing(2, 2, 0.5);
        var options = new PeronaMalikOptions { Estimator = KappaEstimator.Canny, Adimensionize = adimensionize };
        var region = new Region(3, 5, 2, 20, 11, depth);
        double expected = PeronaMalikTwin.Estimate(new Lattice(image.Crop(region), adimensionize)).Canny;
        Assert.Equal(expected, PeronaMalik.EstimateKappa(image, options with { Region = region }).Canny, 0.005 * expected);
        Assert.Equal(expected, (double)(options with { Region = region }).Apply(image).Report.Parameters["Kappa"], 0.005 * expected);
    }

    [Theory]
    [InlineData(KappaEstimator.Canny)]
    [InlineData(KappaEstimator.Mad)]
    [InlineData(KappaEstimator.Morphological)]
    public void ReportedKappaGivesTheSameResult(KappaEstimator estimator)
    {
        Image image = Phantom.Scene(30, 24, 5).WithSpacing(0.4, 0.4, 0.9);
        (Image estimated, RunReport report) = new PeronaMalikOptions { Estimator = estimator }.Apply(image);
        KappaEstimates all = PeronaMalik.EstimateKappa(image);
        double kappa = new[] { all.Canny, all.Mad, all.Morphological }[(int)estimator];
        Assert.Equal(kappa, report.Parameters["Kappa"]);
        Compare.Identical(estimated, new PeronaMalikOptions { Kappa = kappa }.Apply(image).Image);
    }

    [Theory]
    [InlineData(true, false, 1 / (2 * (1 + 0.25 + 1 / 16.0)))]
    [InlineData(false, false, 1 / (2 * (4 + 1 + 0.25)))]
    [InlineData(false, true, 1 / (2 * (2 + 1 + 0.5)))]
    public void OnlyAStableStepIsTaken(bool adimensionize, bool itk, double limit)
    {
        Image image = Phantom.Scene(12, 11, 10).WithSpacing(0.5, 1, 2);
        PeronaMalikOptions options = itk ? new() { ItkConductance = 100 } : new() { Kappa = 100, Adimensionize = adimensionize };
        Compare.WithinRange(image, (options with { Step = limit, Iterations = 50 }).Apply(image).Image);
        Assert.InRange((double)options.Apply(image).Report.Parameters["Step"], limit / 4, limit);
        Assert.Equal("Step", Assert.Throws<OptionException>(() => (options with { Step = 1.01 * limit }).Apply(image)).ParamName);
    }
}
