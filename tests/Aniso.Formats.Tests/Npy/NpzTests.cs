using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Npy;

public sealed class NpzTests : IDisposable
{
    private const string Script = """
        import zipfile
        a = noise(5, 6, 7, dtype='i2', top=-32700)
        np.savez('stored.npz', a, note='text', sizes=[1, 2])
        np.savez_compressed('deflated.npz', image=a.astype('>f4'))
        np.savez('fortran.npz', np.asfortranarray(a))
        np.savez_compressed('both.npz', np.asfortranarray(a))
        zipfile.ZIP64_LIMIT = 9
        for name, method in ('bzip2.npz', zipfile.ZIP_BZIP2), ('lzma.npz', zipfile.ZIP_LZMA):
            with zipfile.ZipFile(name, 'w', method) as archive, archive.open('a.npy', 'w', force_zip64=True) as member:
                np.save(member, a)
        for name in os.listdir():
            expect(name, a, 'zyx')
        np.savez('two.npz', raw=a, mask=a[0] * 0 + 1)

        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void EveryCompressionIsRead()
    {
        Rasters.Script(folder, Script);
        Rasters.AssertAllExpected(folder, 6);
        Assert.Contains("1: raw (5×6×7); 2: mask (6×7)", Rasters.Refusal(folder["two.npz"]));
        Assert.All(
            ["2", "mask"], series => Assert.Equal([6, 7], ImageFile.Read(folder["two.npz"], new() { Series = series }).Info.GetShape()));
        Assert.Contains("only read", Assert.Throws<ImageFormatException>(() => Rasters.Copy(folder["lzma.npz"], folder["b.npz"])).Message);
    }

    [Theory]
    [InlineData("fortran.npz")]
    [InlineData("deflated.npz")]
    [InlineData("bzip2.npz")]
    [InlineData("lzma.npz")]
    public void DamageIsRefused(string name)
    {
        Rasters.Script(folder, Script);
        byte[] bytes = File.ReadAllBytes(folder[name]);
        File.WriteAllBytes(folder["mutant.npz"], bytes);
        Rasters.AssertMutantsAreHandled(folder["mutant.npz"], name == "bzip2.npz" ? 100 : 600, copyEnding: ".npy");
        bytes[bytes.AsSpan().IndexOf("PK\u0001\u0002"u8) + 16] ^= 1;
        File.WriteAllBytes(folder["mutant.npz"], bytes);
        Assert.Contains("damaged", Rasters.Refusal(folder["mutant.npz"]));
        Rasters.AssertEveryCutIsRefused(folder[name], step: 7);
    }
}
