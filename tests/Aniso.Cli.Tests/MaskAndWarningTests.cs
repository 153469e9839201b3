using Aniso.Formats;

namespace Aniso.Cli.Tests;

/// <summary>Masks and images like those that users bring, which are easily misread or spoilt.</summary>
public sealed class MaskAndWarningTests : CommandTest
{
    [Theory]
    [InlineData("denoise img.nii.gz out.nrrd --mask mask_flipped.nii.gz")]
    [InlineData("filter img.nii.gz out.nrrd --mask mask_flipped.nii.gz --spacing 0.5,2,3")]
    public void AFlippedMaskIsTurnedBack(string line)
    {
        Assert.DoesNotContain("warning", Use(line));
        AssertChangedOnly("img.nii.gz", (x, _, _) => x < 16);
    }

    [Fact]
    public void ImodsSignedBytesAreAMask()
    {
        Assert.DoesNotContain("warning", Use("denoise tomo.mrc out.nrrd --mask imod_mask.mrc"));
        Image mask = ImageFile.Read(Field("imod_mask.mrc"));
        AssertChangedOnly("tomo.mrc", (x, y, z) => mask[x, y, z] != -128);
    }

    [Fact]
    public void AShiftedMaskIsNamedEvenUnderAnotherSpacing()
    {
        Image mask = ImageFile.Read(Field("mask_flipped.nii.gz"));
        Put("mask.nrrd", mask.With(mask.Info with { Geometry = mask.Info.Geometry with { Origin = new Xyz(-31, 4, 0) } }));
        Assert.Contains("origin is (-31, 4, 0)", Use("denoise img.nii.gz out.nrrd --mask mask.nrrd"));
        Assert.Contains("origin", Use("filter img.nii.gz other.nrrd --mask mask.nrrd --spacing 2,2,2"));
    }

    [Theory]
    [InlineData("filter labels.nii.gz out.nrrd", "label map", 1)]
    [InlineData("denoise labels.nii.gz out.nrrd", "label map", 1)]
    [InlineData("filter photons.tif out.nrrd", "label map", 0)]
    [InlineData("filter ids.npy out.nrrd", "2²⁴", 1)]
    [InlineData("denoise photos out.tif", "--slices filters each", 1)]
    [InlineData("denoise photos out.tif --slices", "unrelated", 0)]
    public void AWarningIsGivenOnceWhereItIsDue(string line, string words, int times) =>
        Assert.Equal(times, Use(line).Split(words).Length - 1);

    [Fact]
    public void LabelsAreKnownWithoutTheirHeader()
    {
        Use("convert labels.nii.gz plain.npy");
        Assert.Contains("label map", Use("perona-malik plain.npy out.npy --kappa 5"));
    }

    [Theory]
    [InlineData("denoise ids.npy out.npy")]
    [InlineData("filter ids.npy out.npy --time 0")]
    public void ARunWithoutStepsKeepsLargeIntegers(string line)
    {
        Assert.DoesNotContain("2²⁴", Use(line));
        Assert.Equal(File.ReadAllBytes(Field("ids.npy"))[^65536..], File.ReadAllBytes(Folder["out.npy"])[^65536..]);
    }

    private static string Field(string name) => Repository.PathOf($"tests/field/use/{name}");

    /// <summary>Runs a line whose inputs may be field files, and returns what it said.</summary>
    private string Use(string line) =>
        Run([.. line.Split(' ').Select(word => Path.Exists(Field(word)) ? Field(word) : Split(word)[0])]).Succeeded().Error;

    private void AssertChangedOnly(string input, Func<int, int, int, bool> inside)
    {
        Image before = ImageFile.Read(Field(input)), after = Get("out.nrrd");
        double Changed(bool where) => Phantom.Draw(
            before.Info, (x, y, z, _) => inside(x, y, z) == where && before[x, y, z] != after[x, y, z] ? 1 : 0).Samples.ToArray().Average();
        Assert.Equal(0, Changed(false));
        Assert.InRange(Changed(true), 0.45, 0.5);
    }
}
