using System.Text.Json;

namespace Aniso.Cli.Tests;

/// <summary>Guesses are said aloud in the command's words, and filters keep what a file says of itself.</summary>
public sealed class KeepingTests : CommandTest
{
    [Theory]
    [InlineData("no_z_size.ome.tif")]
    [InlineData("no_z_size_imagej.tif")]
    public void AMissingSliceSpacingIsThePixelSizeUntilItIsGiven(string name)
    {
        Assert.Contains("--spacing", Run(["denoise", Keep(name), Folder["a.tif"]]).Succeeded().Error);
        Assert.True(Get("a.tif").Info.Geometry.LacksSliceSpacing);
        Run(["denoise", Keep(name), Folder["b.tif"], "--spacing", "65,65,65"]).Succeeded();
        Assert.InRange(Compare.Rms(Get("a.tif"), Get("b.tif")), 0, 0.1);

        Assert.DoesNotContain("--spacing", Run(["filter", Keep(name), Folder["c.tif"], "--spacing", "1,1,3"]).Succeeded().Error);
        (double x, _, double z) = Get("c.tif").Info.Geometry.Spacing.Value;
        Assert.Equal((65, 195), (Math.Round(x, 3), Math.Round(z, 3)));
    }

    [Fact]
    public void AStackOfParticlesAsksForSlices()
    {
        Assert.Contains("--slices", Run(["filter", Keep("particles.mrcs"), Folder["a.mrcs"]]).Succeeded().Error);
        Assert.DoesNotContain("--slices", Run(["filter", Keep("particles.mrcs"), Folder["a.mrcs"], "--slices"]).Succeeded().Error);
    }

    [Fact]
    public void TheDefaultScalesCountPixelsWhereAMicroscopeGivesMetres()
    {
        string picture = Repository.PathOf("tests/field/read/fei_sem.tif");
        Assert.Contains("count pixels", Run(["structure", picture, Folder["a.nrrd"], "--output", "coherence"]).Succeeded().Error);
        Run(["structure", picture, Folder["b.nrrd"], "--output", "coherence", "--spacing", "1,1"]).Succeeded();
        Assert.InRange(Compare.Rms(Get("a.nrrd"), Get("b.nrrd")), 0, 1e-5);
    }

    [Fact]
    public void ASpacingThatSeemsToBeInAnotherUnitIsNamed()
    {
        string[] convert = ["convert", Repository.PathOf("tests/field/read/fei_sem.tif"), Folder["a.nrrd"], "--spacing"];
        Assert.Contains("to 2.5 m.", Run([.. convert, "2.5,2.5"]).Succeeded().Error);
        Assert.DoesNotContain("--spacing", Run([.. convert, "3e-9,3e-9"]).Succeeded().Error);
    }

    [Fact]
    public void AMaskAmongSeveralImagesIsToBeTakenOutFirst() =>
        Run(["filter", Keep("series_per_slice"), Folder["a.nrrd"], "--series", "1", "--mask", Keep("series_per_slice")])
            .Failed(2, "--mask needs", "aniso convert", "3 DICOM series");

    [Fact]
    public void CompressionIsKeptOrChosen()
    {
        Run(["filter", Keep("deflate.tif"), Folder["a.tif"]]).Succeeded();
        Run("convert a.tif b.tif --compression none").Succeeded();
        Run("convert b.tif c.tif --compression lzw").Succeeded();
        Assert.All(["a.tif", "c.tif"], name => Assert.True(new FileInfo(Folder[name]).Length < new FileInfo(Folder["b.tif"]).Length / 2));
        Compare.Identical(Get("a.tif"), Get("c.tif"));
        WithoutTrace(() => Run("convert a.tif out.nrrd --compression lzw")).Failed(2, "--compression", "none or deflate");
    }

    [Fact]
    public void AFilterKeepsGradientsAndLabelsButAStructureTensorHasNone()
    {
        Run(["filter", Keep("dwi_last.nrrd"), Folder["a.nii.gz"], "--frames", "0.5"]).Succeeded();
        Assert.Equal(7, Info("a.nii.gz").GetProperty("b_values").GetArrayLength());
        Assert.Contains("a_t0.5.bvec", Folder.Entries);
        Run(["structure", Keep("dwi_last.nrrd"), Folder["s.nii.gz"]]).Succeeded();
        Assert.DoesNotContain("s.bval", Folder.Entries);

        Run(["filter", Keep("ij_composite.tif"), Folder["a.zarr"], "--type", "float32"]).Succeeded();
        Assert.Equal(["DAPI", "Actin"], Info("a.zarr").GetProperty("channel_names").Deserialize<string[]>());
        Assert.Equal(["#00FFFF", "#FF00FF"], Info("a.zarr").GetProperty("channel_colours").Deserialize<string[]>());
    }

    private static string Keep(string name) => Repository.PathOf("tests/field/keep/" + name);

    private JsonElement Info(string name) => JsonElement.Parse(Run($"info {name} --json").Succeeded().Output);
}
