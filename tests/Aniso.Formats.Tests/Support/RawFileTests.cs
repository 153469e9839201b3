using System.IO.Compression;
using System.Text;

namespace Aniso.Formats.Tests.Support;

/// <summary>What the tests of the raw formats share: a folder, sample images and comparisons.</summary>
public abstract class RawFileTests : IDisposable
{
    /// <summary>Turned about two axes, and left-handed.</summary>
    protected static Geometry Oblique { get; } = new()
    {
        Spacing = new(0.8, 1.1, 2.5),
        Origin = new(-10, 4.5, 22),
        Directions = new(new(0.8, 0.6, 0), new(-0.36, 0.48, 0.8), new(-0.48, 0.64, -0.6)),
        Unit = "mm",
    };

    protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Sample i is i modulo 127, which every type holds and which no row length here divides.</summary>
    protected static Image Ramp(ImageInfo info) =>
        new(info, Enumerable.Range(0, (int)info.SampleCount).Select(i => (float)(i % 127)).ToArray());

    protected static byte[] Counting(int count) => [.. Enumerable.Range(0, count).Select(i => (byte)i)];

    protected static float[] Values(Image image) => image.Samples.ToArray();

    protected static byte[] Gzip(ReadOnlySpan<byte> bytes)
    {
        var memory = new MemoryStream();
        using (var gzip = new GZipStream(memory, CompressionLevel.Optimal))
            gzip.Write(bytes);
        return memory.ToArray();
    }

    protected static void AssertSameSamples(Image expected, Image actual)
    {
        Assert.Equal(expected.Info.Axes, actual.Info.Axes);
        Assert.Equal(expected.Info.GetShape(), actual.Info.GetShape());
        Assert.True(expected.Samples.Span.SequenceEqual(actual.Samples.Span), "The samples differ.");
    }

    protected static void AssertSamePlace(Geometry expected, Geometry actual, double tolerance = 1e-6)
    {
        Assert.Equal(Numbers(expected), Numbers(actual), (a, b) => Math.Abs(a - b) <= tolerance);

        static double[] Numbers(Geometry g) =>
            [.. new[] { g.Spacing, g.Origin, g.Directions?.X, g.Directions?.Y, g.Directions?.Z }.OfType<Xyz>()
                .SelectMany(v => new[] { v.X, v.Y, v.Z })];
    }

    protected static string Refusal(string path, ReadOptions options = null) =>
        Assert.Throws<ImageFormatException>(() => ImageFile.Read(path, options)).Message;

    protected static IReadOnlyList<string> Warnings(string path)
    {
        using ImageReader reader = ImageFile.Open(path);
        return reader.Warnings;
    }

    protected static string Text(string path) => Encoding.UTF8.GetString(File.ReadAllBytes(path));

    protected string Save(string name, string header, params byte[] data)
    {
        File.WriteAllBytes(Folder[name], [.. Encoding.UTF8.GetBytes(header), .. data]);
        return Folder[name];
    }

    protected string Write(string name, Image image)
    {
        ImageFile.Write(Folder[name], image);
        return Folder[name];
    }

    protected string Convert(string path, string name) => Write(name, ImageFile.Read(path));

    /// <summary>An attached NRRD of bytes with these further fields.</summary>
    protected string Nrrd(string sizes, string fields, byte[] data, string encoding = "raw") => Save(
        "in.nrrd", $"NRRD0005\ntype: uchar\ndimension: {sizes.Split(' ').Length}\nsizes: {sizes}\nencoding: {encoding}\n{fields}\n", data);
}
