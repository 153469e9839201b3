using Aniso.Formats;

namespace Aniso.Cli.Tests;

/// <summary>Pixels that a file, a value or a mask marks as having no data stay as they are, and affect nothing.</summary>
public sealed class PaddingTests : CommandTest
{
    [Theory]
    [InlineData("filter", -3024, 14.7)]
    [InlineData("filter", -32768, 14.7)]
    [InlineData("denoise", -3024, 5.3)]
    [InlineData("denoise", -32768, 5.3)]
    public void DicomPaddingActsAsAMask(string command, int padding, double error)
    {
        string path = Field($"use/ct{padding}.dcm");
        Image input = ImageFile.Read(path), result = Filter(command, path);
        Put("mask.nrrd", input.Map(value => value == padding ? 0 : 1));
        Put("plain.nrrd", input);
        Compare.Identical(Filter(command, Folder["plain.nrrd"], "--mask", Folder["mask.nrrd"]), result);
        Assert.All(Where(input, value => value == padding), i => Assert.Equal(padding, result.Samples.Span[i]));

        Image clean = ImageFile.Read(Field("use/ct_clean.npy"));
        double variance = Where(input, value => value != padding).Average(i => Math.Pow(result.Samples.Span[i] - clean.Samples.Span[i], 2));
        Assert.Equal(error, Math.Sqrt(variance), 0.1);
    }

    [Theory]
    [InlineData("filter")]
    [InlineData("denoise")]
    [InlineData("perona-malik")]
    public void PaddingOfASeriesIsFoundAfterTheIntercept(string command)
    {
        Image input = ImageFile.Read(Field("keep/padding")), result = Filter(command, Field("keep/padding"));
        Assert.Equal(7578, Where(input, value => value == -3024).Length);
        Assert.Equal(Where(input, value => value == -3024), Where(result, value => value == -3024));
        Assert.True(Compare.Rms(input, result) > 0);
    }

    [Fact]
    public void NoDataGivesWhatAMaskGives()
    {
        string path = Field("use/stripped.nii.gz");
        Image input = ImageFile.Read(path), result = Filter("denoise", path, "--nodata", "0");
        Compare.Identical(Filter("denoise", path, "--mask", path), result);
        Assert.Equal(9152, Where(input, value => value == 0).Length);
        Assert.Equal(Where(input, value => value == 0), Where(result, value => value == 0));
        Assert.True(Compare.Rms(input, result) > 0);
    }

    [Theory]
    [InlineData("filter in.nii out.nii")]
    [InlineData("filter in.nii out.nii --slices")]
    [InlineData("denoise in.nii out.nii")]
    [InlineData("perona-malik in.nii out.nii")]
    [InlineData("conductance in.nii")]
    [InlineData("structure in.nii out.nii --slices")]
    public void ANoDataValueThatNoPixelHasGetsAWarning(string line)
    {
        var image = new Image(new ImageInfo(20, 16, 3) { SampleType = SampleType.Int16, Scale = new(1, -1024) });
        Phantom.Scene(20, 16, 3).WithNoise(0.1).Map(value => 1000 * value).Samples.CopyTo(image.Samples);
        image[5, 5, 1] = -3024;
        Put("in.nii", image);
        Assert.Matches("No pixel has the value of --nodata.*plus -1024", Run(line + " --nodata -2000").Succeeded().Error);
        Assert.DoesNotContain("No pixel", Run(line + " --nodata -3024").Succeeded().Error);
    }

    [Fact]
    public void AHugePaddingValueIsRefusedWithTheOptionThatLeavesItOut()
    {
        Image image = Phantom.Scene(20, 16);
        image[5, 5] = float.MinValue;
        Put("in.nrrd", image);
        Run("filter in.nrrd out.nrrd").Failed(1, "--nodata -3.4028235E+38");
        Run("filter in.nrrd out.nrrd --nodata -3.4028235E+38").Succeeded();
        Assert.Equal(float.MinValue, Get("out.nrrd")[5, 5]);
    }

    [Theory]
    [InlineData(-128, -127)]
    [InlineData(-128, 127)]
    [InlineData(0, 1)]
    [InlineData(0, -1)]
    public void SignedByteMasksLeaveTheOutsideAlone(int outside, int inside)
    {
        string path = Field("use/tomo.mrc"), maskPath = Field("use/imod_mask.mrc");
        Image input = ImageFile.Read(path), imod = ImageFile.Read(maskPath);
        Assert.Equal((SampleType.Int8, -128, -127), (imod.Info.SampleType, imod.Min(), imod.Max()));
        if (inside != -127)
            ImageFile.Write(maskPath = Folder["mask.mrc"], imod.Map(value => value == -128 ? outside : inside));

        Image result = Filter("denoise", path, "--mask", maskPath);
        Assert.All(Where(imod, value => value == -128), i => Assert.Equal(input.Samples.Span[i], result.Samples.Span[i]));
        Assert.All(Where(imod, value => value == -127), i => Assert.NotEqual(input.Samples.Span[i], result.Samples.Span[i]));
    }

    private static string Field(string name) => Repository.PathOf("tests/field/" + name);

    private static int[] Where(Image image, Func<float, bool> holds) =>
        [.. Enumerable.Range(0, image.Samples.Length).Where(i => holds(image.Samples.Span[i]))];

    private Image Filter(string command, string path, params string[] options)
    {
        Run([command, path, Folder["out.nrrd"], .. options]).Succeeded();
        return Get("out.nrrd");
    }
}
