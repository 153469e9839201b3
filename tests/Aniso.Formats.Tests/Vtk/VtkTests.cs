using System.Text;
using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Vtk;

public sealed class VtkTests : RawFileTests
{
    public const string SeveralArrays = """
        # vtk DataFile Version 5.1
        A title
        ascii
        DATASET STRUCTURED_POINTS
        FIELD FieldData 1
        TIME 1 1 double
        0.5
        # a comment
        DIMENSIONS 3 2 1
        SPACING 2 4 0
        ORIGIN 10 20 0
        CELL_DATA 2
        TENSORS6 stress float
        1 4 6 2 5 3  0 0 0 0 0 0
        POINT_DATA 6
        SCALARS density short
        1 2 3 4 5 6
        METADATA
        INFORMATION 0

        COLOR_SCALARS grey 1
        0 0.2 0.4 0.6 0.8 1
        FIELD FieldData 1
        extra 1 6 double
        -inf nan 1e3 4 5 6

        """;

    [Theory]
    [InlineData(null, new float[] { 1, 2, 3, 4, 5, 6 })]
    [InlineData("grey", new float[] { 0, 51, 102, 153, 204, 255 })]
    [InlineData("4", new[] { float.NegativeInfinity, float.NaN, 1000, 4, 5, 6 })]
    [InlineData("stress", new float[] { 1, 2, 3, 4, 5, 6, 0, 0, 0, 0, 0, 0 })]
    public void ReadsTheChosenArray(string series, float[] expected)
    {
        string path = Save("a.vtk", SeveralArrays.ReplaceLineEndings("\r\n"));
        Image image = ImageFile.Read(path, new ReadOptions { Series = series });
        Assert.Equal(expected, Values(image));
        Assert.Equal(series == "stress" ? new Xyz(11, 22, 0) : new Xyz(10, 20, 0), image.Info.Geometry.Origin);
        Assert.Contains("only \"density\" is read", Assert.Single(Warnings(path)));
    }

    [Fact]
    public void WritesBigEndianUnderTheSameTitleAndName()
    {
        string header = "# vtk DataFile Version 3.0\nA title\nBINARY\nDATASET STRUCTURED_POINTS\nDIMENSIONS 3 2 1\nSPACING 2 4 1\n" +
            "ORIGIN 10 20 0\nPOINT_DATA 6\nSCALARS density short 1\nLOOKUP_TABLE default\n";
        byte[] expected = [.. Encoding.ASCII.GetBytes(header), 0, 1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6, 10];
        Assert.Equal(expected, File.ReadAllBytes(Convert(Save("in.vtk", SeveralArrays), "a.vtk")));
    }

    [Theory]
    [InlineData(ChannelKind.Rgb, 4, SampleType.UInt8, "COLOR_SCALARS image 4")]
    [InlineData(ChannelKind.Vector, 3, SampleType.Float32, "VECTORS image float")]
    [InlineData(ChannelKind.SymmetricTensor, 6, SampleType.Float64, "TENSORS image double")]
    [InlineData(ChannelKind.Intensity, 2, SampleType.UInt16, "SCALARS image unsigned_short 2")]
    [InlineData(ChannelKind.Intensity, 7, SampleType.Int32, "image 7 24 int")]
    public void KeepsChannels(ChannelKind kind, int channels, SampleType type, string line)
    {
        Image image = Ramp(new ImageInfo(4, 3, 2, channels) { ChannelKind = kind, SampleType = type, HasAlpha = channels == 4 });
        Image back = ImageFile.Read(Write("a.vtk", image));
        Assert.Contains($"\n{line}\n", Text(Folder["a.vtk"]));
        AssertSameSamples(image, back);
        Assert.Equal((kind, channels == 4), (back.Info.ChannelKind, back.Info.HasAlpha));
    }

    [Fact]
    public void NamesWhatItCannotHold()
    {
        Assert.Contains("POLYDATA", Refusal(Save("a.vtk", SeveralArrays.Replace("STRUCTURED_POINTS", "POLYDATA"))));
        Assert.Contains("truncated", Refusal(Save("a.vtk", SeveralArrays[..^4])));
        Assert.Contains("orientation", Assert.Single(ImageFile.Write(Folder["a.vtk"], Ramp(new ImageInfo(2, 2) { Geometry = Oblique }))));
        Assert.Throws<ImageFormatException>(() => Write("a.vtk", Ramp(new ImageInfo(2, 2, TimePoints: 2))));
    }
}
