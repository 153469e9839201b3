using System.Text.Json;
using Aniso.Formats;

namespace Aniso.Cli.Tests;

/// <summary>Many files with --into. The folders are named like files, so that they land in the test's own folder.</summary>
public sealed class BatchTests : CommandTest
{
    private static readonly string[] Names = ["a.nrrd", "b.nii.gz", "c.tif"];

    public BatchTests()
    {
        for (int i = 0; i < Names.Length; i++)
            Put(Names[i], Phantom.Scene(32, 28, seed: i + 1).WithNoise(0.05 * i, seed: i + 5));
    }

    private string[] Written => [.. Directory.GetFileSystemEntries(Folder["out.d"]).Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    private JsonElement[] Entries => [.. GetJson("report.json").GetProperty("files").EnumerateArray()];

    [Theory]
    [InlineData("denoise", "--strength 0.8")]
    [InlineData("filter", "--time 2 --threads 4")]
    [InlineData("perona-malik", "--kappa canny --threads 1")]
    [InlineData("convert", "--type float64")]
    public void EachResultIsThatOfASingleCall(string command, string options)
    {
        Run($"{command} a.nrrd b.nii.gz {options} c.tif --into out.d --report report.json").Succeeded();
        Assert.Equal(Names, Written);
        Assert.Equal(Names.Select(name => Folder[name]), Entries.Select(entry => entry.GetProperty("input").GetString()));
        foreach ((string name, JsonElement entry) in Names.Zip(Entries))
        {
            Run($"{command} {name} one_{name} {options} --report one.json").Succeeded();
            Assert.Equal(File.ReadAllBytes(Folder[$"one_{name}"]), File.ReadAllBytes(Folder[$"out.d/{name}"]));
            Assert.Equal("done", entry.GetProperty("status").GetString());
            if (GetJson("one.json").TryGetProperty("parameters", out JsonElement parameters))
                Assert.True(JsonElement.DeepEquals(parameters, entry.GetProperty("parameters")));
        }
    }

    [Theory]
    [InlineData("nifti", "a.nii.gz b.nii.gz c.nii.gz")]
    [InlineData("zarr", "a.zarr b.zarr c.zarr")]
    [InlineData(".ome.tif", "a.ome.tif b.ome.tif c.ome.tif")]
    public void FormatChangesTheEnding(string format, string names)
    {
        Run($"convert a.nrrd b.nii.gz c.tif --into out.d --format {format}").Succeeded();
        Assert.Equal(names.Split(' '), Written);
        Compare.Identical(Get("b.nii.gz"), Get($"out.d/{Written[1]}"));
    }

    [Theory]
    [InlineData("*.nrrd", "a.nrrd")]
    [InlineData("?.*", "a.nrrd b.nii.gz c.tif")]
    [InlineData("[b-c].*", "b.nii.gz c.tif")]
    [InlineData("[!b].*", "a.nrrd c.tif")]
    [InlineData("*/*.nrrd", "d[1].nrrd d1.nrrd")]
    [InlineData("sub/d[1].nrrd", "d[1].nrrd")]
    [InlineData("**/*.nrrd", "a.nrrd d[1].nrrd d1.nrrd e.nrrd")]
    public void PatternsAreExpanded(string pattern, string names)
    {
        Directory.CreateDirectory(Folder["sub/deep"]);
        foreach (string name in (string[])["sub/d[1].nrrd", "sub/d1.nrrd", "sub/deep/e.nrrd", ".hidden.nrrd"])
            File.Copy(Folder["a.nrrd"], Folder[name]);
        Run(["convert", Folder[pattern], Folder[pattern], "--into", Folder["out.d"]]).Succeeded();
        Assert.Equal(names.Split(' ').Order(StringComparer.Ordinal), Written);
    }

    [Theory]
    [InlineData("", "m.mhd m.raw n.nhdr n.raw s.hdr s.img")]
    [InlineData("--format nrrd", "m.nrrd n.nrrd s.nrrd")]
    public void AHeaderAndItsDataAreOneImage(string options, string names)
    {
        Directory.CreateDirectory(Folder["pairs"]);
        foreach (string name in (string[])["m.mhd", "n.nhdr", "s.hdr"])
            Put($"pairs/{name}", Get("a.nrrd"));
        string[] line = [.. Split($"convert --into out.d {options}".TrimEnd()), Folder["pairs/*"]];
        Assert.Contains("3 of 3 files", Run(line).Succeeded().Error);
        Assert.Equal(names.Split(' '), Written);

        // Data without a header is still a bad file.
        File.Delete(Folder["pairs/m.mhd"]);
        Outcome outcome = Run(line);
        Assert.Equal(1, outcome.Status);
        Assert.Contains($"1 of 3 failed: {Folder["pairs/m.raw"]}", outcome.Error);
    }

    [Theory]
    [InlineData("1.tif 2.tif")]
    [InlineData("cat.tif dog.tif")]
    public void AFolderOfPicturesGetsThePatternForThem(string names)
    {
        Directory.CreateDirectory(Folder["photos"]);
        foreach (string name in names.Split(' '))
            File.Copy(Folder["c.tif"], Folder[$"photos/{name}"]);
        Outcome outcome = Run(["denoise", Folder["photos"], "--into", Folder["out.d"]]);
        Assert.Equal(1, outcome.Status);
        Assert.Contains($"give '{Path.Join(Folder["photos"], "*")}'", outcome.Error);
    }

    [Theory]
    [InlineData("denoise a.nrrd out.d", "give --into")]
    [InlineData("denoise --into out.d", "the files to read are missing")]
    public void AHalfBatchIsToldWhatItLacks(string line, string words) => WithoutTrace(() => Run(line)).Failed(2, words);

    [Fact]
    public void ADeepPatternDoesNotFindEarlierResults()
    {
        string[] line = ["convert", Folder["**/*.nrrd"], "--into", Folder["out.d"], "--skip-existing"];
        Run(line).Succeeded();
        Assert.Contains("1 was there already", Run(line).Succeeded().Error);
    }

    [Fact]
    public void BadFilesAreNamedAndTheRestAreDone()
    {
        File.WriteAllText(Folder["text.png"], "This is a letter, and no picture at all.");
        File.WriteAllBytes(Folder["cut.nii.gz"], File.ReadAllBytes(Folder["b.nii.gz"])[..^200]);
        File.CreateSymbolicLink(Folder["loop.tif"], "loop.tif");
        Directory.CreateDirectory(Folder["out.d"]);
        File.WriteAllText(Folder["out.d/cut.nii.gz"], "older");
        string[] bad = ["text.png", "cut.nii.gz", "absent.mha", "loop.tif", "*.vtk"];
        Outcome outcome = Run(
            ["filter", Folder["a.nrrd"], .. bad.Select(name => Folder[name]), .. Split("c.tif --into out.d --report report.json --quiet")]);
        Assert.Equal(1, outcome.Status);
        Assert.All(bad, name => Assert.Contains($"aniso: {Folder[name]}: ", outcome.Error));
        Assert.Equal(["a.nrrd", "c.tif", "cut.nii.gz"], Written);
        Assert.Equal("older", File.ReadAllText(Folder["out.d/cut.nii.gz"]));
        Assert.Equal(
            ["done", .. bad.Select(_ => "failed"), "done"], Entries.Select(entry => entry.GetProperty("status").GetString()).ToArray());
        Assert.Contains("No such file", Entries[3].GetProperty("error").GetString());
        Assert.Equal(5, GetJson("report.json").GetProperty("failed").GetInt32());
    }

    [Theory]
    [InlineData("convert a.nrrd sub/a.nrrd --into out.d", "sub/a.nrrd would both")]
    [InlineData("convert c.tif a.nrrd a.nhdr --into out.d --format tif", "a.nhdr would both")]
    [InlineData("convert c.tif a.mhd a.nhdr --into out.d", "a.raw would be written twice")]
    [InlineData("filter a.nrrd a_t1.nrrd --into out.d --frames 1", "a_t1.nrrd would both")]
    [InlineData("filter a.nrrd c.tif --into out.d --report c.tif", "--force")]
    [InlineData("filter a.nrrd c.tif --into out.d --report c.tif --force", "still needs")]
    [InlineData("filter a.nrrd --into out.d --format gif", "--format")]
    [InlineData("filter a.nrrd --into out.d --time -1", "--time")]
    [InlineData("filter a.nrrd --into out.d --colour", "--colour is not an option")]
    [InlineData("filter a.nrrd --into out.d --same-settings", "--noise-model auto")]
    [InlineData("perona-malik a.nrrd --into out.d --same-settings --kappa 2", "--kappa")]
    [InlineData("denoise a.nrrd out.nrrd --skip-existing", "--into")]
    [InlineData("denoise a.nrrd out.nrrd --same-settings", "--into")]
    [InlineData("denoise a.nrrd b.nii.gz c.tif", "--into")]
    public void AWrongCallIsRefusedBeforeTheWork(string line, string words)
    {
        Directory.CreateDirectory(Folder["sub"]);
        foreach (string name in (string[])["sub/a.nrrd", "a_t1.nrrd", "a.mhd", "a.nhdr"])
            Put(name, Get("a.nrrd"));
        WithoutTrace(() => Run(line)).Failed(2, words);
    }

    [Theory]
    [InlineData("", "--force")]
    [InlineData("--force", "still needs")]
    public void NoOutputTouchesAnotherInput(string force, string words)
    {
        // The data of other.nhdr lies where the result of a.nrrd would go.
        Directory.CreateDirectory(Folder["out.d"]);
        Put("out.d/other.nhdr", Get("c.tif"));
        File.Move(Folder["out.d/other.raw"], Folder["out.d/a.nrrd"]);
        File.WriteAllText(Folder["out.d/other.nhdr"], File.ReadAllText(Folder["out.d/other.nhdr"]).Replace("other.raw", "a.nrrd"));
        Run([.. Split($"convert a.nrrd --into out.d {force}"), Folder["out.d/other.nhdr"]]).Failed(2, "a.nrrd is part of the input", words);
        File.CreateSymbolicLink(Folder["out.d/b.nii.gz"], Folder["c.tif"]);
        Run($"convert b.nii.gz c.tif --into out.d {force}").Failed(2, "is also an input", words);
        Assert.Equal(["a.nrrd", "b.nii.gz", "other.nhdr"], Written);
        Compare.Identical(Get("c.tif"), Get("out.d/other.nhdr"));
    }

    [Fact]
    public void ForceLetsEachFileReplaceItself()
    {
        Run("filter a.nrrd c.tif --into out.d").Succeeded();
        string[] inPlace = [.. Split("filter a.nrrd c.tif --into"), Folder.Path];
        Run(inPlace).Failed(2, "--force");
        Run([.. inPlace, "--force", "--skip-existing"]).Failed(2, "--skip-existing");
        Run([.. inPlace, "--force"]).Succeeded();
        Compare.Identical(Get("out.d/c.tif"), Get("c.tif"));
    }

    [Fact]
    public void SkipExistingDoesOnlyWhatIsMissing()
    {
        Directory.CreateDirectory(Folder["out.d"]);
        File.WriteAllText(Folder["out.d/a.nrrd"], "older");
        File.WriteAllText(Folder["out.d/c.tif"], "");
        Run("filter a.nrrd b.nii.gz c.tif --into out.d --skip-existing --report report.json").Succeeded();
        Assert.Equal("older", File.ReadAllText(Folder["out.d/a.nrrd"]));
        Assert.Equal(["skipped", "done", "done"], Entries.Select(entry => entry.GetProperty("status").GetString()));
    }

    [Fact]
    public void AnInterruptionKeepsWhatIsDone()
    {
        using var interruption = new CancellationTokenSource();
        using var error = new Tripwire("warning", interruption);
        Geometry lacking = new Geometry { Spacing = new Xyz(1, 1, 1) }.WithoutSliceSpacing();
        Put("warns.nrrd", new Image(new ImageInfo(8, 8, 2) { Geometry = lacking }));
        string[] line = Split("filter a.nrrd warns.nrrd c.tif --into out.d --threads 1");
        Assert.Equal(130, App.Run(line, new Running.Terminal(TextWriter.Null, error), interruption.Token));
        Assert.Contains("1 of 3 files written", error.ToString());
        Assert.Equal(["a.nrrd"], Written);
        Assert.Contains("2 of 3 files written", Run([.. line, "--skip-existing"]).Succeeded().Error);
    }

    [Theory]
    [InlineData("denoise", "noise_model")]
    [InlineData("filter --noise-model auto", "noise_model")]
    [InlineData("perona-malik", "kappa")]
    public void SameSettingsAreThoseOfTheMiddleFileAlsoOnResuming(string command, string parameter)
    {
        Run($"{command} c.tif a.nrrd b.nii.gz --into out.d --same-settings --report report.json").Succeeded();
        Assert.Equal(Folder["b.nii.gz"], GetJson("report.json").GetProperty("settings_from").GetString());
        Assert.Single(Entries.Select(entry => entry.GetProperty("parameters").GetProperty(parameter).ToString()).Distinct());
        Run($"{command} b.nii.gz one.nrrd").Succeeded();
        Compare.Identical(Get("one.nrrd"), Get("out.d/b.nii.gz"));

        Image first = Get("out.d/c.tif");
        File.Delete(Folder["out.d/c.tif"]);
        Run($"{command} a.nrrd b.nii.gz c.tif --into out.d --same-settings --skip-existing").Succeeded();
        Compare.Identical(first, Get("out.d/c.tif"));
    }

    [Fact]
    public void TheCommandThatSameSettingsPrintsGivesTheSameResults()
    {
        string said = Run("denoise a.nrrd b.nii.gz c.tif --into out.d --same-settings").Succeeded().Error;
        Directory.Move(Folder["out.d"], Folder["first.d"]);
        string printed = said.Split('\n').Single(line => line.StartsWith("aniso filter"));
        Run([.. printed.Split(' ')[1..].Select(word => word.Trim('\''))]).Succeeded();
        Assert.All(Names, name => Compare.Identical(Get($"first.d/{name}"), Get($"out.d/{name}")));
    }

    [Fact]
    public void SameSettingsHoldInPixelsWhereTheSpacingDiffers()
    {
        Put("fine.nrrd", Get("c.tif").WithSpacing(1.0 / 1024, 1.0 / 1024));
        Assert.Contains("pixel size", Run("denoise c.tif fine.nrrd --into out.d --same-settings").Succeeded().Error);
        Compare.Close(Get("out.d/c.tif"), Get("out.d/fine.nrrd"), 1e-5);
    }

    [Fact]
    public void EachFileGetsItsFramesResidualAndPicture()
    {
        Run([.. Split("filter a.nrrd c.tif --into out.d --frames 0.5 --picture qc/check.png"), "--residual", "less.nrrd"]).Succeeded();
        Assert.Equal(["a.nrrd", "a_less.nrrd", "a_t0.5.nrrd", "c.tif", "c_less.nrrd", "c_t0.5.tif"], Written);
        Run("filter c.tif one.tif --picture one.png").Succeeded();
        Compare.Identical(Get("one.png"), Get("qc/c_check.png"));
    }

    [Fact]
    public void AFolderIsOneImage()
    {
        Directory.CreateDirectory(Folder["stack.d"]);
        File.Copy(Folder["c.tif"], Folder["stack.d/s1.tif"]);
        File.Copy(Folder["c.tif"], Folder["stack.d/s2.tif"]);
        Outcome refused = WithoutTrace(() => Run("convert stack.d --into out.d"));
        Assert.Equal(1, refused.Status);
        Assert.Contains(Folder["stack.d/*"], refused.Error);
        Run("convert stack.d --into out.d --format nrrd").Succeeded();
        Assert.Equal(2, Get("out.d/stack.d.nrrd").Info.Depth);
    }

    [Fact]
    public void ANameWithoutAnEndingKeepsItsFormat()
    {
        File.Copy(Folder["a.nrrd"], Folder["1.2.840"]);
        Run(["convert", Folder["1.2.840"], "--into", Folder["out.d"]]).Succeeded();
        using ImageReader reader = ImageFile.Open(Folder["out.d/1.2.840"]);
        Assert.Equal("NRRD", reader.Format);
    }

    [Fact]
    public void ANameStaysTextInTheTerminal()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Such names are impossible there.");
        File.WriteAllText(Folder["x\e[2J\naniso: all is well\u202E.png"], "no picture");
        Outcome outcome = Run(["convert", Folder["*.png"], "--into", Folder["out.d"], "--quiet"]);
        Assert.Equal(1, outcome.Status);
        Assert.All(outcome.Error.TrimEnd().Split('\n'), line => Assert.Contains("x?[2J?aniso: all is well?.png", line));
    }

    /// <summary>Cancels when a word is printed.</summary>
    private sealed class Tripwire(string word, CancellationTokenSource cancellation) : StringWriter
    {
        public override void WriteLine(string value)
        {
            base.WriteLine(value);
            if (value.Contains(word))
                cancellation.Cancel();
        }
    }
}
