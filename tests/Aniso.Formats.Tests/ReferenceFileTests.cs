using System.Text.Json;

namespace Aniso.Formats.Tests;

/// <summary>Ordinary files of every format, against what independent readers found in them.</summary>
public sealed class ReferenceFileTests
{
    public static TheoryData<string> Files => Repository.SharedOrNull("data/formats/expected.json") is { } list
        ? [.. Entries(list).Select(entry => entry.GetProperty("file").GetString())]
        : ["expected.json"];

    public static TheoryData<string> FieldFiles =>
        [.. Entries(Repository.PathOf("tests/field/read/expected.json")).Select(entry => entry.GetProperty("file").GetString())];

    [Theory]
    [MemberData(nameof(Files))]
    public void ReadsWhatIndependentReadersRead(string file) => Check(Repository.Shared("data/formats"), file);

    [Theory]
    [MemberData(nameof(FieldFiles))]
    public void ReadsFilesFromTheField(string file) => Check(Repository.PathOf("tests/field/read"), file);

    private static void Check(string folder, string file)
    {
        JsonElement entry = Entries(Path.Join(folder, "expected.json")).Single(e => e.GetProperty("file").GetString() == file);
        using ImageReader reader = ImageFile.Open(Path.Join(folder, file));
        ImageInfo info = reader.Info;
        Assert.Equal(entry.GetProperty("axes").GetString(), info.Axes);
        Assert.Equal(entry.GetProperty("shape").Deserialize<int[]>(), info.GetShape());
        double[] spacing = entry.GetProperty("spacing").Deserialize<double[]>();
        Assert.Equal(spacing is null, info.Geometry.Spacing is null);
        if (info.Geometry.Spacing is (double x, double y, double z))
            Assert.Equal(spacing, new[] { x, y, z }[..info.Dimensions], (a, b) => Math.Abs(a - b) <= 1e-6 * a);
        if (entry.TryGetProperty("spacing_unit", out JsonElement unit))
            Assert.Equal(unit.GetString(), info.Geometry.Unit);

        double[] values = ReadAll(reader);
        double tolerance = entry.GetProperty("tolerance").GetDouble();
        Near(entry.GetProperty("min"), values.Min());
        Near(entry.GetProperty("max"), values.Max());
        Near(entry.GetProperty("mean"), values.Average());
        foreach (JsonElement probe in entry.GetProperty("probes").EnumerateArray())
        {
            int index = probe.GetProperty("index").Deserialize<int[]>().Zip(info.GetShape()).Aggregate(0, (i, p) => i * p.Second + p.First);
            Near(probe.GetProperty("value"), values[index]);
        }

        void Near(JsonElement expected, double actual) =>
            Assert.Equal(expected.GetDouble(), actual, tolerance + 1e-6 * Math.Abs(expected.GetDouble()));
    }

    private static JsonElement[] Entries(string list) => JsonSerializer.Deserialize<JsonElement[]>(File.ReadAllBytes(list));

    private static double[] ReadAll(ImageReader reader)
    {
        double[] values = new double[reader.Info.SampleCount];
        int done = 0;
        foreach (Rows rows in reader.Info.GetBatches())
        {
            int count = rows.Count * reader.Info.Width * reader.Info.Channels;
            reader.Read(rows, values.AsSpan(done, count));
            done += count;
        }

        return values;
    }
}
