using System.Globalization;
using Aniso.Formats.Output;
using Aniso.Formats.Tiff;
using static Aniso.Formats.Tests.Support.Rasters;

namespace Aniso.Formats.Tests.Tiff;

public sealed class TiffWritingTests : IDisposable
{
    private static readonly Geometry Calibrated =
        new() { Spacing = new Xyz(0.13, 0.25, 1.5), Unit = "um", TimeStep = 0.5, TimeUnit = "ms" };

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("Ünï code.TIF")]
    [InlineData("a.ome.tiff")]
    [InlineData("a.btf")]
    public void RoundTripsEveryTypeAndKindOfChannels(string name)
    {
        (int Count, ChannelKind Kind, bool Alpha)[] channels =
        [
            (1, ChannelKind.Intensity, false), (2, ChannelKind.Intensity, true), (3, ChannelKind.Intensity, false),
            (3, ChannelKind.Rgb, false), (4, ChannelKind.Rgb, true), (2, ChannelKind.Vector, false),
            (6, ChannelKind.SymmetricTensor, false), (9, ChannelKind.Intensity, true),
        ];
        foreach (SampleType type in Enum.GetValues<SampleType>())
        {
            foreach ((int count, ChannelKind kind, bool alpha) in channels)
            {
                var picture = new ImageInfo(5, 3, Channels: count) { SampleType = type, ChannelKind = kind, HasAlpha = alpha };
                AssertRoundTrip(name, picture);
                AssertRoundTrip(name, picture with { Depth = 3, TimePoints = 2, Geometry = Calibrated });
            }
        }
    }

    [Theory]
    [InlineData(0.8203125, "mm")]
    [InlineData(Math.PI, null)]
    [InlineData(1.3e-10, "m")]
    [InlineData(2, "angstrom")]
    [InlineData(1, "a\nslices=9 <&> \\u0041 µ")]
    public void KeepsTheGeometryExactlyUnderADecimalComma(double spacing, string unit)
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator) = (",", ".");
        (CultureInfo before, CultureInfo.CurrentCulture) = (CultureInfo.CurrentCulture, culture);
        try
        {
            var geometry = new Geometry { Spacing = new Xyz(spacing, 0.5, 1.25), Origin = new Xyz(0, -7.5, 5), Unit = unit };
            AssertRoundTrip("a.tif", new ImageInfo(4, 3, 2) { Geometry = geometry });
            AssertRoundTrip("a.ome.tif", new ImageInfo(4, 3, 2) { Geometry = Calibrated });
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void OtherReadersSeeTheAxesAndSpacing()
    {
        var info = new ImageInfo(7, 5, 4, 3, 2) { SampleType = SampleType.UInt16, Geometry = Calibrated };
        foreach (string name in (string[])["a.tif", "a.btf", "a.ome.tif"])
            Assert.Empty(Write(folder[name], Noise(info)));
        Write(folder["rgb.tif"], Noise(new ImageInfo(7, 5, 4, 3) { SampleType = SampleType.UInt8, ChannelKind = ChannelKind.Rgb }));
        Write(folder["volume.tif"], Noise(new ImageInfo(7, 5, 3)));
        Assert.Equal(
            """
            a.tif TZCYX True False 24
            a.btf TZCYX True True 24
            a.ome.tif TZCYX True False 24
            rgb.tif ZYXS True False 4
            volume.tif ZYX True False 3
            (100, 13) (4, 1) 1.5 micron 0.5 ms
            0.13 0.25 1.5 µm 0.5
            """,
            Script(folder, """
                for name in 'a.tif', 'a.btf', 'a.ome.tif', 'rgb.tif', 'volume.tif':
                    file = tifffile.TiffFile(name)
                    a, axes = file.asarray(), file.series[0].axes
                    same = np.array_equal((np.moveaxis(a, 2, 4) if 'C' in axes else a).ravel(), expected(name))
                    print(name, axes, same, file.is_bigtiff, Image.open(name).n_frames)
                file = tifffile.TiffFile('a.tif')
                print(*[file.pages[0].tags[tag].value for tag in (282, 283)],
                      *map(file.imagej_metadata.get, 'spacing unit finterval tunit'.split()))
                pixels = tifffile.xml2dict(tifffile.TiffFile('a.ome.tif').ome_metadata)['OME']['Image']['Pixels']
                print(*[pixels['PhysicalSize' + key] for key in ('X', 'Y', 'Z', 'ZUnit')], pixels['TimeIncrement'])
                """));
    }

    [Fact]
    public void KeepsTheFieldsThatStillHold()
    {
        Script(folder, """
            a = noise(3, 2, 5, 6, dtype='u2')
            Image.fromarray(noise(5, 6, 3)).save('plain.tif', description='my <note>', artist='Ada', dpi=(300, 300), icc_profile=b'rgb',
                tiffinfo={34665: {42036: 'lens'}})
            tifffile.imwrite('imagej.tif', a, imagej=True, byteorder='>', metadata=
                {'axes': 'ZCYX', 'loop': True, 'max': 900, 'Info': 'Zoë', 'Labels': list('abcdef'), 'Ranges': (0, 1, 2, 3)})
            tifffile.imwrite('ome.tif', a, ome=True, metadata=
                {'axes': 'CZYX', 'PhysicalSizeX': 9, 'SignificantBits': 12, 'Channel': {'Name': ['DAPI', 'GFP', 'RFP']}})
            """);
        foreach (string name in folder.Entries)
        {
            Copy(folder[name], folder["same-" + name]);
            ImageInfo info = ImageFile.Read(folder[name]).Info;
            info = info with { Channels = 1, ChannelKind = ChannelKind.Intensity, SampleType = SampleType.Float32, Geometry = Calibrated };
            ImageFile.Write(folder["new-" + name], new Image(info));
        }

        Assert.Equal(
            """
            my <note> Ada (300, 1) b'rgb' lens
            my <note> Ada (100, 13) False
            True 900 Zoë ['a', 'b', 'c', 'd', 'e', 'f'] (0.0, 1.0, 2.0, 3.0)
            True None Zoë None None
            True uint16 9 None ZCYX
            False float 0.13 None ZYX
            """,
            Script(folder, """
                tags = tifffile.TiffFile('same-plain.tif').pages[0].tags
                print(*[tags[tag].value for tag in (270, 315, 282, 34675)], tags[34665].value['LensModel'])
                file = tifffile.TiffFile('new-plain.tif')
                print(file.imagej_metadata['Info'], *[file.pages[0].tags[tag].value for tag in (315, 282)], 34675 in file.pages[0].tags)
                for name in 'same-imagej.tif', 'new-imagej.tif':
                    print(*map(tifffile.TiffFile(name).imagej_metadata.get, 'loop max Info Labels Ranges'.split()))
                for name in 'same-ome.tif', 'new-ome.tif':
                    file = tifffile.TiffFile(name)
                    pixels = tifffile.xml2dict(file.ome_metadata)['OME']['Image']['Pixels']
                    print('GFP' in file.ome_metadata, *map(pixels.get, 'Type PhysicalSizeX SignificantBits'.split()), file.series[0].axes)
                """));
    }

    [Fact]
    public void NamesWhatItCannotHold()
    {
        var mirrored = new Geometry { Directions = AxisDirections.Identity with { X = new Xyz(-1, 0, 0) } };
        var image = new Image(new ImageInfo(2, 2) { Geometry = mirrored });
        Assert.Contains("orientation", Assert.Single(ImageFile.Write(folder["a.tif"], image)));
    }

    [Fact]
    public void TurnsToBigTiffPastFourGigabytes()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Elsewhere the unwritten part of the file may take room on the disk.");
        var info = new ImageInfo(2048, 2048, 300, 2) { SampleType = SampleType.UInt16, Geometry = Calibrated };
        var last = new Rows(0, 299, 2047, 1);
        var output = new PendingOutput(new TiffFormat(), folder["a.tif"], info, force: false);

        // Only the last row is written; the rest of the file is a hole.
        using (var writer = new TiffWriter(output, info))
        {
            writer.Write(last, [.. Enumerable.Range(0, 2048).SelectMany(_ => new byte[] { 1, 1, 2, 2 })]);
            writer.Finish(CancellationToken.None);
        }

        output.Destinations[0].PutInPlace();
        using ImageReader reader = ImageFile.Open(folder["a.tif"]);
        Assert.Equal(info, reader.Info with { Metadata = null });
        Assert.InRange(reader.BufferBytes, 0, 2 << 20);
        float[] row = new float[4096];
        reader.Read(last, row);
        Assert.Equal([257, 514], row[^2..]);
        Assert.Equal("True ZCYX (300, 2, 2048, 2048) 1.5 514", Script(folder, """
            file = tifffile.TiffFile('a.tif')
            print(file.is_bigtiff, file.series[0].axes, file.series[0].shape, file.imagej_metadata['spacing'],
                  file.pages[-1].asarray()[-1, -1])
            """));
    }

    private void AssertRoundTrip(string name, ImageInfo info)
    {
        Image image = Noise(info);
        ImageFile.Write(folder[name], image);
        Copy(folder[name], folder["again " + name]);
        Image back = ImageFile.Read(folder["again " + name]);
        Assert.Equal(info, back.Info with { Metadata = null });
        Assert.True(image.Samples.Span.SequenceEqual(back.Samples.Span), $"{info} came back with other values.");
    }
}
