using System.Buffers.Binary;
using Aniso.Formats.Png;
using static Aniso.Formats.Tests.Support.Rasters;

namespace Aniso.Formats.Tests.Png;

public sealed class PngTests : IDisposable
{
    private const string Encoder = """
        def chunk(name, data):
            return struct.pack('>I', len(data)) + name + data + struct.pack('>I', zlib.crc32(name + data))
        def png(name, width, height, depth, kind, data, extra=b'', interlace=0):
            header = chunk(b'IHDR', struct.pack('>IIBBBBB', width, height, depth, kind, 0, 0, interlace))
            open(name, 'wb').write(b'\x89PNG\r\n\x1a\n' + header + extra + chunk(b'IDAT', zlib.compress(data)) + chunk(b'IEND', b''))
        def scanlines(a, depth):
            bits = (a[..., None] >> np.arange(depth)[::-1] & 1).astype('u1')
            return b''.join(b'\0' + np.packbits(row).tobytes() for row in bits if row.size)

        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ReadsEveryColourTypeAndBitDepth()
    {
        Script(folder, Encoder + """
            passes = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]
            for kind, samples, depths in (0, 1, [1, 2, 4, 8, 16]), (2, 3, [8, 16]), (3, 1, [1, 2, 4, 8]), (4, 2, [8, 16]), (6, 4, [8, 16]):
                for depth in depths:
                    for interlace, keyed in (0, 0), (1, 0), (0, kind < 4):
                        a, extra = rng.integers(0, 2 ** depth, (11, 13, samples)), b''
                        values = a * (255 // (2 ** depth - 1) if depth < 8 else 1)
                        if kind == 3:
                            palette = noise(2 ** depth, 4)
                            palette[-1, 3] = 255
                            extra = chunk(b'PLTE', palette[:, :3].tobytes()) + (chunk(b'tRNS', palette[:-1, 3].tobytes()) if keyed else b'')
                            values = palette[a[..., 0], :3 + keyed]
                        elif keyed:
                            extra = chunk(b'tRNS', a[2, 3].astype('>u2').tobytes())
                            values = np.dstack([values, (a != a[2, 3]).any(2) * (65535 if depth == 16 else 255)])
                        name = f'{kind}-{depth}-{interlace}-{keyed:d}.png'
                        parts = [a[y::dy, x::dx] for x, y, dx, dy in passes] if interlace else [a]
                        png(name, 13, 11, depth, kind, b''.join(scanlines(part, depth) for part in parts), extra, interlace)
                        expect(name, values.squeeze(), 'yxc'[:values.squeeze().ndim])
            """);
        AssertAllExpected(folder, 41);
    }

    [Theory]
    [InlineData(SampleType.UInt8)]
    [InlineData(SampleType.UInt16)]
    public void RoundTripsOneToFourChannels(SampleType type)
    {
        for (int channels = 1; channels <= 4; channels++)
        {
            Image image = Noise(new ImageInfo(19, 7, Channels: channels) { SampleType = type, HasAlpha = channels % 2 == 0 });
            Assert.Empty(ImageFile.Write(folder["Déjà vu.PNG"], image));
            Image back = ImageFile.Read(folder["Déjà vu.PNG"]);
            Assert.Equal((type, channels % 2 == 0), (back.Info.SampleType, back.Info.HasAlpha));
            Assert.Equal(Values(image), Values(back));
        }
    }

    [Fact]
    public void BandsFormOneStreamForAnyThreadCount()
    {
        Image image = Noise(new ImageInfo(700, 1200) { SampleType = SampleType.UInt16 });
        Write(folder["1.png"], image, new WriteOptions { Threads = 1 });
        ImageFile.Write(folder["7.png"], image, new WriteOptions { Threads = 7 });
        Assert.True(File.ReadAllBytes(folder["1.png"]).AsSpan().SequenceEqual(File.ReadAllBytes(folder["7.png"])));
        Assert.Equal("True 1681200", Script(folder, """
            file, at, data = open('1.png', 'rb').read(), 8, b''
            while at < len(file):
                length, name = struct.unpack_from('>I4s', file, at)
                data += file[at + 8:at + 8 + length] if name == b'IDAT' else b''
                at += length + 12
            Image.open('1.png').verify()
            print(np.array_equal(np.ravel(Image.open('1.png')), expected('1.png')), len(zlib.decompress(data)))
            """));
    }

    [Fact]
    public void KeepsTheFieldsThatStillHold()
    {
        Script(folder, """
            text, exif = PngImagePlugin.PngInfo(), Image.Exif()
            text.add_text('Title', 'Zoë', zip=True)
            text.add(b'sBIT', b'\5\5\5')
            exif[274], exif[271] = 6, 'Maker'
            a = noise(5, 9, 3)
            Image.fromarray(a).save('in.png', pnginfo=text, exif=exif, dpi=(254, 127), icc_profile=b'profile')
            expect('in.png', np.rot90(a, -1), 'yxc')
            """);
        AssertExpected(folder["in.png"]);
        Assert.Empty(Copy(folder["in.png"], folder["out.png"]));
        ImageInfo grey = ImageFile.Read(folder["in.png"]).Info with { Channels = 1, ChannelKind = ChannelKind.Intensity };
        ImageFile.Write(folder["grey.png"], new Image(grey));
        Assert.Equal("Zoë (127.0, 254.0) b'profile' 1 Maker False / Zoë False", Script(folder, """
            out, grey = Image.open('out.png'), Image.open('grey.png')
            print(out.info['Title'], out.info['dpi'], out.info['icc_profile'], out.getexif()[274], out.getexif()[271],
                  b'sBIT' in open('out.png', 'rb').read(), '/', grey.info['Title'], 'icc_profile' in grey.info)
            """));
    }

    [Fact]
    public void NamesWhatItCannotHold()
    {
        var info = new ImageInfo(4, 4) { SampleType = SampleType.UInt8 };
        Assert.Contains("spacing", Assert.Single(Write(info with { Geometry = new Geometry { Spacing = new Xyz(2, 2, 1) } })));
        Assert.Contains("alpha", Assert.Single(Write(info with { Channels = 2 })));
        Assert.Contains("3 slices", Assert.Throws<ImageFormatException>(() => Write(info with { Depth = 3 })).Message);
        Assert.Contains("2 time points", Assert.Throws<ImageFormatException>(() => Write(info with { TimePoints = 2 })).Message);
        Assert.Contains("4 channels", Assert.Throws<ImageFormatException>(() => Write(info with { Channels = 5 })).Message);

        IReadOnlyList<string> Write(ImageInfo changed) => ImageFile.Write(folder["a.png"], new Image(changed));
    }

    [Fact]
    public void RefusesDataThatDoesNotMatchTheHeader()
    {
        Script(folder, Encoder + """
            png('huge.png', 40000, 40000, 8, 0, bytes(1000))
            png('short.png', 10, 10, 8, 0, bytes(99))
            png('bomb.png', 10, 10, 8, 0, bytes(50_000_000))
            """);
        Assert.Contains("40000 × 40000", CheapRefusal(folder["huge.png"]));
        Assert.Contains("cannot be decoded", CheapRefusal(folder["short.png"]));
        Assert.Contains("cannot be decoded", CheapRefusal(folder["bomb.png"]));
    }

    [Fact]
    public void RefusesEveryCut()
    {
        ImageFile.Write(folder["a.png"], Noise(new ImageInfo(9, 9) { SampleType = SampleType.UInt8 }));
        AssertEveryCutIsRefused(folder["a.png"]);
    }

    [Fact]
    public void HandlesMutants()
    {
        Script(folder, """
            exif = Image.Exif()
            exif[274], exif[34665] = 6, {40962: 9}
            Image.fromarray(noise(7, 9, 3)).quantize(5).save('a.png', exif=exif, transparency=1, dpi=(72, 96))
            """);
        AssertMutantsAreHandled(folder["a.png"], 600, RepairChecksums);
    }

    // Otherwise no mutant would get past the checksums.
    private static void RepairChecksums(byte[] file)
    {
        for (int at = 8, length; at + 12 <= file.Length; at += length + 12)
        {
            length = BinaryPrimitives.ReadInt32BigEndian(file.AsSpan(at));
            if ((uint)length > file.Length - at - 12)
                return;
            PngChunk.Frame(BinaryPrimitives.ReadUInt32BigEndian(file.AsSpan(at + 4)), file.AsSpan(at + 8, length)).CopyTo(file, at);
        }
    }
}
