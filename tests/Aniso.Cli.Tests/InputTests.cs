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
