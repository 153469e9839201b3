using static Aniso.Formats.Tests.Support.Rasters;

namespace Aniso.Formats.Tests.Tiff;

public sealed class TiffDamageTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void NamesTheFaultInLittleMemory()
    {
        Script(folder, TiffReadingTests.Encoder + """
            page('raw.tif', 100000, 100000, bytes(100))
            page('packed.tif', 100000, 100000, zlib.compress(bytes(100)), {259: [8]})
            page('tiles.tif', 100000, 100000, bytes(256), {322: [16], 323: [16]})
            page('short.tif', 10, 10, zlib.compress(bytes(99)), {259: [8]})
            page('bomb.tif', 10, 10, zlib.compress(bytes(50_000_000)), {259: [8]})
            page('lerc.tif', 10, 10, bytes(100), {259: [34887]})
            page('loop.tif', 10, 10, bytes(100))
            file = open('loop.tif', 'rb').read()
            open('loop.tif', 'wb').write(file[:-4] + file[4:8])
            def described(name, text):
                tifffile.imwrite(name, noise(4, 4), description=text, metadata=None)
            described('imagej.tif', 'ImageJ=1.53c\nimages=2000000000\nslices=2000000000')
            ome = ('<OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06"><Image Name="%s"><Pixels DimensionOrder="XYZCT" '
                   'SizeX="4" SizeY="4" SizeZ="%d" SizeC="1" SizeT="1"/></Image></OME>')
            described('ome.tif', ome % ('', 2000000000))
            described('dtd.tif', '<!DOCTYPE OME [<!ENTITY name "text">]>' + ome % ('&name;', 1))
            """);
        (string Name, string Cause)[] files =
        [
            ("raw", "cut short"), ("packed", "more than their data can hold"), ("tiles", "too few"), ("short", "ends before"),
            ("bomb", "expands to more"), ("lerc", "LERC"), ("loop", "circle"), ("imagej", "cut short"), ("ome", "2000000000 pages"),
            ("dtd", "DTD"),
        ];
        Assert.All(files, file => Assert.Contains(file.Cause, CheapRefusal(folder[file.Name + ".tif"])));
    }

    [Fact]
    public void RefusesEveryCut()
    {
        Script(folder, """
            tifffile.imwrite('one-directory.tif', noise(5, 4, 6), imagej=True, truncate=True)
            tifffile.imwrite('tiles.tif', noise(20, 6), tile=(16, 16), compression='zlib', bigtiff=True)
            """);
        ImageFile.Write(folder["own.tif"], Noise(new ImageInfo(3, 3, 3)));
        Assert.All(folder.Entries, name => AssertEveryCutIsRefused(folder[name]));
    }

    [Fact]
    public void HandlesMutants()
    {
        Script(folder, """
            a, colour = noise(2, 2, 4, 6, dtype='u2'), Image.fromarray(smooth(8, 10, 3))
            tifffile.imwrite('imagej.tif', a, imagej=True, resolution=(3, 3), byteorder='>',
                metadata={'axes': 'ZCYX', 'unit': 'nm', 'spacing': 2, 'Info': 'text', 'Ranges': (0, 1, 0, 2)})
            tifffile.imwrite('ome.tif', a, ome=True, metadata={'axes': 'ZCYX', 'PhysicalSizeX': 2, 'UUID': 'urn:uuid:1'})
            tifffile.imwrite('tiles.tif', a, tile=(16, 16), compression='zlib', predictor=True, planarconfig='separate', bigtiff=True)
            colour.save('exif.tif', tiffinfo={34665: {33434: .5}})
            colour.convert('CMYK').save('packbits.tif', compression='packbits')
            colour.convert('YCbCr').save('ycbcr.tif', compression='tiff_lzw')
            colour.convert('1').save('fax.tif', compression='group4')
            colour.convert('F').save('float.tif', compression='zstd', tiffinfo={317: 3})
            for compression in 'tiff_lzw', 'jpeg':
                colour.save(compression + '.tif', compression=compression)
            """);
        Assert.All(folder.Entries, name => AssertMutantsAreHandled(folder[name], 300));
    }
}
