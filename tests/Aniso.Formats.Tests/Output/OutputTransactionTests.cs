using Aniso.Formats.Output;

namespace Aniso.Formats.Tests.Output;

/// <summary>Files appear together or not at all, and take nothing with them.</summary>
public sealed class OutputTransactionTests : IDisposable
{
    private static readonly Image Older = Phantom.Scene(9, 7, 3), Newer = Older.Map(u => u + 1);
    private static readonly string[] Names = ["a.nrrd", "b.hdr", "c.zarr", "d.mhd", "e.nii.gz"];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(true, true)]
    public void AFaultAtAnyStepChangesNothing(bool olderExist, bool cancels)
    {
        if (olderExist)
        {
            Array.ForEach(Names, name => ImageFile.Write(folder[name], Older));
            File.WriteAllText(folder["report.json"], "older");
        }

        string[] before = Tree.Describe(folder.Path);
        List<string> failed = [];
        while (true)
        {
            int taken = 0;
            using var stop = new CancellationTokenSource();
            using var transaction = new OutputTransaction
            {
                BeforeStep = step =>
                {
                    if (taken++ != failed.Count)
                        return;
                    failed.Add(step);
                    if (!cancels)
                        throw new IOException("The disk failed");
                    stop.Cancel();
                },
            };
            Fill(transaction);
            if (Record.Exception(() => transaction.Commit(stop.Token)) is not { } error)
                break;
            Assert.IsType(cancels ? typeof(OperationCanceledException) : typeof(IOException), error);
            Assert.Equal(before, Tree.Describe(folder.Path));
        }

        // Five images and a report make eight files and folders.
        Assert.Equal([("finish", 5), ("write", 1), ("flush", 8), ("keep", 8), ("place", 8), ("flush folder", 1)],
            failed.CountBy(step => step).Select(pair => (pair.Key, pair.Value)));
        Assert.All(Names, name => Compare.Identical(Newer, ImageFile.Read(folder[name])));
        Assert.Equal(["a.nrrd", "b.hdr", "b.img", "c.zarr", "d.mhd", "d.raw", "e.nii.gz", "report.json"], folder.Entries);
    }

    [Fact]
    public void AFailedPipeTakesTheFilesBack()
    {
        Tree.Tool("mkfifo", folder["report.json"]);
        ImageFile.Write(folder["c.zarr"], Older);
        string[] before = Tree.Describe(folder.Path);
        using var transaction = new OutputTransaction { BeforeStep = step => _ = step == "send" ? throw new IOException("Closed") : 0 };
        Fill(transaction);
        Assert.Contains("report.json", Assert.Throws<IOException>(() => transaction.Commit()).Message);
        Assert.Equal(before, Tree.Describe(folder.Path));
    }

    [Fact]
    public void AnUnfinishedImageStopsTheOthers()
    {
        using var transaction = new OutputTransaction();
        ImageWriter whole = transaction.AddImage(folder["a.nrrd"], Newer.Info);
        whole.CopyFrom(Newer);
        whole.Commit();
        transaction.AddImage(folder["b.nrrd"], Newer.Info);
        Assert.Throws<InvalidOperationException>(() => transaction.Commit());
        Assert.Empty(folder.Entries);
    }

    [Fact]
    public void AStoreThatGainsAnArrayDuringTheWorkIsKept()
    {
        using ImageWriter writer = ImageFile.Create(folder["exp.zarr"], Newer.Info);
        writer.CopyFrom(Newer);
        Tree.Copy(Repository.PathOf("tests/field/use/exp.zarr"), folder["exp.zarr"]);
        Assert.Throws<OutputConflictException>(() => writer.Commit());
        Assert.Equal(["exp.zarr"], folder.Entries);
        Assert.True(Directory.Exists(folder["exp.zarr/annotations"]));
    }

    [Theory]
    [InlineData("notes.txt")]
    [InlineData("0/notes.txt")]
    [InlineData("labels/.zgroup")]
    [InlineData("1/.zarray")]
    public void AStoreThatHoldsMoreNeedsForce(string stranger)
    {
        ImageFile.Write(folder["a.zarr"], Older);
        ImageFile.Write(folder["a.zarr"], Older);
        Tree.Copy(folder["a.zarr/0/.zarray"], folder["a.zarr/" + stranger]);
        string[] before = Tree.Describe(folder.Path);
        Assert.Throws<OutputConflictException>(() => ImageFile.Write(folder["a.zarr"], Newer));
        Assert.Equal(before, Tree.Describe(folder.Path));
        ImageFile.Write(folder["a.zarr"], Newer, new WriteOptions { Force = true });
        Compare.Identical(Newer, ImageFile.Read(folder["a.zarr"]));
    }

    [Theory]
    [InlineData("a.nhdr")]
    [InlineData("a.hdr")]
    [InlineData("a.zarr")]
    public void AnImageIsWrittenBackWithoutForce(string name)
    {
        ImageFile.Write(folder[name], Older);
        ImageFile.Write(folder[name], ImageFile.Read(folder[name]));
        Assert.SkipWhen(OperatingSystem.IsWindows(), "An open file cannot be replaced there.");
        using (ImageReader reader = ImageFile.Open(folder[name]))
            ImageFile.Write(folder[name], reader);
        Compare.Identical(Older, ImageFile.Read(folder[name]));
    }

    [Fact]
    public void WritingFromAReaderProtectsItsFiles()
    {
        Tree.Copy(Repository.PathOf("tests/field/use/exp.zarr/raw"), folder["exp.zarr/raw"]);
        using ImageReader reader = ImageFile.Open(folder["exp.zarr/raw"]);
        Assert.Contains(
            "holds the input", Assert.Throws<OutputConflictException>(() => ImageFile.Write(folder["exp.zarr"], reader)).Message);
    }

    [Fact]
    public void AnInputMayBeNamedAfterTheOutputs()
    {
        ImageFile.Write(folder["b.hdr"], Older);
        using var transaction = new OutputTransaction();
        transaction.AddFile(folder["b.img"], _ => { });
        Assert.Throws<OutputConflictException>(() => transaction.Protect(folder["b.hdr"]));
    }

    [Fact]
    public void EveryFileOfAnOmeSetIsKnown()
    {
        string blocks = string.Concat(Enumerable.Range(0, 2).Select(c =>
            $"<TiffData FirstC='{c}'><UUID FileName='c{c}.ome.tif'>urn:uuid:{c}</UUID></TiffData>"));
        string Start(int c) => $"<OME UUID='urn:uuid:{c}' xmlns='http://www.openmicroscopy.org/Schemas/OME/2016-06'>";
        string pixels = "<Image><Pixels DimensionOrder='XYCZT' Type='uint8' SizeX='2' SizeY='2' SizeC='2' SizeZ='1' SizeT='1'>";
        for (int c = 0; c < 2; c++)
            WriteTinyTiff(folder[$"c{c}.ome.tif"], $"{Start(c)}{pixels}{blocks}</Pixels></Image></OME>");
        using ImageReader reader = ImageFile.Open(folder["c0.ome.tif"]);
        Assert.Equal(2, reader.Info.Channels);
        Assert.Contains(
            "part of the input", Assert.Throws<OutputConflictException>(() => ImageFile.Write(folder["c1.ome.tif"], reader)).Message);
        Assert.Contains("OME-TIFF set", Assert.Throws<OutputConflictException>(() => ImageFile.Write(folder["c1.ome.tif"], Newer)).Message);
    }

    [Fact]
    public void WithoutLinuxsCallsAPipeIsStillNotTakenForAFile()
    {
        Tree.Tool("mkfifo", folder["pipe"]);
        File.WriteAllText(folder["file"], "text");
        File.CreateSymbolicLink(folder["link"], "file");
        foreach (string name in (string[])["pipe", "file", "link", "absent", "."])
        {
            FileStatus exact = FileStatus.Of(folder[name]), portable = FileStatus.OfPortably(folder[name]);
            Assert.Equal((exact.Kind, exact.Mode), (portable.Kind, portable.Mode));
        }
    }

    [Fact]
    public void NullArgumentsAreNamed()
    {
        using var transaction = new OutputTransaction();
        using ImageWriter writer = ImageFile.Create(folder["a.nrrd"], Newer.Info);
        Assert.Throws<ArgumentNullException>("path", () => ImageFile.Write(null, Newer));
        Assert.Throws<ArgumentNullException>("image", () => ImageFile.Write("a.nrrd", null));
        Assert.Throws<ArgumentNullException>("path", () => ImageFile.Create(null, Newer.Info));
        Assert.Throws<ArgumentNullException>("info", () => ImageFile.Create("a.nrrd", null));
        Assert.Throws<ArgumentNullException>("source", () => writer.CopyFrom(null));
        Assert.Throws<ArgumentNullException>("folder", () => writer.GetDiskBytes(null));
        Assert.Throws<ArgumentNullException>("path", () => transaction.Protect(null));
        Assert.Throws<ArgumentNullException>("path", () => transaction.AddFile(null, _ => { }));
        Assert.Throws<ArgumentNullException>("write", () => transaction.AddFile("a", null));
    }

    private static void WriteTinyTiff(string path, string description)
    {
        using var file = new BinaryWriter(File.Create(path));
        int start = 12, directory = start + description.Length + 1;
        file.Write([.. "II*\0"u8, .. BitConverter.GetBytes(directory), 1, 2, 3, 4, .. description.Select(c => (byte)c), 0]);
        (int Tag, int Value)[] fields = [(256, 2), (257, 2), (258, 8), (262, 1), (270, start), (273, 8), (278, 2), (279, 4)];
        file.Write((short)fields.Length);
        foreach ((int tag, int value) in fields)
        {
            file.Write(tag | (tag == 270 ? 2 : 4) << 16);
            file.Write(tag == 270 ? description.Length + 1 : 1);
            file.Write(value);
        }

        file.Write(0);
    }

    private void Fill(OutputTransaction transaction)
    {
        foreach (string name in Names)
            transaction.AddImage(folder[name], Newer.Info).CopyFrom(Newer);
        transaction.AddFile(folder["report.json"], stream => stream.Write("newer"u8));
    }
}
