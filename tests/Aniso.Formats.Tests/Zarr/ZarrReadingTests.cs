namespace Aniso.Formats.Tests.Zarr;

[Collection(nameof(Stores))]
public sealed class ZarrReadingTests(Stores stores) : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string> Encodings =>
    [
        .. from kind in new[] { "blosc", "blocks" }
           from codec in new[] { "lz4", "lz4hc", "zstd", "zlib", "blosclz" }
           from shuffle in new[] { 0, 1, 2 }
           select $"{kind}-{codec}-{shuffle}",
        .. "u1 i1 i2 u2 i4 u4 i8 u8 f2 f4 f8".Split().Select(type => "type-" + type),
        .. "raw gzip zlib zstd lz4 bz2 xz lzma stored fortran filters oversize".Split(),
        .. "v3-transposed v3-chained v3-sharded v3-index-first v3-nested".Split(),
    ];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Encodings))]
    public void ReadsEveryEncoding(string name)
    {
        Image image = ImageFile.Read(stores[name]);
        Assert.Equal(name.StartsWith("blocks") ? [3, 201, 203] : [5, 37, 41], image.Info.GetShape());
        Assert.Equal(Ramp(image.Samples.Length), image.Samples.Span);
        Assert.Null(image.Info.Geometry.Spacing);
    }

    [Fact]
    public void SaysThatAScaleFactorIsNotApplied()
    {
        Python.Run("import sys, zarr; zarr.array([[1] * 7] * 6, store=sys.argv[1]).attrs['scale_factor'] = 0.1", folder["a.zarr"]);
        using ImageReader reader = ImageFile.Open(folder["a.zarr"]);
        Assert.Contains("scale_factor", Assert.Single(reader.Warnings));
    }

    [Fact]
    public void FollowsFarMatchesInBloscLz()
    {
        Image image = ImageFile.Read(stores["far"]);
        Assert.InRange(new FileInfo(Path.Join(stores["far"], "0.0")).Length, 1000, 4000);
        Assert.Equal(image.Samples.Span[..20_000], image.Samples.Span[^20_000..]);
    }

    [Theory]
    [InlineData("tzyxc")]
    [InlineData("TCZYX")]
    [InlineData("xyzct")]
    [InlineData("cxtyz")]
    public void TakesAxesInAnyOrder(string axes)
    {
        Image image = ImageFile.Read(stores["five"], new ReadOptions { Axes = axes });
        int[] shape = [3, 5, 7, 9, 5], at = new int[128];
        for (int i = 0; i < image.Info.SampleCount; i++)
        {
            for (int axis = 4, rest = i; axis >= 0; rest /= shape[axis--])
                at[char.ToLowerInvariant(axes[axis])] = rest % shape[axis];
            Assert.Equal(Stores.ValueAt(i), image[at['x'], at['y'], at['z'], at['c'], at['t']]);
        }
    }

    [Theory]
    [InlineData("yx")]
    [InlineData("yyx")]
    [InlineData("qyx")]
    public void RefusesAxesThatDoNotFit(string axes) =>
        Assert.Throws<OptionException>("Axes", () => ImageFile.Open(stores["raw"], new ReadOptions { Axes = axes }));

    [Fact]
    public void UsesTheNamesOfDimensions() => Assert.Equal([6, 7, 2], ImageFile.Read(stores["named"]).Info.GetShape());

    [Theory]
    [InlineData("base64", "codec is \"base64\"")]
    [InlineData("type-c8", "data type is \"<c8\"")]
    public void NamesWhatItCannotRead(string name, string cause) =>
        Assert.Contains(cause, Assert.Throws<ImageFormatException>(() => ImageFile.Open(stores[name])).Message);

    [Theory]
    [InlineData("<i2", "-7", -7)]
    [InlineData(">u2", "258", 258)]
    [InlineData("|b1", "true", 1)]
    [InlineData("<f4", "null", 0)]
    [InlineData("<f4", "\"0x3fc00000\"", 1.5)]
    [InlineData(">f8", "\"NaN\"", double.NaN)]
    [InlineData("<f2", "-Infinity", double.NegativeInfinity)]
    public void AbsentChunksHaveTheFillValue(string dtype, string fill, double expected)
    {
        WriteArray("a", "[3, 5]", "[2, 2]", dtype, fill);
        Assert.Equal(Enumerable.Repeat((float)expected, 15), ImageFile.Read(folder["a"]).Samples.ToArray());
    }

    [Fact]
    public void FindsNestedChunksThatTheMetadataDoesNotAnnounce()
    {
        WriteArray("a", "[1, 2]", "[1, 2]");
        Write("a/0/0", "AB");
        Assert.Equal([65, 66], ImageFile.Read(folder["a"]).Samples.ToArray());
    }

    [Fact]
    public void CombinesTransformationsAndUnits()
    {
        WriteArray("a/s/fine", "[2, 3, 4, 5]", "[2, 3, 4, 5]");
        Write("a/zarr.json", """
            {"zarr_format": 3, "node_type": "group", "attributes": {"ome": {"version": "0.5", "multiscales": [{
              "axes": [{"name": "frame", "type": "time", "unit": "millisecond"}, {"name": "k", "type": "space", "unit": "millimeter"},
                {"name": "j", "type": "space", "unit": "micrometer"}, {"name": "i", "type": "space", "unit": "micrometer"}],
              "datasets": [{"path": "s/fine", "coordinateTransformations":
                [{"type": "scale", "scale": [1, 0.5, 2, 3]}, {"type": "translation", "translation": [0, 1, 2, 3]}]}, {"path": "coarse"}],
              "coordinateTransformations": [{"type": "scale", "scale": [20, 1, 1, 2]}]}]}}}
            """);
        ImageInfo info = ImageFile.Read(folder["a"]).Info;
        Assert.Equal("tzyx", info.Axes);
        var expected = new Geometry { Spacing = new(6, 2, 500), Origin = new(6, 2, 1000), Unit = "um", TimeStep = 20, TimeUnit = "ms" };
        Assert.Equal(expected, info.Geometry);
    }

    [Fact]
    public void AGroupOffersItsImages()
    {
        Write("a/.zgroup", """{"zarr_format": 2}""");
        WriteArray("a/raw", "[2, 5]", "[2, 5]");
        WriteArray("a/x", "[5]", "[5]");
        Assert.Equal(5, ImageFile.Read(folder["a"]).Info.Width);

        WriteArray("a/mask", "[2, 6]", "[2, 6]");
        string message = Assert.Throws<ImageFormatException>(() => ImageFile.Open(folder["a"])).Message;
        Assert.Contains("1: raw; 2: mask", message);
        Assert.Equal(6, ImageFile.Read(folder["a"], new ReadOptions { Series = "2" }).Info.Width);
        Assert.Equal(5, ImageFile.Read(folder["a"], new ReadOptions { Series = "raw" }).Info.Width);
        Assert.Throws<OptionException>(() => ImageFile.Open(folder["a"], new ReadOptions { Series = "3" }));
    }

    [Theory]
    [InlineData("../outside")]
    [InlineData("/outside")]
    [InlineData("..\\\\outside\\u001b")]
    [InlineData("link")]
    public void MetadataDoesNotLeadOutOfTheStore(string path)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making a link needs a privilege on Windows.");
        WriteArray("outside", "[2, 5]", "[2, 5]");
        Write("a/.zattrs", $$"""{"multiscales": [{"datasets": [{"path": "{{path}}"}]}]}""");
        Directory.CreateSymbolicLink(folder["a/link"], folder["outside"]);
        string message = Assert.Throws<ImageFormatException>(() => ImageFile.Open(folder["a"])).Message;
        Assert.Contains("outside the store", message);
        Assert.DoesNotContain(message, char.IsControl);
    }

    [Theory]
    [InlineData("[100000, 100000, 100000]", "[64, 64, 64]")]
    [InlineData("[2000000000, 2000000000]", "[1, 1]")]
    [InlineData("[1e30, 4]", "[1, 1]")]
    [InlineData("[4, 4]", "[100000, 100000]")]
    [InlineData("[4, -4]", "[2, 2]")]
    [InlineData("[4, 4]", "[0, 2]")]
    public void RefusesAbsurdSizes(string shape, string chunks)
    {
        WriteArray("a", shape, chunks);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Throws<ImageFormatException>(() => ImageFile.Open(folder["a"]));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    [Fact]
    public void ReadsTheFarEndOfAVastVolumeInLittleMemory()
    {
        WriteArray("a", "[20000, 5000, 5000]", "[8, 8, 8]", fill: "1");
        Write("a/2499.624.624", new string('A', 512));
        using ImageReader reader = ImageFile.Open(folder["a"]);
        float[] row = new float[5000];
        reader.Read(new Rows(0, 19_999, 4999, 1), row);
        Assert.Equal((1, 65), (row[4991], row[4992]));
        Assert.InRange(reader.BufferBytes, 1, 1 << 20);
    }

    [Fact]
    public void ALayerOfChunksThatExceedsMemoryIsDecodedOnce()
    {
        WriteArray("a", "[64, 800, 800]", "[64, 100, 100]", fill: "1");
        Write("a/0.7.7", string.Concat(Enumerable.Range(0, 64).Select(z => new string((char)('0' + z), 100 * 100))));
        using ImageReader reader = ImageFile.Open(folder["a"]);
        Assert.InRange(reader.BufferBytes, 1, 4 << 20);
        float[] slice = new float[800 * 800];
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int z = 0; z < 64; z += 9)
        {
            reader.Read(new Rows(0, z, 0, 800), slice);
            Assert.Equal((1, 1, '0' + z), (slice[0], slice[^101], slice[^100]));
            File.Delete(folder["a/0.7.7"]);
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, reader.BufferBytes + slice.Length + (1 << 19));
    }

    private static float[] Ramp(int length) => [.. Enumerable.Range(0, length).Select(i => Stores.ValueAt(i))];

    private void WriteArray(string name, string shape, string chunks, string dtype = "|u1", string fill = "0") => Write(name + "/.zarray",
        $$"""{"zarr_format": 2, "shape": {{shape}}, "chunks": {{chunks}}, "dtype": "{{dtype}}", "fill_value": {{fill}}, "order": "C"}""");

    private void Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(folder[name]));
        File.WriteAllText(folder[name], text);
    }
}
