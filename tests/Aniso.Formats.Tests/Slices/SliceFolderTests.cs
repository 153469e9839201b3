using static Aniso.Formats.Tests.Support.Rasters;

namespace Aniso.Formats.Tests.Slices;

public sealed class SliceFolderTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("tif")]
    [InlineData("PNG")]
    [InlineData("jpg")]
    public void OrdersSlicesByNumber(string extension)
    {
        for (int z = 8; z <= 11; z++)
            WriteSlice($"scan 2024 é{z}.{extension}", 10 * z);
        File.WriteAllText(folder[$"._scan 2024 é8.{extension}"], "a resource fork");
        File.WriteAllText(folder["notes.txt"], "no picture");
        using ImageReader reader = ImageFile.Open(folder.Path);
        Assert.Empty(reader.Warnings);
        Assert.Equal([4, 2, 3], reader.Info.GetShape());
        Assert.Equal([80, 90, 100, 110], Values(reader).Distinct());
        Assert.Equal("tyx", ImageFile.Read(folder.Path, new ReadOptions { Axes = "tyx" }).Info.Axes);
    }

    [Fact]
    public void NumbersMayHaveSigns()
    {
        for (int z = -2; z <= 1; z++)
            WriteSlice($"scan-1_{z:+0;-0;0}.tif", z + 2);
        Assert.Equal([0, 1, 2, 3], Values(ImageFile.Read(folder.Path)).Distinct());
    }

    [Fact]
    public void EachFieldOfAPlateIsASeries()
    {
        for (int i = 0; i < 24; i++)
            WriteSlice($"r02c0{i / 12 + 3}f01p0{i / 2 % 3 + 1}-ch{i % 2 + 1}sk{i / 6 % 2 + 1}fk1fl1.tiff", i);
        Assert.Contains("2 series", Refusal(folder.Path));
        Image image = ImageFile.Read(folder.Path, new ReadOptions { Series = "2" });
        Assert.Equal([2, 3, 2, 3, 2], image.Info.GetShape());
        Assert.Equal(Enumerable.Range(12, 12).Select(i => (double)i), Values(image).Distinct());
    }

    [Fact]
    public void ReadsNamedAxes()
    {
        for (int i = 0; i < 12; i++)
            WriteSlice($"cell_ch{i % 2:00}_t{i / 6}_z{i / 2 % 3}.tif", i);
        Image image = ImageFile.Read(folder.Path);
        Assert.Equal([2, 3, 2, 3, 2], image.Info.GetShape());
        Assert.Equal(Enumerable.Range(0, 12).Select(i => (double)i), Values(image).Distinct());
        File.Delete(folder["cell_ch01_t1_z1.tif"]);
        Assert.Contains("missing", Refusal(folder.Path));
    }

    [Theory]
    [InlineData("cell_ch0{0}.tif", "yxc")]
    [InlineData("cell_t00{0}_z001_c001.tif", "tyx")]
    [InlineData("frame{0}.png", "zyx")]
    [InlineData("T1_{0}.png", "zyx")]
    public void ALoneNumberMayNameItsAxis(string pattern, string axes)
    {
        for (int i = 0; i < 3; i++)
            WriteSlice(string.Format(pattern, i), i);
        Assert.Equal(axes, ImageFile.Read(folder.Path).Info.Axes);
        Assert.Equal("zyx", ImageFile.Read(folder.Path, new ReadOptions { Axes = "zyx" }).Info.Axes);
        Assert.Equal("yxc", ImageFile.Read(folder.Path, new ReadOptions { Axes = "cyx" }).Info.Axes);
    }

    [Fact]
    public void ReportsAMissingSlice()
    {
        foreach (int z in (int[])[1, 2, 4])
            WriteSlice($"s{z:000}.png", z);
        Assert.Contains("Slice 3 is missing between s002.png and s004.png", Refusal(folder.Path));
        File.Delete(folder["s001.png"]);
        using ImageReader reader = ImageFile.Open(folder.Path);
        Assert.Contains("steps of 2", Assert.Single(reader.Warnings));
    }

    [Fact]
    public void NamesASliceThatIsCutOrOfAnotherSize()
    {
        WriteSlice("1.png", 1);
        WriteSlice("2.png", 2, width: 4);
        Assert.Contains("2.png is 2 × 4", Assert.Throws<ImageFormatException>(() => ImageFile.Open(folder.Path)).Message);
        File.WriteAllBytes(folder["2.png"], File.ReadAllBytes(folder["1.png"])[..^5]);
        Assert.Contains("2.png: The file is cut short", Assert.Throws<ImageFormatException>(() => ImageFile.Open(folder.Path)).Message);
    }

    [Fact]
    public void ListsSeveralSeries()
    {
        foreach (string name in (string[])["mask1", "mask2", "raw1", "raw2", "raw3", "overview"])
            WriteSlice(name + ".tif", 0);
        Assert.Contains("1: 2 files from mask1.tif to mask2.tif; 2: 3 files", Refusal(folder.Path));
        Assert.Equal(3, ImageFile.Read(folder.Path, new ReadOptions { Series = "2" }).Info.Depth);
    }

    private void WriteSlice(string name, float value, int width = 3)
    {
        var image = new Image(new ImageInfo(width, 2) { SampleType = SampleType.UInt8 });
        image.Samples.Span.Fill(value);
        ImageFile.Write(folder[name], image);
    }
}
