namespace Aniso.Tests.Engine;

/// <summary>Runs under a memory limit give the bits of the run in memory.</summary>
public sealed class StreamingTests : IDisposable
{
    private readonly TempFolder scratch = new();

    public static TheoryData<string, int> All =>
        Runs.In2DAnd3D(60, "ceed", "cced", "linear", "perona-malik", "curvature", "itk", "scharr", "structure");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(All))]
    public void TheAmountThatIsAskedForIsEnoughAndChangesNoBit(string name, int depth)
    {
        Image image = depth == 1 ? Phantom.Scene(70, 300, channels: 2) : Phantom.Scene(35, 22, depth).WithSpacing(1, 1.2, 1.5);
        Image tensors = name == "linear" ? Phantom.Tensors(image.Info) : null;
        foreach (Image mask in (Image[])[null, Phantom.Mask(image.Info)])
        {
            RunOptions options = Runs.Options(name) with { Mask = mask };
            (Image expected, RunReport plain) = options.Apply(image, tensors);
            Assert.False(plain.Streamed);
            long least = Assert.Throws<MemoryLimitException>(() => Limit(options, 1).Apply(image, tensors)).RequiredBytes;
            Assert.Throws<MemoryLimitException>(() => Limit(options, least - 1).Apply(image, tensors));
            foreach (long extra in (long[])[0, 30_000, 250_000, 1_000_000, 4_000_000])
            {
                List<string> notices = [];
                (Image result, RunReport report) = Limit(options with { Notice = notices.Add }, least + extra).Apply(image, tensors);
                Compare.Identical(expected, result, $"{extra} bytes to spare");
                Assert.True(report.Streamed || extra > 0);
                Assert.Equal(report.Streamed, notices.Exists(notice => notice.Contains("streams")));
                Assert.Empty(scratch.Entries);
            }
        }
    }

    [Theory]
    [InlineData(1, 1e-3)]
    [InlineData(7, 1e-3)]
    [InlineData(3, 0.5)]
    public void LinearDiffusionAsksAgainOnceItKnowsItsStencils(int channels, double leastEigenvalue)
    {
        Image image = Phantom.Scene(40, 30, 50, channels), tensors = Phantom.Tensors(image.Info, leastEigenvalue);
        var options = new LinearOptions { Time = 0.3 };
        Image expected = options.Apply(image, tensors).Image;
        long least = Assert.Throws<MemoryLimitException>(() => Limit(options, 1).Apply(image, tensors)).RequiredBytes;

        // The thinnest slab depends on how far the given tensors reach, which is known only when they have been read.
        if (Record.Exception(() => Limit(options, least).Apply(image, tensors)) is { } second)
            least = Assert.IsType<MemoryLimitException>(second).RequiredBytes;
        for (long extra = 0; extra < 8_000_000; extra += 700_000)
            Compare.Identical(expected, Limit(options, least + extra).Apply(image, tensors).Image);
    }

    [Fact]
    public void AnEstimateFromARegionAsksOnceForAllItNeeds()
    {
        Image image = Phantom.Scene(60, 50, 20);
        var options = new PeronaMalikOptions { Region = new Region(2, 2, 2, 9, 9, 9) };
        long least = Assert.Throws<MemoryLimitException>(() => Limit(options, 1).Apply(image)).RequiredBytes;
        Compare.Identical(options.Apply(image).Image, Limit(options, least).Apply(image).Image);
    }

    [Fact]
    public void FramesAlphaAndSeveralBandsStream()
    {
        Image image = Phantom.Scene(130, 100, 24, channels: 2);
        image = image.With(image.Info with { HasAlpha = true });
        Image expected = new(image.Info), frame = new(image.Info);
        var options = new DiffusionOptions { Time = 0.8, Alpha = 0.1, Rho = 1, Frames = [new Frame(0.3, expected.AsSink())] };
        Image result = options.Apply(image).Image;
        options = options with { Frames = [new Frame(0.3, frame.AsSink())] };
        long least = Assert.Throws<MemoryLimitException>(() => Limit(options, 1).Apply(image)).RequiredBytes;
        Compare.Identical(result, Limit(options, least + 300_000).Apply(image).Image);
        Compare.Identical(expected, frame);
    }

    [Fact]
    public void AJobBeyondTheDiskIsRefusedBeforeAnythingIsRead()
    {
        var source = new Unreadable(new ImageInfo(4096, 4096, 2_000_000));
        PeronaMalikOptions options = Limit(new PeronaMalikOptions(), 4L << 30);
        AnisoException error = Assert.Throws<AnisoException>(() => PeronaMalik.Stream(source, ImageSink.Discard(source.Info), options));
        Assert.Matches(@"needs \d+ GiB of disk", error.Message);
        Assert.Empty(scratch.Entries);
    }

    [Fact]
    public void WorkingFilesLeaveRoomForTheResult()
    {
        var source = new Unreadable(new ImageInfo(256, 256, 256));
        PeronaMalikOptions options = Limit(new PeronaMalikOptions(), 32 << 20);
        AnisoException error = Assert.Throws<AnisoException>(() => PeronaMalik.Stream(source, new Vast(source.Info), options));
        Assert.Contains("needs 1048577 GiB of disk for working files and results", error.Message);
    }

    private T Limit<T>(T options, long bytes) where T : RunOptions =>
        options.Using(new Resources { MemoryLimit = bytes, ScratchFolder = scratch.Path, Threads = 3 });

    private sealed class Vast(ImageInfo info) : ImageSink
    {
        public override ImageInfo Info => info;

        public override long GetDiskBytes(string folder) => 1L << 50;

        public override void Write(Rows rows, ReadOnlySpan<float> values) => Assert.Fail("The image was written.");
    }

    private sealed class Unreadable(ImageInfo info) : ImageSource
    {
        public override ImageInfo Info => info;

        public override void Read(Rows rows, Span<float> values) => Assert.Fail("The image was read.");
    }
}
