using static Aniso.Formats.Tests.Support.Rasters;

namespace Aniso.Formats.Tests.Tiff;

/// <summary>Kinds of TIFF that microscopes write, beyond the files in tests/field/read.</summary>
public sealed class MicroscopeTiffTests : IDisposable
{
    // An LSM file of pages (n, c, y, x), with all directories first and the pages at the given offsets.
    private const string Lsm = """
        def lsm(name, pages, z, t, scan=6, positions=1, places=None):
            n, c, h, w = pages.shape
            info, names = bytearray(512), [b'Ch%d\0' % i for i in range(c)]
            struct.pack_into('<7i', info, 0, 0x0400494C, 512, w, h, z, c, t)
            struct.pack_into('<3d', info, 40, 2e-7, 3e-7, 1.1e-6)
            struct.pack_into('<H', info, 88, scan)
            struct.pack_into('<Id', info, 108, 520, 1.5)
            struct.pack_into('<i', info, 264, positions)
            lists = b''.join(bytes([255, i, 0, 0]) for i in range(c)) + b''.join(struct.pack('<i', len(s)) + s for s in names)
            head = info + struct.pack('<10i', 40 + len(lists), c, c, 40, 40 + 4 * c, *[0] * 5) + lists
            head = bytes(b'II*\0' + struct.pack('<I', 1024) + head).ljust(1024, b'\0')
            places = places or [1024 + 256 * n + i * pages[0].nbytes for i in range(n)]
            with open(name, 'wb') as file:
                file.write(head)
                for i, page in enumerate(pages):
                    at = 1024 + 256 * i
                    tags = [(256, 4, 1, w), (257, 4, 1, h), (258, 3, c, at + 160), (259, 3, 1, 1), (262, 3, 1, 2), (273, 4, c, at + 176),
                            (277, 3, 1, c), (279, 4, c, at + 208), (284, 3, 1, 2), (34412, 1, 512, 8)]
                    table = struct.pack('<H', 10) + b''.join(struct.pack('<HHII', *tag) for tag in tags)
                    file.seek(at)
                    file.write(table + struct.pack('<I', at + 256 if i < n - 1 else 0))
                    file.seek(at + 160)
                    file.write(struct.pack('<8H', *[8 * page.itemsize] * 8))
                    file.write(struct.pack('<16I', *[(places[i] + k * page[0].nbytes) % 2**32 for k in range(8)], *[page[0].nbytes] * 8))
                    file.seek(places[i])
                    file.write(page.tobytes())

        """;

    private const string Ome = """
        def ome(name, pages, sizes, inner='<TiffData/>', title='a', tail=''):
            x, y, z, c, t = sizes
            tifffile.imwrite(name, pages, metadata=None, photometric='minisblack', description=
                f'<OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06"><Image ID="Image:0" Name="{title}"><Pixels Type="uint8" '
                f'DimensionOrder="XYCZT" SizeX="{x}" SizeY="{y}" SizeZ="{z}" SizeC="{c}" SizeT="{t}" PhysicalSizeX="0.2" '
                f'PhysicalSizeZ="0.5">{inner}</Pixels></Image></OME>{tail}')

        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void LsmGivesItsAxesVoxelsAndChannels()
    {
        Script(folder, Lsm + """
            a = noise(6, 4, 5, 7, dtype='u2')
            b = np.moveaxis(a, 1, -1)
            lsm('four.lsm', a, 3, 2)
            expect('four.lsm', b.reshape(2, 3, 5, 7, 4), 'tzyxc')
            assert np.array_equal(tifffile.TiffFile('four.lsm').pages[5].asarray(), a[5])
            lsm('time-first.tif', a[:, :2], 3, 2, scan=3)
            expect('time-first.tif', b[..., :2].reshape(3, 2, 5, 7, 2).swapaxes(0, 1), 'tzyxc')
            lsm('stopped.lsm', a[:5], 2, 9)
            expect('stopped.lsm', b[:4].reshape(2, 2, 5, 7, 4), 'tzyxc')
            lsm('positions.lsm', a, 3, 1, positions=2)
            expect('positions.lsm', b[3:], 'zyxc')
            """);
        Assert.All(["four.lsm", "time-first.tif", "stopped.lsm"], name => AssertExpected(folder[name]));
        AssertExpected(folder["positions.lsm"], options: new ReadOptions { Series = "2" });
        Assert.Contains("2 positions", Refusal(folder["positions.lsm"]));
        Assert.Contains("only 2 are whole", Warning("stopped.lsm"));

        ImageInfo info = ImageFile.Read(folder["four.lsm"]).Info;
        Assert.Equal(new Geometry { Spacing = new(0.2, 0.3, 1.1), Unit = "um", TimeStep = 1.5, TimeUnit = "s" }, info.Geometry);
        Assert.Equal((ChannelKind.Intensity, false), (info.ChannelKind, info.HasAlpha));
        Assert.Equal(new ChannelLabel("Ch3", 0xFF0300), info.ChannelLabels[3]);
        AssertMutantsAreHandled(folder["time-first.tif"], 400);
    }

    [Fact]
    public void TheOffsetsOfAnLsmWrapAtFourGigabytes()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The file is small only where files can have holes.");
        Script(folder, Lsm + """
            a = noise(4, 3, 5, 7)
            lsm('huge.lsm', a, 4, 1, places=[4096, 2**32 - 20, 2**32 + 5000, 2**33 + 4096])
            expect('huge.lsm', np.moveaxis(a, 1, -1), 'zyxc')
            """);
        AssertExpected(folder["huge.lsm"]);
    }

    [Fact]
    public void AMetaMorphStackWithoutDistancesIsATimeSeries()
    {
        File.Copy(Repository.PathOf("tests/field/read/metamorph.stk"), folder["a.stk"]);
        Script(folder, """
            data, at = bytearray(open('a.stk', 'rb').read()), tifffile.TiffFile('a.stk').pages[0].tags[33629].valueoffset
            for plane in range(5):
                struct.pack_into('<I', data, at + 24 * plane, 0)
            open('b.stk', 'wb').write(data)
            struct.pack_into('<H', data, tifffile.TiffFile('a.stk').pages[0].tags[259].valueoffset, 5)
            open('lzw.stk', 'wb').write(data)
            series = tifffile.TiffFile('b.stk').series[0]
            expect('b.stk', series.asarray(), series.axes.lower())
            """);
        AssertExpected(folder["b.stk"]);
        Geometry geometry = ImageFile.Read(folder["b.stk"]).Info.Geometry;
        Assert.Equal(new Geometry { Spacing = new(0.13, 0.13, 1), Unit = "um", TimeStep = 0.5, TimeUnit = "s" }, geometry);
        Assert.Contains("time series", Warning("b.stk"));
        Assert.Contains("promises 5 pages", Refusal(folder["lzw.stk"]));
    }

    [Fact]
    public void ACompressedMetaMorphStackListsTheStripsOfAllPlanes()
    {
        // The planes are written as one tall page, whose height and count of planes are then put right.
        Script(folder, """
            a = noise(5, 12, 9, dtype='u2', top=900)
            Image.fromarray(a.reshape(60, 9)).save('a.stk', 'TIFF', compression='tiff_lzw', strip_size=72, tiffinfo={33629: b'abcdefgh'})
            data, tags = bytearray(open('a.stk', 'rb').read()), tifffile.TiffFile('a.stk', is_stk=False).pages[0].tags
            assert tags[273].count == 15
            struct.pack_into('<H', data, tags[257].valueoffset, 12)
            struct.pack_into('<HII', data, tags[33629].offset + 2, 5, 5, len(data))
            open('a.stk', 'wb').write(data + struct.pack('<6I', 1, 2, 0, 0, 0, 0) * 5)
            expect('a.stk', a, 'zyx')
            """);
        AssertExpected(folder["a.stk"]);
        AssertMutantsAreHandled(folder["a.stk"], 300, copyEnding: ".tif");
    }

    [Fact]
    public void DamagedOrStaleOmeXmlIsMendedOrSetAsideAloud()
    {
        Script(folder, Ome + """
            a = noise(6, 5, 7)
            for name, more in dict(stray=dict(title='a < b & c \x01'), tail=dict(tail='</junk>')).items():
                ome(name + '.tif', a, (7, 5, 3, 2, 1), **more)
                expect(name + '.tif', np.moveaxis(a.reshape(3, 2, 5, 7), 1, -1), 'zyxc')
            ome('stopped.tif', a[:5], (7, 5, 2, 1, 9), inner='<TiffData/><Plane TheT="1"/><Plane TheT="8"/>')
            expect('stopped.tif', a[:4].reshape(2, 2, 5, 7), 'tzyx')
            ome('broken.tif', a, (7, 5, 3, 2, 1), inner='<Open>')
            ome('resized.tif', a, (14, 10, 6, 1, 1))
            ome('split.tif', a, (7, 5, 6, 2, 1))
            ome('joined.tif', a, (7, 5, 1, 1, 1))
            for name in 'broken', 'resized', 'split', 'joined':
                expect(name + '.tif', a, 'zyx')
            """);
        AssertAllExpected(folder, 7);
        Assert.All(Directory.GetFiles(folder.Path, "*.tif"), path =>
        {
            Assert.Contains("OME-XML", Warning(path));
            Copy(path, path + ".ome.tiff");
            Assert.DoesNotContain("OME-XML", Warning(path + ".ome.tiff"));
            Assert.DoesNotContain("TheT=\"8\"", File.ReadAllText(path + ".ome.tiff"));
        });
        Assert.Null(ImageFile.Read(folder["resized.tif"]).Info.Geometry.Spacing);
        Assert.Equal(0.2, ImageFile.Read(folder["split.tif"]).Info.Geometry.Spacing.Value.X);
    }

    [Fact]
    public void LookupTablesChangeNoValueAndGoBackIntoTiff()
    {
        Script(folder, """
            a, ramp = noise(5, 7), np.tile(np.arange(256, dtype='u2') * 257, (3, 1))
            tifffile.imwrite('random.tif', a, imagej=True, colormap=noise(3, 256, dtype='u2'))
            tifffile.imwrite('inverting.tif', a, photometric='miniswhite', description='ImageJ=1.53t', metadata=None)
            tifffile.imwrite('falling.tif', a, colormap=ramp[:, ::-1], metadata=None)
            tifffile.imwrite('curved.tif', a, imagej=True, metadata=dict(cf=1, c0=1, c1=2, c2=3, vunit='OD'))
            for name in os.listdir():
                expect(name, a, 'yx')
            shuffled = ramp[:, rng.permutation(256)]
            tifffile.imwrite('picture.tif', a, colormap=shuffled, metadata=None)
            expect('picture.tif', shuffled.T[a] >> 8, 'yxc')
            """);
        AssertAllExpected(folder, 5);
        Assert.All(["random", "inverting", "falling", "curved"], name => Assert.Empty(Copy(folder[name + ".tif"], folder[name + ".tiff"])));
        Assert.Equal("True True True True OD", Script(folder, """
            for name in 'random', 'inverting', 'falling', 'curved':
                a, b = (tifffile.TiffFile(name + ending).pages[0] for ending in ('.tif', '.tiff'))
                print(a.photometric == b.photometric and np.array_equal(a.colormap, b.colormap)
                      and (a.asarray() == b.asarray()).all(), end=' ')
            print(b.parent.imagej_metadata['vunit'])
            """));
    }

    [Theory]
    [InlineData("lsm_lzw.lsm")]
    [InlineData("lsm_two_channels.lsm")]
    [InlineData("metamorph.stk")]
    [InlineData("fei_sem.tif")]
    [InlineData("ome_bad_xml.ome.tif")]
    [InlineData("ome_stale_xml.ome.tif")]
    [InlineData("palette_ramp.tif")]
    [InlineData("mrc_unsigned_bytes.mrc")]
    public void HandlesMutants(string name)
    {
        // The copy is written under the mutant's ending.
        string path = folder[name.EndsWith(".mrc") ? name : name + ".tif"];
        File.WriteAllBytes(path, File.ReadAllBytes(Repository.PathOf("tests/field/read/" + name)));
        AssertMutantsAreHandled(path, 400);
    }

    private string Warning(string name)
    {
        using ImageReader reader = ImageFile.Open(Path.Combine(folder.Path, name));
        return string.Join('\n', reader.Warnings);
    }
}
