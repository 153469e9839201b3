using Aniso.Tests.Twin;

namespace Aniso.Tests.Behaviour;

/// <summary>What must not change a result. Users of other diffusion filters have met each of these faults.</summary>
public sealed class InvarianceTests
{
    public static TheoryData<string, int> All => Runs.In2DAnd3D(9, [.. Runs.Diffusing, "scharr", "structure"]);

    public static TheoryData<string, int> Diffusing => Runs.In2DAnd3D(9, [.. Runs.Diffusing, "scharr"]);

    public static TheoryData<string, int> EveryMethod =>
        Runs.In2DAnd3D(9, [.. Runs.Diffusing.Union(Method.All.Select(method => method.Name)), "scharr", "structure"]);

    public static TheoryData<string, int> Adimensionized =>
        Runs.In2DAnd3D(9, "ceed", "cced", "perona-malik", "axis", "curvature", "scharr");

    // The curvature variant adds 1e-10 to a squared gradient, as ITK does, and that does not scale with the values.
    public static TheoryData<string, int> Automatic =>
        Runs.In2DAnd3D(9, "ceed", "cced", "hybrid", "linear", "perona-malik", "axis", "itk", "scharr");

    [Theory]
    [MemberData(nameof(EveryMethod))]
    public void FilteringCommutesWithFlipsAndSwaps(string name, int depth)
    {
        Image image = Phantom.Scene(19, 14, depth), tensors = Phantom.Tensors(image.Info);
        image = name == "scharr" ? image : image.WithSpacing(1, 1.3, 1.8);
        Image expected = Runs.Apply(name, image, tensors);
        int[][] orders = depth == 1 ? [[0, 1, 2], [1, 0, 2]] : [[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 1, 0], [1, 2, 0], [2, 0, 1]];
        foreach (int[] order in orders)
        {
            for (int flips = 0; flips < 1 << image.Info.Dimensions; flips++)
            {
                Image result = Runs.Apply(name, Reorient(image, order, flips), name == "linear" ? Reorient(tensors, order, flips) : null);
                Compare.Close(Reorient(expected, order, flips), result, 1e-3 * expected.Range(), $"{string.Concat(order)}, flips {flips}");
            }
        }
    }

    [Theory]
    [MemberData(nameof(EveryMethod))]
    public void FlatImagesComeBackUnchanged(string name, int depth)
    {
        foreach (float level in (float[])[0, 1000, -0.1f])
        {
            Image flat = Phantom.Draw(new ImageInfo(19, 14, depth), (_, _, _, _) => level), result = Runs.Apply(name, flat);
            Compare.Identical(name == "structure" ? result.Map(_ => 0) : flat, result);
        }
    }

    [Theory]
    [MemberData(nameof(Adimensionized))]
    public void SmallSpacingsGiveTheSameResultSilently(string name, int depth)
    {
        Image image = Phantom.Scene(19, 14, depth), expected = Runs.Apply(name, image);
        foreach (double h in (double[])[0.88, 0.01, 1e-6])
            Compare.Close(expected, (Runs.Options(name) with { Notice = Assert.Fail }).Apply(image.WithSpacing(h, h, h)).Image, 1e-6);
    }

    [Theory]
    [InlineData(0.88)]
    [InlineData(0.01)]
    [InlineData(1e-6)]
    public void TheFilesOwnUnitsOnlyRescaleTheParameters(double h)
    {
        Func<double, RunOptions>[] runs =
        [
            s => new LinearOptions { Time = s * s },
            s => new DiffusionOptions { Adimensionize = false, Time = s * s, Sigma = 0.5 * s, Rho = 2 * s, Lambda = 0.004 / (s * s) },
            s => new PeronaMalikOptions { Adimensionize = false, Time = s * s, Kappa = 0.1 / s },
            s => new PeronaMalikOptions { ItkConductance = 1 },
            s => new StructureOptions { Sigma = 0.5 * s, Rho = 2 * s, UnitTrace = true },
        ];
        Image image = Phantom.Scene(19, 14, 6);
        foreach (Func<double, RunOptions> run in runs)
        {
            Image expected = run(1).Apply(image).Image, result = run(h).Apply(image.WithSpacing(h, h, h)).Image;

            Compare.Close(expected, result, 1e-4, run(1).GetType().Name);
        }
    }

    [Theory]
    [MemberData(nameof(Automatic))]
    public void TheUnitOfTheValuesDoesNotMatter(string name, int depth)
    {
        Image image = Phantom.Scene(19, 14, depth), expected = Runs.Apply(name, image);
        foreach ((double a, double b) in ((double, double)[])[(1e-4, 0), (1e-4, 3e-3), (65535, -32768), (-1, 1), (1e-12, 0), (1e12, 0)])
            Compare.Close(expected, Runs.Apply(name, image.Map(u => a * u + b)).Map(u => (u - b) / a), 1e-3, $"{a}·u + {b}");
    }

    [Theory]
    [MemberData(nameof(All))]
    public void ThreadsChangeNoBit(string name, int depth)
    {
        Image image = depth == 1 ? Phantom.Scene(150, 330, channels: 2) : Phantom.Scene(70, 100, 13);
        Image tensors = name == "linear" ? Phantom.Tensors(image.Info) : null, expected = null;
        foreach (int threads in (int[])[1, 2, 7, 7])
        {
            (Image result, RunReport report) = Runs.Options(name).Using(new Resources { Threads = threads }).Apply(image, tensors);
            Assert.Equal(threads, report.Threads);
            Compare.Identical(expected ??= result, result, $"{threads} threads");
        }
    }

    [Theory]
    [MemberData(nameof(Diffusing))]
    public void CallsLeaveTheirInputAloneAndRunSideBySide(string name, int depth)
    {
        Image image = Phantom.Scene(33, 21, depth), copy = image.Map(u => u), expected = Runs.Apply(name, image);
        Parallel.For(0, 4, _ => Compare.Identical(expected, Runs.Apply(name, image)));
        Compare.Identical(copy, image);
        Assert.True(Compare.Rms(image, expected) > 0.002);
    }

    /// <summary>New axis k is the old axis order[k], reversed where bit k of the flips is set. Tensors turn with the image.</summary>
    private static Image Reorient(Image image, int[] order, int flips)
    {
        ImageInfo info = image.Info;
        (double hx, double hy, double hz) = info.Geometry.Spacing ?? new Xyz(1, 1, 1);
        int[] size = [info.Width, info.Height, info.Depth];
        double[] h = [hx, hy, hz];
        int Sign(int axis) => (flips >> axis & 1) == 1 ? -1 : 1;
        return Phantom.Draw(info with { Width = size[order[0]], Height = size[order[1]], Depth = size[order[2]] }, (x, y, z, c) =>
        {
            int[] to = [x, y, z], from = new int[3];
            for (int k = 0; k < 3; k++)
                from[order[k]] = Sign(k) < 0 ? size[order[k]] - 1 - to[k] : to[k];
            if (info.ChannelKind != ChannelKind.SymmetricTensor)
                return image[from[0], from[1], from[2], c];
            double[,] old = Matrix.Unpack([.. Enumerable.Range(0, info.Channels).Select(k => (double)image[from[0], from[1], from[2], k])]);
            return Matrix.Pack(Matrix.Create(info.Dimensions, (i, j) => Sign(i) * Sign(j) * old[order[i], order[j]]))[c];
        }).WithSpacing(h[order[0]], h[order[1]], h[order[2]]);
    }
}
