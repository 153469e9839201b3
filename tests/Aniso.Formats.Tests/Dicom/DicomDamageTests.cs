namespace Aniso.Formats.Tests.Dicom;

public sealed class DicomDamageTests : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string> Kinds => ["implicit", "enhanced", "deflated", "rle", "palette", "colour"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EveryTruncationIsAnError(string kind)
    {
        byte[] whole = Example(kind).Encode();
        Assert.Equal(3, Read(whole).Info.Width);
        for (int length = 0; length < whole.Length; length++)
            Assert.Throws<ImageFormatException>(() => Read(whole[..length]));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void MutatedFilesAreReadOrRefused(string kind)
    {
        byte[] whole = Example(kind).Encode(), likely = [0, 1, 2, 3, 8, 32, 255, .. "-9e\\"u8];
        var random = new Random(6);
        for (int i = 0; i < 1200; i++)
        {
            byte[] bytes = [.. whole];
            for (int changes = 0; changes <= i % 3; changes++)
                bytes[random.Next(128, bytes.Length)] = i % 2 == 0 ? (byte)random.Next(256) : likely[random.Next(likely.Length)];
            Exception error = Record.Exception(() => Read(bytes));
            Assert.True(error is null or ImageFormatException, error?.ToString());
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void RefusesAbsurdSizesInLittleMemory(string kind)
    {
        AssertRefusedAtOnce(Example(kind).Words(0x0028_0010, 65535).Words(0x0028_0011, 65535), "damaged|too large");
        AssertRefusedAtOnce(Example(kind).Text(0x0028_0008, "2147483647"), "frames");
    }

    [Fact]
    public void RefusesDataThatExpandsPastItsHeader()
    {
        AssertRefusedAtOnce(Example("deflated").Bytes(0x7FE0_0010, new byte[8 << 20]), "expands");
        AssertRefusedAtOnce(Example("deflated").Bytes(0x7FE1_0010, new byte[8 << 20]), "expands");
        AssertRefusedAtOnce(Example("rle").Words(0x0028_0010, 1), "expands");
    }

    [Fact]
    public void RefusesEndlessNesting()
    {
        var nested = new TestFile();
        for (int i = 0; i < 100; i++)
            nested = new TestFile().Sequence(0x0020_9113, nested);
        AssertRefusedAtOnce(Example("implicit").Sequence(0x5200_9229, nested), "nested");
    }

    [Fact]
    public void ReadsPastTwoGigabytesInLittleMemory()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Files are not sparse by default on Windows.");
        const uint Length = 3u << 30;
        byte[] header = TestFile.Image().Words(0x0028_0010, 16384).Words(0x0028_0011, 16384).Text(0x0028_0008, "6").Encode();
        using (FileStream file = File.Create(folder["a.dcm"]))
        {
            file.Write([.. header[..^4], .. BitConverter.GetBytes(Length)]);
            file.Position += Length - 2;
            file.Write([1, 1]);
        }

        using ImageReader reader = ImageFile.Open(folder["a.dcm"]);
        float[] row = new float[16384];
        reader.Read(new Rows(0, 5, 16383, 1), row);
        Assert.Equal((0, 257), (row[^2], row[^1]));
        Assert.InRange(reader.BufferBytes, 1, 1 << 20);
    }

    private static TestFile Example(string kind)
    {
        TestFile file = TestFile.Slice(1, 2).Text(0x0028_1053, "2.5").Words(0x0028_0101, 12).Words(0x0028_0102, 11);
        file.Syntax = kind == "implicit" ? TestFile.Implicit : kind == "deflated" ? TestFile.Deflated : TestFile.Explicit;
        return kind switch
        {
            "enhanced" => file.Words(0x7FE0_0010, new int[18]).Text(0x0028_0008, "3").Sequence(0x5200_9230,
                [.. Enumerable.Range(0, 3).Select(z =>
                    new TestFile().Sequence(0x0020_9113, new TestFile().Text(0x0020_0032, $"100\\200\\30{z}")))]),
            "rle" => file.Fragments(TestFile.Rle, [2, 0, 0, 0, 64, 0, 0, 0, 66, 0, 0, 0, .. new byte[52], 251, 0, 1, 7, 8, 253, 9, 0]),
            "palette" => file.Text(0x0028_0004, "PALETTE COLOR").Words(0x0028_1101, 4, 0, 16).Words(0x0028_1102, 4, 0, 16)
                .Words(0x0028_1103, 4, 0, 8).Words(0x0028_1221, 0, 1, 5, 1, 2, 9, 2, 1, 0, 0)
                .Words(0x0028_1202, 1, 2, 3, 4).Words(0x0028_1203, 1, 2),
            "colour" => file.Text(0x0028_0004, "YBR_FULL_422").Words(0x0028_0002, 3).Words(0x0028_0006, 1).Words(0x7FE0_0010, new int[18]),
            _ => file,
        };
    }

    private void AssertRefusedAtOnce(TestFile file, string cause)
    {
        byte[] bytes = file.Encode();
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Matches(cause, Assert.Throws<ImageFormatException>(() => Read(bytes)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    private Image Read(byte[] bytes)
    {
        File.WriteAllBytes(folder["a.dcm"], bytes);
        return ImageFile.Read(folder["a.dcm"]);
    }
}
