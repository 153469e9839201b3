using System.Text;
using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Npy;

public sealed class NpyTests : RawFileTests
{
    [Fact]
    public void AgreesWithNumPyInEveryTypeAndOrder()
    {
        Python.Run("""
            import sys, numpy as np
            for i, code in enumerate('u1 i1 <u2 >i2 >u4 <i4 <u8 >i8 >f2 <f4 >f8'.split()):
                array = (np.arange(720) % 127).reshape(2, 3, 4, 5, 6).astype(code, order='CF'[i % 2])
                with open(f'{sys.argv[1]}/in{i}.npy', 'wb') as file:
                    np.lib.format.write_array(file, array, version=(i % 3 + 1, 0))
            """, Folder.Path);
        for (int i = 0; i < 11; i++)
        {
            Image image = ImageFile.Read(Folder[$"in{i}.npy"]);
            AssertSameSamples(Ramp(new ImageInfo(5, 4, 3, 6, 2)), image);
            Write($"out{i}.npy", image);
        }

        Assert.Equal("True", Python.Run("""
            import sys, numpy as np
            pairs = [[np.load(f'{sys.argv[1]}/{name}{i}.npy') for name in ('in', 'out')] for i in range(11)]
            print(all(np.array_equal(a, b) and a.dtype.name == b.dtype.name for a, b in pairs))
            """, Folder.Path).Trim());
    }

    [Theory]
    [InlineData("7,", "yx", false)]
    [InlineData("6L, 7L", "yx", false)]
    [InlineData("5, 6, 7", "zyx", false)]
    [InlineData("6, 7, 1", "yx", false)]
    [InlineData("1, 1, 5, 6, 7", "zyx", false)]
    [InlineData("6, 7, 3", "yxc", true)]
    [InlineData("3, 6, 7", "zyx", true)]
    [InlineData("5, 10, 11, 6", "zyxc", true)]
    [InlineData("5, 6, 10, 11", "tzyx", true)]
    public void GuessesTheLikeliestAxes(string shape, string axes, bool warns)
    {
        using ImageReader reader = ImageFile.Open(Npy(shape));
        Assert.Equal((axes, warns), (reader.Info.Axes, reader.Warnings.Any(warning => warning.Contains("Axes"))));
    }

    [Fact]
    public void AnAmbiguousShapeNeedsItsAxes()
    {
        string path = Npy("2, 5, 6, 7");
        Assert.Contains("Axes", Refusal(path));
        Assert.Equal([5, 6, 7, 2], ImageFile.Read(path, new ReadOptions { Axes = "CZYX" }).Info.GetShape());
        foreach (string wrong in (string[])["zyx", "zzyx", "qzyx", ""])
            Assert.Throws<OptionException>(() => ImageFile.Open(path, new ReadOptions { Axes = wrong }));
    }

    [Theory]
    [InlineData("'<c8'", "complex")]
    [InlineData("'|O'", "Python objects")]
    [InlineData("[('a', '<f4')]", "records")]
    public void NamesWhatIsNoImage(string descr, string message) => Assert.Contains(message, Refusal(Npy("2, 2", descr)));

    private string Npy(string shape, string descr = "'|b1'")
    {
        byte[] header = Encoding.ASCII.GetBytes($"{{\"shape\": ({shape}), 'fortran_order':False, 'descr': {descr}}}\n");
        int count = shape.Split(',', StringSplitOptions.RemoveEmptyEntries).Aggregate(1, (n, word) => n * int.Parse(word.TrimEnd('L')));
        return Save("a.npy", "", [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. new byte[count]]);
    }
}
