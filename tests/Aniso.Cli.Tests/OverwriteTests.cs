using System.Text.Json;
using Aniso.Formats;

namespace Aniso.Cli.Tests;

/// <summary>What a command may replace, and how.</summary>
public sealed class OverwriteTests : CommandTest
{
    private readonly Image image = Phantom.Scene(12, 10, 2);

    public OverwriteTests() => PutInputs(image);

    [Theory]
    [InlineData("denoise exp.zarr/raw exp.zarr")]
    [InlineData("convert in.nrrd exp.zarr")]
    [InlineData("filter exp.zarr/raw out.nrrd --report exp.zarr/.zgroup")]
    [InlineData("filter exp.zarr/raw out.nrrd --report exp.zarr/raw/0.0")]
    [InlineData("filter exp.zarr/raw out.nrrd --report exp.zarr/raw/.zattrs")]
    public void AStoreIsKept(string line)
    {
        Tree.Copy(Repository.PathOf("tests/field/use/exp.zarr"), Folder["exp.zarr"]);
        Refused(line);
    }

    [Fact]
    public void WithForceAStoreIsReadBeforeItIsReplaced()
    {
        Tree.Copy(Repository.PathOf("tests/field/use/exp.zarr"), Folder["exp.zarr"]);
        RunHere("filter exp.zarr/raw exp.zarr/beside.zarr").Succeeded();
        RunHere("filter exp.zarr/raw exp.zarr/beside.zarr").Succeeded();
        Image expected = Get("exp.zarr/beside.zarr");
        RunHere("filter exp.zarr/raw exp.zarr --force").Succeeded();
        Compare.Identical(expected, Get("exp.zarr"));
        Assert.Equal(["exp.zarr", "in.nrrd", "tensors.nrrd"], Folder.Entries);
    }

    [Theory]
    [InlineData("a.hdr", "convert a.hdr a.img")]
    [InlineData("a.hdr", "filter a.img out.nrrd --report a.hdr")]
    [InlineData("a.hdr", "filter in.nrrd a.img --mask a.hdr")]
    [InlineData("a.nhdr", "filter a.nhdr out.nrrd --report a.raw")]
    [InlineData("a.mhd", "filter a.mhd out.nrrd --report a.raw")]
    [InlineData("a_t1.nrrd", "filter a_t1.nrrd a.nrrd --frames 1")]
    [InlineData("a.nrrd", "linear in.nrrd tensors.nrrd tensors.nrrd")]
    public void EveryFileOfAnInputNeedsForce(string input, string line)
    {
        Put(input, image);
        Refused(line);
        RunHere(line + " --force").Succeeded();
    }

    [Theory]
    [InlineData("a.nhdr", "NRRD0004\ntype: uchar\ndimension: 2\nsizes: 4 2\nencoding: raw\ndata file: LIST\ns1.raw\ns2.raw\n")]
    [InlineData("a.nhdr", "NRRD0004\ntype: uchar\ndimension: 2\nsizes: 4 2\nencoding: raw\ndata file: s%d.raw 1 2 1\n")]
    [InlineData("a.mhd", "NDims = 3\nDimSize = 2 2 2\nElementType = MET_UCHAR\nElementDataFile = LIST\ns1.raw\ns2.raw\n")]
    [InlineData("a.mhd", "NDims = 3\nDimSize = 2 2 2\nElementType = MET_UCHAR\nElementDataFile = s%d.raw 1 2 1\n")]
    public void ListedDataIsKnown(string name, string header)
    {
        Put("s2.mhd", image);
        File.WriteAllText(Folder[name], header);
        File.WriteAllText(Folder["s1.raw"], "abcd");
        File.WriteAllText(Folder["s2.raw"], "efgh");
        Refused($"convert {name} s2.mhd");
    }

    [Fact]
    public void SlicesAreKnownUnderAnyName()
    {
        Directory.CreateDirectory(Folder["in.d"]);
        foreach (string name in (string[])["in.d/s1.tif", "in.d/s2.tif", "far.tif"])
            Put(name, image.Slice(0, 0));
        Tree.Tool("ln", Folder["in.d/s1.tif"], Folder["hard.tif"]);
        Tree.Tool("ln", Folder["in.nrrd"], Folder["hard.nrrd"]);
        File.CreateSymbolicLink(Folder["in.d/s3.tif"], "../far.tif");
        File.CreateSymbolicLink(Folder["other.d"], "in.d");
        foreach (string output in (string[])["in.d/s2.tif", "in.d/s4.tif", "hard.tif", "far.tif", "other.d/s1.tif"])
            Refused($"convert in.d {output}");
        Refused("convert in.nrrd hard.nrrd");
        RunHere("convert in.d in.d/volume.tif").Succeeded();
    }

    [Theory]
    [InlineData("out.nrrd", "out.nrrd")]
    [InlineData("out.hdr", "out.img")]
    [InlineData("out.zarr", "out.zarr")]
    [InlineData("out.zarr", "out.zarr/0/.zarray")]
    public void WhatIsReadOnlyNeedsForceAndStaysSo(string output, string locked)
    {
        Put(output, image.Map(u => 0));
        Tree.Tool("chmod", "-R", "go=", Folder[output]);
        Tree.Tool("chmod", "a-w", Folder[locked]);
        string modes = ListModes();
        Refused($"convert in.nrrd {output}");
        RunHere($"convert in.nrrd {output} --force").Succeeded();
        Compare.Identical(image, Get(output));
        Assert.Equal(modes, ListModes());
        Tree.Tool("chmod", "u+w", Folder[locked]);

        string ListModes() => string.Join('\n', Tree.Tool("find", Folder.Path, "-printf", "%p %m\n").Split('\n').Order());
    }

    [Theory]
    [MemberData(nameof(Links))]
    public void ALinkIsWrittenThrough(string ending, bool dangles)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need privileges there.");
        Directory.CreateDirectory(Folder["far"]);
        if (!dangles)
            Put($"far/real{ending}", image.Map(u => 0));
        File.CreateSymbolicLink(Folder[$"link{ending}"], $"far/real{ending}");
        RunHere($"convert in.nrrd link{ending}").Succeeded();
        Assert.Equal($"far/real{ending}", new FileInfo(Folder[$"link{ending}"]).LinkTarget);
        Compare.Identical(image, Get($"far/real{ending}"));
        Compare.Identical(image, Get($"link{ending}"));
    }

    public static MatrixTheoryData<string, bool> Links => new([".nrrd", ".zarr", ".nhdr", ".hdr"], [false, true]);

    [Fact]
    public async Task PipesAreWrittenToAndStay()
    {
        Tree.Tool("mkfifo", Folder["pipe.tif"], Folder["pipe.json"], Folder["pipe.hdr"]);
        RunHere("filter in.nrrd file.tif").Succeeded();
        Task<(byte[], string)> reading = Task.Factory.StartNew(
            () => (File.ReadAllBytes(Folder["pipe.tif"]), File.ReadAllText(Folder["pipe.json"])), TaskCreationOptions.LongRunning);
        RunHere("filter in.nrrd pipe.tif --report pipe.json").Succeeded();
        (byte[] tiff, string report) = await reading;
        Assert.Equal(File.ReadAllBytes(Folder["file.tif"]), tiff);
        Assert.Equal("filter", JsonElement.Parse(report).GetProperty("command").GetString());
        RunHere("convert in.nrrd pipe.hdr --force").Failed(1, "pipe or device");
        Assert.Equal(3, Tree.Tool("find", Folder.Path, "-type", "p").Split('\n').Length);
    }

    [Fact]
    public void OutputsThatCollideAreRefusedEvenWithForce()
    {
        Put("out.zarr", image);
        Refused("filter in.nrrd out.hdr --report out.img --force", "twice");
        Refused("filter in.nrrd out.zarr --report out.zarr/report.json --force", "lies in");
    }

    private Outcome RunHere(string line) => Run([.. line.Split(' ').Select(word => word.Contains('.') ? Folder[word] : word)]);

    private void Refused(string line, string remedy = "--force")
    {
        string[] before = Tree.Describe(Folder.Path);
        Outcome outcome = RunHere(line);
        Assert.Equal(2, outcome.Status);
        Assert.Contains(remedy, outcome.Error);
        Assert.Equal(before, Tree.Describe(Folder.Path));
    }
}
