using static Aniso.Formats.Tests.Support.Rasters;

namespace Aniso.Formats.Tests.Jpeg;

public sealed class JpegTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ReadsWhatLibjpegReads()
    {
        Script(folder, """
            colour, grey = Image.fromarray(smooth(43, 61, 3)), Image.fromarray(smooth(43, 61, 1))
            for progressive in 0, 1:
                grey.save(f'grey{progressive}.jpg', progressive=progressive)
                Image.fromarray(smooth(43, 61, 4), 'CMYK').save(f'cmyk{progressive}.jpg', progressive=progressive)
                for subsampling in range(3):
                    colour.save(f'{subsampling}-{progressive}.jpg', progressive=progressive, subsampling=subsampling, optimize=True)
            for orientation in range(1, 9):
                exif = Image.Exif()
                exif[274] = orientation
                colour.save(f'turned{orientation}.jpg', exif=exif)
            open('trailer.jpg', 'wb').write(open('0-0.jpg', 'rb').read() + b'a video \xff\xd8 follows')
            open('inks.jpg', 'wb').write(open('cmyk0.jpg', 'rb').read().replace(b'Adobe', b'Other'))
            for name in os.listdir():
                picture = ImageOps.exif_transpose(Image.open(name))
                a = np.array(picture, float)
                a = (255 - a[..., :3]) * (255 - a[..., 3:]) / 255 if picture.mode == 'CMYK' else a
                expect(name, a, 'yxc'[:a.ndim])
            """);
        AssertAllExpected(folder, 20, tolerance: 4);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void BandsFormOnePictureForAnyThreadCount(int channels)
    {
        var image = new Image(new ImageInfo(1003, 1701, Channels: channels) { SampleType = SampleType.UInt8 });
        Span<float> samples = image.Samples.Span;
        for (int i = 0; i < samples.Length; i++)
            samples[i] = MathF.Round(128 + 90 * MathF.Sin(i / channels % 1003 / 30f + i % channels) * MathF.Cos(i / channels / 1003 / 40f));
        Assert.Contains("lossy", Assert.Single(Write(folder["1.jpg"], image, new WriteOptions { Threads = 1 })));
        ImageFile.Write(folder["É 7.JPEG"], image, new WriteOptions { Threads = 7 });
        Assert.True(File.ReadAllBytes(folder["1.jpg"]).AsSpan().SequenceEqual(File.ReadAllBytes(folder["É 7.JPEG"])));
        Assert.InRange(int.Parse(Script(folder, "print(int(abs(np.ravel(Image.open('1.jpg')) - expected('1.jpg')).max()))")), 0, 6);
        Assert.InRange(Values(ImageFile.Read(folder["É 7.JPEG"])).Zip(Values(image), (a, b) => Math.Abs(a - b)).Max(), 0, 6);
    }

    [Fact]
    public void KeepsTheFieldsThatStillHold()
    {
        Script(folder, """
            exif = Image.Exif()
            exif[274], exif[271], exif[34665] = 8, 'Maker', {40962: 30, 40963: 20}
            Image.fromarray(smooth(20, 30, 3)).save('in.jpg', exif=exif, dpi=(300, 150), icc_profile=bytes(70000), comment=b'note')
            Image.fromarray(smooth(20, 30, 4), 'CMYK').save('inks.jpg', icc_profile=b'inks')
            """);
        Copy(folder["in.jpg"], folder["out.jpg"]);
        Copy(folder["inks.jpg"], folder["rgb.jpg"]);
        Assert.Equal("(20, 30) 1 Maker 20 (150, 300) 70000 b'note' / RGB False", Script(folder, """
            out, rgb = Image.open('out.jpg'), Image.open('rgb.jpg')
            exif = out.getexif()
            print(out.size, exif[274], exif[271], exif.get_ifd(34665)[40962], out.info['dpi'], len(out.info['icc_profile']),
                  out.info['comment'], '/', rgb.mode, 'icc_profile' in rgb.info)
            """));
    }

    [Fact]
    public void RefusesToDropAlpha()
    {
        var image = new Image(new ImageInfo(4, 4, Channels: 4) { SampleType = SampleType.UInt8, HasAlpha = true });
        Assert.Contains("alpha", Assert.Throws<ImageFormatException>(() => ImageFile.Write(folder["a.jpg"], image)).Message);
        Assert.Empty(folder.Entries);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void RefusesDamagedFiles(int progressive)
    {
        Script(folder, $"""
            Image.fromarray(noise(24, 24, 3)).save('a.jpg', progressive={progressive}, optimize=True)
            file = open('a.jpg', 'rb').read()
            at = file.index(bytes([255, 0xC0 + 2 * {progressive}]))
            open('mutant.jpg', 'wb').write(file)
            open('huge.jpg', 'wb').write(file[:at + 5] + struct.pack('>HH', 20000, 20000) + file[at + 9:])
            open('taller.jpg', 'wb').write(file[:at + 5] + struct.pack('>H', 64) + file[at + 7:])
            open('arithmetic.jpg', 'wb').write(file[:at + 1] + b'\xc9' + file[at + 2:])
            """);
        Assert.Contains("20000 × 20000", CheapRefusal(folder["huge.jpg"]));
        Assert.Contains("24 × 64", CheapRefusal(folder["taller.jpg"]));
        Assert.Contains("arithmetic-coded", Refusal(folder["arithmetic.jpg"]));
        AssertEveryCutIsRefused(folder["a.jpg"]);
        AssertMutantsAreHandled(folder["mutant.jpg"], 400);
    }
}
