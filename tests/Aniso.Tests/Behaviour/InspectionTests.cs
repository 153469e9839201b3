namespace Aniso.Tests;

/// <summary>The warnings about images that filtering would spoil.</summary>
public class InspectionTests
{
    private static readonly ImageInfo Stack = new(64, 64, 6);

    [Theory]
    [InlineData("labels", "label map")]
    [InlineData("declared labels", "label map")]
    [InlineData("pictures", "Slices")]
    [InlineData("volume", null)]
    [InlineData("thick slices", null)]
    [InlineData("noise", null)]
    [InlineData("photons", null)]
    [InlineData("ramp", null)]
    public void EveryWayOfRunningWarnsAlike(string name, string words)
    {
        Image image = Draw(name);
        List<string> expected = Warnings(image, Runs.Options("perona-malik"));
        Assert.Equal(words is null ? 0 : 1, expected.Count);
        Assert.All(expected, warning => Assert.Contains(words, warning));
        Assert.Equal(expected, Warnings(image, Runs.Options("ceed")));
        Assert.Equal(expected, Warnings(image, Runs.Options("linear")));
        Assert.Empty(Warnings(image, Runs.Options("structure")));
        Assert.Equal(expected, Warnings(image, Runs.Options("denoise")));

        // Only the first process listens, which must not leave it waiting for the others.
        Assert.Equal(expected, ThreadGroup.Run(3, (group, token) =>
        {
            List<string> heard = [];
            var options = new PeronaMalikOptions { Resources = new() { Group = group }, Warning = group.Rank == 0 ? heard.Hear : null };
            PeronaMalik.Apply(image, options, null, token);
            return heard;
        })[0]);

        RunOptions Within(long bytes) => Runs.Options("perona-malik").Using(new Resources { MemoryLimit = bytes });
        long least = Assert.Throws<MemoryLimitException>(() => Within(0).Apply(image)).RequiredBytes;
        Assert.True(Within(least).Apply(image).Report.Streamed);
        Assert.Equal(expected, Warnings(image, Within(least)));
    }

    [Fact]
    public void SliceBySliceLabelsWarnOnceAndPicturesNot()
    {
        Assert.Single(Warnings(Draw("labels"), new DiffusionOptions { Slices = true }));
        Assert.Empty(Warnings(Draw("pictures"), new DiffusionOptions { Slices = true }));
    }

    [Theory]
    [InlineData(SampleType.Int32, 16777217, 0, true)]
    [InlineData(SampleType.Int64, -100000001, 2, true)]
    [InlineData(SampleType.Float64, 100000001, 1, true)]
    [InlineData(SampleType.Float64, 100000001, 0.37, false)]
    [InlineData(SampleType.UInt32, 1 << 26, 1024, false)]
    [InlineData(SampleType.Int32, 1000, 1, false)]
    public void LargeIntegersWarnOnlyWhereTheyChange(SampleType type, double first, double step, bool warns)
    {
        var source = new Ramp(type, first, step);
        List<string> warnings = [];
        var sink = new ExactSink(source.Info);
        Diffusion.Stream(source, sink, new DiffusionOptions { Time = 0, Warning = warnings.Hear });
        Assert.Equal(Enumerable.Range(0, 16 * 8).Select(i => first + i % 16 * step), sink.Values);
        Diffusion.Stream(source, sink, new DiffusionOptions { Time = 1, Warning = warnings.Hear });
        Assert.Equal(warns ? 1 : 0, warnings.Count(warning => warning.Contains("2²⁴")));
    }

    private static List<string> Warnings(Image image, RunOptions options)
    {
        List<string> warnings = [];
        (options with { Warning = warnings.Hear }).Apply(image);
        return warnings;
    }

    private static Image Draw(string name)
    {
        var random = new Random(1);
        static double Waves(int x, int y, int z, int _) => Math.Sin((0.15 + 0.13 * z) * x + 0.1 * y * (z % 3 - 1) + 2 * z);
        return name switch
        {
            "labels" => Phantom.Draw(Stack, (x, y, z, _) => ((x + z) / 7 * 5 + y / 9 * 11) % 41),
            "declared labels" => Phantom.Scene(64, 64, 6).With(Stack with { IsLabelMap = true }),
            "pictures" => Phantom.Draw(Stack, Waves).WithNoise(0.2),
            "thick slices" => Phantom.Draw(Stack, Waves).WithSpacing(0.5, 0.5, 8),
            "volume" => Phantom.Scene(64, 64, 6).Map(value => Math.Round(255 * value)),
            "noise" => new Image(Stack).WithNoise(1),
            "photons" => Phantom.Draw(Stack, (_, _, _, _) => random.Next(20) == 0 ? 1 : 0),
            _ => Phantom.Draw(Stack, (x, y, _, _) => (x + 3 * y) / 5),
        };
    }

    private sealed class Ramp(SampleType type, double first, double step) : ImageSource
    {
        public override ImageInfo Info { get; } = new(16, 8) { SampleType = type };

        public override void Read(Rows rows, Span<float> values)
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = (float)(first + i % 16 * step);
        }

        public override void Read(Rows rows, Span<double> values)
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = first + i % 16 * step;
        }
    }

    private sealed class ExactSink(ImageInfo info) : ImageSink
    {
        public List<double> Values { get; } = [];

        public override ImageInfo Info => info;

        public override void Write(Rows rows, ReadOnlySpan<float> values) =>
            Values.AddRange(values.ToArray().Select(value => (double)value));

        public override void Write(Rows rows, ReadOnlySpan<double> values) => Values.AddRange(values);
    }
}
