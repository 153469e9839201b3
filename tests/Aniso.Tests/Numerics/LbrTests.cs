using Aniso.Engine;
using Aniso.Filters;
using Aniso.Tests.Twin;

namespace Aniso.Tests.Numerics;

/// <summary>Whole runs of the LBR scheme against the twin. The images span about 1, and stencil weights keep 12 bits.</summary>
public sealed class LbrTests
{
    private const double Tolerance = 3e-4;

    public static TheoryData<int, int, int> Grouped => [(37, 29, 1), (64, 21, 1), (1030, 5, 1), (21, 9, 12), (33, 11, 7), (17, 390, 3)];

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
    [InlineData("smear-along", 1)]
    [InlineData("cced", 1)]
    [InlineData("smear-along", 14)]
    [InlineData("eed", 14)]
    public void GroupingWeakLinksStaysCloseToThePlainScheme(string method, int depth)
    {
        Image image = Phantom.Scene(depth == 1 ? 60 : 18, depth == 1 ? 50 : 16, depth);
        var options = new DiffusionOptions { Method = Method.All.Single(one => one.Name == method), Time = 6 };
        Image plain = LbrTwin.Nonlinear(image, options, new LbrTwin.Grouping { IsOn = false }).Image;
        Assert.InRange(Compare.Psnr(plain, options.Apply(image).Image), 60, 110);
    }

    [Theory]
    [MemberData(nameof(Grouped))]
    public void GroupedStepsMatchTheTwin(int width, int height, int depth)
    {
        (Image image, Random random) = Shapes.Draw(width, height, depth);
        var options = new DiffusionOptions
        {
            Method = random.Pick(Method.Ceed, Method.Cced, Method.SmearAlong),
            Time = depth == 1 ? 6.3 : 5.1,
            StepsPerUpdate = random.Pick(4, 5, 7),
        };
        (Image expected, int steps, int updates) = LbrTwin.Nonlinear(image, options);
        Assert.InRange(updates, 3, 99);
        foreach (int bits in Runs.Widths)
        {
            (Image result, RunReport report) = options.At(bits).Apply(image);
            Assert.Equal(steps, report.Steps);
            Compare.Close(expected, result, Tolerance, $"{options.Method}, {bits} bits");
        }
    }

    [Fact]
    public void FramesWithinAGroupLieOnTheWay()
    {
        Image image = Phantom.Scene(60, 50);
        var options = new DiffusionOptions { Method = Method.Cced, Time = 7, Lambda = 0.02 };
        double[] times = [.. Enumerable.Range(0, 12).Select(i => 2.4 + 0.19 * i)];
        Image[] frames = [.. times.Select(_ => new Image(image.Info))];
        Frame[] requests = [.. times.Zip(frames, (time, frame) => new Frame(time, frame.AsSink()))];
        Compare.Identical(options.Apply(image).Image, (options with { Frames = requests }).Apply(image).Image);
        foreach ((double time, Image frame) in times.Zip(frames))
        {
            Compare.WithinRange(image, frame);
            Assert.InRange(Compare.Psnr((options with { Time = time }).Apply(image).Image, frame), 60, 200);
        }
    }

    [Fact]
    public void WeakLinksActSinglyWhereAGroupWouldLeaveTheRange()
    {
        // At the longest step a chequerboard never fades. The first channel gives the direction and a wider range.
        Image image = Phantom.Draw(new ImageInfo(48, 40) { Channels = 2 }, (x, y, _, c) => c == 0 ? y - 20 : 0.5 * ((x + y) % 2));
        var options = new DiffusionOptions { Method = Method.SmearAlong, Alpha = 0.03, Sigma = 2, StepRatio = 1, Time = 6.1 };
        var grouping = new LbrTwin.Grouping();
        Image expected = LbrTwin.Nonlinear(image, options, grouping).Image;
        Assert.False(grouping.IsOn);
        foreach (int bits in Runs.Widths)
            Compare.Close(expected, options.At(bits).Apply(image).Image, Tolerance, $"{bits} bits");
    }

    [Fact]
    public void ALargestTraceThatRisesUnforeseenIsFound()
    {
        // No diffusion does this: between two updates the image is exchanged for one with a higher edge in rows that were flat.
        Image before = Phantom.Draw(new ImageInfo(40, 90), (x, y, _, _) => y < 20 ? 0.2 * (x / 20) : y == 89 ? 0.01 : 0);
        Image after = Phantom.Draw(before.Info, (x, y, _, _) => y < 20 ? 0.1 * (x / 20) : y > 60 ? 0.2 * (x / 25) : 0);
        (double step, double scaling) = Update(before, after);
        Assert.Equal(Update(after).Scaling, scaling, 1e-5 * scaling);
        Assert.Equal(Update(after).Step, step, 1e-3 * step);

        static (double Step, double Scaling) Update(params Image[] images)
        {
            using var job = new Job(Resources.Default, null, null, null, default);
            Volume[] volumes = [.. images.Select(image => Volume.Split(image, null, null, false, true)[0])];
            var tensors = new DiffusionTensorPass<Lanes128>(job, volumes[0].Grid, DiffusionFilter.GetModel(new(), volumes[0].Grid));
            using IScheme scheme = DiffusionFilter.CreateScheme(job, volumes[0].Grid, new(), tensors);
            double step = 0;
            foreach (Volume volume in volumes)
            {
                using var u = new Field(job, volume, scheme.Demand);
                u.Load<Lanes128>();
                step = scheme.Update(u, 0);
            }

            return (step, tensors.TraceScaling.Value);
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
