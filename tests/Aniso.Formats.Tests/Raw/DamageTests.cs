using System.IO.Compression;
using System.Text;
using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Raw;

public sealed class DamageTests : RawFileTests
{
    public static TheoryData<string> BinarySeeds =>
        ["a.nrrd", "gzip.nrrd", "a.nii", "two.nii", "a.nii.gz", "a.mha", "zlib.mha", "a.vtk", "a.mrc", "a.mrc.gz", "a.npy"];

    public static TheoryData<string> OtherSeeds => ["text.nrrd", "list.nhdr", "a.hdr", "pattern.mhd", "text.vtk"];

    [Theory]
    [MemberData(nameof(BinarySeeds))]
    public void EveryTruncationIsRefused(string name)
    {
        string path = Seed(name);
        byte[] whole = File.ReadAllBytes(path);

        // The line end after a VTK array carries nothing.
        for (int length = whole.Length - (name == "a.vtk" ? 2 : 1); length >= 0; length--)
        {
            Replace(path, whole.AsSpan(0, length));
            Assert.StartsWith(path, Refusal(path));
        }
    }

    [Theory]
    [InlineData("a.nhdr", "a.raw")]
    [InlineData("a.mhd", "a.raw")]
    [InlineData("a.hdr", "a.img")]
    public void ShortOrMissingDataFileIsNamed(string header, string data)
    {
        string path = Seed(header);
        File.WriteAllBytes(Folder[data], File.ReadAllBytes(Folder[data])[..^1]);
        Assert.Matches($"{data}.*truncated", Refusal(path));
        File.Delete(Folder[data]);
        Assert.Matches($"{data}.*missing", Refusal(path));
    }

    [Theory]
    [InlineData("gzip.nrrd", 6)]
    [InlineData("a.nii.gz", 6)]
    [InlineData("a.nii.gz", 2)]
    [InlineData("zlib.mha", 2)]
    public void WrongChecksumIsRefused(string name, int fromEnd)
    {
        string path = Seed(name);
        byte[] bytes = File.ReadAllBytes(path);
        bytes[^fromEnd] ^= 1;
        File.WriteAllBytes(path, bytes);
        Assert.Contains("damaged", Refusal(path));
    }

    [Fact]
    public void DataBeyondTheHeaderIsReported()
    {
        Assert.Contains("more data than", Refusal(Nrrd("4 4", "", Gzip(new byte[50_000_000]), "gzip")));
        Assert.Contains("more data than", Refusal(Nrrd("2 2", "", [.. "1 2 3 4 5"u8], "text")));
        Assert.Contains("16 bytes more", Assert.Single(Warnings(Nrrd("4 4", "", new byte[32]))));
    }

    [Theory]
    [InlineData("100000 100000 100000")]
    [InlineData("2000000000 2000000000 2000000000")]
    [InlineData("4294967297 1 1")]
    [InlineData("99999999999999999999 1 1")]
    [InlineData("-5 -5 5")]
    [InlineData("5 0 5")]
    public void AbsurdSizesAreRefusedInLittleMemory(string sizes)
    {
        const string Meta = "ElementType = MET_UCHAR\nElementDataFile = LOCAL\n";
        string dictionary = $"{{'descr': '<f4', 'fortran_order': False, 'shape': ({sizes.Replace(' ', ',')})}}";
        Func<string>[] files =
        [
            () => Nrrd(sizes, "", new byte[99]),
            () => Nrrd(sizes, "", Gzip(new byte[99]), "gzip"),
            () => Nrrd(sizes, "", [.. "1 2 3"u8], "ascii"),
            () => Save("a.mha", $"NDims = 3\nDimSize = {sizes}\n{Meta}", new byte[99]),
            () => Save("a.vtk",
                $"# vtk DataFile Version 3.0\n\nASCII\nDIMENSIONS {sizes}\nPOINT_DATA 1000000000000000\nVECTORS v float\n1 2"),
            () => Save("a.npy", "", [0x93, .. "NUMPY"u8, 1, 0, (byte)dictionary.Length, 0, .. Encoding.ASCII.GetBytes(dictionary)]),
            () => Patched("a.nii", 42, [255, 127, 255, 127, 255, 127]),
            () => Patched("a.mrc", 0, [0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0]),
        ];
        foreach (Func<string> make in files)
        {
            string path = make();
            long before = GC.GetAllocatedBytesForCurrentThread();
            Assert.Throws<ImageFormatException>(() => ImageFile.Open(path));
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
        }
    }

    [Theory]
    [MemberData(nameof(BinarySeeds))]
    [MemberData(nameof(OtherSeeds))]
    public void MutationsGiveAnImageOrTheFormatException(string name)
    {
        string path = Seed(name);
        byte[] whole = File.ReadAllBytes(path);
        var random = new Random(name.Sum(letter => letter));
        int refused = 0, runs = int.Parse(Environment.GetEnvironmentVariable("ANISO_MUTATIONS") ?? "600");
        for (int run = 0; run < runs; run++)
        {
            Replace(path, Mutate(whole, random));
            try
            {
                // What was read must also be fit to write, with the header fields that it brought along.
                using ImageReader reader = ImageFile.Open(path);
                ImageFile.Write(Folder["out" + (run % 4 == 0 ? ".nrrd" : ImageFile.GetExtension(path))], reader);
            }
            catch (ImageFormatException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 1, runs - 1);
    }

    private static byte[] Mutate(byte[] whole, Random random)
    {
        string[] words =
            ["0", "-1", "nan", "inf", "1e308", "1e-320", "2147483648", "9223372036854775807", " ", "\n", "\"", "(", "%", ":", "\0"];
        List<byte> bytes = [.. whole];
        for (int changes = random.Next(1, 4); changes > 0; changes--)
        {
            int at = random.Next(Math.Min(bytes.Count - 4, 600));
            int[] numbers = [0, -1, 1, 3, int.MaxValue, int.MinValue, 0x7F800000, 0x7F7FFFFF, 0x7FF80000];
            switch (random.Next(5))
            {
                case 0: bytes[at] = (byte)random.Next(256); break;
                case 1: bytes[at] ^= (byte)(1 << random.Next(8)); break;
                case 2: bytes.RemoveRange(at, random.Next(1, 4)); break;
                case 3:
                    bytes.RemoveAt(at);
                    bytes.InsertRange(at, Encoding.ASCII.GetBytes(words[random.Next(words.Length)]));
                    break;
                default:
                    bytes.RemoveRange(at & ~3, 4);
                    bytes.InsertRange(at & ~3, BitConverter.GetBytes(numbers[random.Next(numbers.Length)]));
                    break;
            }
        }

        return [.. bytes];
    }

    // Some file systems flush a file that is cut to nothing and written again, which would take most of the time.
    private static void Replace(string path, ReadOnlySpan<byte> bytes)
    {
        File.Delete(path);
        File.WriteAllBytes(path, bytes);
    }

    private string Patched(string name, int offset, byte[] patch)
    {
        byte[] bytes = File.ReadAllBytes(Seed(name));
        patch.CopyTo(bytes, offset);
        return Save(name, "", bytes);
    }

    private string Seed(string name)
    {
        const string Meta = "NDims = 3\nDimSize = 4 3 2\nElementSpacing = 1 2 3\nElementType = MET_UCHAR\n";
        Save("s01.raw", "", Counting(12));
        Save("s02.raw", "", Counting(12));
        var memory = new MemoryStream();
        using (var zlib = new ZLibStream(memory, CompressionLevel.Optimal))
            zlib.Write(Counting(24));
        return name switch
        {
            "gzip.nrrd" =>
                Nrrd("4 3 2", "space: RAS\nspace directions: (1,0,0) (0,2,0) (0,0,3)\nbyte skip: 2\n", Gzip(Counting(26)), "gzip"),
            "text.nrrd" => Nrrd(
                "2 2 2", "kinds: list space space\nlabels: \"a\" \"b\" \"c\"\naxis mins: 0 1 2\naxis maxs: 1 5 6\nk:=v\n",
                    [.. "1 2 3 4 5 6 7 8"u8], "text"),
            "list.nhdr" => Save(name, "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 4 3 2\nspacings: 1.25 2.25 3.25\n" +
                "encoding: raw\ncontent: two slices\ndata file: LIST 2\ns01.raw\ns02.raw\n"),
            "pattern.mhd" => Save(name, Meta + "HeaderSize = -1\nElementDataFile = s%02d.raw 1 2 1\n"),
            "zlib.mha" => Save(name, Meta + "CompressedData = True\nElementDataFile = LOCAL\n", memory.ToArray()),
            "text.vtk" => Save(name, Vtk.VtkTests.SeveralArrays),
            "two.nii" => Convert(Nifti.NiftiTests.SaveVersion2(Folder["seed.nii"]), name),
            _ => Write(name,
                Ramp(new ImageInfo(6, 5, 2, name.Contains(".mrc") ? 1 : 2) { SampleType = SampleType.Int16, Geometry = Oblique })),
        };
    }
}
