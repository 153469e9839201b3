using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests;

/// <summary>What the public API promises for every format.</summary>
public sealed class ImageFileTests : RawFileTests
{
    private static readonly ImageInfo Petabytes = new(100_000, 100_000, 100_000);

    [Theory]
    [InlineData(".nrrd", 1)]
    [InlineData(".nhdr", 1)]
    [InlineData(".mha", 1)]
    [InlineData(".nii", 1)]
    [InlineData(".nii.gz", 2)]
    [InlineData(".mrc", 1)]
    [InlineData(".mrc.gz", 1)]
    [InlineData(".vtk", 1)]
    [InlineData(".tif", 1)]
    [InlineData(".npy", 1)]
    public void AnOutputThatCannotFitIsRefusedWithTheAmount(string ending, int channels)
    {
        ImageInfo info = Petabytes with { Channels = channels };
        IOException error = Assert.Throws<IOException>(() => ImageFile.Create(Folder["a" + ending], info));
        Assert.Contains($"a{ending}: Cannot be written: it needs {Math.Ceiling(4e15 * channels / (1 << 30))} GiB of disk", error.Message);
        Assert.Empty(Folder.Entries);
    }

    [Theory]
    [InlineData(".nii.gz")]
    [InlineData(".zarr")]
    public void ACompressedOutputIsNotJudgedByItsSamples(string ending) =>
        Assert.Null(Record.Exception(() => ImageFile.Create(Folder["a" + ending], Petabytes).Dispose()));

    [Fact]
    public void AWriterTellsWhatItHasYetToWrite()
    {
        using ImageWriter writer = ImageFile.Create(Folder["a.nrrd"], new ImageInfo(10, 8));
        Assert.Equal(320, writer.GetDiskBytes(Folder.Path));
        writer.Write(new Rows(0, 0, 0, 2), new float[20]);
        Assert.Equal(240, writer.GetDiskBytes(Folder.Path));
    }

    [Fact]
    public void EveryOutputExtensionIsWrittenAndRead()
    {
        Image image = Ramp(new ImageInfo(9, 8) { SampleType = SampleType.UInt8 });
        Assert.All(ImageFile.OutputExtensions, ending => Assert.Equal([8, 9], ImageFile.Read(Write("a" + ending, image)).Info.GetShape()));
    }

    [Fact]
    public void ReadingTellsOfWarnings()
    {
        List<string> told = [];
        string path = Write("a.npy", Ramp(new ImageInfo(9, 8, Channels: 3)));
        ImageFile.Read(path, new ReadOptions { Notice = told.Add });
        Assert.Equal(Assert.Single(Warnings(path)), Assert.Single(told));
    }

    [Fact]
    public void ReadingAndWritingCanBeCancelled()
    {
        Image image = Ramp(new ImageInfo(9, 8));
        string path = Write("a.nrrd", image);
        var cancelled = new CancellationToken(canceled: true);
        Assert.Throws<OperationCanceledException>(() => ImageFile.Read(path, cancellationToken: cancelled));
        Assert.Throws<OperationCanceledException>(() => ImageFile.Write(Folder["b.nrrd"], image, cancellationToken: cancelled));
        Assert.Equal(["a.nrrd"], Folder.Entries);
    }

    [Fact]
    public void AClosedReaderGivesNothing()
    {
        ImageReader reader = ImageFile.Open(Write("a.png", Ramp(new ImageInfo(9, 8) { SampleType = SampleType.UInt8 })));
        reader.Dispose();
        Assert.Throws<ObjectDisposedException>(() => Image.From(reader));
    }

    [Fact]
    public void CopyingRefusesAnotherShapeWithAsManySamples()
    {
        using ImageWriter writer = ImageFile.Create(Folder["a.nrrd"], new ImageInfo(4, 5, 6));
        Assert.Equal("source", Assert.Throws<ArgumentException>(() => writer.CopyFrom(Ramp(new ImageInfo(4, 6, 5)))).ParamName);
    }

    [Fact]
    public void APictureWithTheOtherEndingIsReadWithAWarning()
    {
        Image image = Ramp(new ImageInfo(9, 8) { SampleType = SampleType.UInt8 });
        File.Move(Write("a.png", image), Folder["a.jpg"]);
        AssertSameSamples(image, ImageFile.Read(Folder["a.jpg"]));
        Assert.Contains("holds PNG", Assert.Single(Warnings(Folder["a.jpg"])));
    }

    [Theory]
    [InlineData("picometer", ".mrc", "angstrom", 0.02)]
    [InlineData("Inches", ".nii", "mm", 50.8)]
    [InlineData("pm", ".zarr", "pm", 2)]
    [InlineData("Microns", ".ome.tif", "um", 2)]
    public void EveryFormatKnowsTheSameUnits(string spelling, string ending, string unit, double spacing)
    {
        string path = Nrrd("3 2", $"spacings: 2 2\nunits: \"{spelling}\" \"{spelling}\"\n", Counting(6));
        Geometry geometry = ImageFile.Read(Convert(path, "a" + ending)).Info.Geometry;
        Assert.Equal(unit, geometry.Unit);
        Assert.Equal(spacing, geometry.Spacing.Value.X, 1e-6 * spacing);
    }
}
