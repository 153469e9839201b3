using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Dicom;

/// <summary>
/// The files in Coded hold the picture of <see cref="Expected"/>, compressed by DCMTK or OpenJPEG. Their names end in their sign and depth.
/// </summary>
public sealed class DicomCodedFileTests : IDisposable
{
    private const string Coded = "tests/Aniso.Formats.Tests/Dicom/Coded", Lossless = "1.2.840.10008.1.2.4.70";

    private readonly TempFolder folder = new();

    public static TheoryData<string> Files =>
        [.. Directory.GetFiles(Repository.PathOf(Coded)).Select(file => $"{Coded}/{Path.GetFileName(file)}")];

    public static TheoryData<string> FieldFiles =>
    [
        .. new[] { "jpeg_baseline", "jpeg_12bit", "mosaic", "uih_grid", "gated_spect", "us_region", "us_volume", "enhanced_order" }
            .Select(name => $"tests/field/read/{name}.dcm"),
        "tests/field/keep/real_world.dcm",
    ];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Files))]
    public void DecodesExactly(string file)
    {
        string kind = Path.GetFileNameWithoutExtension(file).Split('_')[^1];
        Image image = ImageFile.Read(Repository.PathOf(file));
        Assert.Equal(Expected(int.Parse(kind[1..]), kind[0] == 's', image.Info.Channels), image.Samples.ToArray());
    }

    // Each mutant that is read is also written as DICOM, which takes its header through the writer's own parser.
    [Theory]
    [MemberData(nameof(Files))]
    [MemberData(nameof(FieldFiles))]
    public void MutantsAreReadOrRefused(string file)
    {
        File.WriteAllBytes(folder["a.dcm"], File.ReadAllBytes(Repository.PathOf(file)));
        Rasters.AssertMutantsAreHandled(folder["a.dcm"], 250);
    }

    [Theory]
    [InlineData("jpeg_predictor3_s16")]
    [InlineData("jpegls_s12")]
    [InlineData("jpeg2000_s12")]
    public void AFrameThatIsCutInsideAWholeFileIsRefused(string name)
    {
        byte[] stream = StreamOf(name);
        Assert.Equal(18, ImageFile.Read(Wrap(stream).Save(folder["a.dcm"])).Info.Width);
        for (int length = 0; length < stream.Length - 4; length += 2)
            Assert.Contains("damaged", Rasters.Refusal(Wrap(stream[..length]).Save(folder["a.dcm"])));
    }

    [Theory]
    [InlineData("jpeg_predictor3_s16")]
    [InlineData("jpegls_s12")]
    [InlineData("jpeg2000_s12")]
    public void ASizeThatTheFrameDoesNotHaveIsRefusedAtOnce(string name) => Assert.Contains("has 18×12", Rasters.CheapRefusal(
        Wrap(StreamOf(name)).Words(0x0028_0010, 3000).Words(0x0028_0011, 3000).Save(folder["a.dcm"])));

    [Fact]
    public void FramesMayBeSplitIntoFragmentsAndDifferInCoding()
    {
        (byte[] first, byte[] second) = (StreamOf("jpeg_predictor3_s16"), StreamOf("jpeg2000_all_styles_s16"));
        TestFile file = Wrap(first[..10], first[10..200], first[200..], second[..64], second[64..]).Text(0x0028_0008, "2");
        Assert.Equal([.. Expected(16, true, 1), .. Expected(16, true, 1)], ImageFile.Read(file.Save(folder["a.dcm"])).Samples.ToArray());
        Assert.Contains("promises 3 frames", Rasters.Refusal(file.Text(0x0028_0008, "3").Save(folder["a.dcm"])));
    }

    [Fact]
    public void ArithmeticCodingIsRefusedByName()
    {
        byte[] stream = StreamOf("jpeg_predictor3_s16");
        stream[stream.AsSpan().IndexOf<byte>([0xFF, 0xC3]) + 1] = 0xCB;
        Assert.Contains("arithmetic", Rasters.Refusal(Wrap(stream).Save(folder["a.dcm"])));
    }

    private static IEnumerable<float> Expected(int bits, bool isSigned, int channels) =>
        from y in Enumerable.Range(0, 12)
        from x in Enumerable.Range(0, 18)
        from c in Enumerable.Range(0, channels)
        select (float)((y < 3 ? 0 : (37 * x * x + 101 * y * y * y + 977 * c) % (1 << bits)) - (isSigned ? 1 << (bits - 1) : 0));

    private static TestFile Wrap(params byte[][] fragments) =>
        TestFile.Image().Words(0x0028_0010, 12).Words(0x0028_0011, 18).Words(0x0028_0103, 1).Fragments(Lossless, fragments);

    private static byte[] StreamOf(string name)
    {
        byte[] file = File.ReadAllBytes(Repository.PathOf($"{Coded}/{name}.dcm"));
        return file[(file.AsSpan().LastIndexOf<byte>([0xFE, 0xFF, 0x00, 0xE0]) + 8)..^8];
    }
}
