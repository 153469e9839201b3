using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Bmp;

public sealed class BmpTests : IDisposable
{
    // Pillow writes the plain kinds. The others are put together here, and Pillow says what they hold.
    private const string Script = """
        def bmp(name, width, height, bits, data, compression=0, after=b'', size=40, palette=b''):
            head = struct.pack('<IiiHHI20x', size, width, height, 1, bits, compression) if size > 12 else \
                struct.pack('<IHHHH', size, width, height, 1, bits)
            head = (head + after).ljust(size, b'\0') + palette
            open(name, 'wb').write(b'BM' + struct.pack('<I4xI', 14 + len(head) + len(data), 14 + len(head)) + head + bytes(data))
        def check(name, mode):
            expect(name, Image.open(name).convert(mode), 'yx' if mode == 'L' else 'yxc')
        colour = Image.fromarray(noise(9, 13, 3))
        for mode, result in ('1', 'L'), ('L', 'L'), ('P', 'RGB'), ('RGB', 'RGB'), ('RGBA', 'RGB'):
            colour.convert(mode).save(mode + '.bmp')
            check(mode + '.bmp', result)
        bmp('down.bmp', 13, -9, 4, noise(9 * 8), palette=noise(64).tobytes())
        bmp('core.bmp', 13, 9, 8, noise(9 * 16), size=12, palette=noise(768).tobytes())
        bmp('555.bmp', 13, 9, 16, noise(9 * 28))
        bmp('565.bmp', 13, 9, 16, noise(9 * 28), 3, struct.pack('<3I', 0xF800, 0x7E0, 0x1F))
        bmp('alpha.bmp', 13, 9, 32, noise(9 * 52), 3, struct.pack('<4I', 0xFF0000, 0xFF00, 0xFF, 0xFF000000), size=124)
        for name in 'down', 'core', '555', '565':
            check(name + '.bmp', 'RGB')
        check('alpha.bmp', 'RGBA')
        greys = np.repeat(np.arange(16, dtype='u1') * 10, 4).tobytes()
        bmp('rle8.bmp', 5, 3, 8, [2, 7, 0, 3, 1, 2, 3, 0, 0, 0, 0, 2, 3, 1, 1, 9, 0, 1], 1, palette=greys)
        bmp('rle4.bmp', 8, 1, 4, [3, 0x12, 0, 5, 0x34, 0x56, 0x70, 0, 0, 1], 2, palette=greys)
        expect('rle8.bmp', [[0, 0, 0, 90, 0], [0] * 5, [70, 70, 10, 20, 30]], 'yx')
        expect('rle4.bmp', [[10, 20, 10, 30, 40, 50, 60, 70]], 'yx')

        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void EveryKindIsRead()
    {
        Rasters.Script(folder, Script + """
            tall = noise(700, 1001)
            Image.fromarray(tall).save('tall.bmp')
            expect('tall.bmp', tall, 'yx')
            """);

        // Pillow rounds down where it scales five or six bits to eight.
        string[] files = Directory.GetFiles(folder.Path, "*.bmp");
        Assert.Equal(13, files.Length);
        Assert.All(files, file => Rasters.AssertExpected(file, tolerance: file.EndsWith("5.bmp") ? 1 : 0));
    }

    [Fact]
    public void DamageIsRefused()
    {
        Rasters.Script(folder, Script + """
            bmp('vast.bmp', 10 ** 6, 10 ** 6, 24, bytes(99))
            bmp('skips.bmp', 10 ** 4, 10 ** 4, 8, [0, 1], 1, palette=greys)
            bmp('jpeg.bmp', 9, 9, 0, bytes(99), 4)
            bmp('index.bmp', 4, 1, 8, [1, 2, 3, 99], palette=greys)
            """);
        Assert.All(
            new[] { ("vast", "truncated"), ("skips", "truncated"), ("jpeg", "JPEG"), ("index", "outside its palette") },
            file => Assert.Contains(file.Item2, Rasters.CheapRefusal(folder[file.Item1 + ".bmp"])));
        Assert.Contains("only read", Assert.Throws<ImageFormatException>(() => Rasters.Copy(folder["L.bmp"], folder["b.bmp"])).Message);
        foreach (string name in new[] { "down.bmp", "alpha.bmp", "rle8.bmp", "rle4.bmp" })
        {
            File.Copy(folder[name], folder["mutant.bmp"], overwrite: true);
            Rasters.AssertMutantsAreHandled(folder["mutant.bmp"], 400, copyEnding: ".npy");
            Rasters.AssertEveryCutIsRefused(folder[name]);
        }
    }
}
