using System.Text;
using System.Text.RegularExpressions;

namespace Aniso.Formats.Tests.Zarr;

[Collection(nameof(Stores))]
public sealed class ZarrDamageTests(Stores stores) : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string> Names =>
    [
        .. "raw gzip zlib zstd lz4 bz2 xz stored filters blosc-lz4-1 blosc-blosclz-0 blosc-zlib-1 blosc-zstd-2".Split(),
        .. "v3-transposed v3-chained v3-sharded v3-index-first v3-nested".Split(),
    ];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void TruncatedFilesAreErrors(string name)
    {
        string store = stores.CopyTo(folder, name);
        foreach (string file in new[] { FirstChunk(store), Metadata(store) })
        {
            byte[] whole = File.ReadAllBytes(file);
            foreach (int length in new[] { 0, 1, 17, whole.Length / 2, whole.Length - 8, whole.Length - 4, whole.Length - 1 })
            {
                File.WriteAllBytes(file, whole[..length]);
                Assert.Throws<ImageFormatException>(() => ImageFile.Read(store));
            }

            File.WriteAllBytes(file, whole);
        }
    }

    [Theory]
    [InlineData("gzip")]
    [InlineData("zlib")]
    [InlineData("zstd")]
    [InlineData("lz4")]
    [InlineData("blosc-zstd-1")]
    [InlineData("raw")]
    public void AChunkMustHaveTheSizeThatTheMetadataGives(string name)
    {
        string store = stores.CopyTo(folder, name), text = File.ReadAllText(Metadata(store));
        foreach ((string rows, string cause) in new[] { ("16", "more data than"), ("5000000", "bytes instead of") })
        {
            File.WriteAllText(Metadata(store), text.Replace("32,", rows + ","));
            long before = GC.GetAllocatedBytesForCurrentThread();
            Assert.Contains(cause, Assert.Throws<ImageFormatException>(() => ImageFile.Read(store)).Message);
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 << 20);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void MutatedChunksAreReadOrRefused(string name)
    {
        string store = stores.CopyTo(folder, name), file = FirstChunk(store);
        byte[] whole = File.ReadAllBytes(file);
        var random = new Random(4);
        for (int i = 0; i < 80; i++)
        {
            byte[] bytes = [.. whole];
            int near = random.Next(Math.Min(40, bytes.Length));
            bytes[(i % 3) switch { 0 => near, 1 => bytes.Length - 1 - near, _ => random.Next(bytes.Length) }] ^= (byte)random.Next(1, 256);
            AssertReadOrRefused(store, file, bytes);
        }
    }

    [Theory]
    [InlineData("filters")]
    [InlineData("v3-nested")]
    [InlineData("v3-index-first")]
    [InlineData("ome.zarr")]
    public void MutatedMetadataIsReadOrRefused(string name)
    {
        string store = folder[name];
        var geometry = new Geometry { Spacing = new(1, 2, 3), Origin = new(4, 5, 6), Directions = AxisDirections.Identity, Unit = "mm" };
        if (name == "ome.zarr")
            ImageFile.Write(store, new Image(new ImageInfo(5, 4, 3, 2, 2) { Geometry = geometry }));
        else
            stores.CopyTo(folder, name);

        string file = name == "ome.zarr" ? Path.Join(store, ".zattrs") : Metadata(store), text = File.ReadAllText(file);
        MatchCollection values = Regex.Matches(text, "\"[^\"]*\"|[0-9]+");
        string[] others =
            ["0", "-1", "3", "0.5", "1e308", "1e999", "65536", "2147483647", "null", "[]", "{}", "\"\"", "\"\\ud800\"", "NaN"];
        var random = new Random(5);
        for (int i = 0; i < 400; i++)
        {
            Match value = values[random.Next(values.Count)];
            string other = i % 4 == 0 ? values[random.Next(values.Count)].Value : others[random.Next(others.Length)];
            AssertReadOrRefused(store, file, Encoding.UTF8.GetBytes(text.Remove(value.Index, value.Length).Insert(value.Index, other)));
        }
    }

    private static void AssertReadOrRefused(string store, string file, byte[] content)
    {
        File.WriteAllBytes(file, content);
        Exception error = Record.Exception(() =>
        {
            using ImageReader reader = ImageFile.Open(store);
            reader.Read(new Rows(0, 0, 0, 1), new float[reader.Info.Width * reader.Info.Channels]);
        });
        Assert.True(error is null or ImageFormatException, error?.ToString());
    }

    private static string Metadata(string store) => Path.Join(store, File.Exists(Path.Join(store, "zarr.json")) ? "zarr.json" : ".zarray");

    private static string FirstChunk(string store) =>
        new[] { "0.0.0", "c.0.0.0", "c/0/0/0" }.Select(key => Path.Join(store, key)).First(File.Exists);
}
