using System.Text;
using Aniso.Formats;

namespace Aniso.Cli.Tests;

public sealed class FormatOptionTests : CommandTest
{
    private static readonly string Series = Repository.PathOf("tests/field/keep/padding");

    [Theory]
    [InlineData("denoise", "--strength", "2")]
    [InlineData("filter", "--time", "3")]
    public void ADerivedSeriesHoldsTheResultAndSaysHowItWasMade(string command, string option, string value)
    {
        Outcome outcome = Run([command, Series, Folder["clean"], "--format", "dicom", option, value, "--mask", Series]).Succeeded();
        Assert.DoesNotContain("does not keep", outcome.Error);
        Run([command, Series, Folder["clean.nii"], option, value, "--mask", Series]).Succeeded();
        Assert.Equal(Get("clean.nii").Samples.ToArray(), Get("clean").Samples.ToArray());
        Assert.Contains($"Aniso {command}: {option} {value} --mask FILE", File.ReadAllText(Folder["clean/00006.dcm"], Encoding.Latin1));
    }

    [Fact]
    public void EachFrameIsASeriesOfItsOwn()
    {
        Run(["filter", Series, Folder["out"], "--format", "dicom", "--time", "2", "--frames", "1"]).Succeeded();
        Assert.Contains("Aniso filter at time 1", File.ReadAllText(Folder["out_t1/00001.dcm"], Encoding.Latin1));
    }

    [Theory]
    [InlineData("NRRD", "NRRD")]
    [InlineData("metaimage", "MetaImage")]
    [InlineData(".nii", "NIfTI")]
    [InlineData("ome-tiff", "TIFF")]
    [InlineData("zarr", "Zarr")]
    [InlineData("dcm", "DICOM")]
    public void NamesTheFormatOfAnOutputWithoutAnEnding(string name, string format)
    {
        Run(["convert", Series, Folder["out"], "--format", name]).Succeeded();
        using ImageReader reader = ImageFile.Open(Folder["out"]);
        Assert.Equal(format, reader.Format);
        Assert.Equal(ImageFile.Read(Series).Samples.ToArray(), Image.From(reader).Samples.ToArray());
    }

    [Theory]
    [InlineData("out", "gif", 2, "--format must be one of nifti")]
    [InlineData("out", "lsm.bmp", 2, "dicom")]
    [InlineData("out.nii", "dicom", 2, "named as NIfTI")]
    [InlineData("out", "dicom", 1, "only from a DICOM source")]
    [InlineData("out", "nhdr", 1, "two files")]
    public void SaysWhyItCannotBeWritten(string output, string format, int status, string words)
    {
        string head = Repository.PathOf("samples/head.nii.gz");
        WithoutTrace(() => Run(["denoise", head, Folder[output], "--format", format])).Failed(status, words);
    }
}
