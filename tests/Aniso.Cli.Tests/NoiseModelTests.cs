using Aniso.Formats;

namespace Aniso.Cli.Tests;

/// <summary>Channels and time points whose noise differs, through the command.</summary>
public sealed class NoiseModelTests : CommandTest
{
    [Theory]
    [InlineData("")]
    [InlineData("--diffusion-only")]
    public void ADimChannelBesideABrightOneIsDenoisedAsWhenAlone(string options)
    {
        Image result = Denoise("two", options), clean = Clean("two", "cyx");
        Assert.InRange(Compare.Rms(clean.Channels(0), result.Channels(0)), 0, 193 * 1.035);
        Assert.InRange(Compare.Rms(clean.Channels(1), result.Channels(1)), 0, 1.6 * 1.035);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--diffusion-only")]
    public void EachFrameOfAFadingSeriesIsDenoisedAsWhenAlone(string options)
    {
        Image result = Denoise("bleach", options), clean = Clean("bleach", "tyx");
        int last = clean.Info.TimePoints - 1;
        Assert.InRange(Compare.Rms(clean.Slice(0), result.Slice(0)), 0, 34.6 * 1.035);
        Assert.InRange(Compare.Rms(clean.Slice(0, last), result.Slice(0, last)), 0, 0.90 * 1.035);
    }

    [Fact]
    public void ALongModelIsMeasuredAgainByThePrintedCommandAndStandsInTheReport()
    {
        Put("in.nrrd", Phantom.Scene(24, 24, channels: 2, times: 40));
        string printed = Run("denoise in.nrrd out.nrrd --report report.json").Succeeded().Error.TrimEnd().Split('\n')[^2];
        Assert.Contains("--noise-model auto", printed);
        Image denoised = Get("out.nrrd");
        string model = GetJson("report.json").GetProperty("parameters").GetProperty("noise_model").GetString();
        foreach (string line in new[] { printed, printed.Replace("auto", model) })
        {
            File.Delete(Folder["out.nrrd"]);
            Run(line.Split(' ')[1..]).Succeeded();
            Compare.Identical(denoised, Get("out.nrrd"));
        }
    }

    [Theory]
    [InlineData("filter in.nrrd out.nrrd --patches 1", "--patches", "--noise-model")]
    [InlineData("denoise in.nrrd out.nrrd --noise 1 --noise-model sd=2", "--noise ", "--noise-model")]
    [InlineData("denoise in.nrrd out.nrrd --noise-model loud", "--noise-model", "loud")]
    [InlineData("denoise in.nrrd out.nrrd --along-time", "--along-time", "one time point")]
    public void AStageThatCannotRunIsNamed(string line, string first, string second)
    {
        Put("in.nrrd", Phantom.Scene(24, 24));
        Run(line).Failed(App.WrongCall, first, second);
    }

    private static Image Clean(string name, string axes) =>
        ImageFile.Read(Repository.PathOf($"tests/field/use/{name}_clean.npy"), new ReadOptions { Axes = axes });

    private Image Denoise(string name, string options)
    {
        Tree.Copy(Repository.PathOf($"tests/field/use/{name}.tif"), Folder["in.tif"]);
        Run($"denoise in.tif out.nrrd --type float32 {options}").Succeeded();
        return Get("out.nrrd");
    }
}
