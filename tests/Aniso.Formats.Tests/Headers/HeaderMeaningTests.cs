using Aniso.Formats.Tests.Dicom;

namespace Aniso.Formats.Tests.Headers;

/// <summary>What headers say about labels and signs, and the options that they leave no room for.</summary>
public sealed class HeaderMeaningTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(0, false)]
    [InlineData(1001, false)]
    [InlineData(1002, true)]
    [InlineData(1003, true)]
    public void NiftiIntentsMarkLabels(int intent, bool expected) => Assert.Equal(expected, IsLabelMap(Patch(Save("a.nii"), 68, intent)));

    [Theory]
    [InlineData("Segment0_ID:=Segment_1", true)]
    [InlineData("Segmentation_MasterRepresentation:=Binary labelmap", true)]
    [InlineData("# Segment0_ID", false)]
    public void SlicerKeysMarkLabels(string line, bool expected)
    {
        File.WriteAllText(folder["a.nrrd"], $"NRRD0004\ntype: uchar\ndimension: 2\nsizes: 2 1\nencoding: ascii\n{line}\n\n0 1");
        Assert.Equal(expected, IsLabelMap(folder["a.nrrd"]));
    }

    [Fact]
    public void ImageLabelMarksAZarrImageAndItsLevels()
    {
        string store = Save("a.zarr"), attributes = Path.Join(store, ".zattrs");
        Assert.False(IsLabelMap(store));
        File.WriteAllText(attributes, """{"image-label": {},""" + File.ReadAllText(attributes).TrimStart()[1..]);
        Assert.True(IsLabelMap(store));
        Assert.True(IsLabelMap(Path.Join(store, "0")));
    }

    [Theory]
    [InlineData("SEG", "BINARY", true)]
    [InlineData("SEG", "LABELMAP", true)]
    [InlineData("SEG", "FRACTIONAL", false)]
    [InlineData("CT", "", false)]
    public void DicomSegmentationsAreLabels(string modality, string type, bool expected) => Assert.Equal(
        expected, IsLabelMap(TestFile.Slice(0, 1).Text(0x0008_0060, modality).Text(0x0062_0001, type).Save(folder["a.dcm"])));

    [Theory]
    [InlineData(0, 0, -128)]
    [InlineData(1146047817, 0, 128)]
    [InlineData(1146047817, 8, 128)]
    [InlineData(1146047817, 1, -128)]
    [InlineData(1146047817, 9, -128)]
    public void ImodsLowestFlagSaysThatBytesAreSigned(int stamp, int flags, float expected)
    {
        ImageFile.Write(folder["a.mrc"], Phantom.Draw(new ImageInfo(3, 2) { SampleType = SampleType.Int8 }, (_, _, _, _) => -128));
        Image image = ImageFile.Read(Patch(Patch(folder["a.mrc"], 152, stamp), 156, flags));
        Assert.Equal(expected, image[0, 0]);
        Assert.Null(image.Info.Padding);
    }

    [Theory]
    [InlineData("a.nii")]
    [InlineData("a.nrrd")]
    [InlineData("a.mha")]
    [InlineData("a.mrc")]
    [InlineData("a.vtk")]
    [InlineData("a.npy")]
    [InlineData("a.tif")]
    [InlineData("a.ome.tif")]
    [InlineData("a.zarr")]
    public void AnOptionTakesEffectOrIsRefusedByName(string name)
    {
        string path = Save(name);
        foreach (string series in new[] { "2", "0", "other", "" })
            Assert.Contains("Series", Assert.Throws<OptionException>(() => ImageFile.Open(path, new() { Series = series })).Message);
        foreach (string axes in new[] { "cyx", "tyx", "yxc", "yx", "zzz", "abc", "" })
        {
            try
            {
                Assert.NotEqual("zyx", ImageFile.Read(path, new ReadOptions { Axes = axes }).Info.Axes);
            }
            catch (OptionException error)
            {
                Assert.Contains("Axes", error.Message);
            }
        }

        Assert.Equal("zyx", ImageFile.Read(path, new ReadOptions { Axes = "zyx" }).Info.Axes);
    }

    [Fact]
    public void ANullPathIsRefusedByName()
    {
        Assert.Throws<ArgumentNullException>("path", () => ImageFile.Open(null));
        Assert.Throws<ArgumentNullException>("path", () => ImageFile.Read(null));
        Assert.Throws<ArgumentNullException>("path", () => ImageFile.GetExtension(null));
    }

    private static bool IsLabelMap(string path) => ImageFile.Read(path).Info.IsLabelMap;

    /// <summary>Sets the bits of a little-endian number in a header that has zeros there.</summary>
    private static string Patch(string path, int offset, int value)
    {
        byte[] bytes = File.ReadAllBytes(path);
        for (int i = 0; i < 4; i++)
            bytes[offset + i] |= (byte)(value >> 8 * i);
        File.WriteAllBytes(path, bytes);
        return path;
    }

    private string Save(string name)
    {
        ImageFile.Write(folder[name], Phantom.Scene(7, 6, 5));
        return folder[name];
    }
}
