using Aniso.Formats;

namespace Aniso.Cli.Tests;

/// <summary>Rounding that loses what the user came for is never silent, and ordinary rounding is.</summary>
public sealed class RoundingTests : CommandTest
{
    [Fact]
    public void SparseCountsGetAWarningThatNamesFloat32()
    {
        Tree.Copy(Repository.PathOf("tests/field/use/photons.tif"), Folder["photons.tif"]);
        Assert.Contains("--type float32", Run("denoise photons.tif out.tif --quiet").Succeeded().Error);
        Assert.Empty(Run("convert photons.tif out.nrrd").Succeeded().Error);
        Assert.Empty(Run("denoise photons.tif out.tif --quiet --type float32").Succeeded().Error);
        Assert.Equal(3782, Get("out.tif").Samples.ToArray().Sum(), 40.0);
    }

    [Theory]
    [InlineData(0, 0.2, true)]
    [InlineData(100, 0.2, true)]
    [InlineData(0, 1.5, true)]
    [InlineData(0, 40, false)]
    [InlineData(100, 10, false)]
    public void OneFaintChannelOfALargeImageIsEnough(double baseline, double mean, bool warns)
    {
        var info = new ImageInfo(700, 600, 1, 2) { SampleType = SampleType.UInt16 };
        Image image = Phantom.Draw(info, (x, y, _, c) => c == 0 ? 5000.3 + x : baseline + mean * (1 + Math.Sin(0.05 * x + 0.02 * y)));
        Assert.Equal(warns, ImageFile.Write(Folder["a.nrrd"], image).Any(warning => warning.Contains("float32")));
    }

    [Theory]
    [InlineData("cartoon.png", "out.png")]
    [InlineData("head.nii.gz", "out.nii")]
    public void OrdinaryImagesGetNone(string sample, string output) =>
        Assert.Empty(Run(["filter", Repository.PathOf($"samples/{sample}"), Folder[output]]).Succeeded().Error);

    [Fact]
    public void IntegersThatAFloatChangesGetAWarning()
    {
        Tree.Copy(Repository.PathOf("tests/field/use/ids.npy"), Folder["ids.npy"]);
        Assert.Contains("16384 larger ones were rounded. --type int32", Run("convert ids.npy out.npy --type float32").Succeeded().Error);
        Assert.Empty(Run("convert ids.npy out.npy").Succeeded().Error);
        Assert.Empty(Run("convert ids.npy doubles.npy --type float64").Succeeded().Error);
        Assert.Contains("--type float64", Run("convert doubles.npy out.npy --type float32").Succeeded().Error);
    }

    [Theory]
    [InlineData(SampleType.UInt16, 2049, true)]
    [InlineData(SampleType.UInt16, 2050, false)]
    [InlineData(SampleType.Float32, 2049, true)]
    [InlineData(SampleType.Float32, 2049.5, false)]
    public void HalfPrecisionWarnsOfChangedIntegersOnly(SampleType type, double value, bool warns)
    {
        Put("in.npy", Phantom.Draw(new ImageInfo(8, 8) { SampleType = type }, (_, _, _, _) => value));
        Assert.Equal(warns, Run("convert in.npy out.npy --type float16").Succeeded().Error.Contains("up to 2048"));
    }
}
