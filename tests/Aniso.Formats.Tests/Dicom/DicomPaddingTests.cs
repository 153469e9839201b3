namespace Aniso.Formats.Tests.Dicom;

/// <summary>The padding range holds the values that padding pixels are read as, and no others.</summary>
public sealed class DicomPaddingTests : IDisposable
{
    private const uint Value = 0x0028_0120, Limit = 0x0028_0121, Signed = 0x0028_0103, Intercept = 0x0028_1052, Slope = 0x0028_1053;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(TestFile.Explicit, 1, "MONOCHROME2", 16, "1", -2000, null, -3024, -3024)]
    [InlineData(TestFile.Implicit, 1, "MONOCHROME2", 16, "1", -2000, -1990, -3024, -3014)]
    [InlineData(TestFile.Implicit, 0, "MONOCHROME2", 16, "1", 63536, null, 62512, 62512)]
    [InlineData(TestFile.Explicit, 1, "MONOCHROME2", 16, "-2", -2000, -1990, 2956, 2976)]
    [InlineData(TestFile.Explicit, 0, "MONOCHROME1", 12, "1", 4095, 4090, -1024, -1019)]
    [InlineData(TestFile.Explicit, 1, "MONOCHROME1", 12, "1", 2000, null, -3025, -3025)]
    [InlineData(TestFile.Explicit, 1, "MONOCHROME2", 16, "0.1", -2001, null, -1224.1, -1224.1)]
    public void PaddingGoesTheWayOfThePixels(
        string syntax, int signed, string photometric, int bits, string slope, int value, int? limit, double min, double max)
    {
        TestFile file = TestFile.Image(value, limit ?? value, 1, 2, 3, 4).Words(Signed, signed).Text(0x0028_0004, photometric)
            .Words(0x0028_0101, bits).Text(Intercept, "-1024").Text(Slope, slope).Words(Value, value);
        file.Syntax = syntax;
        if (limit is int other)
            file.Words(Limit, other);
        Image image = ImageFile.Read(file.Save(folder["a.dcm"]));
        PaddingRange range = image.Info.Padding.Value;
        Assert.Equal(min, range.Min, 1e-3);
        Assert.Equal(max, range.Max, 1e-3);
        Assert.Equal([true, true, false, false, false, false], image.Samples.ToArray().Select(v => v >= range.Min && v <= range.Max));
    }

    [Fact]
    public void AValueThatNoPixelCanHoldIsNoPadding()
    {
        TestFile file = TestFile.Image(0, 1, 2, 3, 4, 5).Words(Signed, 1).Words(0x0028_0101, 12).Words(Value, -32768);
        Assert.Null(ImageFile.Read(file.Save(folder["a.dcm"])).Info.Padding);
    }

    [Theory]
    [InlineData(7, true)]
    [InlineData(20, false)]
    public void AModalityTableMayHideThePadding(int entry, bool isDistinct)
    {
        TestFile table = new TestFile().Words(0x0028_3002, 3, 0, 16).Words(0x0028_3006, entry, 20, 300);
        using ImageReader reader =
            ImageFile.Open(TestFile.Image(0, 1, 2, 1, 2, 1).Words(Value, 0).Sequence(0x0028_3000, table).Save(folder["a.dcm"]));
        Assert.Equal(isDistinct ? new PaddingRange(7, 7) : null, reader.Info.Padding);
        Assert.Equal(!isDistinct, reader.Warnings.Any(warning => warning.Contains("padding")));
    }

    [Theory]
    [InlineData(-2024, true)]
    [InlineData(-2000, false)]
    public void SlicesMustAgreeOnceRescaled(int second, bool agree)
    {
        TestFile.Slice(0, 5).Words(Signed, 1).Words(Value, -2000).Text(Intercept, "-1024").Save(folder["ct/0.dcm"]);
        TestFile.Slice(1, 5).Words(Signed, 1).Words(Value, second).Text(Intercept, "-1000").Save(folder["ct/1.dcm"]);
        using ImageReader reader = ImageFile.Open(folder["ct"]);
        Assert.Equal(agree ? new PaddingRange(-3024, -3024) : null, reader.Info.Padding);
        Assert.Equal(!agree, reader.Warnings.Any(warning => warning.Contains("padding") && warning.Contains("Mask")));
    }
}
