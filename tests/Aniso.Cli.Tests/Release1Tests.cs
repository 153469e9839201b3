using System.Text.Json;
using Aniso.Formats;

namespace Aniso.Cli.Tests;

/// <summary>The files in tests/release1 were written by release 1, and are never written anew.</summary>
public sealed class Release1Tests : CommandTest
{
    [Theory]
    [InlineData("alpha.nrrd")]
    [InlineData("alpha.mha")]
    [InlineData("alpha.zarr")]
    public void AlphaIsStillKnown(string name)
    {
        Image image = ImageFile.Read(Repository.PathOf($"tests/release1/{name}"));
        Assert.Equal([3, 4, 2], image.Info.GetShape());
        Assert.Equal((true, ChannelKind.Intensity, SampleType.UInt8), (image.Info.HasAlpha, image.Info.ChannelKind, image.Info.SampleType));
        Assert.Equal(Enumerable.Range(0, 24).Select(i => (float)i), image.Samples.ToArray());
    }

    [Theory]
    [InlineData("vector.mha")]
    [InlineData("vector.zarr")]
    public void VectorsAndGeometryAreStillKnown(string name)
    {
        Image image = ImageFile.Read(Repository.PathOf($"tests/release1/{name}"));
        Geometry geometry = image.Info.Geometry;
        Assert.Equal(ChannelKind.Vector, image.Info.ChannelKind);
        Assert.Equal((new Xyz(0.5, 0.75, 2), new Xyz(1, 2, 3)), (geometry.Spacing, geometry.Origin));
        Assert.Equal(new AxisDirections(new(0, 1, 0), new(-1, 0, 0), new(0, 0, 1)), geometry.Directions);
        Assert.Equal(Enumerable.Range(0, 72).Select(i => (float)i), image.Samples.ToArray());
    }

    [Fact]
    public void AReportStillHasEveryKey()
    {
        Tree.Copy(Repository.PathOf("tests/release1/vector.mha"), Folder["in.mha"]);
        Run("filter in.mha out.nrrd --time 1 --type float32 --spacing 1,1,1 --frames 0.5 --report report.json").Succeeded();
        JsonElement then = JsonElement.Parse(File.ReadAllText(Repository.PathOf("tests/release1/report.json")));
        JsonElement now = GetJson("report.json");
        Assert.Subset(Keys(now), Keys(then));
        Assert.Subset(Keys(now.GetProperty("parameters")), Keys(then.GetProperty("parameters")));

        static HashSet<(string, JsonValueKind)> Keys(JsonElement json) =>
            [.. json.EnumerateObject().Select(p => (p.Name, p.Value.ValueKind))];
    }
}
