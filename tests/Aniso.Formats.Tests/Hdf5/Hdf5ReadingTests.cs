using Aniso.Formats.Streams;
using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Hdf5;

public sealed class Hdf5ReadingTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void EveryTypeInEitherByteOrder()
    {
        H5py.Script(folder, """
            for code in 'u1 i1 u2 i2 u4 i4 u8 i8 f2 f4 f8'.split():
                a = noise(5, 6, 7, dtype=code)
                save(code + 'little', a)
                save(code + 'big', a.astype('>' + code), 'latest')
                save(code + 'chunks', a.astype('>' + code), chunks=(2, 4, 4), shuffle=True, compression='gzip')
            save('bool', noise(5, 6, 7) > 99)
            with h5py.File('named.h5', 'w', userblock_size=4096) as f:
                f['type'] = np.dtype('>f8')
                f.create_dataset('data', data=a, dtype=f['type'])
            expect('named.h5', a, 'zyx')
            """);
        Rasters.AssertAllExpected(folder, 35);
    }

    [Fact]
    public void ScaleOffsetGivesWhatHdf5Gives()
    {
        H5py.Script(folder, """
            for code in 'u1 i1 >u2 i2 u4 >i4 u8 i8 f4 >f4 f8'.split():
                a = (noise(5, 6, 7, dtype='f8') % 90 - 40 * ('u' not in code)).astype(code)
                a[0], a[1, :3] = 7, 0
                wide = a.copy()
                wide[3, 0, :2] = (-1e30, 1e30) if 'f' in code else (np.iinfo(code).min, np.iinfo(code).max)
                cases = (a, 2 * ('f' in code), None), (a, 7, 7), (wide, 0, None), (a, 8 * a.itemsize * ('f' not in code), None)
                for i, (values, factor, fill) in enumerate(cases):
                    name = code.replace('>', 'big') + f'-{i}.h5'
                    with h5py.File(name, 'w') as f:
                        f.create_dataset('a', data=values, chunks=(1, 4, 7), scaleoffset=factor, fillvalue=fill, shuffle=i == 1)
                    expect(name, h5py.File(name)['a'][:], 'zyx')
            """);
        Rasters.AssertAllExpected(folder, 44);
    }

    [Fact]
    public void EveryLayoutAndIndex()
    {
        H5py.Script(folder, """
            a = noise(9, 21, 30, dtype='u2', top=300)
            def low(name, libver, prepare):
                with h5py.File(name + '.h5', 'w', libver=libver) as f:
                    plist = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
                    prepare(plist)
                    space = h5py.h5s.create_simple(a.shape)
                    h5py.Dataset(h5py.h5d.create(f.id, b'data', h5py.h5t.STD_U16BE, space, plist))[...] = a
                expect(name + '.h5', a, 'zyx')
            for libver in 'earliest', 'v108', 'latest':
                low('compact' + libver, libver, lambda p: p.set_layout(h5py.h5d.COMPACT))
                low('early' + libver, libver, lambda p: (p.set_chunk((4, 8, 8)), p.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)))
                limits = None, (20, 40, 30), (None, 21, 30), (12, None, 33), (None, 25, None)
                for i, (limit, chunks, more) in enumerate((limit, chunks, more) for limit in limits
                        for chunks in ((9, 21, 30), (4, 8, 7), (1, 1, 2)) for more in ({}, dict(compression='lzf', fletcher32=True))):
                    if libver == 'latest' or limit is None:
                        save(f'{libver}{i}', a, libver, chunks=chunks, maxshape=limit, **more)
            """);
        Rasters.AssertAllExpected(folder, 48);
    }

    [Fact]
    public void ChunksThatAreNotStoredAreTheFillValue()
    {
        H5py.Script(folder, """
            for i, (libver, limit) in enumerate([('earliest', None), ('latest', None), ('latest', (None, 900)), ('latest', (None, None))]):
                with h5py.File(f'{i}.h5', 'w', libver=libver) as f:
                    d = f.create_dataset('data', (400, 900), '>i2', chunks=(1, 1), maxshape=limit, fillvalue=-7)
                    d[3, 5:50] = d[230, 40:85] = d[398, -45:] = noise(45, dtype='i2')
                    d.resize((399, 890))
                    expect(f'{i}.h5', d[...], 'yx')
            """);
        Rasters.AssertAllExpected(folder, 4);
        using ImageReader reader = ImageFile.Open(folder["2.h5"]);
        Assert.Contains("Only 125 of", Assert.Single(reader.Warnings));
    }

    [Fact]
    public void RegisteredFilters()
    {
        H5py.Script(folder, """
            a = (smooth(70, 61, 5).astype('u2') * 9).transpose(2, 0, 1).copy()
            a[0] = noise(70, 61, dtype='u2')
            filters = [(32001, 0, 0, 0, 0, 5, 1, 1), (32001, 0, 0, 0, 0, 5, 2, 5), (32004, 0), (32004, 1000), (307, 9),
                       (32008, 0, 2), (32008, 64, 0)]
            for i, (number, *options) in enumerate(filters):
                if not h5py.h5z.filter_avail(number):
                    raise ModuleNotFoundError(f'HDF5 has no plugin for filter {number}.')
                save(str(i), a, chunks=(1, 69, 61), compression=number, compression_opts=tuple(options))
            import numcodecs
            with h5py.File('zstd.h5', 'w') as f:
                d = f.create_dataset('data', a.shape, a.dtype, chunks=a.shape, compression=32015, allow_unknown_filter=True)
                d.id.write_direct_chunk((0, 0, 0), numcodecs.Zstd().encode(a))
            expect('zstd.h5', a, 'zyx')
            """);
        Rasters.AssertAllExpected(folder, 8);
        Assert.All([3, 5], i => Rasters.AssertMutantsAreHandled(folder[$"{i}.h5"], 200));
    }

    [Theory]
    [InlineData("earliest")]
    [InlineData("latest")]
    public void ASeriesIsAPathOrANumber(string version)
    {
        H5py.Script(folder, $$"""
            with h5py.File('a.h5', 'w', libver='{{version}}') as f:
                many = f.create_group('mäny', track_order='{{version}}' == 'latest')
                for i in range(2500):
                    many[f'{i}' + '_' * 250 * (i > 1)] = np.full((2, 2), i)
                f['list'], f['text'], f['soft'], f['loop'] = [1, 2], 'words', h5py.SoftLink('/mäny'), h5py.SoftLink('loop')
                many['up'] = f['/']
            with h5py.File('master.h5', 'w', libver='{{version}}') as f:
                f['far'] = h5py.ExternalLink('a.h5', '/mäny')
            """);
        Assert.Matches(@"2500 datasets.*\n.*1: /mäny/0 \(2×2, int64\); 2: /mäny/1", Rasters.Refusal(folder["a.h5"]));
        Assert.All(
            new[] { ("2", 1), ("2500", 2499), ("/mäny/1", 1), ("soft/up/soft/1777" + new string('_', 250), 1777) },
            pick => Assert.Equal(pick.Item2, Read(pick.Item1).Samples.Span[0]));
        Assert.Throws<OptionException>(() => Read("loop"));
        Assert.Throws<OptionException>(() => Read("mäny"));
        Assert.Contains("holds text", Assert.Throws<ImageFormatException>(() => Read("text")).Message);
        Assert.Contains("link to the file \"a.h5\"", Rasters.Refusal(folder["master.h5"]));

        Image Read(string series) => ImageFile.Read(folder["a.h5"], new ReadOptions { Series = series });
    }

    [Fact]
    public void AttributesGiveAxesAndSpacing()
    {
        H5py.Script(folder, """
            import json
            a = noise(2, 5, 6, 7)
            many = {f'note{i}': 'x' * i for i in range(40)}
            save('fiji', a[0], 'latest', attrs=dict(many, big=np.zeros(3000), element_size_um=np.array([0.9, 0.21, 0.3], '>f4')))
            save('flat', a[0, 0], axes='yx', attrs=dict(element_size_um=[4, 2, 3]))
            save('em', a[0], attrs=dict(resolution=[40, 4, 5], units=['nm'] * 3))
            save('wrong', a[0], attrs=dict(element_size_um='fine', scale_factor=2.0))
            save('ilastik', a, attrs=dict(axistags=json.dumps(dict(axes=[dict(key=key) for key in 'czyx'])), voxel_size=[1, 2, 3, 4]))
            save('labels', a)
            with h5py.File('labels.h5', 'a') as f:
                for axis, label in zip(f['data'].dims, ['channel', 'z', 'y', 'x']):
                    axis.label = label
            for name in 'ilastik.h5', 'labels.h5':
                expect(name, np.moveaxis(a, 0, -1), 'zyxc')
            """);
        Rasters.AssertAllExpected(folder, 6);
        Assert.Equal(new Geometry { Spacing = new(0.3, 0.21, 0.9), Unit = "um" }, GeometryOf("fiji.h5"));
        Assert.Equal(new Geometry { Spacing = new(3, 2, 4), Unit = "um" }, GeometryOf("flat.h5"));
        Assert.Equal(new Geometry { Spacing = new(5, 4, 40), Unit = "nm" }, GeometryOf("em.h5"));
        Assert.Equal(new Geometry { Spacing = new(4, 3, 2) }, GeometryOf("ilastik.h5"));
        using ImageReader wrong = ImageFile.Open(folder["wrong.h5"]);
        Assert.Matches("element_size_um.*ignored.*scale_factor", string.Join(' ', wrong.Warnings));
        Assert.Contains("or 37 more", Assert.Single(Rasters.Copy(folder["fiji.h5"], folder["fiji.nrrd"])));

        Geometry GeometryOf(string name) => ImageFile.Read(folder[name]).Info.Geometry;
    }

    [Fact]
    public void APassDecodesEachChunkOnceInLittleMemory()
    {
        H5py.Script(folder, "with h5py.File('a.h5', 'w') as f: f.create_dataset('data', data=np.ones((128, 512, 512), 'u1'), " +
            "chunks=(8, 64, 64), compression='lzf')");
        using ImageReader reader = ImageFile.Open(folder["a.h5"]);
        long before = DecodedTally.OnThisThread;
        foreach (Rows rows in reader.Info.GetBatches())
            Assert.Equal(-1, reader.ReadStored(rows).IndexOfAnyExcept((byte)1));
        Assert.Equal(reader.Info.SampleCount, DecodedTally.OnThisThread - before);
        Assert.InRange(reader.BufferBytes, 1, 10 << 20);
    }
}
