using System.Globalization;
using System.Text.Json.Nodes;

namespace Aniso.Formats.Tests.Zarr;

public sealed class ZarrWritingTests : IDisposable
{
    private static readonly Geometry Placed = new()
    {
        Spacing = new(0.25, 0.5, 1.5),
        Origin = new(-1.5, 2, 30),
        Unit = "um",
    };

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ZarrPythonSeesTheSameValuesAndGeometry()
    {
        foreach (SampleType type in Enum.GetValues<SampleType>())
            ImageFile.Write(folder[$"{type}.zarr"], Ramp(new(9, 7, 5, 3, 2) { SampleType = type, Geometry = Placed }));
        ImageFile.Write(folder["wide.zarr"], Ramp(new(1031, 523, 2)));
        ImageFile.Write(folder["deep.zarr"], Ramp(new(100, 100, 31)));
        ImageFile.Write(folder["dot.zarr"], Ramp(new(1, 1)));
        string output = Python.Run("""
            import sys, os, numpy as np, zarr
            os.chdir(sys.argv[1])
            for name in sorted(os.listdir()):
                group = zarr.open(name, 'r')
                a, image = group['0'][...], group.attrs['multiscales'][0]
                i = np.arange(a.size)
                assert np.array_equal((np.moveaxis(a, 1, 4) if a.ndim == 5 else a).ravel(), (i // 7 + i * i % 5) % 120), name
                if a.ndim == 5:
                    assert name.lower() == a.dtype.name + '.zarr' and a.shape == (2, 3, 5, 7, 9)
                    assert [(x['name'], x.get('unit')) for x in image['axes']] == [
                        ('t', None), ('c', None), *zip('zyx', ['micrometer'] * 3)]
                    assert image['datasets'][0]['coordinateTransformations'] == [
                        {'type': 'scale', 'scale': [1, 1, 1.5, 0.5, 0.25]}, {'type': 'translation', 'translation': [0, 0, 30, 2, -1.5]}]
            print(len(os.listdir()))
            """, folder.Path);
        Assert.Equal("14", output.Trim());
    }

    [Fact]
    public void EverythingSurvivesARoundTripInAnyLocale()
    {
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        comma.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = comma;
        var oblique = new AxisDirections(new(0.6, 0.8, 0), new(-0.8, 0.6, 0), new(0, 0, -1));
        ImageInfo[] infos =
        [
            new(5, 4),
            new(5, 4, 1, 4) { ChannelKind = ChannelKind.Rgb, HasAlpha = true, SampleType = SampleType.UInt8, Geometry = Placed },
            new(5, 4, 3, 6) { ChannelKind = ChannelKind.SymmetricTensor, Geometry = Placed with { Directions = oblique } },
            new(1100, 3, 2, 2, 3) { SampleType = SampleType.Int16, Geometry = Placed with { TimeStep = 0.5, TimeUnit = "s" } },
        ];
        foreach (ImageInfo info in infos)
        {
            string path = folder["Größe é.OME.ZARR"];
            ImageFile.Write(path, Ramp(info));
            Image back = ImageFile.Read(path);
            Assert.Equal(info, back.Info with { Metadata = null });
            Assert.Equal(Ramp(info).Samples.Span, back.Samples.Span);
            Assert.Equal(info, ImageFile.Read(Path.Join(path, "0")).Info with { Metadata = null });
        }
    }

    [Fact]
    public void TheStoreIsTheSameForAnyNumberOfThreads()
    {
        Image image = Ramp(new(1100, 300, 3));
        IEnumerable<byte[]> Written(int threads)
        {
            ImageFile.Write(folder["a.zarr"], image, new WriteOptions { Threads = threads });
            return [.. Directory.GetFiles(folder["a.zarr"], "*", SearchOption.AllDirectories).Order().Select(File.ReadAllBytes)];
        }

        Assert.Equal(Written(1), Written(7));
    }

    [Fact]
    public void KeepsAttributesWhileTheyAreTrue()
    {
        ImageFile.Write(folder["a.zarr"], Ramp(new(5, 4, 1, 2)));
        JsonNode attributes = Attributes("a.zarr");
        attributes["multiscales"][0]["name"] = "embryo";
        (attributes["stain"], attributes["omero"], attributes["max"]) = ("DAPI é", new JsonObject(), 119);
        attributes["resolution"] = new JsonArray(1, 1, 1);
        File.WriteAllText(folder["a.zarr/.zattrs"], attributes.ToJsonString());
        Image image = ImageFile.Read(folder["a.zarr"]);

        ImageFile.Write(folder["same.zarr"], image);
        Assert.Equal(["multiscales", "aniso", "stain", "omero", "resolution"], Attributes("same.zarr").AsObject().Select(pair => pair.Key));
        Assert.Equal("DAPI é", (string)Attributes("same.zarr")["stain"]);
        Assert.Equal("embryo", (string)Attributes("same.zarr")["multiscales"][0]["name"]);

        ImageFile.Write(folder["other.zarr"], Ramp(image.Info with { Channels = 3, Geometry = Placed }));
        Assert.Equal(["multiscales", "aniso", "stain"], Attributes("other.zarr").AsObject().Select(pair => pair.Key));
        Assert.Equal(Placed, ImageFile.Read(folder["other.zarr"]).Info.Geometry);
    }

    [Fact]
    public void AVastVolumeNeedsLittleMemoryAndAnAbandonedOneLeavesNothing()
    {
        using (ImageWriter writer = ImageFile.Create(folder["a.zarr"], new ImageInfo(5000, 5000, 5000), new WriteOptions { Threads = 4 }))
        {
            Assert.InRange(writer.BufferBytes, 1, 32 << 20);
            float[] rows = new float[600 * 5000];
            long before = GC.GetAllocatedBytesForCurrentThread();
            writer.Write(new Rows(0, 0, 0, 600), rows);
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, writer.BufferBytes);
        }

        Assert.Empty(folder.Entries);
    }

    private static Image Ramp(ImageInfo info) =>
        new(info, Enumerable.Range(0, (int)info.SampleCount).Select(i => Stores.ValueAt(i)).ToArray());

    private JsonNode Attributes(string store) => JsonNode.Parse(File.ReadAllText(folder[store + "/.zattrs"]));
}
