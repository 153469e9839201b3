namespace Aniso.Formats.Tests.Keeping;

/// <summary>Names, colours, profiles, alpha and calibration.</summary>
public sealed class ChannelTests : KeepingTest
{
    [Theory]
    [InlineData("channels.ome.tif", 0x0000FF, 0x00FF00)]
    [InlineData("channels.ome.zarr", 0x0000FF, 0x00FF00)]
    [InlineData("ij_composite.tif", 0x00FFFF, 0xFF00FF)]
    public void NamesAndColoursPassBetweenFormats(string name, int first, int second)
    {
        Geometry geometry = InfoOf(Keep(name)).Geometry;
        foreach (string output in new[] { "a.ome.tif", "a.zarr", "a.tif", "a.nrrd" })
        {
            Assert.DoesNotContain("channel", Copy(Keep(name), output));
            ImageInfo info = InfoOf(Folder[output]);
            Assert.Equal([new("DAPI", first), new("Actin", second)], info.ChannelLabels);
            Assert.Equal(
                (geometry.Spacing, 2.5, geometry.TimeUnit), (info.Geometry.Spacing, info.Geometry.TimeStep, info.Geometry.TimeUnit));
        }

        Assert.Contains("the channel names or the channel colours", Copy(Keep(name), "a.nii"));
        Assert.Equal($"DAPI {first:X6}FF Actin {second:X6}FF\nDAPI {first:X6} Actin {second:X6} True", Script("""
            import zarr
            channels = tifffile.xml2dict(tifffile.TiffFile('a.ome.tif').ome_metadata)['OME']['Image']['Pixels']['Channel']
            print(*['%s %08X' % (c['Name'], c['Color'] % 2**32) for c in channels])
            store = zarr.open('a.zarr', 'r')
            channels = store.attrs['omero']['channels']
            print(*[c['label'] + ' ' + c['color'] for c in channels], channels[1]['window']['max'] >= store['0'][:, 1].max())
            """));
    }

    [Fact]
    public void ImageJGetsLabelsAndLookupTables()
    {
        Copy(Keep("channels.ome.zarr"), "a.tif");
        Assert.Equal("['DAPI', 'Actin', 'DAPI'] [[0, 0, 255], [0, 255, 0]] composite", Script("""
            extras = tifffile.TiffFile('a.tif').imagej_metadata
            print(extras['Labels'][:3], [table[:, 255].tolist() for table in extras['LUTs']], extras['mode'])
            """));
    }

    [Theory]
    [InlineData("channels.ome.tif", "a.ome.tif")]
    [InlineData("channels.ome.zarr", "a.zarr")]
    [InlineData("ij_composite.tif", "a.tif")]
    [InlineData("ij_composite.tif", "a.nrrd")]
    public void NewLabelsReplaceTheHeadersOwnAndStayText(string name, string output)
    {
        Image image = ImageFile.Read(Keep(name));
        ChannelLabel[] labels = [new("<α & \"β\">\\n\nsizes: 1\0:=", 0x801020), new(null, 0xFF0000)];
        Write(output, image.With(image.Info with { ChannelLabels = labels }));
        Assert.Equal([new("<α & \"β\">\\n sizes: 1 :=", 0x801020), new(null, 0xFF0000)], InfoOf(Folder[output]).ChannelLabels);
        Write(output, image.With(image.Info with { ChannelLabels = null }));
        Assert.Null(InfoOf(Folder[output]).ChannelLabels);
    }

    [Theory]
    [InlineData("photo.jpg", "300 dpi")]
    [InlineData("photo.png", "300 dpi")]
    [InlineData("photo16.tif", "camera make")]
    public void TheProfilePassesAmongPicturesAndTheRestIsNamed(string name, string lost)
    {
        foreach (string output in new[] { "a.jpg", "a.png", "a.tif" })
        {
            using ImageReader reader = ImageFile.Open(Keep(name));
            string warnings = string.Concat(ImageFile.Write(Folder[output], reader, new WriteOptions { SampleType = SampleType.UInt8 }));
            Assert.Equal(!name.EndsWith(output[1..]), warnings.Contains(lost));
            Assert.Equal(!name.EndsWith(output[1..]), warnings.Contains("EXIF") || warnings.Contains("camera make"));
        }

        Assert.Contains("ICC profile", Copy(Keep(name), "a.nrrd"));
        File.Copy(Keep(name), Folder["source"]);
        Assert.Equal("1", Script("print(len({Image.open(f).info['icc_profile'] for f in ('source', 'a.jpg', 'a.png', 'a.tif')}))"));
    }

    [Fact]
    public void ALargeProfileIsSplitAndOneForOtherColoursIsNotWritten()
    {
        byte[] profile = Counting(200_000);
        "GRAY"u8.CopyTo(profile.AsSpan(16));
        var grey = new ImageInfo(9, 8) { SampleType = SampleType.UInt8, IccProfile = profile };
        Assert.Equal(profile, InfoOf(Convert(Write("a.jpg", Ramp(grey)), "a.png")).IccProfile.ToArray());
        Image colour = Ramp(grey with { Channels = 3, ChannelKind = ChannelKind.Rgb });
        Assert.Contains("ICC profile", ImageFile.Write(Folder["b.png"], colour).Single());
        Assert.True(InfoOf(Folder["b.png"]).IccProfile.IsEmpty);
        Assert.Equal("200000", Script("print(len(Image.open('a.jpg').info['icc_profile']))"));
    }

    [Fact]
    public void PremultipliedColoursAreDividedWhereAlphaIsStraight()
    {
        Assert.Contains("divided", Copy(Keep("premultiplied.tif"), "a.png"));
        float[] pixel = Values(ImageFile.Read(Folder["a.png"]).Crop(new Region(24, 20, 0, 1, 1, 1)));
        Assert.Equal([171, 189, 179, 128], pixel, (a, b) => Math.Abs(a - b) <= 1);

        Assert.Empty(Copy(Keep("premultiplied.tif"), "a.tif"));
        Assert.True(InfoOf(Folder["a.tif"]).IsPremultiplied);
        AssertSameSamples(ImageFile.Read(Keep("premultiplied.tif")), ImageFile.Read(Folder["a.tif"]));
    }

    [Fact]
    public void ImageJsCalibrationGivesTheValues()
    {
        Assert.Contains("\"mM\"", Copy(Keep("ij_calibrated8.tif"), "a.nii"));
        Assert.Empty(Copy(Keep("ij_calibrated8.tif"), "a.tif"));
        foreach (string path in new[] { "a.nrrd", "a.zarr", "a.tif" }.Select(name => Convert(Keep("ij_calibrated8.tif"), name)))
        {
            Image image = ImageFile.Read(path);
            Assert.Equal((0.75f, 36.75f, "mM"), (Values(image).Min(), Values(image).Max(), image.Info.ValueUnit));
        }

        // Values of another type are written as they are, so the calibration must not be applied to them again.
        ImageFile.Write(Folder["b.tif"], ImageFile.Read(Folder["a.tif"]), new WriteOptions { SampleType = SampleType.UInt16 });
        Assert.Equal(37, Values(ImageFile.Read(Folder["b.tif"])).Max());
        Copy(Keep("ij_calibrated8.tif"), "a.ome.tif");
        Assert.Equal("0.75 36.75 167 -5 0.25 36.75", Script("""
            import nibabel
            values, file = nibabel.load('a.nii').get_fdata(), tifffile.TiffFile('a.tif')
            print(values.min(), values.max(), file.asarray().max(), *map(file.imagej_metadata.get, ('c0', 'c1')),
                  tifffile.imread('a.ome.tif').max())
            """));
    }

    [Theory]
    [InlineData("channels.ome.zarr", "a.zarr", "pyramid levels or labels")]
    [InlineData("pyramid.ome.tif", "a.ome.tif", "pyramid levels")]
    [InlineData("ome_modulo.ome.tif", "a.nrrd", "modulo annotation")]
    [InlineData("cm_resolution.tif", "a.nrrd", "17.5 um")]
    [InlineData("fei_20141.mrc", "a.nrrd", "extended header")]
    public void WhatOnlyTheSourceHoldsIsNamed(string name, string output, string lost) => Assert.Contains(lost, Copy(Keep(name), output));

    [Fact]
    public void LevelsBetweenThePagesAreNamedToo()
    {
        Script("""
            with tifffile.TiffWriter('levels.tif') as file:
                file.write(noise(8, 8), metadata=None)
                file.write(noise(4, 4), metadata=None, subfiletype=1)
            """);
        Assert.Contains("pyramid levels", Copy(Folder["levels.tif"], "a.tif"));
    }

    [Fact]
    public void TiffKeepsItsOwnAnnotationAndResolution()
    {
        Assert.Equal("tzyx", InfoOf(Keep("ome_modulo.ome.tif")).Axes);
        Assert.Empty(Copy(Keep("ome_modulo.ome.tif"), "a.ome.tif"));
        Assert.Contains("ModuloAlongT", Text(Folder["a.ome.tif"]));
        Assert.Empty(Copy(Keep("cm_resolution.tif"), "a.tif"));
        Assert.Contains("17.5 um", Copy(Folder["a.tif"], "a.npy"));
    }
}
