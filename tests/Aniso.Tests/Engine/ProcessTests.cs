namespace Aniso.Tests.Engine;

/// <summary>Runs that are shared among processes give the bits of the run in one.</summary>
public sealed class ProcessTests
{
    /// <summary>With nine ranks, seven planes leave empty slabs; stencils and Gaussians reach past the thin ones.</summary>
    public static TheoryData<string, int> All => Runs.In2DAnd3D(7, [.. Runs.Diffusing, "scharr", "structure"]);

    public static TheoryData<string, int> Streaming => Runs.In2DAnd3D(70, "cced", "linear", "perona-malik", "scharr", "structure");

    [Theory]
    [MemberData(nameof(All))]
    public void AnyNumberOfRanksGivesTheSameBits(string name, int depth)
    {
        Image image = Phantom.Scene(21, 23, depth, channels: 2);
        foreach (Image mask in (Image[])[null, Phantom.Mask(image.Info)])
        {
            RunOptions options = Runs.Options(name) with { Mask = mask };
            (Image expected, RunReport alone) = options.Apply(image);
            foreach (int ranks in (int[])[1, 2, 3, 5, 9])
            {
                FilterResult[] results = Share(ranks, options, image);
                Compare.Identical(expected, results[0].Image, $"{ranks} ranks");
                Assert.All(results, result => Assert.Equal((ranks, alone.Steps), (result.Report.Processes, result.Report.Steps)));
                Assert.Equal(ranks > 1, results.Sum(result => result.Report.HaloBytes) > 0);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Streaming))]
    public void RanksCanStream(string name, int depth)
    {
        using var scratch = new TempFolder();
        Image image = depth == 1 ? Phantom.Scene(50, 200) : Phantom.Scene(21, 13, depth);
        RunOptions options = Runs.Options(name) with { Mask = Phantom.Mask(image.Info) };
        Image expected = options.Apply(image).Image;
        long least = Assert.Throws<MemoryLimitException>(() => options.Using(new Resources { MemoryLimit = 1 }).Apply(image)).RequiredBytes;
        foreach (int ranks in (int[])[2, 3, 5])
        {
            FilterResult[] results =
                Share(ranks, options.Using(new Resources { MemoryLimit = least, ScratchFolder = scratch.Path }), image);
            Compare.Identical(expected, results[0].Image, $"{ranks} ranks");
            Assert.True(ranks > 2 || results[0].Report.Streamed);
        }

        Assert.Empty(scratch.Entries);
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1, 6, 1)]
    [InlineData(6, 6, 1)]
    [InlineData(1, 1, 6)]
    public void LongStencilsReachPastSeveralSlabs(double hx, double hy, double hz)
    {
        Image image = Phantom.Scene(20, 18, 40).WithSpacing(hx, hy, hz);
        var options = new DiffusionOptions { Method = Method.SmearAlong, Alpha = 1e-4, Sigma = 0, Rho = 0.3, Time = 2 };
        Compare.Identical(options.Apply(image).Image, Share(9, options, image)[0].Image);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void FramesAlphaSlicesAndTimePointsAreShared(bool slices)
    {
        Image image = Phantom.Scene(21, 11, 4, channels: 2, times: 2);
        image = image.With(image.Info with { HasAlpha = true });
        Image expected = new(image.Info), frame = new(image.Info);
        var options = new DiffusionOptions { Slices = slices, Frames = [new Frame(0.3, expected.AsSink())] };
        Image result = options.Apply(image).Image;
        Compare.Identical(result, Share(5, options with { Frames = [new Frame(0.3, frame.AsSink())] }, image)[0].Image);
        Compare.Identical(expected, frame);
    }

    [Theory]
    [InlineData(1, 23, 12)]
    [InlineData(23, 1, 12)]
    [InlineData(1, 1, 1)]
    [InlineData(130, 100, 8)]
    public void ThinAndBandedVolumesAreShared(int width, int height, int depth)
    {
        Image image = Phantom.Scene(width, height, depth);
        Assert.All(["cced", "perona-malik"], name =>
            Compare.Identical(Runs.Apply(name, image), Share(3, Runs.Options(name), image)[0].Image));
    }

    [Fact]
    public void EveryRankGetsTheEstimatesOfARegion()
    {
        Image image = Phantom.Scene(21, 23, 12);
        var options = new PeronaMalikOptions { Region = new Region(1, 2, 3, 15, 15, 4) };
        KappaEstimates[] found =
            ThreadGroup.Run(5, (group, token) => PeronaMalik.EstimateKappa(image, options.Using(new() { Group = group }), token));
        Assert.All(found, estimates => Assert.Equal(PeronaMalik.EstimateKappa(image, options), estimates));
    }

    [Fact]
    public void EachRankReadsOnlyItsOwnSlab()
    {
        Image image = Phantom.Scene(21, 23, 40);
        HashSet<int>[] read = ThreadGroup.Run(4, (group, token) =>
        {
            var source = new Recorder(image);
            Diffusion.Stream(source, ImageSink.Discard(image.Info), new DiffusionOptions().Using(new() { Group = group }), null, token);
            return source.Slices;
        });
        Assert.All(read, (slices, rank) => Assert.Equal(Enumerable.Range(10 * rank, 10), slices.Order()));
    }

    private static FilterResult[] Share(int ranks, RunOptions options, Image image)
    {
        Image tensors = options is LinearOptions ? Phantom.Tensors(image.Info) : null;
        return ThreadGroup.Run(ranks, (group, token) =>
            options.Using(options.Resources with { Group = group, Threads = 1 + group.Rank % 2 }).Apply(image, tensors, null, token));
    }

    private sealed class Recorder(Image image) : ImageSource
    {
        public HashSet<int> Slices { get; } = [];

        public override ImageInfo Info => image.Info;

        public override void Read(Rows rows, Span<float> values)
        {
            Slices.Add(rows.Z);
            image.Read(rows, values);
        }
    }
}
