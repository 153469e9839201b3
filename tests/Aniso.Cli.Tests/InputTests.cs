namespace Aniso.Cli.Tests;

/// <summary>What the command hands to the readers, and how it passes on their refusals.</summary>
public sealed class InputTests : CommandTest
{
    [Fact]
    public void ManySeriesAreListedInTwoLines()
    {
        Directory.CreateDirectory(Folder["in.d"]);
        var slice = new Image(new ImageInfo(3, 2));
        foreach (char set in "abcde")
        {
            Put($"in.d/{set}1.tif", slice);
            Put($"in.d/{set}2.tif", slice);
        }

        Run("info in.d").Failed(1, "5 series", "--series", "5: 2 files from e1.tif");
        Run("info in.d --series 6").Failed(2, "--series", "5: 2 files from e1.tif");
    }

    [Fact]
    public void RawSamplesGoIntoANamedDataset()
    {
        File.WriteAllBytes(Folder["in.raw"], [9, 9, 9, 0, 1, 0, 2, 0, 3, 1, 0, 2, 0, 3, 0]);
        const string Raw = "in.raw out.h5 --raw-shape 2,3 --raw-type int16";
        Run("info in.raw").Failed(1, "--raw-shape", "--raw-type");
        Run("info in.raw --raw-shape 2,3").Failed(2, "--raw-type");
        Run($"convert {Raw}").Failed(1, "--raw-offset 3");
        Run($"convert {Raw} --raw-offset 3 --raw-big-endian --dataset scan/raw").Succeeded();
        Run($"convert {Raw} --raw-offset 3").Failed(2, "/scan", "--force");
        Run("convert out.h5 out.npy --dataset data").Failed(2, "--dataset", "HDF5");
        Run("convert out.h5 out.npy --series /scan/raw").Succeeded();
        Assert.Equal([1, 2, 3, 256, 512, 768], Get("out.npy").Samples.ToArray());
    }

    [Fact]
    public void AReadersWorkingFileGoesToTheScratchFolder()
    {
        Image image = Put("in.npy", Phantom.Draw(new ImageInfo(170, 170, 170), (x, y, z, _) => x + 200 * z));
        Directory.CreateDirectory(Folder["work.d"]);
        string[] line = [.. Child.Aniso, .. Split("convert in.npy out.nrrd --axes xyz --scratch work.d")];
        Child.Run(line, ("TMPDIR", Folder["absent"])).Succeeded();
        Assert.Equal(image[1, 2, 3], Get("out.nrrd")[3, 2, 1]);
        Assert.Empty(Directory.GetFileSystemEntries(Folder["work.d"]));
    }
}
