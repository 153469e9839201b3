using System.Globalization;
using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Raw;

public sealed class RoundTripTests : RawFileTests
{
    private static readonly string[] Complete = [".nrrd", ".nhdr", ".nii", ".nii.gz", ".hdr", ".img.gz", ".mha", ".mhd"];

    public static TheoryData<string> CompleteFormats => [.. Complete];

    public static TheoryData<string> AllFormats => [.. Complete, ".vtk", ".mrc", ".map.gz", ".npy"];

    [Theory]
    [MemberData(nameof(AllFormats))]
    public void KeepsEverySampleType(string ending)
    {
        foreach (SampleType type in Enum.GetValues<SampleType>()
            .Where(type => ending is not (".mrc" or ".map.gz") || type != SampleType.Float64))
        {
            Image image = Ramp(new ImageInfo(7, 6, 5) { SampleType = type });
            IReadOnlyList<string> warnings = ImageFile.Write(Folder["a" + ending], image);
            Image back = ImageFile.Read(Folder["a" + ending]);
            AssertSameSamples(image, back);
            Assert.Equal(back.Info.SampleType == type, warnings.Count == 0);
        }
    }

    [Theory]
    [MemberData(nameof(CompleteFormats))]
    public void KeepsEveryShapeWithItsGeometry(string ending)
    {
        foreach (int shape in Enumerable.Range(0, 32))
        {
            int[] n = [.. Enumerable.Range(0, 5).Select(axis => (shape >> axis & 1) == 0 ? 1 : axis + 2)];
            Image image =
                Ramp(new ImageInfo(n[0], n[1], n[2], n[3], n[4]) { Geometry = Oblique with { TimeStep = n[4] > 1 ? 1.5 : null } });
            Image back = ImageFile.Read(Write("a" + ending, image));
            AssertSameSamples(image, back);
            AssertSamePlace(Oblique, back.Info.Geometry);
            Assert.Equal(("mm", image.Info.Geometry.TimeStep), (back.Info.Geometry.Unit, back.Info.Geometry.TimeStep));
        }
    }

    [Theory]
    [MemberData(nameof(CompleteFormats))]
    public void KeepsTheMeaningOfChannels(string ending)
    {
        (ChannelKind, int, bool, SampleType)[] cases =
        [
            (ChannelKind.Rgb, 3, false, SampleType.UInt8), (ChannelKind.Rgb, 4, true, SampleType.UInt8),
            (ChannelKind.Rgb, 3, false, SampleType.Float32), (ChannelKind.Rgb, 4, true, SampleType.UInt16),
            (ChannelKind.Vector, 3, false, SampleType.UInt8), (ChannelKind.SymmetricTensor, 3, false, SampleType.Float32),
            (ChannelKind.SymmetricTensor, 6, false, SampleType.Float64),
        ];
        foreach ((ChannelKind kind, int channels, bool alpha, SampleType type) in cases)
        {
            Image image = Ramp(new ImageInfo(5, 4, 3, channels) { ChannelKind = kind, HasAlpha = alpha, SampleType = type });
            Image back = ImageFile.Read(Write("a" + ending, image));
            AssertSameSamples(image, back);
            Assert.Equal((kind, alpha), (back.Info.ChannelKind, back.Info.HasAlpha));
        }
    }

    [Theory]
    [MemberData(nameof(AllFormats))]
    public void NamesAndLocaleChangeNothing(string ending)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        comma.NumberFormat = new NumberFormatInfo { NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NegativeSign = "−" };
        Image image = Ramp(new ImageInfo(7, 6, 5) { Geometry = Oblique with { Directions = null, Unit = null } });
        Image plain = ImageFile.Read(Write("a" + ending, image));
        try
        {
            CultureInfo.CurrentCulture = comma;
            Image back = ImageFile.Read(Write("LIST tête 5% 1 2 3" + ending.ToUpperInvariant(), image));
            AssertSameSamples(image, back);
            Assert.Equal(plain.Info.Geometry, back.Info.Geometry);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [MemberData(nameof(AllFormats))]
    public void AnUnfinishedFileLeavesNothing(string ending)
    {
        using (ImageWriter writer = ImageFile.Create(Folder["a" + ending], new ImageInfo(4, 4)))
            writer.Write(new Rows(0, 0, 0, 1), new float[4]);
        Assert.Empty(Folder.Entries);
    }
}
