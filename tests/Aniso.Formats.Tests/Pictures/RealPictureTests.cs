using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Pictures;

public sealed class RealPictureTests
{
    [Theory]
    [InlineData("data/real")]
    [InlineData("data/paper-figures")]
    public void OpenWithoutWarnings(string folder)
    {
        string[] files = [.. Directory.GetFiles(Repository.Shared(folder)).Where(f => Path.GetExtension(f) is ".png" or ".jpg" or ".tif")];
        Assert.NotEmpty(files);
        Assert.All(files, file =>
        {
            using ImageReader reader = ImageFile.Open(file);
            Assert.True(Rasters.Values(reader).Distinct().Skip(1).Any(), "The picture is flat.");
            Assert.Empty(reader.Warnings);
        });
    }
}
