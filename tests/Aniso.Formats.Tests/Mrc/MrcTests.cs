using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Mrc;

public sealed class MrcTests : RawFileTests
{
    [Fact]
    public void MrcfileAcceptsEveryMode()
    {
        var geometry = new Geometry { Spacing = new(0.125, 0.15, 0.4), Origin = new(1, 2, -3), Unit = "nm" };
        (string Name, SampleType Type, int Depth, int Times)[] files =
        [
            ("0.mrc", SampleType.Int8, 3, 1), ("1.mrc", SampleType.Int16, 1, 1), ("2.mrc.gz", SampleType.Float32, 3, 1),
            ("6.mrc", SampleType.UInt8, 3, 2), ("12.mrc", SampleType.Float16, 3, 1),
        ];
        string[] paths = Array.ConvertAll(
            files, f => Write(f.Name, Ramp(new ImageInfo(5, 4, f.Depth, 1, f.Times) { SampleType = f.Type, Geometry = geometry })));
        Assert.Equal(["0 (3, 4, 5)", "1 (4, 5)", "2 (3, 4, 5)", "6 (2, 3, 4, 5)", "12 (3, 4, 5)"], Python.Run("""
            import sys, mrcfile, numpy as np
            for path in sys.argv[1:]:
                assert mrcfile.validate(path, sys.stderr)
                m = mrcfile.open(path)
                assert np.array_equal(m.data.ravel(), np.arange(m.data.size))
                assert np.allclose(m.voxel_size.item(), (1.25, 1.5, 4)) and m.header.origin.item() == (10, 20, -30)
                print(m.header.mode, m.data.shape)
            """, paths).Trim().Split('\n'));
        Assert.Equal("tzyx", ImageFile.Read(Folder["6.mrc"]).Info.Axes);
    }

    [Fact]
    public void KeepsItsCellLabelsAndExtendedHeader()
    {
        Python.Run("""
            import sys, mrcfile, numpy as np
            with mrcfile.new(sys.argv[1], np.arange(60, dtype='>f4').reshape(3, 4, 5)) as m:
                m.set_extended_header(np.frombuffer(b'X,Y,Z'.ljust(80), 'V1'))
                h = m.header
                h.mapc, h.mapr, h.maps, h.nxstart, h.exttyp, h.ispg = 3, 1, 2, -2, b'CCP4', 4
                h.mx, h.my, h.mz, h.cella, h.cellb = 10, 10, 10, (10, 20, 30), (90, 90, 120)
            """, Folder["in.map"]);
        Image image = ImageFile.Read(Folder["in.map"]);
        var expected = new Geometry
        {
            Spacing = new(3, 1, 2),
            Origin = new(0, 0, -6),
            Directions = new(new(0, 0, 1), new(1, 0, 0), new(-0.5, Math.Sqrt(0.75), 0)),
        };
        AssertSamePlace(expected, image.Info.Geometry);
        Assert.Empty(ImageFile.Write(Folder["a.map"], image));
        byte[] original = File.ReadAllBytes(Folder["in.map"]), copy = File.ReadAllBytes(Folder["a.map"]);
        Assert.Equal([.. original[..108], .. original[220..]], (byte[])[.. copy[..108], .. copy[220..]]);

        Geometry finer = image.Info.Geometry with { Spacing = new(0.5, 0.25, 4) };
        AssertSamePlace(finer, ImageFile.Read(Write("b.map", image.With(image.Info with { Geometry = finer }))).Info.Geometry);
    }

    [Theory]
    [InlineData("IMOD\0\0\0\0", 255)]
    [InlineData("IMOD\u0001\0\0\0", -1)]
    [InlineData("\0", -1)]
    public void BytesAreSignedUnlessImodSaysOtherwise(string stamp, float expected)
    {
        byte[] bytes = File.ReadAllBytes(
            Write("a.rec", new Image(new ImageInfo(1, 1) { SampleType = SampleType.Int8 }, new float[] { -1 })));
        System.Text.Encoding.ASCII.GetBytes(stamp).CopyTo(bytes, 152);

        // Old files have neither signature nor machine stamp.
        bytes.AsSpan(208, 8).Clear();
        Assert.Equal([expected], Values(ImageFile.Read(Save("a.rec", "", bytes))));
    }

    [Fact]
    public void AnOldFileAsWideAsANiftiHeaderIsLongStillReads()
    {
        Image image = Ramp(new ImageInfo(348, 2));
        byte[] bytes = File.ReadAllBytes(Write("a.mrc", image));
        bytes.AsSpan(208, 8).Clear();
        AssertSameSamples(image, ImageFile.Read(Save("a.mrc", "", bytes)));
    }

    [Fact]
    public void RefusesChannels() =>
        Assert.Contains("3 channels", Assert.Throws<ImageFormatException>(() => Write("a.mrc", Ramp(new ImageInfo(2, 2, 1, 3)))).Message);
}
