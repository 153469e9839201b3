using System.Text;
using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Nrrd;

public sealed class NrrdTests : RawFileTests
{
    private const string Unu = "/usr/bin/teem-unu";

    [Fact]
    public void WritesAPlainHeaderForAPlainImage()
    {
        var info = new ImageInfo(5, 4, 1, 3) { ChannelKind = ChannelKind.Vector, Geometry = new() { Spacing = new(0.5, 0.75, 1) } };
        Assert.StartsWith(
            "NRRD0004\ntype: float\ndimension: 3\nsizes: 3 5 4\nspacings: nan 0.5 0.75\nkinds: vector domain domain\n" +
            "endian: little\nencoding: raw\n\n",
            Text(Write("a.nrrd", Ramp(info))));
    }

    [Theory]
    [InlineData("raw", "big", "b.nhdr")]
    [InlineData("gzip", "big", "b.nrrd")]
    [InlineData("ascii", "little", "b.nrrd")]
    [InlineData("hex", "big", "b.nhdr")]
    public void SurvivesATripThroughTeem(string encoding, string endian, string name)
    {
        foreach ((int depth, int channels, int times) in ((int, int, int)[])[(3, 6, 2), (1, 1, 1), (3, 1, 2)])
        {
            Geometry geometry = times > 1 ? Oblique with { TimeStep = 2.5, TimeUnit = "s" } : Oblique;
            ChannelKind kind = channels == 6 ? ChannelKind.SymmetricTensor : ChannelKind.Intensity;
            Image image = Ramp(new ImageInfo(5, 4, depth, channels, times) { Geometry = geometry, ChannelKind = kind });
            Python.RunProgram(Unu, "save", "-i", Write("a.nrrd", image), "-f", "nrrd", "-e", encoding, "-en", endian, "-o", Folder[name]);
            Image back = ImageFile.Read(Folder[name]);
            AssertSameSamples(image, back);
            AssertSamePlace(geometry, back.Info.Geometry, 1e-12);
            Assert.Equal((kind, geometry.TimeStep), (back.Info.ChannelKind, back.Info.Geometry.TimeStep));

            // Teem reads the units of an axis outside space, but does not write them.
            Assert.Equal(geometry.TimeUnit, ImageFile.Read(Folder["a.nrrd"]).Info.Geometry.TimeUnit);
        }
    }

    [Fact]
    public void KeepsItsSpaceEncodingAndOtherFields()
    {
        string[] kept =
        [
            "# scanned on Monday", "space: right-anterior-superior", "space directions: none (2,0,0) (0,3,0) (0,0,4)",
            "space origin: (1,2,3)",
            "kinds: covariant-vector space space space", "centerings: ??? cell cell node", "labels: \"a \\\"b\\\"\" \"x\" \"y\" \"z\"",
            "thicknesses: nan nan nan 5", "measurement frame: (0,1,0) (1,0,0) (0,0,1)", "content: tête: left",
            "DWMRI_b-value:=1000", "note:=a: b",
        ];
        Image image = ImageFile.Read(Nrrd("3 2 2 2", string.Join('\n', kept) + "\nmin: 0\nmax: 23\n", Gzip(Counting(24)), "gzip"));
        Assert.Equal((new Xyz(-1, -2, 3), new Xyz(-1, 0, 0)), (image.Info.Geometry.Origin, image.Info.Geometry.Directions?.X));
        string[] lines = File.ReadAllLines(Write("out.nhdr", image));
        Assert.Empty(kept.Append("encoding: gzip").Except(lines));
        Assert.DoesNotContain("max: 23", lines);

        string changed = Text(Write("grey.nhdr", Ramp(image.Info with { Channels = 1, ChannelKind = ChannelKind.Intensity })));
        Assert.Contains("note:=a: b", changed);
        Assert.DoesNotMatch("covariant|DWMRI|measurement", changed);
        Assert.Contains("max: 23", Python.RunProgram(Unu, "minmax", Folder["out.nhdr"]));
    }

    [Theory]
    [InlineData("3 6 5", "", "yxc", 1)]
    [InlineData("3 6 5", "spacings: 1 1 1\n", "zyx", 0)]
    [InlineData("3 6 5", "spacings: NaN 1 1\n", "yxc", 0)]
    [InlineData("6 5 3", "spacings: 1 1 nan\nkinds: domain domain RGB-color\n", "yxc", 0)]
    [InlineData("6 5 3", "kinds: domain domain time\n", "tyx", 0)]
    [InlineData("6 5 3", "spacings: 1 1 nan\n", "zyx", 1)]
    [InlineData("3 3 5 2", "kinds: list domain domain domain\n", "zyxc", 0)]
    [InlineData("3 3 5 2", "kinds: domain domain domain list\n", "tzyx", 0)]
    [InlineData("3 3 5 2", "kinds: domain domain list domain\n", "zyxc", 0)]
    [InlineData("3 3 5 2", "space dimension: 4\nspace directions: (1,0,0,0) (0,1,0,0) (0,0,1,0) (0,0,0,2)\n", "tzyx", 0)]
    [InlineData("1 9 5 2", "kinds: scalar domain domain domain\n", "zyx", 0)]
    public void FindsItsAxes(string sizes, string fields, string axes, int warnings)
    {
        using ImageReader reader = ImageFile.Open(Nrrd(sizes, fields, Counting(90)));
        Assert.Equal((axes, warnings), (reader.Info.Axes, reader.Warnings.Count));
    }

    [Fact]
    public void TheAxesOptionTurnsASeriesIntoChannels()
    {
        string path = Nrrd("2 1 1 2", "kinds: domain domain domain list\n", Counting(4));
        Assert.Equal([0, 2, 1, 3], Values(ImageFile.Read(path, new ReadOptions { Axes = "czyx" })));
    }

    [Theory]
    [InlineData("3D-masked-symmetric-matrix", 7, new float[] { 1, 2, 3, 4, 5, 6 })]
    [InlineData("3D-matrix", 9, new float[] { 0, 1, 2, 4, 5, 8 })]
    [InlineData("2D-masked-matrix", 5, new float[] { 1, 2, 4 })]
    public void ReadsOtherMatricesAsSymmetricTensors(string kind, int size, float[] expected)
    {
        string path = Nrrd($"{size} 1 1", $"kinds: {kind} domain domain\n", Counting(size));
        Assert.Equal(expected, Values(ImageFile.Read(path)));
        Assert.Contains("Axes = yxc", Assert.Single(Warnings(path)));
        Assert.Equal(size, ImageFile.Read(path, new ReadOptions { Axes = "yxc" }).Info.Channels);
    }

    [Fact]
    public void TakesGeometryFromAxisEndsAndNegativeSpacings()
    {
        Geometry ends = ImageFile.Read(Nrrd("4 3", "axis mins: 0 10\naxis maxs: 8 11\ncenters: cell node\n", Counting(12))).Info.Geometry;
        Assert.Equal((new Xyz(2, 0.5, 1), new Xyz(1, 10, 0)), (ends.Spacing, ends.Origin));
        Geometry flipped = ImageFile.Read(Nrrd("4 3", "spacings: 2 -3\nunits: \"µm\" \"microns\"\n", Counting(12))).Info.Geometry;
        Assert.Equal((new Xyz(2, 3, 1), new Xyz(0, -1, 0), "um"), (flipped.Spacing, flipped.Directions?.Y, flipped.Unit));
    }

    [Theory]
    [InlineData("data file: s%02d.raw 2 0 -2\r\n")]
    [InlineData("datafile: LIST\r\ns02.raw\r\n.\\S00.RAW\r\n\r\n")]
    public void ReadsAFileForEachSliceUnderAHeaderFromWindows(string field)
    {
        Save("s02.raw", "line\n", 9, 1, 2);
        Save("s00.raw", "other line\n", 9, 3, 4);
        string path = Save("a.nhdr", "\uFEFFNRRD0004\r\n# note\r\nType: UCHAR \r\ndimension: 3\r\nsizes: 2\t1 2\r\nspacings: 1 1 1\r\n" +
            "encoding: RAW\r\nlineskip: 1\r\nbyte skip: 1\r\n" + field);
        Assert.Equal([1, 2, 3, 4], Values(ImageFile.Read(path)));
    }

    [Fact]
    public void FindsDataAtTheEndOfAGzipStream() =>
        Assert.Equal([6, 7, 8, 9], Values(ImageFile.Read(Nrrd("2 2", "byte skip: -1\n", Gzip(Counting(10)), "gzip"))));

    [Theory]
    [InlineData("bzip2", "", "", "truncated")]
    [InlineData("raw", "spacings: 0,5 0,5\n", "1234", "0.5")]
    [InlineData("raw", "spacings: 1\n", "1234", "each of the 2 axes")]
    [InlineData("raw", "space dimension: 2\nspace origin: (0,5,0,5)\n", "1234", "decimal points")]
    [InlineData("ascii", "", "1,5 2 3 4", "\"1,5\"")]
    [InlineData("ascii", "", "1 2 3 256", "no uint8")]
    [InlineData("ascii", "", "100 200 100", "truncated")]
    public void NamesWhatItCannotRead(string encoding, string fields, string data, string message) =>
        Assert.Contains(message, Refusal(Nrrd("2 2", fields, Encoding.ASCII.GetBytes(data), encoding)));

    [Theory]
    [InlineData("a.nhdr")]
    [InlineData("a.mhd")]
    public void TextStaysInItsField(string name)
    {
        var geometry = new Geometry { Spacing = new(1, 1, 1), Unit = "x\"\nbyte skip: 1\rHeaderSize = 1\\" };
        Image image = Ramp(new ImageInfo(3, 2) { Geometry = geometry });
        Assert.DoesNotContain(File.ReadAllLines(Write(name, image)), line => line.StartsWith("byte") || line.StartsWith("Header"));
        AssertSameSamples(image, ImageFile.Read(Folder[name]));
    }

    [Fact]
    public void ANoteCannotTurnIntoAField()
    {
        Assert.Contains("byte skip", Refusal(Nrrd("2 2", "byte\u0001skip: 1:=x\n", Counting(4))));
        Assert.Contains("\n# a byte skip: 1\n", Text(Convert(Nrrd("2 2", "# a\rbyte skip: 1\n", Counting(4)), "a.nhdr")));
    }

    [Fact]
    public void NamesLineEndsAndEncodingsThatItCannotRead()
    {
        Assert.Contains("CR alone", Refusal(Save("a.nhdr", "NRRD0004\rtype: uchar\rdimension: 2\r")));
        Assert.Contains("UTF-16", Refusal(Save("a.nhdr", "", Encoding.Unicode.GetBytes("\uFEFFNRRD0004\n"))));
    }

    [Fact]
    public void ADetachedHeaderLeavesTheDataOfAnotherAlone()
    {
        Image first = Ramp(new ImageInfo(3, 2)), second = Ramp(new ImageInfo(5, 4));
        Write("a.nhdr", first);
        Write("a.mhd", second);
        Write("a.mhd", second);
        AssertSameSamples(first, ImageFile.Read(Folder["a.nhdr"]));
        AssertSameSamples(second, ImageFile.Read(Folder["a.mhd"]));
        Assert.Equal(["a.mhd", "a.mhd.raw", "a.nhdr", "a.raw"], Folder.Entries);
    }
}
