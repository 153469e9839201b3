using System.Globalization;
using System.Text;
using Aniso.Formats.Space;

namespace Aniso.Formats.Tests.Keeping;

public sealed class GradientTests : KeepingTest
{
    private static readonly DiffusionGradient[] Four =
        [new(0, default), new(1000, new(0.6, 0, -0.8)), new(2500, new(0, 1, 0)), new(700, new(-0.48, 0.64, 0.6))];

    private static Image Series(Geometry geometry) => Ramp(new ImageInfo(5, 4, 3, 1, 4) { Geometry = geometry, Gradients = Four });

    [Theory]
    [InlineData("dwi_first.nrrd")]
    [InlineData("dwi_last.nrrd")]
    public void NiftiGetsFourAxesAndFslsFiles(string name)
    {
        Assert.Empty(Copy(Keep(name), "out.nii.gz"));
        Image source = ImageFile.Read(Keep(name)), result = ImageFile.Read(Folder["out.nii.gz"], new ReadOptions
        {
            Axes = source.Info.Channels > 1 ? "czyx" : null,
        });
        AssertSameSamples(source, result);
        Assert.Equal([7, 6, 10, 12], InfoOf(Folder["out.nii.gz"]).GetShape());
        Assert.Equal("0 1000 1000 1000 1000 1000 1000\n", Text(Folder["out.bval"]));

        const double S = 0.7071;
        double[] expected = [0, 0, 1, 0, S, S, 0, 0, 1, 0, 0, S, 0, S, 0, 0, 0, 1, 0, S, S];
        Assert.Equal(expected, Text(Folder["out.bvec"]).Split().SkipLast(1).Select(x => double.Parse(x, CultureInfo.InvariantCulture)),
            (a, b) => Math.Abs(a - b) < 1e-4);

        Assert.Empty(Copy(Keep(name), "out.nrrd"));
        Assert.Contains("measurement frame: (0,1,0) (-1,0,0) (0,0,1)", Text(Folder["out.nrrd"]));
        Assert.Equal(source.Info.Gradients, InfoOf(Folder["out.nrrd"]).Gradients);
        Assert.Contains("diffusion gradients", Copy(Keep(name), "out.mha"));
    }

    [Fact]
    public void GradientsPassThroughEveryFormatThatHoldsThem()
    {
        var sheared = new AxisDirections(new(1, 0, 0), new(0, 0.96, 0.28), new(0, 0, 1));
        foreach (Geometry geometry in new[] { Oblique, Oblique with { Directions = sheared }, Geometry.Unknown })
        {
            string path = Write("first.nii", Series(geometry));
            foreach (string name in new[] { "a.nrrd", "b.zarr", "c.hdr", "d.nii.gz" })
                AssertAlike(Four, InfoOf(path = Convert(path, name)).Gradients);
        }
    }

    // FSL's vectors stay the same when the voxels are stored the other way along x.
    [Fact]
    public void TheFirstComponentFollowsTheHandedness()
    {
        Write("right.nii", Series(new Geometry { Directions = AxisDirections.Identity }));
        Write("left.nii", Series(new Geometry { Directions = AxisDirections.Identity with { X = new(-1, 0, 0) } }));
        Assert.Equal("0 -0.6 0 0.48\n0 0 1 0.64\n0 -0.8 0 0.6\n", Text(Folder["right.bvec"]));
        Assert.Equal(Text(Folder["right.bvec"]), Text(Folder["left.bvec"]));
    }

    [Theory]
    [InlineData("0\r\n1e3\r\n2500.0\r\n700\r\n", "nan nan nan\r\n-.6 0 -.8\r\n0 1 0\r\n0.48 0.64 0.6\r\n\r\n")]
    [InlineData("# b\n0,1000,2500,700", "0\t\u22120.6\t0\t0.48\n0\t0\t1\t0.64\n0\t-0.8\t0\t0.6")]
    public void OtherLayoutsAreRead(string bval, string bvec)
    {
        string path = Write("a.nii", Series(new Geometry { Directions = AxisDirections.Identity }));
        File.WriteAllText(Folder["a.bval"], bval, Encoding.Unicode);
        File.WriteAllText(Folder["a.bvec"], bvec, Encoding.UTF8);
        AssertAlike(Four, InfoOf(path).Gradients);
    }

    [Theory]
    [InlineData("a.bval", "0 1000 1000", "3 numbers")]
    [InlineData("a.bval", "0 1000 x 1", "\"x\"")]
    [InlineData("a.bval", "", "empty")]
    [InlineData("a.bvec", "0 0,6 0 0,48\n0 0 1 0,64\n0 0,8 0 0,6", "decimal points")]
    [InlineData("a.bvec", null, "other half")]
    public void FilesThatDoNotFitAreLeftOutAloud(string name, string text, string cause)
    {
        string path = Write("a.nii", Series(Oblique));
        File.Delete(Folder[name]);
        if (text is not null)
            Save(name, text);
        Assert.Contains(cause, Assert.Single(Warnings(path)));
        Assert.Null(InfoOf(path).Gradients);
    }

    [Fact]
    public void TheFilesBelongToTheTransaction()
    {
        Image image = Series(Oblique);
        Save("a.bval", "older");
        using (ImageWriter writer = ImageFile.Create(Folder["a.nii"], image.Info))
            writer.CopyFrom(image);
        using (var failing = new OutputTransaction { BeforeStep = step => _ = step == "flush folder" ? throw new IOException() : 0 })
        {
            failing.AddImage(Folder["a.nii"], image.Info).CopyFrom(image);
            Assert.Throws<IOException>(() => failing.Commit());
        }

        Assert.Equal(["a.bval"], Folder.Entries);
        Assert.Equal("older", Text(Folder["a.bval"]));

        // The same gradients may be shared with the input, but other ones must not replace its own.
        Assert.Empty(Copy(Write("a.nii", image), "a.nii.gz"));
        using var transaction = new OutputTransaction();
        transaction.Protect(Folder["a.nii"]);
        Assert.Throws<OutputConflictException>(
            () => transaction.AddImage(Folder["a.hdr"], image.Info with { Gradients = [.. Four.Reverse()] }));
        Assert.Contains("older a.bval", ImageFile.Write(Folder["a.nii"], image.With(image.Info with { Gradients = null })).Single());
    }

    [Fact]
    public void NrrdsOtherSpellingsAreRead()
    {
        const string Axes = "kinds: space space space list\nDWMRI_b-value:=2000\n";
        ImageInfo info = InfoOf(Nrrd("1 1 2 4", Axes + "DWMRI_gradient_0000:=0 0 0\nDWMRI_NEX_0000:=2\n" +
            "DWMRI_gradient_0002:= 0 0 2\nDWMRI_B-matrix_0003:=0.36 -0.48 0 0.64 0 0\n", new byte[8]));
        AssertAlike([default, default, new(2000, new(0, 0, 1)), new(500, new(-0.6, 0.8, 0))], info.Gradients);
        Assert.Contains("4 volumes", Warnings(Nrrd("1 1 2 4", Axes + "DWMRI_gradient_0000:=0 0 0\n", new byte[8])).Single());
    }

    [Fact]
    public void ACropKeepsWhatIsTrueOfItsTimePoint()
    {
        Image series = Series(new Geometry { TimeStep = 2, TimeOrigin = 30 });
        ImageInfo crop = series.Crop(new Region(0, 0, 0, 2, 2, 2), time: 2).Info;
        Assert.Equal((Four[2], 34), (crop.Gradients.Single(), crop.Geometry.TimeOrigin));
        Assert.Null((series.Info with { TimePoints = 3 }).Gradients);
    }

    [Fact]
    public void MutantsOfTheFilesNeverStopTheImage()
    {
        string path = Write("a.nii", Series(Oblique));
        var random = new Random(1);
        int leftOut = 0;
        for (int run = 0; run < 300; run++)
        {
            string name = Folder[run % 2 == 0 ? "a.bval" : "a.bvec"];
            byte[] whole = File.ReadAllBytes(name), mutant = [.. whole];
            mutant[random.Next(mutant.Length)] = "0.-e\n ,#\0\u00FF"u8[random.Next(11)];
            Overwrite(name, mutant);
            ImageInfo info = InfoOf(path);
            leftOut += info.Gradients is null ? 1 : 0;
            Assert.All(info.Gradients ?? [], gradient => Assert.True(double.IsFinite(gradient.BValue + gradient.Direction.Length())));
            Overwrite(name, whole);
        }

        Assert.InRange(leftOut, 1, 299);

        static void Overwrite(string name, byte[] bytes)
        {
            using FileStream file = File.OpenWrite(name);
            file.Write(bytes);
        }
    }

    private static void AssertAlike(IEnumerable<DiffusionGradient> expected, IEnumerable<DiffusionGradient> actual) => Assert.Equal(
        expected, actual, (a, b) => Math.Abs(a.BValue - b.BValue) < 1e-6 && a.Direction.Minus(b.Direction).Length() < 1e-6);
}
