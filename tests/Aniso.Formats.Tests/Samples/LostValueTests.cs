using System.Runtime.InteropServices;
using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Samples;

/// <summary>Writing keeps values and their marks, or says that it does not.</summary>
public sealed class LostValueTests : RawFileTests
{
    private const long Odd = (1L << 53) + 1;

    [Theory]
    [InlineData("int64", SampleType.UInt64, 0)]
    [InlineData("uint64", SampleType.Int64, long.MaxValue)]
    public void LongIntegersChangeSignednessExactly(string from, SampleType to, long clipped)
    {
        using ImageReader reader = OpenLongs(from, 7, Odd, long.MaxValue - 1, -1);
        IReadOnlyList<string> warnings = ImageFile.Write(Folder["out.npy"], reader, new WriteOptions { SampleType = to });
        Assert.StartsWith("1 values lie outside", Assert.Single(warnings));
        long[] written = MemoryMarshal.Cast<byte, long>(File.ReadAllBytes(Folder["out.npy"]).AsSpan(^32..)).ToArray();
        Assert.Equal([7, Odd, long.MaxValue - 1, clipped], written);
    }

    [Theory]
    [InlineData(SampleType.Int64, Odd, true)]
    [InlineData(SampleType.UInt64, Odd, true)]
    [InlineData(SampleType.Float64, Odd, true)]
    [InlineData(SampleType.Int64, Odd - 2, false)]
    [InlineData(SampleType.Float64, Odd - 2, false)]
    public void LongIntegersThatPassThroughDoublesAreWarnedOf(SampleType type, long value, bool warns)
    {
        using ImageReader reader = OpenLongs("int64", 1, 200, 30_000, value);
        using ImageWriter writer = ImageFile.Create(Folder["out.npy"], reader.Info, new WriteOptions { SampleType = type });
        double[] values = new double[4];
        Rows rows = reader.Info.GetBatches().Single();
        reader.Read(rows, values);
        writer.Write(rows, values);
        writer.Commit();
        Assert.Equal(warns ? 1 : 0, writer.Warnings.Count(warning => warning.Contains("1 larger ones")));
    }

    [Theory]
    [InlineData(-2000, -2000, SampleType.Int16, "use NoData = -2000.")]
    [InlineData(-2000, -2000, SampleType.Int8, "use NoData = -128.")]
    [InlineData(-2000, -1990, SampleType.Int16, "use Mask, or NoData = -2000 if")]
    public void DroppedPaddingIsWarnedOf(double min, double max, SampleType type, string advice)
    {
        Image image = Ramp(new ImageInfo(5, 4) { SampleType = SampleType.Int16, Padding = new(min, max) });
        Assert.Contains(advice, Assert.Single(ImageFile.Write(Folder["out.nrrd"], image, new WriteOptions { SampleType = type })));
    }

    private ImageReader OpenLongs(string type, params long[] values)
    {
        string header = $"NRRD0004\ntype: {type}\ndimension: 2\nsizes: 2 2\nendian: little\nencoding: raw\n\n";
        File.WriteAllBytes(Folder["in.nrrd"], [.. header.Select(letter => (byte)letter), .. MemoryMarshal.AsBytes<long>(values)]);
        return ImageFile.Open(Folder["in.nrrd"]);
    }
}
