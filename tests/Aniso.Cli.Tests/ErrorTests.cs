namespace Aniso.Cli.Tests;

/// <summary>Every failure has its exit status, names the option or file, and leaves an older output intact.</summary>
public sealed class ErrorTests : CommandTest
{
    public ErrorTests() => PutInputs(Phantom.Scene(20, 16));

    public static TheoryData<string> Commands =>
    [
        "filter {0} out.nrrd", "perona-malik {0} out.nrrd", "linear {0} tensors.nrrd out.nrrd", "linear in.nrrd {0} out.nrrd",
        "structure {0} out.nrrd", "convert {0} out.nrrd", "info {0}", "conductance {0}", "filter in.nrrd out.nrrd --mask {0}",
    ];

    [Theory]
    [InlineData("filter", "--time -1")]
    [InlineData("filter", "--time NaN")]
    [InlineData("filter", "--time 1e30")]
    [InlineData("filter", "--time")]
    [InlineData("filter", "--time 1 --time 2")]
    [InlineData("filter", "--lambda 0")]
    [InlineData("filter", "--sigma -0.1")]
    [InlineData("filter", "--sigma 1e300")]
    [InlineData("filter", "--rho wide")]
    [InlineData("filter", "--exponent 0")]
    [InlineData("filter", "--alpha 1.5")]
    [InlineData("filter", "--alpha 0.00001")]
    [InlineData("filter", "--steps-per-update 0")]
    [InlineData("filter", "--steps-per-update 2.5")]
    [InlineData("filter", "--step-ratio 1.1")]
    [InlineData("filter", "--method best")]
    [InlineData("filter", "--scheme best")]
    [InlineData("filter", "--guide luminance")]
    [InlineData("filter", "--coherence-threshold 0.1 --method hybrid --alpha 0.6")]
    [InlineData("filter", "--frames 2")]
    [InlineData("filter", "--frames -1")]
    [InlineData("filter", "--frames 0.5,")]
    [InlineData("filter", "--threads 0")]
    [InlineData("filter", "--memory lots")]
    [InlineData("filter", "--memory -1G")]
    [InlineData("filter", "--scratch absent/folder.d")]
    [InlineData("filter", "--spacing 1")]
    [InlineData("filter", "--spacing 1,0")]
    [InlineData("filter", "--type complex")]
    [InlineData("filter", "--axes zyx")]
    [InlineData("filter", "--colour")]
    [InlineData("perona-malik", "--kappa 0")]
    [InlineData("perona-malik", "--kappa otsu")]
    [InlineData("perona-malik", "--step 0.26")]
    [InlineData("perona-malik", "--iterations 0")]
    [InlineData("perona-malik", "--iterations 2000000000")]
    [InlineData("perona-malik", "--itk-conductance -1")]
    [InlineData("perona-malik", "--diffusivity linear")]
    [InlineData("perona-malik", "--region 0:21,0:16")]
    [InlineData("perona-malik", "--region 5:5,0:16")]
    [InlineData("perona-malik", "--region 5")]
    [InlineData("perona-malik", "--frames 99")]
    [InlineData("linear", "--max-steps 0")]
    [InlineData("linear", "--step-ratio 0")]
    [InlineData("structure", "--output colours")]
    [InlineData("structure", "--rho -1")]
    [InlineData("convert", "--threads 0")]
    public void AnOptionOutOfRangeIsNamed(string command, string options) => CheckWrongCall(command, options);

    [Theory]
    [InlineData("filter", "--lambda 0.1 --method smear-along")]
    [InlineData("filter", "--exponent 3 --method hybrid")]
    [InlineData("filter", "--exponent 2 --method weickert-eed")]
    [InlineData("filter", "--coherence-threshold 0.1")]
    [InlineData("filter", "--coherence-fraction 1 --method hybrid")]
    [InlineData("filter", "--lambda 0.1 --method hybrid --coherence-threshold 0.1")]
    [InlineData("filter", "--step 0.1")]
    [InlineData("filter", "--trace-only")]
    [InlineData("filter", "--step-ratio 0.7 --scheme sobel")]
    [InlineData("filter", "--steps-per-update 5 --scheme kroon")]
    [InlineData("filter", "--kappa 3")]
    [InlineData("filter", "--series 1")]
    [InlineData("perona-malik", "--kappa 3 --itk-conductance 1")]
    [InlineData("perona-malik", "--kappa mad --itk-conductance 1")]
    [InlineData("perona-malik", "--iterations 3 --time 1")]
    [InlineData("perona-malik", "--region 0:5,0:5 --kappa 3")]
    [InlineData("perona-malik", "--lambda 3")]
    [InlineData("linear", "--frames 0.5 --max-steps 3")]
    [InlineData("linear", "--sigma 1")]
    [InlineData("structure", "--frames 1")]
    [InlineData("convert", "--slices")]
    public void AnOptionThatDoesNotApplyIsAnError(string command, string options) => CheckWrongCall(command, options);

    [Theory]
    [InlineData("filter in.nrrd out.nrrd --time 0,5", "0.5")]
    [InlineData("perona-malik in.nrrd out.nrrd --kappa 0,5", "0.5")]
    [InlineData("filter in.nrrd out.nrrd --memory 1,5G", "1.5")]
    [InlineData("filter in.nrrd out.nrrd --spacing 0,5,0,5", "decimal point")]
    [InlineData("smooth in.nrrd out.nrrd", "filter")]
    [InlineData("filter in.nrrd", "OUT")]
    [InlineData("filter in.nrrd out.nrrd extra.nrrd", "extra.nrrd")]
    [InlineData("filter in.nrrd out.xyz", ".nrrd")]
    [InlineData("filter in.nrrd in.nrrd", "--force")]
    [InlineData("convert in.nrrd in.nrrd", "--force")]
    [InlineData("linear in.nrrd tensors.nrrd tensors.nrrd", "--force")]
    [InlineData("filter in.nrrd out.nrrd --report in.nrrd", "--force")]
    [InlineData("filter in.nrrd out.nrrd --report out.nrrd", "twice")]
    public void AWrongCallGetsItsRemedy(string line, string remedy) => WithoutTrace(() => Run(line)).Failed(2, remedy);

    [Theory]
    [MemberData(nameof(Commands))]
    public void ABadInputIsNamed(string line)
    {
        byte[] whole = File.ReadAllBytes(Folder["tensors.nrrd"]);
        File.WriteAllBytes(Folder["cut.nrrd"], whole[..^100]);
        File.WriteAllBytes(Folder["empty.nii"], []);
        File.WriteAllText(Folder["text.png"], "This is a letter, and no picture at all.");
        File.WriteAllText(Folder["huge.nrrd"],
            "NRRD0004\ntype: float\ndimension: 3\nsizes: 9000 9000 9000\nendian: little\nencoding: raw\n\nabcd");
        foreach (string name in (string[])["cut.nrrd", "empty.nii", "text.png", "huge.nrrd", "absent.nrrd"])
            WithoutTrace(() => Run(string.Format(line, name))).Failed(1, name);
    }

    [Theory]
    [InlineData("absent/out.nrrd", "absent/out.nrrd")]
    [InlineData("out.nrrd --report absent/report.json", "report.json")]
    [InlineData("out.png", "out.png")]
    public void OutputsAreCheckedBeforeTheWork(string outputs, string named)
    {
        // The run itself would end in another error.
        Outcome outcome = WithoutTrace(() => Run($"filter in.nrrd {outputs} --scheme central --step 2 --time 100"));
        outcome.Failed(1, Path.GetFileName(named));
    }

    [Fact]
    public void BlowingUpWritesNothingNotEvenEarlierFrames() => WithoutTrace(
        () => Run("filter in.nrrd out.nrrd --scheme central --step 2 --time 100 --frames 0 --report report.json")).Failed(1, "time", "lbr");

    [Fact]
    public void AKernelSchemeOnAVolumePointsToSlices()
    {
        Put("volume.nrrd", Phantom.Scene(9, 9, 4));
        WithoutTrace(() => Run("filter volume.nrrd out.nrrd --scheme scharr")).Failed(2, "--scheme", "lbr", "--slices");
        Run("filter volume.nrrd out.nrrd --scheme scharr --slices").Succeeded();
    }

    [Fact]
    public void BadTensorsAndMasksAreNamed()
    {
        Image tensors = Get("tensors.nrrd");
        tensors[7, 3, 0, 1] = 5;
        Put("bad.nrrd", tensors);
        Put("small.nrrd", Phantom.Tensors(new ImageInfo(5, 5)));
        WithoutTrace(() => Run("linear in.nrrd bad.nrrd out.nrrd")).Failed(1, "bad.nrrd", "x = 7, y = 3", "positive definite");
        WithoutTrace(() => Run("linear in.nrrd small.nrrd out.nrrd")).Failed(1, "small.nrrd", "size");
        WithoutTrace(() => Run("linear in.nrrd in.nrrd out.nrrd")).Failed(1, "in.nrrd", "xx xy yy");
        WithoutTrace(() => Run("filter in.nrrd out.nrrd --mask small.nrrd")).Failed(2, "--mask", "size");
    }

    [Fact]
    public void ForceReplacesTheInputWithTheResult()
    {
        Run("filter in.nrrd out.nrrd").Succeeded();
        Run("filter in.nrrd in.nrrd --force").Succeeded();
        Compare.Identical(Get("out.nrrd"), Get("in.nrrd"));
    }

    [Fact]
    public void ALinkToTheInputNeedsForceToo()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need privileges there.");
        File.CreateSymbolicLink(Folder["link.nrrd"], Folder["in.nrrd"]);
        Run("filter link.nrrd in.nrrd").Failed(2, "--force");
    }

    [Theory]
    [InlineData("filter in.nrrd out.nrrd")]
    [InlineData("convert in.nrrd out.nrrd")]
    [InlineData("info in.nrrd")]
    [InlineData("conductance in.nrrd")]
    public void CancellingEndsWith130(string line) =>
        WithoutTrace(() => Run(Split(line), new CancellationToken(true))).Failed(130, "Interrupted");

    private void CheckWrongCall(string command, string options) =>
        WithoutTrace(() => Run($"{command} in.nrrd {(command == "linear" ? "tensors.nrrd" : "")} out.nrrd {options}"))
            .Failed(2, options.Split(' ')[0]);
}
