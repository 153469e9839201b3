using static Aniso.Formats.Tests.Support.Rasters;

namespace Aniso.Formats.Tests.Tiff;

public sealed class TiffReadingTests : IDisposable
{
    /// <summary>Writes one page of one strip with any tags, for what the libraries do not write.</summary>
    internal const string Encoder = """
        def page(name, width, height, data, tags={}):
            tags = {256: [width], 257: [height], 258: [8], 262: [1], 273: [8], 279: [len(data)], **tags}
            body, table = data + bytes(len(data) % 2), b''
            for tag, values in sorted(tags.items()):
                packed = struct.pack(f'<{len(values)}I', *values)
                table += struct.pack('<HHI', tag, 4, len(values)) + (packed if len(values) == 1 else struct.pack('<I', 8 + len(body)))
                body += packed
            open(name, 'wb').write(b'II*\0' + struct.pack('<I', 8 + len(body)) + body + struct.pack('<H', len(tags)) + table + bytes(4))

        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ReadsEverySampleTypeAndLayout()
    {
        Script(folder, """
            layouts = {'strips': dict(rowsperstrip=5), 'tiles': dict(tile=(16, 16), bigtiff=True, compression='zlib')}
            for dtype in 'u1 i1 u2 i2 u4 i4 u8 i8 f2 f4 f8'.split():
                for order in '<>':
                    for layout, options in layouts.items():
                        for planar in 'contig', 'separate':
                            name, a = f'{dtype}-{ord(order)}-{layout}-{planar}.tif', noise(2, 21, 37, 5, dtype=dtype)
                            tifffile.imwrite(name, a if planar == 'contig' else np.moveaxis(a, 3, 1), byteorder=order, planarconfig=planar,
                                photometric='minisblack', metadata=None, **options,
                                predictor=layout == 'tiles' and dtype[0] != 'f' and dtype[1] != '8')
                            expect(name, a, 'zyxc')
            """);
        AssertAllExpected(folder, 88);
    }

    [Fact]
    public void ReadsTheCompressionsOfLibtiff()
    {
        Script(folder, """
            def save(name, a, **options):
                Image.fromarray(a).save(name, **options)
                expect(name, a * 255 if a.dtype == bool else a, 'yxc'[:a.ndim])
            for compression in 'tiff_lzw', 'packbits', 'tiff_adobe_deflate', 'zstd':
                save(f'{compression}-noise.tif', noise(150, 170, 3), compression=compression)
                save(f'{compression}-flat.tif', smooth(300, 400, 1) // 64, compression=compression)
                save(f'{compression}-reversed.tif', noise(9, 11), compression=compression, tiffinfo={266: 2})
            save('predicted.tif', noise(30, 31, dtype='u2'), compression='tiff_lzw', tiffinfo={317: 2})
            save('float.tif', noise(30, 31, dtype='f4'), compression='tiff_lzw', tiffinfo={317: 3})
            for compression in 'raw', 'tiff_ccitt', 'group3', 'group4':
                save(f'{compression}.tif', smooth(50, 77, 1) > 128, compression=compression, tiffinfo={278: 16})
            """);
        AssertAllExpected(folder, 18);
    }

    [Fact]
    public void ReadsJpegAndYCbCr()
    {
        Script(folder, """
            colour = Image.fromarray(smooth(50, 70, 3))
            for mode, compression in ('L', 'jpeg'), ('RGB', 'jpeg'), ('YCbCr', 'jpeg'), ('YCbCr', 'tiff_lzw'):
                name = f'{mode}-{compression}.tif'
                colour.convert(mode).save(name, compression=compression, tiffinfo={278: 16})
                a = np.array(Image.open(name).convert('L' if mode == 'L' else 'RGB') if compression == 'jpeg' else colour)
                expect(name, a, 'yxc'[:a.ndim])
            """);
        AssertAllExpected(folder, 4, tolerance: 4);
    }

    [Fact]
    public void ReadsPackedBitsPalettesAndInks()
    {
        Script(folder, Encoder + """
            def pack(a, bits):
                return b''.join(np.packbits(row).tobytes() for row in (a[..., None] >> np.arange(bits)[::-1] & 1).astype('u1'))
            for bits in 1, 2, 4, 6, 12, 14:
                top = 2 ** bits - 1
                a = rng.integers(0, top + 1, (5, 7))
                for white in 0, 1:
                    page(f'{bits}-{white}.tif', 7, 5, pack(a, bits), {258: [bits], 262: [1 - white]})
                    expect(f'{bits}-{white}.tif', np.round(abs(white * top - a) * (255 / top if bits < 8 else 1)), 'yx')
            a, colours = rng.integers(0, 16, (5, 7)), noise(3, 16, dtype='u2')
            page('palette.tif', 7, 5, pack(a, 4), {258: [4], 262: [3], 320: colours.ravel()})
            expect('palette.tif', colours.T[a] >> 8, 'yxc')
            a = noise(5, 7, 4)
            tifffile.imwrite('inks.tif', a, photometric='separated')
            expect('inks.tif', np.round((255. - a[..., :3]) * (255 - a[..., 3:]) / 255), 'yxc')

            # Clear, A, B, the string AB, the string being defined (ABA), end: nine bits each, from the low bit.
            codes = sum(code << 9 * i for i, code in enumerate([256, 65, 66, 258, 260, 257]))
            page('old-lzw.tif', 7, 1, codes.to_bytes(7, 'little'), {259: [5]})
            expect('old-lzw.tif', [list(b'ABABABA')], 'yx')
            """);
        AssertAllExpected(folder, 15);
    }

    [Fact]
    public void ReadsTheAxesThatWritersName()
    {
        Script(folder, """
            a = noise(2, 4, 5, 6, 3, dtype='u2')
            def save(name, axes, **options):
                options.setdefault('metadata', {})['axes'] = axes
                tifffile.imwrite(name, a.transpose(['TZYXC'.index(axis) for axis in axes]), photometric='minisblack', **options)
                expect(name, a, 'tzyxc')
            calibration = dict(spacing=2.5, unit='\\u00B5m', finterval=3, tunit='min', xorigin=10)
            save('imagej.tif', 'TZCYX', imagej=True, resolution=(4, 2), metadata=calibration)
            save('one-directory.tif', 'TZCYX', imagej=True, truncate=True, byteorder='>')
            save('shaped.tif', 'CZTYX')
            for axes in 'TZC', 'TCZ', 'ZTC', 'ZCT', 'CZT', 'CTZ':
                save(axes + '.ome.tif', axes + 'YX',
                    metadata=dict(PhysicalSizeX=.5, PhysicalSizeY=250, PhysicalSizeYUnit='nm', PhysicalSizeZ=2))
            rgb = noise(4, 5, 6, 3)
            for name, options in ('rgb.tif', dict(imagej=True)), ('rgb.ome.tif', {}):
                tifffile.imwrite(name, rgb, photometric='rgb', metadata={'axes': 'ZYXS'}, **options)
                expect(name, rgb, 'zyxc')
            ramp = np.arange(256, dtype='u2') * np.array([[0], [257], [0]], 'u2')
            tifffile.imwrite('green.tif', rgb[..., 0], imagej=True, colormap=ramp, metadata={'axes': 'ZYX'})
            expect('green.tif', rgb[..., 0], 'zyx')
            """);
        AssertAllExpected(folder, 12);
        Assert.Equal(
            new Geometry { Spacing = new Xyz(0.25, 0.5, 2.5), Unit = "um", Origin = new Xyz(-2.5, 0, 0), TimeStep = 3, TimeUnit = "min" },
            ImageFile.Read(folder["imagej.tif"]).Info.Geometry);
        Assert.Equal(new Geometry { Spacing = new Xyz(0.5, 0.25, 2), Unit = "um" }, ImageFile.Read(folder["CTZ.ome.tif"]).Info.Geometry);
        Assert.Equal(Geometry.Unknown, ImageFile.Read(folder["one-directory.tif"]).Info.Geometry);
    }

    [Fact]
    public void LetsTheUserSettleAxesAndSeries()
    {
        Script(folder, """
            a = noise(2, 5, 6, 7)
            tifffile.imwrite('array.tif', a)
            expect('array.tif', np.moveaxis(a, 1, 3), 'zyxc')
            with tifffile.TiffWriter('two.ome.tif') as file:
                file.write(a[0], metadata={'axes': 'ZYX', 'Name': 'left'})
                file.write(a[1, :, :5], metadata={'axes': 'TYX', 'Name': 'right'})
            expect('two.ome.tif', a[1, :, :5], 'tyx')
            with tifffile.TiffWriter('thumbnail.tif') as file:
                file.write(a[0, 0, ::2, ::2], subfiletype=1, metadata=None)
                file.write(a[0], metadata=None)
            expect('thumbnail.tif', a[0], 'zyx')
            """);
        using (ImageReader reader = ImageFile.Open(folder["array.tif"]))
            Assert.Contains("Axes", Assert.Single(reader.Warnings));
        AssertExpected(folder["array.tif"], options: new ReadOptions { Axes = "zcyx" });
        AssertExpected(folder["thumbnail.tif"]);
        Assert.Contains("1: left, 7 × 6 × 5; 2: right", Refusal(folder["two.ome.tif"]));
        AssertExpected(folder["two.ome.tif"], options: new ReadOptions { Series = "2" });
        Assert.Throws<OptionException>(() => ImageFile.Open(folder["two.ome.tif"], new ReadOptions { Series = "3" }));

        ImageFile.Write(folder["one.tif"], ImageFile.Read(folder["two.ome.tif"], new ReadOptions { Series = "2" }));
        Assert.Equal("tyx", ImageFile.Read(folder["one.tif"]).Info.Axes);
    }

    [Fact]
    public void SaysWhatItCannotBeSureOf()
    {
        Script(folder, """
            a, ramp = noise(5, 6, 7), np.tile(np.arange(65536, dtype='u2'), (3, 1))
            per_cm = dict(resolution=(62500, 62500), resolutionunit=3, metadata=None)
            tifffile.imwrite('um.tif', a[0], description='ImageJ=1.53\nunit=um\n', **per_cm)
            tifffile.imwrite('cm.tif', a[0], **per_cm)
            tifffile.imwrite('deep.tif', a.astype('u2') * 9, photometric='palette', colormap=ramp, metadata=None)
            expect('deep.tif', a.astype('u2') * 9, 'zyx')
            tifffile.imwrite('lut.tif', a, imagej=True, colormap=noise(3, 256, dtype='u2'), metadata={'axes': 'ZYX'})
            tifffile.imwrite('scanner.tif', a, software='PerkinElmer-QPI', metadata=None)
            with tifffile.TiffWriter('twice.tif') as file:
                file.write(a)
                file.write(a)
            with tifffile.TiffWriter('raw.tif') as file:
                file.write(a[0, ::2, ::2], subfiletype=1, subifds=1, metadata=None)
                file.write(a[0], metadata=None)
            """);
        Assert.Equal(0.16, ImageFile.Read(folder["um.tif"]).Info.Geometry.Spacing.Value.X, 1e-12);
        AssertExpected(folder["deep.tif"]);
        Assert.Contains("thumbnail", Refusal(folder["raw.tif"]));
        foreach ((string name, string warning) in new[]
        {
            ("cm", "0.16 um"), ("deep", "not applied"), ("lut", "not applied"), ("scanner", "Axes"), ("twice", "does not match"),
        })
        {
            using ImageReader reader = ImageFile.Open(folder[name + ".tif"]);
            Assert.Contains(warning, Assert.Single(reader.Warnings));
        }
    }

    [Fact]
    public void ReadsAnOmeSetOfSeveralFiles()
    {
        Script(folder, """
            a = noise(3, 5, 6, 2)
            blocks = ''.join(f'<TiffData FirstC="{c}"><UUID FileName="c{c}.ome.tif">urn:uuid:{c}</UUID></TiffData>' for c in range(2))
            os.mkdir('set')
            for c in range(2):
                tifffile.imwrite(f'set/c{c}.ome.tif', a[..., c], photometric='minisblack', metadata=None, description=
                    f'<OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06" UUID="urn:uuid:{c}"><Image><Pixels Type="uint8" '
                    f'DimensionOrder="XYZCT" SizeX="6" SizeY="5" SizeZ="3" SizeC="2" SizeT="1">{blocks}</Pixels></Image></OME>')
            for name in 'set', 'set/c1.ome.tif':
                expect(name, a, 'zyxc')
            """);
        AssertExpected(folder["set"]);
        AssertExpected(folder["set/c1.ome.tif"]);
        File.Delete(folder["set/c0.ome.tif"]);
        Assert.Contains("c0.ome.tif is missing", Refusal(folder["set/c1.ome.tif"]));
    }

    [Fact]
    public void ReadsOneLargeStripInLittleMemory()
    {
        Script(folder, Encoder + "page('a.tif', 6000, 6000, zlib.compress(bytes([7]) * 36_000_000, 1), {259: [8]})");
        float[] row = new float[6000];
        long before = GC.GetAllocatedBytesForCurrentThread();
        using ImageReader reader = ImageFile.Open(folder["a.tif"]);
        reader.Read(new Rows(0, 0, 5999, 1), row);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, reader.BufferBytes);
        Assert.InRange(reader.BufferBytes, 0, 2 << 20);
        Assert.Equal(7, Assert.Single(row.Distinct()));
    }
}
