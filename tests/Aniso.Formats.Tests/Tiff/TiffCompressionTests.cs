using static Aniso.Formats.Tests.Support.Rasters;

namespace Aniso.Formats.Tests.Tiff;

public sealed class TiffCompressionTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("deflate.tif")]
    [InlineData("pyramid.ome.tif")]
    public void ACompressedTiffStaysCompressed(string name)
    {
        string source = Repository.PathOf("tests/field/keep/" + name);
        Image image = ImageFile.Read(source);
        Write(folder[name], image);
        Assert.InRange(new FileInfo(folder[name]).Length, 0, 1.5 * new FileInfo(source).Length);
        Write(folder["plain.tif"], image, new WriteOptions { Compression = FileCompression.None });
        Assert.Equal("8 True 1 True", Script(folder, $"""
            for name in '{name}', 'plain.tif':
                file = tifffile.TiffFile(name)
                print(int(file.pages[0].compression), np.array_equal(file.asarray().ravel(), expected(name)), end=' ')
            """));
    }

    [Theory]
    [InlineData(FileCompression.Deflate, "a.tif", 8)]
    [InlineData(FileCompression.Lzw, "a.ome.tif", 5)]
    [InlineData(FileCompression.Zstd, "a.tif", 50000)]
    public void LibTiffReadsEveryCompression(FileCompression compression, string name, int code)
    {
        // Several strips to a page, noise that fills LZW's table many times, and a flat part that makes long strings.
        Image image = Noise(new ImageInfo(301, 500, 2, 2, 2) { SampleType = SampleType.UInt16 });
        image.Samples.Span[..200_000].Fill(7);
        Write(folder[name], image, new WriteOptions { Compression = compression, Threads = 3 });
        ImageFile.Write(folder["one-" + name], image, new WriteOptions { Compression = compression, Threads = 1 });
        Assert.Equal(File.ReadAllBytes(folder[name]), File.ReadAllBytes(folder["one-" + name]));
        Assert.Equal(Values(image), Values(ImageFile.Read(folder[name])));
        Assert.Equal($"{code} True", Script(folder, $"""
            from PIL import ImageSequence
            file = Image.open('{name}')
            pages = np.array([np.array(page) for page in ImageSequence.Iterator(file)]).reshape(4, 2, 500, 301)
            print(file.tag_v2[259], np.array_equal(np.moveaxis(pages, 1, -1).ravel(), expected('{name}')))
            """));
    }

    // The codes widen, or the table starts again, just before the end for some of these lengths.
    [Fact]
    public void LzwEndsRightAtEveryWidth()
    {
        byte[] noise = new byte[4200];
        new Random(1).NextBytes(noise);
        foreach (int length in Enumerable.Range(1, noise.Length))
        {
            byte[] packed = Formats.Codecs.LzwEncoder.Encode(noise.AsSpan(0, length));
            using var unpacked = new MemoryStream();
            using var stream = new Formats.Codecs.LzwStream(new Formats.Streams.SegmentStream(
                (offset, bytes) => packed.AsSpan((int)offset, bytes.Length).CopyTo(bytes), 0, packed.Length, false));
            stream.CopyTo(unpacked);
            Assert.True(noise.AsSpan(0, length).SequenceEqual(unpacked.ToArray()), $"{length} bytes");
        }
    }

    [Fact]
    public void ColourAndManySmallPagesGoIntoBigTiff()
    {
        Image image = Noise(new ImageInfo(5, 3, 300, 3) { SampleType = SampleType.UInt8, ChannelKind = ChannelKind.Rgb });
        Write(folder["a.btf"], image, new WriteOptions { Compression = FileCompression.Deflate });
        Assert.Equal("True True", Script(folder, """
            file = tifffile.TiffFile('a.btf')
            print(file.is_bigtiff, np.array_equal(file.asarray().ravel(), expected('a.btf')))
            """));
    }

    [Fact]
    public void OtherFormatsTakeWhatTheyHaveAndRefuseTheRest()
    {
        var image = new Image(new ImageInfo(100, 100));
        foreach (string name in new[] { "a.nrrd", "a.mha" })
        {
            ImageFile.Write(folder[name], image, new WriteOptions { Compression = FileCompression.Deflate });
            Assert.InRange(new FileInfo(folder[name]).Length, 0, 2000);
            ImageFile.Write(folder[name], ImageFile.Read(folder[name]), new WriteOptions { Compression = FileCompression.None });
            Assert.InRange(new FileInfo(folder[name]).Length, 40_000, 42_000);
        }

        Assert.All(["b.nrrd", "b.npy"], name => Assert.Equal("Compression", Assert.Throws<OptionException>(
            () => ImageFile.Write(folder[name], image, new WriteOptions { Compression = FileCompression.Lzw })).ParamName));
    }
}
