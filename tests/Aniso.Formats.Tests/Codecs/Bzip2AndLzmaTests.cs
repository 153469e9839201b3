using Aniso.Formats.Codecs;
using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Codecs;

public sealed class Bzip2AndLzmaTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void StreamsOfEveryKindDecode()
    {
        Rasters.Script(folder, """
            import bz2, lzma
            data = smooth(300, 400, 3).tobytes() + noise(70000).tobytes() + bytes(300000)
            open('plain', 'wb').write(data)
            delta = [dict(id=lzma.FILTER_DELTA, dist=256), dict(id=lzma.FILTER_LZMA2, dict_size=4096)]
            streams = {'blocks.bz2': bz2.compress(data, 1), 'joined.bz2': bz2.compress(data[:999]) + bz2.compress(data[999:]),
                       'delta.xz': lzma.compress(data, filters=delta), 'old.lzma': lzma.compress(data, lzma.FORMAT_ALONE, preset=1)}
            for check in lzma.CHECK_NONE, lzma.CHECK_CRC32, lzma.CHECK_CRC64, lzma.CHECK_SHA256:
                streams[f'check{check}.xz'] = lzma.compress(data, check=check, preset=1)
            for name, stream in streams.items():
                open('stream-' + name, 'wb').write(stream)
            """);
        byte[] plain = File.ReadAllBytes(folder["plain"]);
        string[] streams = Directory.GetFiles(folder.Path, "stream-*");
        Assert.Equal(8, streams.Length);
        Assert.All(streams, path => Assert.True(plain.AsSpan().SequenceEqual(Decode(path, File.ReadAllBytes(path), plain.Length))));
    }

    // Noise is stored as it is, so that only the check can tell of damage.
    [Theory]
    [InlineData("a.bz2")]
    [InlineData("a.xz")]
    public void DamageNeverGivesOtherBytes(string name)
    {
        Rasters.Script(folder, """
            import bz2, lzma
            open('a.bz2', 'wb').write(bz2.compress(smooth(9, 20, 1).tobytes(), 1))
            open('a.xz', 'wb').write(lzma.compress(noise(180).tobytes()))
            """);
        byte[] whole = File.ReadAllBytes(folder[name]), plain = Decode(name, whole, 180);
        for (int at = 0; at < whole.Length; at++)
        {
            Assert.Throws<InvalidDataException>(() => Decode(name, whole[..at], 180));
            byte[] mutant = [.. whole], decoded = plain;
            mutant[at] ^= (byte)(1 << at % 8);
            Assert.True(Record.Exception(() => decoded = Decode(name, mutant, 180)) is null or InvalidDataException);
            Assert.Equal(plain, decoded);
        }
    }

    [Fact]
    public void FormatsReadThem()
    {
        Rasters.Script(folder, """
            import bz2, lzma, mrcfile, nibabel
            a = noise(5, 21, 30, dtype='i2', top=-32000)
            with mrcfile.new('a.mrc.bz2', a, compression='bzip2') as mrc:
                mrc.set_extended_header(np.zeros(7, 'V16'))
            head = 'NRRD0004\ntype: short\ndimension: 3\nsizes: 30 21 5\nendian: big\nencoding: bzip2\nbyte skip: 3\n'
            open('a.nrrd', 'wb').write((head + '\n').encode() + bz2.compress(b'abc' + a.astype('>i2').tobytes()))
            open('planes.nrrd', 'wb').write((head + 'kinds: space space vector\n\n').encode() +
                                            bz2.compress(b'abc' + a.astype('>i2').tobytes()))
            tifffile.imwrite('a.tif', a, compression='lzma', predictor=True, rowsperstrip=8)
            Image.fromarray(smooth(40, 50, 3)).save('libtiff.tif', compression='lzma')
            nibabel.save(nibabel.Nifti1Image(a.T, np.eye(4)), 'a.nii.bz2')
            open('a.nrrd.xz', 'wb').write(lzma.compress(open('a.nrrd', 'rb').read()))
            for name in 'a.nii.bz2', 'a.mrc.bz2', 'a.nrrd', 'a.tif':
                expect(name, a, 'zyx')
            expect('planes.nrrd', np.moveaxis(a, 0, -1), 'yxc')
            expect('libtiff.tif', smooth(40, 50, 3), 'yxc')
            """);
        Rasters.AssertAllExpected(folder, 6);
        Assert.All(["b.mrc.bz2", "b.nii.bz2"], name =>
            Assert.Contains("only read", Assert.Throws<ImageFormatException>(() => Rasters.Copy(folder["a.nrrd"], folder[name])).Message));
        Assert.Contains("unxz", Rasters.Refusal(folder["a.nrrd.xz"]));
        Rasters.AssertEveryCutIsRefused(folder["a.nii.bz2"], step: 211);
        Rasters.AssertMutantsAreHandled(folder["libtiff.tif"], 200);
        Rasters.AssertEveryCutIsRefused(folder["a.nrrd"], step: 211);
        Rasters.AssertEveryCutIsRefused(folder["a.mrc.bz2"], step: 211);
    }

    private static byte[] Decode(string name, byte[] stored, int length)
    {
        byte[] buffer = [];
        ArraySegment<byte> plain =
            name.EndsWith(".bz2") ? Compressors.Bzip2(stored, length, ref buffer) : Compressors.Lzma(stored, length, ref buffer);
        return plain.Count == length ? [.. plain] : throw new InvalidDataException();
    }
}
