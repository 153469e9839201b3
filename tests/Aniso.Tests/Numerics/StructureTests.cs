using Aniso.Tests.Twin;

namespace Aniso.Tests.Numerics;

/// <summary>The structure tensor, its maps and the diffusion tensors, against the twin.</summary>
public sealed class StructureTests
{
    public static MatrixTheoryData<string, int> Methods => new(Method.All.Select(method => method.Name), [1, 9]);

    [Theory]
    [MemberData(nameof(Shapes.Flat), MemberType = typeof(Shapes))]
    [MemberData(nameof(Shapes.Solid), MemberType = typeof(Shapes))]
    public void TensorMatchesTheTwin(int width, int height, int depth)
    {
        (Image image, Random random) = Shapes.Draw(width, height, depth);
        var options = new StructureOptions
        {
            Sigma = random.Pick(0, 0.09, 0.2, 0.5, 1.3, 4.1),
            Rho = random.Pick(0, 0.05, 0.7, 2, 6.3),
            Itk5Smoothing = random.Next(5) == 0,
        };
        var u = new Lattice(image);
        Image expected = u.ToImage(TensorTwin.Structure(u, options.Sigma, options.Rho, options.Itk5Smoothing));
        foreach (int bits in Runs.Widths)
            Compare.Close(expected, options.At(bits).Apply(image).Image, 2e-5 * expected.Max(), $"{bits} bits");
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void DiffusionTensorsMatchTheTwin(string method, int depth)
    {
        Image image = Phantom.Scene(21, 14, depth, channels: 2).WithSpacing(0.7, 1.1, 1.6);
        var options = (DiffusionOptions)Runs.Options(method) with { Rho = 1.1, Alpha = 0.03 };
        if (!method.StartsWith("smear"))
            options = options with { Lambda = 0.2 };
        if (method is "eed" or "cced" or "isotropic")
            options = options with { Exponent = depth == 1 ? 0.7 : 3.5 };
        CheckDiffusionTensors(image, options);
    }

    [Theory]
    [InlineData("hybrid", 1, 1)]
    [InlineData("hybrid", 9, 20)]
    [InlineData("weickert-ced", 1, 20)]
    [InlineData("weickert-ced", 9, 1)]
    public void CoherenceThresholdSetsBeta(string method, int depth, double fraction) => CheckDiffusionTensors(
        Phantom.Scene(70, 14, depth),
            (DiffusionOptions)Runs.Options(method) with { CoherenceThreshold = 0.15, CoherenceFraction = fraction });

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    public void MapsMatchTheTwin(int depth)
    {
        Image image = Phantom.Scene(35, 13, depth).Map(value => 40 * value).WithSpacing(0.7, 1.1, 1.6);
        var u = new Lattice(image);
        (double[] Values, double[][] Vectors)[] eigen = [.. TensorTwin.Structure(u, 0.5, 2).Select(Matrix.Eigen)];
        double Kappa(int p) => TensorTwin.Kappa(eigen[p].Values);
        double Coherence(int p) => Kappa(p) / ((u.D - 1) * Math.Pow(eigen[p].Values.Sum(), 2));
        double largest = eigen.Max(e => e.Values.Sum());
        Check(new() { Output = StructureOutput.Eigenvalues }, u.D, (p, c) => eigen[p].Values[c]);
        Check(new() { Output = StructureOutput.Eigenvalues, UnitTrace = true }, u.D, (p, c) => eigen[p].Values[c] / largest);
        Check(new() { Output = StructureOutput.Kappa }, 1, (p, _) => Kappa(p));
        Check(new() { Output = StructureOutput.Coherence }, 1, (p, _) => Coherence(p));
        Check(new() { Output = StructureOutput.CoherencePicture }, 1, (p, _) => 255 * Coherence(p));
        Check(new() { Output = StructureOutput.Orientation }, u.D,
            (p, c) => eigen[p].Vectors[0][c] * Math.Sign(eigen[p].Vectors[0].MaxBy(Math.Abs)));

        void Check(StructureOptions options, int channels, Func<int, int, double> value)
        {
            Image expected = u.ToImage(channels, value);
            foreach (int bits in Runs.Widths)
                Compare.Close(expected, options.At(bits).Apply(image).Image, 2e-4 * expected.Max(), $"{options.Output}, {bits} bits");
        }
    }

    [Fact]
    public void RampGivesItsSquaredSlopeInTheFilesSpacing()
    {
        Image ramp = Phantom.Draw(new ImageInfo(41, 41), (x, y, _, _) => 3 * (0.5 * x) - 2 * (2 * y)).WithSpacing(0.5, 2);
        Image s = StructureTensor.Apply(ramp, new StructureOptions { Sigma = 1, Rho = 1 }).Image;
        Assert.Equal([9, -6, 4], s.Crop(new Region(20, 20, 0, 1, 1, 1)).Samples.ToArray(), (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.Equal(ChannelKind.SymmetricTensor, s.Info.ChannelKind);
    }

    [Theory]
    [InlineData(1e-12, 1)]
    [InlineData(1e-12, 7)]
    [InlineData(1e12, 1)]
    [InlineData(1e12, 7)]
    public void ExtremeValuesOnlyScaleTheResult(double scale, int depth)
    {
        Image image = Phantom.Scene(19, 12, depth), scaled = image.Map(value => value * scale);
        Image s = Runs.Apply("structure", image);
        Compare.Close(s, Runs.Apply("structure", scaled).Map(value => value / scale / scale), 1e-5 * s.Max());
        var options = new DiffusionOptions { Adimensionize = false, Lambda = 0.01 };
        Image result = (options with { Lambda = 0.01 * scale * scale }).Apply(scaled).Image;
        Compare.Close(options.Apply(image).Image, result.Map(value => value / scale), 1e-4);
    }

    private static void CheckDiffusionTensors(Image image, DiffusionOptions options)
    {
        var u = new Lattice(image, adimensionize: true);
        Image expected = u.ToImage(TensorTwin.Diffusion(u, options));
        foreach (int bits in Runs.Widths)
            Compare.Close(expected, Diffusion.GetTensors(image, options.At(bits)), 2e-4, $"{bits} bits");
    }
}
