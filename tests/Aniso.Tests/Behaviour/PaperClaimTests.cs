namespace Aniso.Tests.Behaviour;

/// <summary>What Mirebeau et al. and Platero et al. claim for their methods, on synthetic images.</summary>
public sealed class PaperClaimTests(ITestOutputHelper output)
{
    [Fact]
    public void CeedKeepsCornersBetterThanEed()
    {
        (double X, double Y)[] corners = [(14, 16), (82, 30), (36, 80)];
        Image clean = Phantom.Draw(new ImageInfo(96, 96), (x, y, _, _) => corners.Index().All(corner =>
        {
            ((double ax, double ay), (double bx, double by)) = (corner.Item, corners[(corner.Index + 1) % 3]);
            return (bx - ax) * (y - ay) > (by - ay) * (x - ax);
        }) ? 1 : 0);
        double Error(Method method) => ErrorWhere(
            clean, new DiffusionOptions { Method = method, Time = 5, Lambda = 0.03 }.Apply(clean.WithNoise(0.05)).Image,
            (x, y) => corners.Any(corner => Phantom.Length(x - corner.X, y - corner.Y) < 5));
        (double ceed, double eed) = (Error(Method.Ceed), Error(Method.Eed));
        output.WriteLine($"RMS error at the corners: ceed {ceed:F4}, eed {eed:F4}");
        Assert.True(ceed < 0.8 * eed);
    }

    [Fact]
    public void IsotropicLeavesMoreNoiseAlongEdgesThanCeed()
    {
        static double Distance(int x, int y) => Phantom.Length(x - 47.3, y - 48.1) - 30;
        Image clean = Phantom.Draw(new ImageInfo(96, 96), (x, y, _, _) => 1 / (1 + Math.Exp(2 * Distance(x, y))));
        double Error(Method method) => ErrorWhere(
            clean, new DiffusionOptions { Method = method, Time = 5 }.Apply(clean.WithNoise(0.1)).Image, (x, y) =>
                Math.Abs(Distance(x, y)) < 3);
        (double ceed, double isotropic) = (Error(Method.Ceed), Error(Method.Isotropic));
        output.WriteLine($"RMS error along the edge: ceed {ceed:F4}, isotropic {isotropic:F4}");
        Assert.True(ceed < 0.8 * isotropic);
    }

    [Fact]
    public void HybridIsBestOnNoisyFilaments()
    {
        Image clean = Phantom.Draw(new ImageInfo(40, 40, 40), (x, y, z, _) => new[]
        {
            Phantom.Length(x - 12 - 5 * Math.Sin(z / 9.0), y - 12 - 5 * Math.Cos(z / 9.0)),
            Phantom.Length(y - 29 - 3 * Math.Sin(x / 8.0), z - 6 - 0.3 * x),
            Phantom.Length(x - 33 + 0.2 * y, z - 30 - 3 * Math.Cos(y / 7.0)),
        }.Max(distance => Math.Exp(-distance * distance / 4.5)));
        Image noisy = clean.WithNoise(0.15);
        double Best(Method method) => new[] { 0.003, 0.01, 0.03, 0.1, 0.3, 1 }.Max(lambda =>
        {
            (double Time, Image Image)[] frames = [.. new[] { 0.5, 1, 2, 4, 8 }.Select(time => (time, new Image(clean.Info)))];
            var options = new DiffusionOptions { Method = method, Time = 8, Lambda = lambda, Sigma = 1, Rho = 1.5 };
            (options with { Frames = [.. frames.Select(frame => new Frame(frame.Time, frame.Image.AsSink()))] }).Apply(noisy);
            return frames.Max(frame => Compare.Psnr(clean, frame.Image));
        });
        (double hybrid, double isotropic, double ced) = (Best(Method.Hybrid), Best(Method.Isotropic), Best(Method.WeickertCed));
        output.WriteLine($"PSNR: hybrid {hybrid:F1}, isotropic {isotropic:F1}, weickert-ced {ced:F1}");
        Assert.True(hybrid > isotropic && hybrid > ced);
    }

    private static double ErrorWhere(Image clean, Image result, Func<int, int, bool> counts) => Math.Sqrt(
        Phantom.Draw(clean.Info, (x, y, _, _) => counts(x, y) ? Math.Pow(result[x, y] - clean[x, y], 2) : double.NaN).Mean());
}
