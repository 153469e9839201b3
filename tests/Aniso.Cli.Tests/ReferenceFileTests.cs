using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Aniso.Cli.Tests;

/// <summary>Ordinary files of every format through info and convert, against what independent readers found in them.</summary>
public sealed class ReferenceFileTests : CommandTest
{
    private const string List = "data/formats/expected.json";

    public static TheoryData<string> Files => Repository.SharedOrNull(List) is { } list
        ? [.. Entries(list).Select(entry => entry.GetProperty("file").GetString())]
        : ["expected.json"];

    [Theory]
    [MemberData(nameof(Files))]
    public void InfoAndConvertGiveWhatIndependentReadersRead(string file)
    {
        JsonElement entry = Entries(Repository.Shared(List)).Single(e => e.GetProperty("file").GetString() == file);
        string path = Repository.Shared("data/formats/" + file);
        int[] shape = entry.GetProperty("shape").Deserialize<int[]>();
        double tolerance = entry.GetProperty("tolerance").GetDouble();

        JsonElement info = JsonElement.Parse(Run(["info", path, "--json"]).Succeeded().Output);
        Assert.Equal(entry.GetProperty("axes").GetString(), info.GetProperty("axes").GetString());
        Assert.Equal(shape, info.GetProperty("shape").Deserialize<int[]>());
        Assert.Equal(
            entry.GetProperty("spacing").Deserialize<double[]>(), info.GetProperty("spacing").Deserialize<double[]>(),
            (a, b) => Math.Abs(a - b) <= 1e-6 * a);
        foreach (string name in (string[])["min", "max", "mean"])
            Near(entry.GetProperty(name), info.GetProperty(name).GetDouble());

        Run(["convert", path, Folder["out.npy"]]).Succeeded();
        double[] values = ReadNpy(Folder["out.npy"], shape);
        Near(entry.GetProperty("min"), values.Min());
        Near(entry.GetProperty("max"), values.Max());
        Near(entry.GetProperty("mean"), values.Average());
        foreach (JsonElement probe in entry.GetProperty("probes").EnumerateArray())
        {
            int index = probe.GetProperty("index").Deserialize<int[]>().Zip(shape).Aggregate(0, (i, p) => i * p.Second + p.First);
            Near(probe.GetProperty("value"), values[index]);
        }

        void Near(JsonElement expected, double actual) =>
            Assert.Equal(expected.GetDouble(), actual, tolerance + 1e-6 * Math.Abs(expected.GetDouble()));
    }

    private static JsonElement[] Entries(string list) => JsonSerializer.Deserialize<JsonElement[]>(File.ReadAllBytes(list));

    /// <summary>Does without Aniso's reader, so that a fault which reader and writer share cannot hide.</summary>
    private static double[] ReadNpy(string path, int[] shape)
    {
        byte[] file = File.ReadAllBytes(path);
        int start = 10 + BitConverter.ToUInt16(file, 8);
        string header = Encoding.ASCII.GetString(file, 10, start - 10);
        Assert.Contains($"'fortran_order': False, 'shape': ({string.Join(", ", shape)})", header);
        double[] values = header.Split('\'')[3] switch
        {
            "|u1" => Samples<byte>(),
            "|i1" => Samples<sbyte>(),
            "<u2" => Samples<ushort>(),
            "<i2" => Samples<short>(),
            "<u4" => Samples<uint>(),
            "<i4" => Samples<int>(),
            "<u8" => Samples<ulong>(),
            "<i8" => Samples<long>(),
            "<f2" => Samples<Half>(),
            "<f4" => Samples<float>(),
            "<f8" => Samples<double>(),
            _ => throw new InvalidDataException(header),
        };
        Assert.Equal(shape.Aggregate((a, b) => a * b), values.Length);
        return values;

        double[] Samples<T>() where T : struct, System.Numerics.INumber<T> =>
            Array.ConvertAll(MemoryMarshal.Cast<byte, T>(file.AsSpan(start)).ToArray(), double.CreateChecked);
    }
}
