namespace Aniso.Formats.Tests.Dicom;

/// <summary>Files that can lose or misstate something.</summary>
public sealed class DicomFieldTests
{
    [Theory]
    [InlineData("keep/cine_vector.dcm", "tyx", 0.033)]
    [InlineData("keep/content_time", "tzyx", 3)]
    [InlineData("keep/fmri_tr", "tzyx", 2.5)]
    [InlineData("read/pet_order", "tzyx", 60)]
    [InlineData("read/trigger_order", "tzyx", 1)]
    public void FindsTheTimeStep(string name, string axes, double seconds)
    {
        using ImageReader reader = Open(name);
        Assert.Equal((axes, seconds, "s"), (reader.Info.Axes, reader.Info.Geometry.TimeStep, reader.Info.Geometry.TimeUnit));
        Assert.Empty(reader.Warnings);
    }

    [Theory]
    [InlineData("frame_slopes.dcm", 4275)]
    [InlineData("real_world.dcm", 795.25)]
    public void ScalesEveryFrame(string name, float greatest)
    {
        using ImageReader reader = Open("keep/" + name);
        Assert.Equal((3, greatest), (reader.Info.Depth, Image.From(reader).Samples.ToArray().Max()));
        Assert.Empty(reader.Warnings);
    }

    [Theory]
    [InlineData("philips_scale", "factor of 10")]
    [InlineData("two_phases", "2 acquisitions alternate")]
    [InlineData("tilt", "16.3°")]
    [InlineData("uneven", "positions past that gap are wrong")]
    public void SaysWhatItGuesses(string name, string words)
    {
        using ImageReader reader = Open("keep/" + name);
        Assert.Contains(words, Assert.Single(reader.Warnings));
    }

    [Theory]
    [InlineData("one_overlap", "overlap")]
    [InlineData("series_per_slice", "3 DICOM series")]
    public void RefusesWithTheCause(string name, string words) =>
        Assert.Contains(words, Assert.Throws<ImageFormatException>(() => Open("keep/" + name)).Message);

    [Fact]
    public void AnAspectRatioIsASpacingWithoutAUnit() =>
        Assert.Equal(new Geometry { Spacing = new(1, 2, 1) }, Read("keep/aspect.dcm").Info.Geometry);

    [Fact]
    public void ContentTimesOrderVolumes() => Assert.Equal(
        Enumerable.Range(0, 6).SelectMany(i => Read($"keep/content_time/0{i}.dcm").Samples.ToArray()),
        Read("keep/content_time").Samples.ToArray());

    [Fact]
    public void MonochromeOneIsInvertedAfterItsTable()
    {
        byte[] file = File.ReadAllBytes(Repository.PathOf("tests/field/keep/mono1_lut.dcm"));
        float[] values = Read("keep/mono1_lut.dcm").Samples.ToArray();
        int table = file.AsSpan().IndexOf<byte>([0x28, 0, 0x06, 0x30]) + 8, pixels = file.Length - 2 * values.Length;
        Assert.All(values.Index(), pixel => Assert.Equal(
            ushort.MaxValue, pixel.Item + BitConverter.ToUInt16(file, table + 2 * BitConverter.ToUInt16(file, pixels + 2 * pixel.Index))));
    }

    [Fact]
    public void TilesLieWhereTheirScannerPutThem()
    {
        Assert.Equal(new Xyz(-18, -24, -12), Read("read/mosaic.dcm").Info.Geometry.Origin);
        Assert.Equal(new Xyz(-20, -25, -6), Read("read/uih_grid.dcm").Info.Geometry.Origin);
    }

    [Fact]
    public void PassesOnTheGradients() =>
        Assert.Equal([new(0, default), new(500, new(1, 0, 0)), new(1000, new(0, 1, 0))], Read("read/dwi_order").Info.Gradients);

    private static ImageReader Open(string name) => ImageFile.Open(Repository.PathOf("tests/field/" + name));

    private static Image Read(string name) => ImageFile.Read(Repository.PathOf("tests/field/" + name));
}
