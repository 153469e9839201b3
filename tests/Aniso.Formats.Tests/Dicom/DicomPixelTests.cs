using System.Runtime.InteropServices;

namespace Aniso.Formats.Tests.Dicom;

public sealed class DicomPixelTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AgreesWithPydicomOnItsOwnFiles()
    {
        string output = Python.Run("""
            import sys, os, glob, warnings, numpy as np, pydicom
            from pydicom.pixel_data_handlers import util
            warnings.simplefilter('ignore')
            for path in sorted(glob.glob(os.path.dirname(pydicom.__file__) + '/data/test_files/*.dcm')):
                try:
                    d = pydicom.dcmread(path, force=True)
                    if d.file_meta.TransferSyntaxUID.startswith('1.2.840.10008.1.2.4'):
                        continue
                    a = util.apply_modality_lut(d.pixel_array, d)
                except Exception:
                    continue
                if d.PhotometricInterpretation.startswith('YBR'):
                    a = util.convert_color_space(a, 'YBR_FULL', 'RGB')
                (a * (255 if d.BitsAllocated == 1 else 1)).astype('f8').tofile(os.path.join(sys.argv[1], os.path.basename(path)))
                print(path)
            """, folder.Path);
        string[] paths = output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.True(paths.Length >= 20, output);
        Assert.All(paths, path =>
        {
            using ImageReader reader = ImageFile.Open(path);
            double[] values = new double[reader.Info.SampleCount];
            int row = reader.Info.Width * reader.Info.Channels;
            for (int i = values.Length / row - 1; i >= 0; i--)
                reader.Read(new Rows(0, i / reader.Info.Height, i % reader.Info.Height, 1), values.AsSpan(i * row, row));
            Assert.Equal(MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(folder[Path.GetFileName(path)])).ToArray(), values);
        });
    }

    [Theory]
    [InlineData(TestFile.Implicit, false)]
    [InlineData(TestFile.Implicit, true)]
    [InlineData(TestFile.Explicit, true)]
    [InlineData(TestFile.Deflated, false)]
    public void NeedsNoExtensionOrPreambleAndIgnoresTheIcon(string syntax, bool bare)
    {
        TestFile file = TestFile.Image(1, 2, 3, 4, 5, 600).Sequence(0x0088_0200, TestFile.Image(9).Words(0x0028_0010, 1));
        file.Syntax = syntax;
        File.WriteAllBytes(folder["IM 1 é"], file.Encode(bare));
        Image image = ImageFile.Read(folder["IM 1 é"]);
        Assert.Equal([1, 2, 3, 4, 5, 600], image.Samples.ToArray());
        Assert.Equal(new Geometry { Spacing = new(0.5, 0.8, 1), Unit = "mm" }, image.Info.Geometry);
    }

    [Theory]
    [InlineData(0, 11, "MONOCHROME2", 0xF801, 0x801)]
    [InlineData(1, 11, "MONOCHROME2", 0x0FFE, -2)]
    [InlineData(0, 15, "MONOCHROME2", 0x801F, 0x801)]
    [InlineData(1, 13, "MONOCHROME2", 0x3FFB, -2)]
    [InlineData(0, 11, "MONOCHROME1", 0xF005, 4090)]
    [InlineData(1, 11, "MONOCHROME1", 0x0800, 2047)]
    public void TakesTheStoredBits(int signed, int highBit, string photometric, int stored, int value) =>
        Assert.Equal(value, Read(TestFile.Slice(0, stored).Text(0x0028_0004, photometric)
            .Words(0x0028_0101, 12).Words(0x0028_0102, highBit).Words(0x0028_0103, signed))[0]);

    [Fact]
    public void FramesOfOneBitNeedNotStartOnAByte() => Assert.Equal(
        [255, 0, 0, 0, 0, 0, 0, 255, 255, 0, 0, 255],
        Read(TestFile.Image(0b1001_1000_0001).Words(0x0028_0100, 1).Text(0x0028_0008, "2")));

    [Fact]
    public void ReadsFloatPixelData()
    {
        float[] values = [0.5f, -1, 2, 3, 4, 1e9f];
        Assert.Equal(values, Read(TestFile.Image().Without(0x7FE0_0010).Bytes(0x7FE0_0008, [.. values.SelectMany(BitConverter.GetBytes)])));
    }

    [Theory]
    [InlineData(16, 0x0028_1201u, new[] { 10, 20, 30, 40 })]
    [InlineData(8, 0x0028_1201u, new[] { 10, 20, 30, 40 })]
    [InlineData(8, 0x0028_1201u, new[] { 10 | 20 << 8, 30 | 40 << 8 })]
    [InlineData(16, 0x0028_1221u, new[] { 0, 1, 10, 1, 3, 40 })]
    public void ExpandsAPalette(int bits, uint redData, int[] red)
    {
        TestFile file = TestFile.Image(0, 5, 6, 7, 8, 900).Text(0x0028_0004, "PALETTE COLOR").Words(redData, red)
            .Words(0x0028_1202, 1, 1, 1, 2).Words(0x0028_1203, 3, 3, 3, 4)
            .Words(0x0028_1101, 4, 5, bits).Words(0x0028_1102, 4, 5, bits).Words(0x0028_1103, 4, 5, bits);
        Image image = ImageFile.Read(file.Save(folder["a.DCM"]));
        Assert.Equal([10, 1, 3, 10, 1, 3, 20, 1, 3, 30, 1, 3, 40, 2, 4, 40, 2, 4], image.Samples.ToArray());
        Assert.Equal((ChannelKind.Rgb, bits == 8 ? SampleType.UInt8 : SampleType.UInt16), (image.Info.ChannelKind, image.Info.SampleType));
    }

    [Fact]
    public void AppliesAModalityTable() => Assert.Equal(
        [7, 7, 300, 9, 9, 9],
        Read(TestFile.Image(0, 1, 2, 3, 4, 5)
            .Sequence(0x0028_3000, new TestFile().Words(0x0028_3002, 3, 1, 16).Words(0x0028_3006, 7, 300, 9))));

    [Theory]
    [InlineData("1.2.840.10008.1.2.4.201", "High-Throughput JPEG 2000")]
    [InlineData("1.2.840.10008.1.2.4.110", "JPEG XL")]
    [InlineData("1.2.840.10008.1.2.4.102", "video")]
    [InlineData("1.3.6.1.4.1.9", "unknown")]
    public void ACompressedFileGetsItsSyntaxAndARemedy(string uid, string name)
    {
        string message = Assert.Throws<ImageFormatException>(() => Read(TestFile.Image().Fragments(uid, [0xFF, 0xD8]))).Message;
        Assert.All([uid, name, "gdcmconv -w"], part => Assert.Contains(part, message));
    }

    [Theory]
    [InlineData("MR", "1", 0.25, 2, 0)]
    [InlineData("MR", "0.25", 0.25, 2, 0)]
    [InlineData("MR", "3", 0.25, 2, 1)]
    [InlineData("PT", "3", 0.25, 24, 1)]
    [InlineData("MR", "3", 0, 24, 1)]
    public void AppliesARealWorldValueMap(string modality, string rescale, double slope, float value, int warnings)
    {
        using ImageReader reader = ImageFile.Open(TestFile.Slice(0, 8).Text(0x0008_0060, modality).Text(0x0028_1053, rescale)
            .Sequence(0x0040_9096, new TestFile().Doubles(0x0040_9225, slope)).Save(folder["a.dcm"]));
        Assert.Equal((value, warnings), (Image.From(reader).Samples.Span[0], reader.Warnings.Count));
    }

    [Fact]
    public void TheLargestRegionOfTissueGivesTheUltrasoundSpacing()
    {
        static TestFile Region(int format, int unit, int side, double delta) => new TestFile().Words(0x0018_6012, format)
            .Words(0x0018_6018, 0, 0).Words(0x0018_601A, 0, 0).Words(0x0018_601C, side, 0).Words(0x0018_601E, side, 0)
            .Words(0x0018_6024, unit).Words(0x0018_6026, 3).Doubles(0x0018_602C, delta).Doubles(0x0018_602E, 2 * delta);
        using ImageReader reader = ImageFile.Open(TestFile.Image(new int[6]).Without(0x0028_0030)
            .Sequence(0x0018_6011, Region(2, 4, 9, 1), Region(1, 3, 2, 0.01), Region(1, 3, 5, 0.03)).Save(folder["a.dcm"]));
        Assert.Equal((new Xyz(0.3, 0.6, 1), "mm"), (reader.Info.Geometry.Spacing, reader.Info.Geometry.Unit));
        Assert.Contains("differ in scale", Assert.Single(reader.Warnings));
    }

    private float[] Read(TestFile file) => ImageFile.Read(file.Save(folder["a.dcm"])).Samples.ToArray();
}
