using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Messages;

public sealed class MentionTests : RawFileTests
{
    [Fact]
    public void AWarningIsPlainTextAndCarriesItsOption()
    {
        ImageFile.Write(Folder["a.npy"], Ramp(new ImageInfo(6, 5, 3)));
        List<string> notices = [];
        using ImageReader reader = ImageFile.Open(Folder["a.npy"], new ReadOptions { Notice = notices.Add });
        Assert.EndsWith("pass Axes, such as cyx.", Assert.Single(reader.Warnings));
        Assert.Equal(reader.Warnings, notices);
        Assert.Equal(["Axes"], Assert.Single(reader.WarningDetails).Options);
    }

    [Theory]
    [InlineData("a.npy", "tyx", "tyx")]
    [InlineData("a.npy", "yx", "zyx")]
    [InlineData("a.tif", "tyx", "tyx")]
    [InlineData("a.tif", "tzyx", "zyx")]
    [InlineData("a.zarr", "tyx", "tyx")]
    [InlineData("a.zarr", "yxc", "zyx")]
    [InlineData("a.nii", "tyx", "zyx")]
    public void FallbackAxesApplyOnlyWhereTheyFitAndTheFileIsOpenToThem(string name, string fallback, string axes)
    {
        ImageFile.Write(Folder[name], Ramp(new ImageInfo(7, 6, 5)));
        Assert.Equal(axes, ImageFile.Read(Folder[name], new ReadOptions { FallbackAxes = fallback }).Info.Axes);
    }
}
