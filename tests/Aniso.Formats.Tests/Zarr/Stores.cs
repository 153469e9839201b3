namespace Aniso.Formats.Tests.Zarr;

/// <summary>Stores from an independent writer, made once. Each holds the same ramp with noise, in C order.</summary>
public sealed class Stores : IDisposable
{
    // Debian's zarr writes version 2. Version 3 is put together here from its specification, around the codecs of numcodecs.
    private const string Script = """
        import sys, os, json, itertools, numpy as np, numcodecs as nc, zarr
        os.chdir(sys.argv[1])
        def values(shape, dtype):
            i = np.arange(np.prod(shape), dtype='i8')
            return ((i // 7 + i * i % 5) % 120).reshape(shape).astype(dtype)
        def v2(name, shape=(5, 37, 41), chunks=(4, 32, 24), dtype='<u2', attrs={}, **more):
            zarr.array(values(shape, dtype), store=name, chunks=chunks, **more).attrs.update(attrs)
        for cname, shuffle in itertools.product(['lz4', 'lz4hc', 'zstd', 'zlib', 'blosclz'], [0, 1, 2]):
            v2(f'blosc-{cname}-{shuffle}', compressor=nc.Blosc(cname, 5, shuffle))
            v2(f'blocks-{cname}-{shuffle}', (3, 201, 203), (2, 199, 201), '<f4', compressor=nc.Blosc(cname, 1, shuffle, 4096))
        for name, codec in dict(raw=None, gzip=nc.GZip(), zlib=nc.Zlib(), zstd=nc.Zstd(), lz4=nc.LZ4(), bz2=nc.BZ2(),
                                xz=nc.LZMA(), lzma=nc.LZMA(format=2), base64=nc.Base64(), stored=nc.Blosc('lz4', 0)).items():
            v2(name, compressor=codec)
        for dtype in '|u1 |i1 <i2 >u2 >i4 <u4 <i8 >u8 <f2 >f4 >f8 <c8'.split():
            v2('type-' + dtype[1:], dtype=dtype)
        v2('fortran', order='F', dimension_separator='/')
        v2('filters', dtype='>i4', filters=[nc.Delta('>i4'), nc.Shuffle(4)], compressor=nc.Zlib())
        v2('oversize', chunks=(9, 64, 64))
        v2('five', (3, 5, 7, 9, 5), (2, 2, 4, 4, 2))
        v2('named', (2, 6, 7), (1, 4, 4), attrs={'_ARRAY_DIMENSIONS': ['channel', 'y', 'x'], 'note': float('nan'), 'max': 119})
        far = np.pad(np.random.default_rng(1).integers(0, 256, 1000, 'u1'), (0, 19000))
        zarr.array(np.tile(far, (6, 1)), store='far', chunks=False, compressor=nc.Blosc('blosclz', 9, 0))

        table = list(range(256))
        for _ in range(8):
            table = [c >> 1 ^ 0x82F63B78 * (c & 1) for c in table]
        def crc(data):
            c = 0xFFFFFFFF
            for byte in data:
                c = table[(c ^ byte) & 255] ^ c >> 8
            return (c ^ 0xFFFFFFFF).to_bytes(4, 'little')
        def blocks(a, shape):
            for at in np.ndindex(*[-(-n // s) for n, s in zip(a.shape, shape)]):
                part = a[tuple(slice(i * s, (i + 1) * s) for i, s in zip(at, shape))]
                yield at, np.pad(part, [(0, s - n) for n, s in zip(part.shape, shape)])
        def encode(a, codecs):
            for step in codecs:
                name, c = step['name'], step['configuration']
                if name == 'transpose': a = a.transpose(c['order'])
                if name == 'bytes': a = a.astype(a.dtype.newbyteorder(c['endian'][0])).tobytes()
                if name == 'crc32c': a = a + crc(a)
                if name in ('gzip', 'zstd'): a = bytes(nc.get_codec({'id': name}).encode(a))
                if name == 'sharding_indexed':
                    parts = [encode(b, c['codecs']) if b.any() else b'' for _, b in blocks(a, c['chunk_shape'])]
                    first = c['index_location'] == 'start'
                    at, index = first * len(encode(np.zeros(2 * len(parts), 'u8'), c['index_codecs'])), []
                    for part in parts:
                        index += [at, len(part)] if part else [2**64 - 1] * 2
                        at += len(part)
                    index = encode(np.array(index, 'u8'), c['index_codecs'])
                    a = index + b''.join(parts) if first else b''.join(parts) + index
            return a
        def codec(name, **c): return {'name': name, 'configuration': c}
        little, big, check = codec('bytes', endian='little'), codec('bytes', endian='big'), codec('crc32c')
        def shard(shape, codecs, index=[little, check], at='end'):
            return codec('sharding_indexed', chunk_shape=shape, codecs=codecs, index_codecs=index, index_location=at)
        def v3(name, codecs, keys='default', separator='/'):
            a, chunks = values((5, 37, 41), 'u2'), [4, 32, 24]
            for at, block in blocks(a, chunks):
                file = name + '/' + separator.join(['c'] * (keys == 'default') + [str(i) for i in at])
                os.makedirs(os.path.dirname(file), exist_ok=True)
                open(file, 'wb').write(encode(block, codecs))
            json.dump(dict(zarr_format=3, node_type='array', shape=a.shape, data_type='uint16', fill_value=0, codecs=codecs,
                           chunk_grid=codec('regular', chunk_shape=chunks), chunk_key_encoding=codec(keys, separator=separator)),
                      open(name + '/zarr.json', 'w'))
        turn = codec('transpose', order=[2, 0, 1])
        v3('v3-transposed', [turn, big, codec('zstd'), check], separator='.')
        v3('v3-chained', [turn, turn, little, check, codec('gzip'), codec('zstd')], 'v2', '.')
        v3('v3-sharded', [shard([2, 8, 12], [little, codec('gzip')])])
        v3('v3-index-first', [turn, shard([12, 2, 8], [turn, big], [big], 'start')])
        v3('v3-nested', [shard([2, 16, 24], [shard([1, 8, 8], [little, codec('zstd')])]), codec('zstd')])
        """;

    private readonly TempFolder folder = new();
    private readonly Lazy<string> made;

    public Stores() => made = new(() => Python.Run(Script, folder.Path));

    public string this[string name]
    {
        get
        {
            _ = made.Value;
            return folder[name];
        }
    }

    public static float ValueAt(long i) => (i / 7 + i * i % 5) % 120;

    /// <summary>A copy that a test may damage.</summary>
    public string CopyTo(TempFolder target, string name)
    {
        foreach (string file in Directory.GetFiles(this[name], "*", SearchOption.AllDirectories))
        {
            string copy = target[Path.GetRelativePath(folder.Path, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }

        return target[name];
    }

    public void Dispose() => folder.Dispose();
}

[CollectionDefinition(nameof(Stores))]
public sealed class SharedStores : ICollectionFixture<Stores>;
