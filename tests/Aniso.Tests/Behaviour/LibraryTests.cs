namespace Aniso.Tests.Behaviour;

/// <summary>Formulas of one's own, frames, progress, cancellation and the building blocks.</summary>
public sealed class LibraryTests
{
    public static TheoryData<string, int> Evolving => Runs.In2DAnd3D(6, "ceed", "linear", "perona-malik", "itk", "scharr");

    public static TheoryData<string> All => ["ceed", "linear", "perona-malik", "scharr", "structure"];

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    public void AMethodOfOnesOwnCanEqualCeed(int depth)
    {
        Method own = Method.Custom("own", (lambda, mu) =>
        {
            for (int rank = 0; rank < lambda.Dimensions; rank++)
            {
                for (int i = 0; i < lambda.Length; i++)
                    mu[rank][i] = 1 - 0.99f * MathF.Exp(-MathF.Pow(0.05f / lambda[rank][i], 2));
            }
        });
        Image image = Phantom.Scene(37, 20, depth);
        foreach (int bits in Runs.Widths)
        {
            (Image result, RunReport report) = new DiffusionOptions { Method = own }.At(bits).Apply(image);
            Compare.Close(Diffusion.Apply(image).Image, result, 1e-4);
            Assert.Equal("own", report.Parameters["Method"]);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    public void ADiffusivityOfOnesOwnCanEqualRational(int depth)
    {
        Diffusivity own = Diffusivity.Custom("own", (q, g) =>
        {
            for (int i = 0; i < q.Length; i++)
                g[i] = 1 / (1 + q[i]);
        });
        Image image = Phantom.Scene(37, 20, depth);
        foreach (Image mask in (Image[])[null, Phantom.Mask(image.Info)])
        {
            var options = new PeronaMalikOptions { Diffusivity = Diffusivity.Rational, Mask = mask };
            Assert.All(Runs.Widths, bits =>
                Compare.Close(options.Apply(image).Image, (options with { Diffusivity = own }).At(bits).Apply(image).Image, 1e-5));
        }
    }

    [Theory]
    [InlineData(-0.5f)]
    [InlineData(1.5f)]
    [InlineData(float.NaN)]
    public void AFormulaOutOfRangeIsNamed(float value)
    {
        RunOptions[] runs =
        [
            new DiffusionOptions { Method = Method.Custom("faulty", (_, mu) => { mu[0].Fill(1); mu[1].Fill(value); }) },
            new DiffusionOptions { Method = Method.Custom("faulty", (_, mu) => mu[0].Fill(1)) },
            new PeronaMalikOptions { Diffusivity = Diffusivity.Custom("faulty", (_, g) => g.Fill(value)) },
        ];
        Assert.All(runs, run => Assert.Contains("faulty", Assert.Throws<AnisoException>(() => run.Apply(Phantom.Scene(9, 9))).Message));
    }

    [Fact]
    public void AFormulasOwnExceptionReachesTheCaller()
    {
        var options = new DiffusionOptions { Method = Method.Custom("own", (_, _) => throw new FormatException()) };
        Assert.Throws<FormatException>(() => options.Using(new Resources { Threads = 4 }).Apply(Phantom.Scene(200, 300)));
    }

    [Theory]
    [MemberData(nameof(Evolving))]
    public void FramesLeaveTheResultAlone(string name, int depth)
    {
        Image image = Phantom.Scene(23, 17, depth);
        (Image expected, RunReport plain) = Runs.Options(name).Apply(image);
        double[] times = [0.5, plain.TimeReached, 0, 0.51];
        Image[] frames = [.. times.Select(_ => new Image(image.Info))];
        Frame[] requests = [.. times.Zip(frames, (time, frame) => new Frame(time, frame.AsSink()))];
        var options = (EvolutionOptions)Runs.Options(name) with { Frames = requests };
        (Image result, RunReport report) = options.Apply(image);
        Compare.Identical(expected, result);
        Compare.Identical(expected, frames[1]);
        Compare.Identical(image, frames[2]);
        Assert.Equal(plain.Steps, report.Steps);
        RunOptions shorter = options switch
        {
            DiffusionOptions own => own with { Time = 0.5, Frames = [] },
            PeronaMalikOptions own => own with { Time = 0.5, Frames = [] },
            _ => new LinearOptions { Time = 0.5 },
        };
        Assert.InRange(Compare.Rms(shorter.Apply(image).Image, frames[0]), 0, 0.1 * Compare.Rms(image, frames[0]));
        Assert.InRange(Compare.Rms(frames[0], frames[3]), 1e-6, 0.05 * Compare.Rms(image, frames[0]));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void ProgressRisesToOne(string name)
    {
        List<double> seen = [];
        Runs.Options(name).Using(new Resources { Threads = 1 }).Apply(Phantom.Scene(30, 30, times: 2), progress: new Watcher(seen.Add));
        Assert.Equal(seen.Order(), seen);
        Assert.InRange(seen[0], 0, 0.3);
        Assert.Equal(1, seen[^1]);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void CancellingStopsTheRun(string name)
    {
        using var stop = new CancellationTokenSource();
        int reports = 0;
        var watcher = new Watcher(_ =>
        {
            reports++;
            stop.Cancel();
        });
        RunOptions options = Runs.Options(name).Using(new Resources { Threads = 1 });
        Assert.ThrowsAny<OperationCanceledException>(() => options.Apply(Phantom.Scene(90, 90), null, watcher, stop.Token));
        Assert.Equal(1, reports);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    public void TheBuildingBlocksMakeUpARun(int depth)
    {
        Image image = Phantom.Scene(23, 17, depth);
        var options = new DiffusionOptions { Method = Method.Cced, Time = 2, StepsPerUpdate = 1000 };
        Image linear = LinearDiffusion.Apply(image, Diffusion.GetTensors(image, options), new LinearOptions { Time = 2 }).Image;
        Compare.Close(options.Apply(image).Image, linear, 1e-5);
    }

    [Fact]
    public void ACallersOwnMemoryGoesInAndOut()
    {
        Image image = Phantom.Scene(23, 17, 5);
        float[] memory = image.Samples.ToArray();
        var own = new Image(image.Info, memory);
        Diffusion.Stream(own, own.AsSink());
        Assert.Equal(Diffusion.Apply(image).Image.Samples.ToArray(), memory);
        Assert.Throws<ArgumentException>(() => Diffusion.Stream(own, ImageSink.Discard(new ImageInfo(23, 17))));
    }

    [Fact]
    public void NoTimeChangesNothing()
    {
        Image image = Phantom.Scene(9, 8, 3);
        RunOptions[] runs = [new DiffusionOptions { Time = 0 }, new LinearOptions { Time = 0 }, new PeronaMalikOptions { Time = 0 }];
        Assert.All(runs, run => Compare.Identical(image, run.Apply(image).Image));
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(0, -1)]
    [InlineData(5, 0)]
    [InlineData(3, float.NaN)]
    [InlineData(0, float.PositiveInfinity)]
    public void ATensorThatIsNotPositiveDefiniteIsRefusedWithItsPosition(int entry, float value)
    {
        Image image = Phantom.Scene(9, 8, 5), tensors = Runs.Identity(image.Info);
        tensors[7, 2, 3, entry] = value;
        Assert.Contains("x = 7, y = 2, z = 3", Assert.Throws<TensorFieldException>(() => LinearDiffusion.Apply(image, tensors)).Message);
    }

    [Fact]
    public void OptionsRefuseValuesOutOfRange()
    {
        foreach (double bad in (double[])[-1, double.NaN, double.PositiveInfinity])
        {
            (string, Func<object>)[] settings =
            [
                ("Time", () => new DiffusionOptions { Time = bad }), ("Lambda", () => new DiffusionOptions { Lambda = bad }),
                ("Sigma", () => new DiffusionOptions { Sigma = bad }), ("Rho", () => new StructureOptions { Rho = bad }),
                ("Alpha", () => new DiffusionOptions { Alpha = bad }), ("Exponent", () => new DiffusionOptions { Exponent = bad }),
                ("StepRatio", () => new LinearOptions { StepRatio = bad }), ("Kappa", () => new PeronaMalikOptions { Kappa = bad }),
                ("Step", () => new PeronaMalikOptions { Step = bad }), ("Spacing", () => new Geometry { Spacing = new Xyz(1, bad, 1) }),
            ];
            foreach ((string name, Func<object> set) in settings)
                Assert.Equal(name, Assert.Throws<OptionException>(set).ParamName);
        }
    }
}
