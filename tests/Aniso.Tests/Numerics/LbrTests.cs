using Aniso.Tests.Twin;

namespace Aniso.Tests.Numerics;

/// <summary>Whole runs of the LBR scheme against the twin. The images span about 1, and stencil weights keep 12 bits.</summary>
public sealed class LbrTests
{
    private const double Tolerance = 3e-4;

    [Theory]
    [MemberData(nameof(Shapes.Flat), MemberType = typeof(Shapes))]
    [MemberData(nameof(Shapes.Solid), MemberType = typeof(Shapes))]
    public void NonlinearRunMatchesTheTwin(int width, int height, int depth)
    {
        (Image image, Random random) = Shapes.Draw(width, height, depth);
        var options = new DiffusionOptions
        {
            Method = Method.All[width % Method.All.Count],
            Time = depth == 1 ? 1.37 : 0.53,
            Sigma = random.Pick(0, 0.5, 1.1),
            Rho = random.Pick(0.9, 1.7),
            Alpha = random.Pick(0.002, 0.01, 0.1),
            StepsPerUpdate = random.Pick(3, 5),
            StepRatio = random.Pick(0.7, 1),
            Adimensionize = random.Next(4) > 0,
        };
        if (!options.Method.Name.StartsWith("smear"))
            options = options with { Lambda = options.Adimensionize ? 0.1 : 0.003 };
        (Image expected, int steps, int updates) = LbrTwin.Nonlinear(image, options);
        foreach (int bits in Runs.Widths)
        {
            (Image result, RunReport report) = options.At(bits).Apply(image);
            Assert.Equal((bits, steps, updates, options.Time), (report.VectorBits, report.Steps, report.TensorUpdates, report.TimeReached));
            Compare.Close(expected, result, Tolerance, $"{options.Method}, {bits} bits");
        }
    }

    [Theory]
    [MemberData(nameof(Shapes.Flat), MemberType = typeof(Shapes))]
    [MemberData(nameof(Shapes.Solid), MemberType = typeof(Shapes))]
    public void LinearRunMatchesTheTwin(int width, int height, int depth)
    {
        (Image image, Random random) = Shapes.Draw(width, height, depth);
        double size = random.Pick(1, 3e-9, 7e5);
        Image tensors = Phantom.Tensors(image.Info, random.Pick(1e-3, 0.02, 0.5)).Map(entry => entry * size);
        var options = new LinearOptions { Time = 1.37 / size, MaxSteps = random.Pick<int?>(null, 2) };
        (Image expected, int steps, double time) = LbrTwin.Linear(image, tensors, options);
        foreach (int bits in Runs.Widths)
        {
            (Image result, RunReport report) = options.At(bits).Apply(image, tensors);
            Assert.Equal(steps, report.Steps);
            Assert.Equal(time, report.TimeReached, 1e-3 * time);
            Compare.Close(expected, result, Tolerance, $"{bits} bits");
        }
    }
}
