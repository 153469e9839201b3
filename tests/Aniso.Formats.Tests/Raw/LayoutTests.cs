using System.IO.Compression;
using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Raw;

public sealed class LayoutTests : RawFileTests
{
    [Theory]
    [InlineData("raw", 3, 2)]
    [InlineData("gzip", 3, 2)]
    [InlineData("gzip", 1, 2)]
    [InlineData("gzip", 3, 40)]
    [InlineData("ascii", 3, 2)]
    public void ReadsEveryAxisOrderInAnyOrderOfRows(string encoding, int height, int channels)
    {
        Image image = Ramp(new ImageInfo(5, height, 4, channels, 2));
        foreach (string axes in Permutations("tzyxc"))
        {
            using ImageReader reader = OpenAs(image, axes, encoding);
            AssertSameSamples(image, Image.From(reader));
            float[] row = new float[5 * channels];
            foreach (Rows rows in (Rows[])[new(1, 2, height - 1, 1), new(0, 3, 0, 1), new(0, 3, 0, 1), new(1, 0, height / 2, 1)])
            {
                reader.Read(rows, row);
                Assert.Equal(image.GetSlice(rows.Z, rows.Time).Slice(rows.Y * row.Length, row.Length).ToArray(), row);
            }
        }
    }

    [Theory]
    [InlineData("czyx", "gzip")]
    [InlineData("zcyx", "raw")]
    [InlineData("zycx", "gzip")]
    [InlineData("cxyz", "raw")]
    public void ReadsArraysLargerThanItsBuffers(string axes, string encoding)
    {
        Image image = Ramp(new ImageInfo(1100, 1000, axes == "cxyz" ? 8 : 2, 2));
        using ImageReader reader = OpenAs(image, axes, encoding);
        var back = new Image(image.Info);
        ImageSink sink = back.AsSink();
        float[] values = new float[1 << 17];
        long before = GC.GetAllocatedBytesForCurrentThread();
        foreach (Rows rows in image.Info.GetBatches())
        {
            reader.Read(rows, values.AsSpan(0, rows.Count * 2200));
            sink.Write(rows, values.AsSpan(0, rows.Count * 2200));
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, reader.BufferBytes + values.Length + 16384);
        AssertSameSamples(image, back);
    }

    [Theory]
    [InlineData("xyzt", "raw", 301, 3, 21)]
    [InlineData("zyxt", "gzip", 301, 3, 21)]
    [InlineData("xzty", "raw", 21, 3, 301)]
    [InlineData("yxtz", "raw", 2, 9000, 2)]
    public void ALargeTransposedArrayIsReadFromItsFileOnlyOnce(string axes, string encoding, int height, int depth, int timePoints)
    {
        Image image = Ramp(new ImageInfo(1000, height, depth, TimePoints: timePoints));
        using ImageReader reader = OpenAs(image, axes + "c", encoding);
        reader.Read(new Rows(0, 0, 0, 1), new float[1000]);
        File.WriteAllBytes(Folder["in.nrrd"], []);
        AssertSameSamples(image, Image.From(reader));
    }

    [Fact]
    public void TransposingNamesAFolderThatFailsAndCanBeCancelled()
    {
        string path = Nrrd("300 300 200", "", new byte[18_000_000]);
        var options = new ReadOptions { Axes = "xyz", ScratchFolder = Folder["absent"] };
        Assert.Contains("absent: Reading needs 18 MiB of disk", Assert.Throws<IOException>(() => ImageFile.Read(path, options)).Message);

        using var stop = new CancellationTokenSource();
        using ImageReader reader = ImageFile.Open(path, options with { ScratchFolder = Folder.Path }, stop.Token);
        stop.Cancel();
        Assert.Throws<OperationCanceledException>(() => Image.From(reader));
    }

    [Fact]
    public void ReadsRowsBeyondFourGigabytes()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The file must be sparse.");
        string path = Nrrd("1000 1000 5000", "", []);
        using (FileStream file = File.OpenWrite(path))
        {
            file.Position = file.Length + 5_000_000_000 - 1;
            file.WriteByte(7);
        }

        using ImageReader reader = ImageFile.Open(path);
        float[] row = new float[1000];
        reader.Read(new Rows(0, 4999, 999, 1), row);
        Assert.Equal((7, 0), (row[^1], reader.BufferBytes));
    }

    [Theory]
    [InlineData(".nii.gz", 1)]
    [InlineData(".nii.gz", 3)]
    [InlineData(".mha", 1)]
    public void CompressesToOneStreamThatIsTheSameForAnyThreadCount(string ending, int channels)
    {
        var memory = new MemoryStream();
        using (var zlib = new ZLibStream(memory, CompressionLevel.Optimal))
            zlib.WriteByte(1);
        const string Header = "NDims = 2\nDimSize = 1 1\nCompressedData = True\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n";
        string seed = Save("seed.mha", Header, memory.ToArray());
        var random = new Random(1);
        var image = new Image(new ImageInfo(301, 300, 5, channels) { Metadata = ImageFile.Read(seed).Info.Metadata });
        foreach (ref float value in image.Samples.Span[..(image.Samples.Length / 2)])
            value = BitConverter.Int32BitsToSingle(random.Next() & ~(1 << 30) | random.Next(2) << 31);
        foreach (int threads in (int[])[1, 2, 7])
            ImageFile.Write(Folder[threads + ending], image, new WriteOptions { Threads = threads });

        Assert.Equal(File.ReadAllBytes(Folder[1 + ending]), File.ReadAllBytes(Folder[2 + ending]).AsSpan());
        Assert.Equal(File.ReadAllBytes(Folder[1 + ending]), File.ReadAllBytes(Folder[7 + ending]).AsSpan());
        AssertSameSamples(image, ImageFile.Read(Folder[7 + ending]));
        string facts = Python.Run("""
            import re, sys, zlib
            data = open(sys.argv[1], 'rb').read()
            if data.startswith(b'Object'):
                header, data = data.split(b'LOCAL\n', 1)
                assert int(re.search(rb'CompressedDataSize = +(\d+)', header)[1]) == len(data)
            stream = zlib.decompressobj(47)
            print(len(stream.decompress(data)), stream.eof, len(stream.unused_data))
            """, Folder[7 + ending]);
        Assert.Equal($"{4 * image.Info.SampleCount + (ending == ".mha" ? 0 : 352)} True 0", facts.Trim());
    }

    [Fact]
    public void ReadsGzipOfSeveralMembersAndWithPadding()
    {
        byte[] data = Counting(200);
        string path = Nrrd("20 10", "", [.. Gzip(data.AsSpan(0, 77)), .. Gzip(data.AsSpan(77)), 0, 0, 0], "gzip");
        Assert.Equal(data.Select(value => (float)value), Values(ImageFile.Read(path)));
    }

    private static IEnumerable<string> Permutations(string letters) => letters.Length == 1
        ? [letters]
        : letters.SelectMany((letter, i) => Permutations(letters.Remove(i, 1)).Select(rest => letter + rest));

    private ImageReader OpenAs(Image image, string axes, string encoding)
    {
        ImageInfo info = image.Info;
        int[] sizes = [info.TimePoints, info.Depth, info.Height, info.Width, info.Channels];
        int[] order = [.. axes.Select(axis => "tzyxc".IndexOf(axis))];
        int[] strides = [.. Enumerable.Range(0, 5).Select(i => sizes[(i + 1)..].Aggregate(1, (a, b) => a * b))];
        var bytes = new List<byte>((int)info.SampleCount);
        Memory<float> samples = image.Samples;
        Walk(0, 0);
        byte[] data = encoding switch
        {
            "gzip" => Gzip([.. bytes]),
            "ascii" => System.Text.Encoding.ASCII.GetBytes(string.Join(' ', bytes)),
            _ => [.. bytes],
        };
        string path = Nrrd(string.Join(' ', Enumerable.Reverse(order).Select(axis => sizes[axis])), "", data, encoding);
        return ImageFile.Open(path, new ReadOptions { Axes = axes });

        void Walk(int level, int offset)
        {
            for (int i = 0; i < sizes[order[level]]; i++, offset += strides[order[level]])
            {
                if (level == order.Length - 1)
                    bytes.Add((byte)samples.Span[offset]);
                else
                    Walk(level + 1, offset);
            }
        }
    }
}
