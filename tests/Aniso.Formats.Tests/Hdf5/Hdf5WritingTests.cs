using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Hdf5;

public sealed class Hdf5WritingTests : RawFileTests
{
    [Fact]
    public void H5pyReadsAndExtendsWhatIsWritten()
    {
        foreach (SampleType type in Enum.GetValues<SampleType>())
        {
            var info = new ImageInfo(7, 6, 5, 2, 3) { SampleType = type, Geometry = Oblique };
            Assert.Empty(Rasters.Write(Folder[type.ToString().ToLowerInvariant() + ".h5"], Rasters.Noise(info)));
        }

        Rasters.Write(Folder["named.hdf5"], Ramp(new ImageInfo(7, 6)), new WriteOptions { Dataset = "scän/1/clean" });
        Assert.Equal("11", H5py.Script(Folder, """
            import glob
            for name in glob.glob('*.h5'):
                with h5py.File(name, 'a') as f:
                    d = f['/data']
                    assert d.dtype == name[:-3] and d.shape == (3, 5, 6, 7, 2) and (d[...].ravel() == expected(name)).all()
                    assert np.allclose(d.attrs['element_size_um'], [2500, 1100, 800]) and dict(d.attrs)['axes'] == b'tzyxc'
                    f['more'], d.attrs['note'] = [1, 2], 'text'
            assert (h5py.File('named.hdf5')['/scän/1/clean'][...].ravel() == expected('named.hdf5')).all()
            print(len(glob.glob('*.h5')))
            """));
        Assert.Equal(Oblique.Spacing, ImageFile.Read(Folder["int16.h5"]).Info.Geometry.Spacing);
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1, 4, 1)]
    [InlineData(1, 1, 2)]
    [InlineData(2, 3, 2)]
    public void TheDescriptionComesBack(int depth, int channels, int times)
    {
        var info = new ImageInfo(3, 2, depth, channels, times)
        {
            Geometry = Oblique with { TimeStep = times > 1 ? 2.5 : null, TimeOrigin = 30, TimeUnit = "min" },
            HasAlpha = channels == 4,
            IsPremultiplied = true,
            ChannelKind = channels == 4 ? ChannelKind.Rgb : ChannelKind.Intensity,
            ValueUnit = "µM",
            ChannelLabels = [.. Enumerable.Range(0, channels).Select(c => new ChannelLabel(c == 1 ? null : $"é{c}", c == 2 ? null : c))],
            Gradients = [.. Enumerable.Range(0, times > 1 ? times : channels).Select(i => new DiffusionGradient(i, new(0, 0.6, 0.8)))],
            IccProfile = Counting(200),
        };
        Assert.Empty(ImageFile.Write(Folder["a.h5"], Ramp(info)));
        Assert.Empty(Warnings(Folder["a.h5"]));
        Image read = ImageFile.Read(Folder["a.h5"]);
        AssertSameSamples(Ramp(info), read);
        Assert.Equal(info.Geometry, read.Info.Geometry);
        Assert.Equal(info.ChannelLabels, read.Info.ChannelLabels);
        Assert.Equal(info.Gradients, read.Info.Gradients);
        Assert.Equal(info.IccProfile.ToArray(), read.Info.IccProfile.ToArray());
        Assert.Equal(
            (info.ChannelKind, info.HasAlpha, info.IsPremultiplied, info.ValueUnit),
            (read.Info.ChannelKind, read.Info.HasAlpha, read.Info.IsPremultiplied, read.Info.ValueUnit));
    }

    [Fact]
    public void WhatIsTooLargeForAnAttributeIsNamed() => Assert.Contains(
        "ICC profile", Assert.Single(ImageFile.Write(Folder["a.h5"], Ramp(new ImageInfo(3, 2) { IccProfile = new byte[70_000] }))));

    [Fact]
    public void OtherContentsAreNotReplacedWithoutForce()
    {
        Image image = Ramp(new ImageInfo(7, 6));
        var named = new WriteOptions { Dataset = "/scan/raw" };
        ImageFile.Write(Folder["a.h5"], image, named);
        ImageFile.Write(Folder["a.h5"], image, named);
        byte[] before = File.ReadAllBytes(Folder["a.h5"]);
        Assert.Contains("\"/scan\" would be deleted", Conflict("a.h5"));
        Assert.Equal(before, File.ReadAllBytes(Folder["a.h5"]));
        File.WriteAllBytes(Folder["cut.h5"], before[..^1]);
        Assert.Contains("cannot be listed", Conflict("cut.h5"));
        ImageFile.Write(Folder["a.h5"], image, new WriteOptions { Force = true });
        Write("a.h5", image);

        H5py.Script(Folder, """
            with h5py.File('two.h5', 'w') as f:
                f['data'], f['angles'] = noise(6, 7), [1, 2]
            with h5py.File('notes.h5', 'w') as f:
                f['data'], f.attrs['sample'] = noise(6, 7), 'bone'
            """);
        Assert.Contains("\"/angles\"", Conflict("two.h5"));
        Assert.Contains("attribute \"sample\"", Conflict("notes.h5"));

        string Conflict(string name) => Assert.Throws<OutputConflictException>(() => Write(name, image)).Message;
    }

    [Theory]
    [InlineData("a.h5", "/")]
    [InlineData("a.nrrd", "data")]
    public void ADatasetNeedsANameAndHdf5(string file, string name) => Assert.Throws<OptionException>(
        () => ImageFile.Write(Folder[file], Ramp(new ImageInfo(7, 6)), new WriteOptions { Dataset = name }));
}
