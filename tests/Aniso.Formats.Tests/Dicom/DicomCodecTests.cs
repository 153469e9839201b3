using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Dicom;

/// <summary>The JPEG family against DCMTK, GDCM and OpenJPEG, on pictures with flat areas, noise and the most extreme steps.</summary>
public sealed class DicomCodecTests : IDisposable
{
    private const string Prelude = """
        import shutil, subprocess, pydicom
        from pydicom.encaps import encapsulate
        for tool in 'dcmcjpeg', 'gdcmconv', 'opj_compress':
            if not shutil.which(tool):
                sys.exit('ModuleNotFoundError: ' + tool)
        def run(*words):
            subprocess.run(' '.join(map(str, words)).split(), check=True, stdout=subprocess.DEVNULL)
        def picture(bits, signed=0, channels=1, height=23, width=38):
            y, x, c = np.mgrid[:height, :width, :channels]
            top = 2 ** bits - 1
            a = (x * 3 + y * 5 + c * 40) * top // 400 + rng.integers(0, 1 + top // 50, x.shape)
            a = np.where(y % 23 < 6, x // 25 * (top // 3), a) % (top + 1)
            a = np.where((y % 23 > 17) & (x > 20), rng.choice([0, top, 2 ** (bits - 1)], x.shape), a)
            return (a - signed * 2 ** (bits - 1)).reshape(a.shape[:2 + (channels > 1)])
        def save(name, a, bits, signed=0, syntax='1', coded=None):
            d = pydicom.Dataset()
            d.file_meta = pydicom.dataset.FileMetaDataset()
            d.file_meta.TransferSyntaxUID = '1.2.840.10008.1.2.' + syntax
            d.is_little_endian, d.is_implicit_VR = True, False
            d.SOPClassUID, d.SOPInstanceUID = '1.2.840.10008.5.1.4.1.1.7', '2.25.1'
            d.Rows, d.Columns, d.SamplesPerPixel, d.PlanarConfiguration = *a.shape[:2], 3 if a.ndim > 2 else 1, 0
            d.PhotometricInterpretation = 'RGB' if a.ndim > 2 else 'MONOCHROME2'
            d.BitsAllocated, d.BitsStored, d.HighBit, d.PixelRepresentation = 16 if bits > 8 else 8, bits, bits - 1, signed
            d.PixelData = encapsulate([coded]) if coded else a.astype('u2' if bits > 8 else 'u1').tobytes()
            d.save_as(name, write_like_original=False)
        def holds(name, a):
            expect(name, a, 'yxc'[:a.ndim])
        def decoded(name, tool):
            run(tool, name, 'plain')
            return pydicom.dcmread('plain').pixel_array

        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void LosslessJpegOfDcmtkAndGdcm() => Check(60, 0, """
        for bits, signed, channels in (8, 0, 1), (8, 1, 1), (12, 0, 1), (12, 1, 1), (16, 1, 1), (8, 0, 3):
            a = picture(bits, signed, channels, 40, 45)
            save('source', a, bits, signed)
            tools = [f'dcmcjpeg +el +sv {p}' for p in range(1, 8)] + ['dcmcjpeg +fs 1 -ot', 'gdcmconv --jpeg', 'dcmcjpeg +el +sv 4 +pt 2']
            for i, tool in enumerate(tools):
                run(tool, 'source', name := f'{bits}-{signed}-{channels}-{i}.dcm')
                holds(name, a >> 2 << 2 if '+pt' in tool else a)
        """);

    // Neither toolkit writes every precision or restart markers, so DCMTK vouches for this encoder instead.
    [Fact]
    public void LosslessJpegOfEveryPredictorAndDepth() => Check(105, 0, """
        def encode(image, bits, predictor, rows):
            height, width = image.shape
            segment = lambda marker, data: bytes([255, marker]) + struct.pack('>H', len(data) + 2) + bytes(data)
            out = b'\xff\xd8' + segment(0xC3, struct.pack('>BHH4B', bits, height, width, 1, 1, 17, 0))
            out += segment(0xC4, [0] + [0, 0, 0, 0, 12] + [0] * 6 + [1] * 5 + list(range(17)))
            codes = [f'{n:05b}' for n in range(12)] + ['011' + '0' * 8 + '1' * n + '0' for n in range(5)]
            out += segment(0xDD, struct.pack('>H', rows * width)) + segment(0xDA, [1, 1, 0, predictor, 0, 0])
            for n, top in enumerate(range(0, height, rows)):
                p, text = (image[top:top + rows] % 2 ** bits).tolist(), ''
                for y, x in np.ndindex(len(p), width):
                    a, b, c = p[y][x - 1], p[y - 1][x], p[y - 1][x - 1]
                    guess = [a, b, c, a + b - c, a + (b - c >> 1), b + (a - c >> 1), a + b >> 1][predictor - 1]
                    d = (p[y][x] - (guess if x and y else a if x else b if y else 2 ** (bits - 1)) + 32767) % 65536 - 32767
                    size = abs(d).bit_length()
                    text += codes[size] + (f'{(d - (d < 0)) % 2 ** size:0{size}b}' if 0 < size < 16 else '')
                text += '1' * (-len(text) % 8)
                out += bytes([255, 0xD0 + (n - 1) % 8] * (n > 0)) + int(text, 2).to_bytes(len(text) // 8, 'big').replace(b'\xff', b'\xff\0')
            return out + b'\xff\xd9'
        for bits in range(2, 17):
            for predictor in range(1, 8):
                a = picture(bits, signed := (bits + predictor) % 2)
                save(name := f'{bits}-{predictor}.dcm', a, bits, signed, '4.57', encode(a, bits, predictor, [2, 9, 23][bits % 3]))
                assert ((decoded(name, 'dcmdjpeg') - a) % 2 ** bits == 0).all(), name
                holds(name, a)
        """);

    // Inverse transforms may differ by 1, and so may luma and both colour differences.
    [Theory]
    [InlineData("(8, 1, '+eb'), (8, 1, '+ep'), (12, 1, '+ee +bt'), (12, 1, '+ee +bt +q 10'), (10, 1, '+ee'), (12, 3, '+ee +bt +cr')", 6, 1)]
    [InlineData("(8, 3, '+eb +s4'), (8, 3, '+eb +s2'), (8, 3, '+eb +n1'), (8, 3, '+eb +cr'), (12, 3, '+ee +bt +s4')", 5, 3)]
    public void LossyJpegOfDcmtk(string cases, int count, double tolerance) => Check(count, tolerance, $$"""
        for i, (bits, channels, options) in enumerate([{{cases}}]):
            save('source', picture(bits, 0, channels), bits)
            run('dcmcjpeg', options, 'source', name := f'{i}.dcm')
            holds(name, decoded(name, 'dcmdjpeg'))
        """);

    [Fact]
    public void JpegLsOfDcmtkAndGdcm() => Check(4 * 6 + 12, 0, """
        def add(name, tool, a, bits, signed=0):
            save('source', a, bits, signed)
            run(tool, 'source', name + '.dcm')
            holds(name + '.dcm', decoded(name + '.dcm', 'dcmdjpls') if '+en' in tool else a)
        for bits in 8, 10, 12, 16:
            add(f'{bits}-own', 'dcmcjpls +pc', picture(bits), bits)
            add(f'{bits}-signed', 'dcmcjpls +pr', picture(bits, 1), bits, 1)
            add(f'{bits}-gdcm', 'gdcmconv --jpegls', picture(bits, 1), bits, 1)
            add(f'{bits}-near', f'dcmcjpls +en +md {bits - 6}', picture(bits), bits)
            add(f'{bits}-preset', 'dcmcjpls +pc +t1 5 +t2 9 +t3 40 +rs 31', picture(bits), bits)
            add(f'{bits}-runs', 'dcmcjpls +pc', picture(bits, height=4, width=99).repeat(50, 1), bits)
        for bits in 8, 12:
            for mode in '+il', '+is', '+iv':
                for i, options in enumerate(['+pc', '+en +md 3']):
                    add(f'rgb{bits}{mode}{i}', f'dcmcjpls {mode} {options}', picture(bits, 0, 3), bits)
        """);

    // The toolkits' commands code no depth below 8, so GDCM's library for JPEG-LS is called directly.
    [Fact]
    public void JpegLsOfEveryDepth() => Check(15 * 2 * 2, 0, """
        import ctypes as c
        charls = c.CDLL('libcharls.so.2')
        charls.charls_jpegls_encoder_create.restype = c.c_void_p
        def encode(a, bits, near):
            encoder, out, size = c.c_void_p(charls.charls_jpegls_encoder_create()), c.create_string_buffer(1 << 16), c.c_size_t()
            data = a.astype('u2' if bits > 8 else 'u1').tobytes()
            for step, *values in [
                    ('set_frame_info', (c.c_int * 4)(a.shape[1], a.shape[0], bits, 3 if a.ndim > 2 else 1)), ('set_near_lossless', near),
                    ('set_interleave_mode', 1 + bits % 2 if a.ndim > 2 else 0), ('set_destination_buffer', out, c.c_size_t(1 << 16)),
                    ('encode_from_buffer', data, c.c_size_t(len(data)), 0), ('get_bytes_written', c.byref(size))]:
                assert getattr(charls, 'charls_jpegls_encoder_' + step)(encoder, *values) == 0, step
            return out[:size.value]
        for bits, channels, near in [(bits, n, near) for bits in range(2, 17) for n in (1, 3) for near in (0, max(1, bits - 5))]:
            a = picture(bits, 0, channels)
            save(name := f'{bits}-{channels}-{near}.dcm', a, bits, 0, '4.81', encode(a, bits, near))
            holds(name, decoded(name, 'gdcmconv -w') if near else a)
        """);

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 1)]
    public void Jpeg2000OfOpenJpeg(bool isIrreversible, double tolerance) => Check(15 + 2 * 25 + 2, tolerance, $$"""
        def add(name, a, bits, signed, options):
            height, width, channels = *a.shape[:2], 3 if a.ndim > 2 else 1
            planes, kind = np.moveaxis(np.atleast_3d(a), 2, 0), 'ui'[signed] + '12'[bits > 8]
            planes.astype(kind).tofile('in.rawl')
            run('opj_compress -i in.rawl -o out.j2k -F', f'{width},{height},{channels},{bits},' + 'us'[signed], options,
                '{{(isIrreversible ? "-I" : "")}}', '' if '-n' in options else '-n 3')
            run('opj_decompress -i out.j2k -o out.rawl')
            save(name + '.dcm', a, bits, signed, '4.91', open('out.j2k', 'rb').read())
            b = np.moveaxis(np.fromfile('out.rawl', kind).reshape(planes.shape), 0, 2).reshape(a.shape).astype(int)
            # OpenJPEG's decoder has the 9/7 wavelet's gain to five digits only, which shows in deep pictures.
            holds(name + '.dcm', a if bits > 13 else b - (b >= 2 ** (bits - 1)) * signed * 2 ** bits)
        for bits in range(8, 17):
            add(f'{bits}', picture(bits, bits % 2), bits, bits % 2, '')
        for bits in 2, 5, 7:
            add(f'{bits}', picture(bits), bits, 0, '-TP R')
        for i, (height, width) in enumerate([(1, 70), (70, 1), (150, 130)]):
            add(f'shape{i}', picture(16, 1, 1, height, width), 16, 1, '-n 6' if i == 2 else '-n 1')
        styles = [f'-M {mode} -r 9,4,1' for mode in (1, 2, 4, 5, 8, 16, 32, 63)]
        orders = [f'-p {order} -c [16,16],[16,8] -r 9,3,2 -t 33,21 -d 5,3 -T 2,1' for order in ('LRCP', 'RLCP', 'RPCL', 'PCRL', 'CPRL')]
        others = ['-n 1', '-n 5', '-b 4,4', '-b 256,4', '-SOP -EPH -r 5,1', '-t 16,16 -TP L -r 5,1', '-PLT -TLM', '-ROI c=0,U=5', '-r 30',
                  '-mct 0', '-t 16,16 -d {{(isIrreversible ? "7,7" : "15,15")}}', '-r 4,1 -POC T1=0,0,2,2,3,CPRL/T1=2,0,2,3,3,RLCP']
        for i, options in enumerate(styles + orders + others):
            add(f'grey{i}', picture(12, 1, 1, 40, 45), 12, 1, options)
            add(f'rgb{i}', picture(8, 0, 3, 40, 45), 8, 0, options)
        for signed in 0, 1:
            save('source', a := picture(16, signed, 1, 40, 45), 16, signed)
            run('gdcmconv --j2k source', name := f'gdcm{signed}.dcm')
            holds(name, a)
        """);

    private void Check(int count, double tolerance, string script)
    {
        Rasters.Script(folder, Prelude + script);
        Rasters.AssertAllExpected(folder, count, tolerance);
    }
}
