namespace Aniso.Tests.Behaviour;

/// <summary>What the diffusion equation promises: the range, the mean, the meaning of time, and no preferred direction.</summary>
public sealed class PhysicsTests
{
    public static TheoryData<string, int> Conserving => Runs.In2DAnd3D(6, "ceed", "cced", "linear", "perona-malik", "itk");

    [Theory]
    [InlineData("smear-along", 1, 1, 1, 1)]
    [InlineData("smear-along", 1, 1, 50, 1)]
    [InlineData("ced", 1, 50, 1, 1)]
    [InlineData("smear-along", 12, 1, 1, 50)]
    [InlineData("smear-across", 12, 1, 1, 50)]
    [InlineData("weickert-ced", 12, 50, 1, 1)]
    [InlineData("ceed", 12, 1, 50, 1)]
    [InlineData("linear", 12, 1, 1, 50)]
    public void ExtremeAnisotropyKeepsTheRangeAndTheMean(string name, int depth, double hx, double hy, double hz)
    {
        foreach (double slope in (double[])[0, 1e-4, 0.01, 0.1, 1])
        {
            Image image = Phantom.Draw(new ImageInfo(70, 30, depth), (x, y, z, _) => Math.Sin(0.9 * (y + slope * (x + 0.6 * z))))
                .WithNoise(0.002).Map(u => Math.Clamp(u, -0.8, 0.8)).WithSpacing(hx, hy, hz);
            RunOptions options = Runs.Options(name) is DiffusionOptions own ? own with { Alpha = 1e-4, StepRatio = 1 } : Runs.Options(name);
            Image result = options.Apply(image, name == "linear" ? Phantom.Tensors(image.Info, 1e-4) : null).Image;
            Compare.WithinRange(image, result);
            Assert.Equal(image.Mean(), result.Mean(), 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Conserving))]
    public void TheMeanHoldsOverAThousandSteps(string name, int depth)
    {
        Image image = Phantom.Draw(new ImageInfo(21, 18, depth), (x, y, z, _) => x + y + z < 4 ? 1000 : 100).WithNoise(20);
        RunOptions options = Runs.Options(name) switch
        {
            DiffusionOptions own => own with { Time = name == "cced" ? 12000 : 250 },
            PeronaMalikOptions own => own with { Time = 250 },
            _ => new LinearOptions { Time = 600 },
        };
        (Image result, RunReport report) = options.Apply(image);
        Assert.True(report.Steps >= 1000, $"{report.Steps} steps");
        Assert.Equal(image.Mean(), result.Mean(), 1e-5 * image.Range());
        Compare.WithinRange(image, result);
    }

    [Theory]
    [InlineData("ceed", 1, 1.5)]
    [InlineData("ceed", 31, 1.5)]
    [InlineData("linear", 1, 1.5)]
    [InlineData("linear", 31, 1.5)]
    [InlineData("perona-malik", 1, 1.5)]
    [InlineData("perona-malik", 31, 1.5)]
    [InlineData("Central", 1, 1)]
    [InlineData("Sobel", 1, 1)]
    [InlineData("Scharr", 1, 1)]
    [InlineData("Kroon", 1, 1)]
    public void AnImpulseSpreadsWithVarianceTwiceTheTime(string name, int depth, double hy)
    {
        const double Time = 2.3;
        Image impulse = Phantom.Draw(new ImageInfo(41, 41, depth), (x, y, z, _) => (x, y, z) == (20, 20, depth / 2) ? 1 : 0)
            .WithSpacing(1, hy, 2);
        RunOptions options = name switch
        {
            "linear" => new LinearOptions { Time = Time },
            "perona-malik" => new PeronaMalikOptions { Time = Time, Kappa = 1e6 },
            _ => new DiffusionOptions { Time = Time, Alpha = 1, Scheme = name == "ceed" ? Scheme.Lbr : Enum.Parse<Scheme>(name) },
        };
        Image result = options.Apply(impulse, Runs.Identity(impulse.Info)).Image;

        // Kroon's ∂yy responds to x²/2 with 4(2 p1 + 2 p4 − p7), which is −0.177 % of the response of his ∂xx.
        double expected = 2 * Time * (name == "Kroon" ? 1 - 0.00177 : 1);
        Assert.All(Variances(result), variance => Assert.Equal(expected, variance, 2e-3 * Time));
    }

    [Theory]
    [InlineData("ceed")]
    [InlineData("eed")]
    [InlineData("isotropic")]
    [InlineData("cced")]
    [InlineData("scharr")]
    [InlineData("perona-malik")]
    public void ADiscsEdgeIsEquallyWideAllRound(string name)
    {
        Image disc = Phantom.Draw(new ImageInfo(91, 91), (x, y, _, _) => Edge(Phantom.Length(x - 45, y - 45) - 28));
        RunOptions options =
            Runs.Options(name) is DiffusionOptions own ? own with { Time = 10 } : new PeronaMalikOptions { Time = 10, Kappa = 0.4 };
        Image result = options.Apply(disc).Image;

        // The integral of u(1 − u) across an edge measures its width.
        double Width(int dx, int dy) =>
            Enumerable.Range(0, 45).Select(k => result[45 + k * dx, 45 + k * dy]).Sum(u => u * (1 - u)) * Phantom.Length(dx, dy);
        Assert.Equal(Width(1, 0), Width(1, 1), 0.1 * Width(1, 0));
        Assert.Equal(Width(1, 1), Width(-1, 1), 1e-3 * Width(1, 1));
    }

    [Theory]
    [InlineData("ceed")]
    [InlineData("linear")]
    [InlineData("perona-malik")]
    public void ABallInOblongVoxelsStaysRound(string name)
    {
        Image ball = Phantom.Draw(new ImageInfo(49, 49, 17), (x, y, z, _) => Edge((Phantom.Length(x - 24, y - 24, 3 * (z - 8)) - 9) / 1.5));
        RunOptions options = name switch
        {
            "linear" => new LinearOptions { Time = 0.06 },
            "ceed" => new DiffusionOptions { Time = 6, Lambda = 1 },
            _ => new PeronaMalikOptions { Time = 6, Kappa = 0.3 },
        };
        double Elongation(double hz)
        {
            Image result = options.Apply(ball.WithSpacing(0.1, 0.1, hz), Runs.Identity(ball.Info)).Image;
            double[] variances = Variances(result.WithSpacing(0.1, 0.1, 0.3));
            return Math.Sqrt(variances[2] / variances[0]);
        }

        Assert.Equal(1, Elongation(0.3), 0.02);
        Assert.True(Elongation(0.1) > 1.3);
    }

    private static double Edge(double distance) => 1 / (1 + Math.Exp(distance));

    /// <summary>Of the image as a density about its centre, along each axis and in the unit of its spacing.</summary>
    private static double[] Variances(Image image)
    {
        (int width, int height, int depth, _, _) = image.Info;
        (double hx, double hy, double hz) = image.Info.Geometry.Spacing.Value;
        return [.. Enumerable.Range(0, image.Info.Dimensions).Select(axis => Phantom.Draw(image.Info, (x, y, z, _) => image[x, y, z] *
            Math.Pow(axis == 0 ? (x - width / 2) * hx : axis == 1 ? (y - height / 2) * hy : (z - depth / 2) * hz, 2))
                .Mean() / image.Mean())];
    }
}
