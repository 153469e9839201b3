using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Raw;

public sealed class HeaderlessTests : RawFileTests
{
    private static readonly ReadOptions Words = new() { RawShape = [2, 3], RawType = SampleType.UInt16 };

    [Fact]
    public void TheOptionsDescribeTheFile()
    {
        string path = Save("a.nrrd", "", Counting(12));
        Assert.Equal([256, 770, 1284, 1798, 2312, 2826], Values(ImageFile.Read(path, Words)));
        Assert.Equal([1, 1543, 515, 2057, 1029, 2571], Values(ImageFile.Read(path, Words with { RawBigEndian = true, Axes = "xy" })));
        Assert.Equal(770, Values(ImageFile.Read(Save("a.raw.gz", "", Gzip(Counting(14))), Words with { RawOffset = 2 }))[0]);

        using ImageReader part = ImageFile.Open(path, Words with { RawType = SampleType.Int8, RawOffset = 4 });
        Assert.Equal([4, 5, 6, 7, 8, 9], Rasters.Values(part));
        Assert.Contains("last 2 bytes", Assert.Single(part.Warnings));
    }

    [Fact]
    public void MutantsOfACompressedFileGiveTheSamplesOrAreRefused()
    {
        byte[] whole = Gzip(Counting(12));
        var random = new Random(17);
        for (int i = 0; i < 200; i++)
        {
            byte[] mutant = [.. whole];
            mutant[random.Next(mutant.Length)] ^= (byte)random.Next(1, 256);
            string path = Save($"{i}.raw.gz", "", mutant);
            Exception error = Record.Exception(() => Assert.Equal([256, 770, 1284, 1798, 2312, 2826], Values(ImageFile.Read(path, Words))));
            Assert.True(error is null or ImageFormatException, $"Mutant {i}: {error}");
        }
    }

    [Fact]
    public void ADescriptionThatDoesNotFitIsRefused()
    {
        string path = Save("a.raw", "", Counting(13));
        Assert.Contains("RawShape", Refusal(path));
        Assert.Matches("take 12 bytes, but the file has 13.*RawOffset.*1", Refusal(path, Words));
        Assert.Contains("the file has 11", Refusal(path, Words with { RawOffset = 2 }));
        Assert.Contains("no image", Refusal(path, Words with { RawShape = [int.MaxValue, int.MaxValue, 9] }));
        Assert.Contains("folder", Refusal(Folder.Path, Words));
        Assert.Throws<OptionException>(() => ImageFile.Read(path, Words with { RawType = null }));
        Assert.Throws<OptionException>(() => ImageFile.Read(path, new ReadOptions { RawBigEndian = true }));
        Assert.Throws<OptionException>(() => Words with { RawShape = [3, 0] });
    }
}
