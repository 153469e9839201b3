using Aniso.Formats;
using Aniso.Tests;

namespace Aniso.Cli.Tests;

/// <summary>Several processes, played by threads, write one transaction.</summary>
public sealed class SharedWritingTests : CommandTest
{
    private static readonly PeronaMalikOptions OneStep = new() { Iterations = 1, Kappa = 0.2 };

    [Theory]
    [InlineData("out.nrrd", true)]
    [InlineData("out.nhdr", true)]
    [InlineData("out.nii", true)]
    [InlineData("out.hdr", true)]
    [InlineData("out.img", true)]
    [InlineData("out.mhd", true)]
    [InlineData("out.npy", true)]
    [InlineData("out.h5", true)]
    [InlineData("out.tif", true)]
    [InlineData("out.nii.gz", false)]
    public void ASeriesWithChannelsHasTheBytesOfOneProcess(string name, bool inParts)
    {
        Image image = Noise(new ImageInfo(9, 7, 5, 2, 2));
        Assert.Equal(inParts ? [14, 28, 28] : [70, 0, 0], Check(name, image, OneStep, 3));
        Assert.Equal(inParts ? [20, 20, 30] : [70, 0, 0], Check(name, image, OneStep with { Slices = true }, 3));
    }

    [Theory]
    [InlineData("out.vtk", 9, 7, 2)]
    [InlineData("out.mrc", 9, 7, 6)]
    [InlineData("out.mrc", 1, 7, 6)]
    [InlineData("out.mrc", 9, 7, 1)]
    public void SoHasOneThatIsThinOrFlat(string name, int width, int height, int depth) =>
        Assert.InRange(Check(name, Noise(new ImageInfo(width, height, depth)), OneStep, 4).Count(rows => rows > 0), 2, 4);

    [Theory]
    [InlineData(200, 200, 14, false, new[] { 1000, 1000, 0, 800 })]
    [InlineData(600, 500, 4, false, new[] { 500, 500, 500, 500 })]
    [InlineData(600, 900, 1, false, new[] { 300, 300, 300, 0 })]
    [InlineData(20, 20, 3, true, new[] { 60, 0, 0, 0 })]
    public void EachChunkOfAStoreHasOneWriter(int width, int height, int depth, bool slices, int[] rows)
    {
        Image image = Noise(new ImageInfo(width, height, depth) { ChannelLabels = [new ChannelLabel("DAPI", null)] });
        Assert.Equal(rows.Order(), Check("out.zarr", image, OneStep with { Slices = slices }, 4).Order());
    }

    [Fact]
    public void HolesAndUnchangedVolumesAreCopiedByTheirWriters()
    {
        Image image = Noise(new ImageInfo(9, 7, 6) { SampleType = SampleType.Float64 });
        image[2, 3, 5, 0] = float.PositiveInfinity;
        Assert.Equal([21, 21], Check("out.nrrd", image, OneStep, 2));
        Assert.Equal([21, 21], Check("out.nrrd", image, new PeronaMalikOptions { Time = 0, Kappa = 1 }, 2));
    }

    [Fact]
    public void RankZeroWarnsOfWhatHappenedToTheOthersValues()
    {
        var image = new Image(new ImageInfo(30, 30, 8) { SampleType = SampleType.UInt16 });
        for (int i = image.Samples.Length * 3 / 4; i < image.Samples.Length; i += 7)
            image.Samples.Span[i] = 1;
        Check("out.nrrd", image, OneStep with { Kappa = 10, Iterations = 3 }, 2, warning: "undoes much of the work");
        image[3, 3, 7, 0] = 60000;
        Check("out.nrrd", image, OneStep, 2, SampleType.UInt8, "1 values lie outside");
    }

    [Theory]
    [InlineData("out.nrrd", "elsewhere/out.nrrd")]
    [InlineData("out.zarr", "elsewhere/out.zarr")]
    [InlineData("out.nrrd", "other.nii")]
    public void RankZeroWritesAloneUnlessAllSeeTheSameFile(string name, string lastRanksName)
    {
        Image image = Noise(new ImageInfo(9, 7, 6));
        int[] rows = ThreadGroup.Run(3, (group, token) => Write(group.Rank < 2 ? name : lastRanksName, image, OneStep, group, token).Rows);
        Assert.Equal([42, 0, 0], rows);
        Compare.Identical(PeronaMalik.Apply(image, OneStep).Image, Get(name));
        Assert.Equal([name], Folder.Entries);
    }

    [Theory]
    [InlineData("out.nrrd")]
    [InlineData("out.zarr")]
    public void AnErrorInAnotherRanksRowsIsTheOneReported(string name)
    {
        Image image = Noise(new ImageInfo(600, 500, 2));
        image[3, 3, 1, 0] = float.NaN;
        var error = Assert.Throws<ImageFormatException>(
            () => ThreadGroup.Run(2, (group, token) => Write(name, image, OneStep, group, token, SampleType.UInt8)));
        Assert.Contains("NaN", error.Message);
        Assert.Empty(Folder.Entries);
    }

    /// <summary>The rank that dies neither commits nor cleans up.</summary>
    [Theory]
    [InlineData("out.nrrd", 0)]
    [InlineData("out.nrrd", 1)]
    [InlineData("out.zarr", 0)]
    [InlineData("out.zarr", 1)]
    public void TheSurvivorsOfARankLeaveNothing(string name, int dying)
    {
        Image older = Put(name, Noise(new ImageInfo(3, 3, 3))), image = Noise(new ImageInfo(9, 7, 6));
        Assert.Throws<TimeoutException>(() => ThreadGroup.Run(2, (group, token) =>
        {
            var transaction = new OutputTransaction { Group = group };
            using OutputTransaction living = group.Rank == dying ? null : transaction;
            PeronaMalik.Stream(image, transaction.AddImage(Folder[name], image.Info), In(group, OneStep), null, token);
            living?.Commit(token);
            return living ?? throw new TimeoutException();
        }));
        Compare.Identical(older, Get(name));
        Assert.Equal([name], Folder.Entries);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void ASeriesIsSmoothedAlongTime(int depth)
    {
        Image image = Noise(new ImageInfo(9, 7, depth, 1, 6));
        var options = new DiffusionOptions { Time = 0.2, AlongTime = true };
        ThreadGroup.Run(2, (group, token) =>
        {
            using var transaction = new OutputTransaction { Group = group };
            Diffusion.Stream(image, transaction.AddImage(Folder["out.zarr"], image.Info), In(group, options), null, token);
            transaction.Commit(token);
            return 0;
        });
        Compare.Identical(Diffusion.Apply(image, options).Image, Get("out.zarr"));
    }

    [Fact]
    public void AWriterOnRankZeroAloneGetsEverything()
    {
        Image image = Noise(new ImageInfo(9, 7, 6));
        ThreadGroup.Run(3, (group, token) =>
        {
            using ImageWriter writer = group.Rank == 0 ? ImageFile.Create(Folder["out.nrrd"], image.Info) : null;
            PeronaMalik.Stream(image, writer ?? ImageSink.Discard(image.Info), In(group, OneStep), null, token);
            writer?.Commit(token);
            return 0;
        });
        Compare.Identical(PeronaMalik.Apply(image, OneStep).Image, Get("out.nrrd"));
    }

    private static T In<T>(ProcessGroup group, T options) where T : RunOptions =>
        options with { Resources = new() { Group = group, Threads = 2 } };

    private static Image Noise(ImageInfo info)
    {
        var (image, random) = (new Image(info), new Random(1));
        foreach (ref float value in image.Samples.Span)
            value = 5 + random.NextSingle();
        return image;
    }

    /// <summary>Compares all files and warnings with those of one process, and returns how many rows each rank wrote.</summary>
    private int[] Check(string name, Image image, PeronaMalikOptions options, int ranks, SampleType? type = null, string warning = "")
    {
        string alone = Directory.CreateDirectory(Folder["alone"]).FullName, shared = Directory.CreateDirectory(Folder["shared"]).FullName;
        string expected = Write($"alone/{name}", image, options, null, default, type).Warnings;
        var written = ThreadGroup.Run(ranks, (group, token) => Write($"shared/{name}", image, options, group, token, type));
        Assert.Equal(expected, written[0].Warnings);
        Assert.Contains(warning, expected);
        Assert.Equal(List(alone), List(shared));
        Assert.All(List(alone), file => Assert.True(
            File.ReadAllBytes(Path.Join(alone, file)).AsSpan().SequenceEqual(File.ReadAllBytes(Path.Join(shared, file))), file));
        return [.. written.Select(part => part.Rows)];

        static string[] List(string folder) =>
            [.. Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Select(file => Path.GetRelativePath(folder, file)).Order()];
    }

    private (int Rows, string Warnings) Write(
        string name, Image image, PeronaMalikOptions options, ProcessGroup group, CancellationToken token, SampleType? type = null)
    {
        using var transaction = new OutputTransaction { Group = group };
        ImageWriter writer = transaction.AddImage(Folder[name], image.Info, new WriteOptions { SampleType = type });
        var counter = new Counter(writer);
        PeronaMalik.Stream(image, counter, In(group, options), null, token);
        transaction.Commit(token);
        return (counter.Count, string.Join('\n', writer.Warnings));
    }

    private sealed class Counter(ImageWriter writer) : ImageSink, ISharedSink
    {
        public int Count { get; private set; }

        public override ImageInfo Info => writer.Info;

        public (int Slices, int Rows)? Share(CancellationToken cancellationToken) => ((ISharedSink)writer).Share(cancellationToken);

        public override void Write(Rows rows, ReadOnlySpan<float> values)
        {
            writer.Write(rows, values);
            Count += rows.Count;
        }

        public override void Write(Rows rows, ReadOnlySpan<double> values)
        {
            writer.Write(rows, values);
            Count += rows.Count;
        }
    }
}
