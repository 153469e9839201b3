using System.IO.Compression;
using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Zarr;

[Collection(nameof(Stores))]
public sealed class ZippedZarrTests(Stores stores) : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("blosc-lz4-1")]
    [InlineData("fortran")]
    [InlineData("v3-sharded")]
    [InlineData("v3-nested")]
    public void AnArchiveReadsLikeItsFolder(string name)
    {
        foreach (bool packed in new[] { false, true })
        {
            string zip = folder[$"{packed}.zarr.zip"];
            ZipFile.CreateFromDirectory(stores[name], zip, packed ? CompressionLevel.Optimal : CompressionLevel.NoCompression, packed);
            Assert.Equal(ImageFile.Read(stores[name]).Samples.ToArray(), ImageFile.Read(zip).Samples.ToArray());
        }
    }

    [Fact]
    public void GroupsAndDamage()
    {
        Rasters.Script(folder, """
            import zarr, zipfile
            with zarr.ZipStore('a.zip', mode='w') as store:
                group = zarr.group(store)
                group['raw'], group['deep/mask'] = noise(5, 6, 7), noise(6, 7)
                expect('a.zip', group['deep/mask'], 'yx')
            with zarr.ZipStore('one.zip', mode='w') as store:
                zarr.array(noise(6, 7), store=store, compressor=None)
            with zipfile.ZipFile('other.zip', 'w') as archive:
                archive.writestr('1.dcm', 'no store')
            """);
        Assert.Contains("1: raw; 2: deep/mask", Rasters.Refusal(folder["a.zip"]));
        Rasters.AssertExpected(folder["a.zip"], options: new ReadOptions { Series = "deep/mask" });
        Assert.Contains("holds no Zarr store", Rasters.Refusal(folder["other.zip"]));
        Assert.Contains("only read", Assert.Throws<ImageFormatException>(() => Rasters.Copy(folder["one.zip"], folder["b.zip"])).Message);
        Rasters.AssertMutantsAreHandled(folder["one.zip"], 600, copyEnding: ".npy");
        Rasters.AssertEveryCutIsRefused(folder["a.zip"], step: 7);
    }
}
