using System.Text;
using System.Text.Json;
using Aniso.Cli.Removals;
using Aniso.Formats;

namespace Aniso.Cli.Tests;

/// <summary>--residual, --picture and the closing line.</summary>
public sealed class RemovalTests : CommandTest
{
    [Theory]
    [InlineData("denoise in.nii.gz out.nii.gz")]
    [InlineData("denoise in.nii.gz out.nii.gz --along-time --type uint8")]
    [InlineData("filter in.nii.gz out.nii.gz --type float32 --slices --frames 0.5")]
    [InlineData("perona-malik in.nii.gz out.nii.gz --nodata 100")]
    [InlineData("linear in.nii.gz tensors.nrrd out.nii.gz")]
    public void TheResidualAndTheOutputAddUpToTheInput(string line)
    {
        Image scene = Phantom.Scene(20, 18, 5, times: 3).Map(value => 300 * value).WithSpacing(0.5, 0.5, 2);
        Put("tensors.nrrd", Phantom.Tensors(scene.Info with { TimePoints = 1 }));
        Put("in.nii.gz", scene.With(scene.Info with { SampleType = SampleType.Int16, Scale = new ValueScale(0.5, -20) }));
        Assert.StartsWith("Removed ", Run($"{line} --residual less.nrrd").Succeeded().Error.TrimEnd().Split('\n')[^1]);
        Image residual = Get("less.nrrd");
        Assert.Equal((SampleType.Float32, new Xyz(0.5, 0.5, 2)), (residual.Info.SampleType, residual.Info.Geometry.Spacing));
        Assert.Equal(
            Get("in.nii.gz").Samples.ToArray().Zip(Get("out.nii.gz").Samples.ToArray(), (a, b) => a - b), residual.Samples.ToArray());
        Assert.True(residual.Range() > 1);
    }

    [Fact]
    public void WhatWasRemovedIsMeasuredOverThePixelsWithData()
    {
        Image image = Phantom.Draw(new ImageInfo(96, 96), (x, _, _, _) => x < 48 ? 100 : 200).WithNoise(5);
        Put("in.nrrd", image.Fill(Phantom.Draw(image.Info, (_, y, _, _) => y < 48 ? 1 : 0), float.NaN));
        string said = Run("denoise in.nrrd out.nrrd --report report.json --residual less.nrrd").Succeeded().Error;
        JsonElement removed = GetJson("report.json").GetProperty("removed");
        double rms = removed.GetProperty("rms")[0].GetDouble(), noise = removed.GetProperty("noise")[0].GetDouble();
        Assert.Equal(Math.Sqrt(Get("less.nrrd").Samples.ToArray().Sum(value => (double)value * value) / (96 * 48)), rms, 1e-3);
        Assert.InRange(rms, 4.5, 5.2);
        Assert.Equal(GetJson("report.json").GetProperty("parameters").GetProperty("noise").GetDouble(), noise, 1e-9);
        Assert.Contains($"Removed {Removed.WordRatio(rms / noise)} times the measured noise", said);
        Assert.DoesNotContain("detail", said);
        Assert.Contains("detail may be lost", Run("perona-malik in.nrrd out.nrrd --kappa 1e6 --residual less.nrrd").Succeeded().Error);
    }

    [Theory]
    [InlineData("denoise in.nrrd out.nrrd --noise 0.2", "given")]
    [InlineData("denoise in.nrrd --into out.d --noise-model sd=0.2", "given")]
    [InlineData("denoise in.nrrd out.nrrd --noise-model auto", "measured")]
    [InlineData("filter in.nrrd out.nrrd --noise-model sd=0.2 --residual less.nrrd", "measured")]
    public void TheClosingLineSaysWhereTheNoiseLevelComesFrom(string line, string origin)
    {
        Put("in.nrrd", Phantom.Scene(40, 32).WithNoise(0.1));
        Assert.Contains($"times the {origin} noise", Run(line).Succeeded().Error);
    }

    [Fact]
    public void GreekCyrillicAndAccentedLettersAreNoBoxes()
    {
        static string Draw(Rune letter) => string.Join(' ', StrokeFont.Get(letter).Lines);
        IEnumerable<Rune> letters = Enumerable.Range('α', 25).Concat(Enumerable.Range('А', 64)).Select(code => new Rune(code));
        Assert.All(letters.Concat("ŁódźGrößeČΔe\u0301".EnumerateRunes()), letter => Assert.NotEqual(Draw(new Rune('日')), Draw(letter)));
        Assert.Equal(Canvas.Measure("é"), Canvas.Measure("e\u0301"));
    }

    [Fact]
    public void EachChannelIsSetAgainstItsOwnNoise()
    {
        Tree.Copy(Repository.PathOf("tests/field/use/two.tif"), Folder["in.tif"]);
        Assert.Matches(@"Removed 0\.[89]\d times .* channel 0 .*; 0\.[89]\d times .* channel 1",
            Run("denoise in.tif out.tif").Succeeded().Error);
    }

    [Theory]
    [InlineData("--residual less.png", "floats")]
    [InlineData("--residual out.nrrd", "twice")]
    [InlineData("--residual in.nrrd", "--force")]
    [InlineData("--picture check.tif", ".png")]
    public void TheyAreCheckedWithTheOtherOutputs(string options, string words)
    {
        Put("in.nrrd", Phantom.Scene(20, 16));
        WithoutTrace(() => Run($"denoise in.nrrd out.nrrd {options}")).Failed(2, words);
    }

    [Fact]
    public void AFailedRunLeavesNeither()
    {
        Put("in.nrrd", Phantom.Scene(20, 16));
        WithoutTrace(() => Run("filter in.nrrd out.nrrd --scheme central --step 2 --time 100 --residual less.nrrd --picture check.png"))
            .Failed(1);
    }

    [Theory]
    [InlineData(1, 1, 1, 1, 1, 1)]
    [InlineData(900, 12, 1, 1, 1, 2)]
    [InlineData(12, 10, 1, 2, 3, 2)]
    [InlineData(12, 10, 1, 9, 1, 4)]
    [InlineData(12, 10, 6, 1, 1, 3)]
    public void ThePictureHasThreePanelsForEachCutAndChannel(int width, int height, int depth, int channels, int times, int rows)
    {
        Put("in.nrrd", Phantom.Scene(width, height, depth, channels, times));
        Run("filter in.nrrd out.nrrd --picture check.png").Succeeded();
        Image picture = Get("check.png");
        Assert.Equal((3, SampleType.UInt8), (picture.Info.Channels, picture.Info.SampleType));

        // The panels are grey, and paper and letters are not quite.
        int x = picture.Info.Width / 2;
        bool IsPanel(int y) => Enumerable.Range(x - 3, 6).All(at => picture[at, y, 0, 0] == picture[at, y, 0, 2]);
        Assert.Equal(rows, Enumerable.Range(1, picture.Info.Height - 1).Count(y => IsPanel(y) && !IsPanel(y - 1)));
    }

    /// <summary>The values grow toward the patient's left, back and head, however the file stores them.</summary>
    [Theory]
    [InlineData(1, 2, 3)]
    [InlineData(-1, -2, 3)]
    [InlineData(2, -3, -1)]
    [InlineData(-3, 1, 2)]
    public void AScanIsCutAsRadiologistsExpect(int xRuns, int yRuns, int zRuns)
    {
        static Xyz Toward(int runs) => new(runs is 1 or -1 ? runs : 0, runs is 2 or -2 ? runs / 2 : 0, runs is 3 or -3 ? runs / 3 : 0);
        var info = new ImageInfo(6, 7, 8, Channels: 3)
        {
            Geometry = new Geometry { Directions = new AxisDirections(Toward(xRuns), Toward(yRuns), Toward(zRuns)) },
        };
        int[] runs = [xRuns, yRuns, zRuns];
        List<Cut> cuts = Cuts.Choose(info, "NIfTI", 3);
        for (int row = 0; row < 7 * 8; row++)
        {
            double[] places = [.. Enumerable.Range(0, 6 * 3).Select(i => (double)runs.Zip([i / 3, row % 7, row / 7])
                .Sum(axis => Math.Abs(axis.First) == i % 3 + 1 ? Math.Sign(axis.First) * axis.Second : 0))];
            cuts.ForEach(cut => cut.Take(row % 7, row / 7, places, places, 3));
        }

        static string Grows(Cut cut, int pixel) =>
            string.Concat(Enumerable.Range(0, 3).Select(c => Math.Sign(cut.Before[3 * pixel + c] - cut.Before[c]) switch
            {
                1 => "LPS"[c..(c + 1)],
                -1 => "RAI"[c..(c + 1)],
                _ => "",
            }));
        Assert.Equal(["axial L P", "coronal L I", "sagittal P I"],
            cuts.Select(cut => $"{cut.Title.Split(',')[0]} {Grows(cut, cut.Width - 1)} {Grows(cut, (cut.Height - 1) * cut.Width)}"));
        Assert.Equal(["RLAP", "RLSI", "APSI"], cuts.Select(cut => cut.Edges));
    }

    [Fact]
    public void CutsKeepTheProportionsOfTheVolume()
    {
        var info = new ImageInfo(64, 32, 8) { Geometry = new Geometry { Spacing = new Xyz(0.5, 0.5, 2) } };
        Assert.Equal([(512, 256), (512, 256), (256, 256)], Cuts.Choose(info, "TIFF", 1).Select(cut => (cut.Width, cut.Height)));
        Assert.All(Cuts.Choose(info, "TIFF", 1), cut => Assert.Null(cut.Edges));
    }

    [Fact]
    public void AnyNameIsDrawnWithinItsLine()
    {
        string name = $"[red]<b>ü日本😀{new string('W', 200)}.nrrd";
        Put("in.nrrd", Put(name, Phantom.Scene(20, 16)));
        Run(["filter", Folder[name], .. Split("out.nrrd --picture odd.png")]).Succeeded();
        Run("filter in.nrrd out.nrrd --picture plain.png").Succeeded();
        (Image odd, Image plain) = (Get("odd.png"), Get("plain.png"));
        var below = new Region(0, 36, 0, plain.Info.Width, plain.Info.Height - 36, 1);
        Compare.Identical(plain.Crop(below), odd.Crop(below));
        Assert.True(Compare.Rms(plain, odd) > 0);
        Assert.Equal(
            95, Enumerable.Range(' ', 95).Select(code => string.Join(' ', StrokeFont.Get(new Rune(code)).Lines)).Distinct().Count());
    }
}
