using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.MetaImage;

public sealed class MetaImageTests : RawFileTests
{
    private const string Start =
        "\uFEFF// by hand\r\nObjectType = Image\r\nNDims = 3\r\n\r\nDimSize = 2 1 2  # x y z\r\nElementType=MET_UCHAR\r\n";

    [Fact]
    public void WritesEachAxisDirectionAsARow()
    {
        string[] lines = File.ReadAllLines(Write("a.mhd", Ramp(new ImageInfo(4, 3, 2) { Geometry = Oblique })));
        string[] expected =
        [
            "TransformMatrix = 0.8 0.6 0 -0.36 0.48 0.8 -0.48 0.64 -0.6", "AnatomicalOrientation = RIA", "Offset = -10 4.5 22",
            "ElementSpacing = 0.8 1.1 2.5", "DimSize = 4 3 2", "ElementType = MET_FLOAT",
        ];
        Assert.Empty(expected.Except(lines));
        Assert.Equal("ElementDataFile = a.raw", lines[^1]);
    }

    [Theory]
    [InlineData("HeaderSize = -1\r\nElementDataFile = LIST 2D\r\ns 01.raw\r\ns 02.raw\r\n")]
    [InlineData("HeaderSize = 3\r\nElementDataFile = s %02d.raw 1 2 1\r\n")]
    [InlineData("HeaderSize = 3\r\nElementDataFile = s %02d.raw")]
    [InlineData("BinaryData = False\r\nElementDataFile = Local\r\n1 2\r\n3 4\r\n")]
    [InlineData("ElementDataFile = LOCAL\r\n\u0001\u0002\u0003\u0004")]
    public void FindsItsData(string end)
    {
        Save("s 01.raw", "abc", 1, 2);
        Save("s 02.raw", "abc", 3, 4);
        Assert.Equal([1, 2, 3, 4], Values(ImageFile.Read(Save("a.MHD", Start + end))));
    }

    [Fact]
    public void RefusesAListThatLacksASlice()
    {
        Save("s.raw", "", Counting(4));
        Assert.Contains("names 1 data files", Refusal(Save("a.mhd", Start + "ElementDataFile = LIST\ns.raw\n")));
    }

    [Fact]
    public void KeepsOtherFieldsButNoStaleOne()
    {
        const string Fields =
            "Modality = MET_MOD_CT\n0010|0010 = Renée = X\nElementSize = 2 2 2\nElementMax = 3\nElementDataFile = LOCAL\n";
        Image image = ImageFile.Read(Save("in.mha", Start + Fields, Counting(4)));
        Assert.Equal(new Xyz(2, 2, 2), image.Info.Geometry.Spacing);
        Assert.Contains("Modality = MET_MOD_CT\n0010|0010 = Renée = X\nElementSize = 2 2 2\nDimSize", Text(Write("a.mhd", image)));
        Assert.DoesNotContain("ElementSize", Text(Write("a.mhd", image.With(image.Info with { Geometry = Oblique }))));
    }
}
