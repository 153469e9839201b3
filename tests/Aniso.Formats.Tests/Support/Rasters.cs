using System.Runtime.InteropServices;

namespace Aniso.Formats.Tests.Support;

/// <summary>What the tests of PNG, JPEG and TIFF share.</summary>
internal static class Rasters
{
    private const string Prelude = """
        import io, os, struct, sys, zlib
        import numpy as np, tifffile
        from PIL import Image, ImageOps, PngImagePlugin
        os.chdir(sys.argv[1])
        rng = np.random.default_rng(1)
        def noise(*shape, dtype='u1', top=None):
            if np.dtype(dtype).kind == 'f':
                return rng.normal(size=shape).astype(dtype)
            limits = np.iinfo(dtype)
            return rng.integers(limits.min, top or limits.max, shape, dtype=dtype, endpoint=True)
        def smooth(height, width, channels):
            y, x, c = np.mgrid[:height, :width, :channels]
            return (128 + 90 * np.sin(x / 11 + c) * np.cos(y / 17 + 2 * c)).astype('u1').squeeze()
        def expect(name, values, axes):
            np.asarray(values).astype('f8').tofile(name + '.values')
            open(name + '.shape', 'w').write(axes + ' ' + ' '.join(map(str, np.shape(values))))
        def expected(name):
            return np.fromfile(name + '.values')

        """;

    /// <summary>Runs a script in a folder, with NumPy, tifffile, Pillow and the functions above.</summary>
    public static string Script(TempFolder folder, string script) => Python.Run(Prelude + script, folder.Path).Trim();

    public static Image Noise(ImageInfo info)
    {
        var image = new Image(info);
        var random = new Random(info.Width);
        int top = info.SampleType is SampleType.UInt16 or SampleType.Int32 or SampleType.Float32 ? 60000 : 127;
        foreach (ref float value in image.Samples.Span)
            value = random.Next(top);
        return image;
    }

    public static double[] Values(ImageSource source)
    {
        double[] values = new double[source.Info.SampleCount];
        int at = 0;
        foreach (Rows rows in source.Info.GetBatches())
        {
            int length = rows.Count * source.Info.Width * source.Info.Channels;
            source.Read(rows, values.AsSpan(at, length));
            at += length;
        }

        return values;
    }

    /// <summary>Writes an image, and its values for a script's expected().</summary>
    public static IReadOnlyList<string> Write(string path, ImageSource image, WriteOptions options = null)
    {
        File.WriteAllBytes(path + ".values", MemoryMarshal.AsBytes(Values(image).AsSpan()));
        return ImageFile.Write(path, image, options);
    }

    public static IReadOnlyList<string> Copy(string from, string to)
    {
        using ImageReader reader = ImageFile.Open(from);
        return ImageFile.Write(to, reader);
    }

    /// <summary>Compares a file with what a script gave to expect(): in storage order, and row by row backwards.</summary>
    public static void AssertExpected(string path, double tolerance = 0, ReadOptions options = null)
    {
        using ImageReader reader = ImageFile.Open(path, options);
        ImageInfo info = reader.Info;
        Assert.Equal($"{path}: {File.ReadAllText(path + ".shape")}", $"{path}: {info.Axes} {string.Join(' ', info.GetShape())}");
        double[] expected = MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(path + ".values")).ToArray(), actual = Values(reader);
        double worst = expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max();
        Assert.True(worst <= tolerance, $"{path} is off by {worst}.");

        double[] row = new double[info.Width * info.Channels];
        for (int i = actual.Length / row.Length - 1; i >= 0; i -= 3)
        {
            reader.Read(new Rows(i / info.Height / info.Depth, i / info.Height % info.Depth, i % info.Height, 1), row);
            Assert.True(row.AsSpan().SequenceEqual(actual.AsSpan(i * row.Length, row.Length)), $"{path} changes in row {i}.");
        }
    }

    public static void AssertAllExpected(TempFolder folder, int count, double tolerance = 0)
    {
        string[] shapes = Directory.GetFiles(folder.Path, "*.shape");
        Assert.Equal(count, shapes.Length);
        Assert.All(shapes, shape => AssertExpected(shape[..^".shape".Length], tolerance));
    }

    public static string Refusal(string path) => Assert.Throws<ImageFormatException>(() => ImageFile.Read(path)).Message;

    /// <summary>The message for a file that must be refused in little memory.</summary>
    public static string CheapRefusal(string path)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        string message = Refusal(path);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4 << 20);
        return message;
    }

    public static void AssertEveryCutIsRefused(string path, int step = 1)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        for (long length = file.Length - 1; length >= 0; length -= step)
        {
            file.SetLength(length);
            Assert.Contains(Path.GetFileName(path), Refusal(path));
        }
    }

    /// <summary>Every mutant is either read and written again, or refused with the library's own exception.</summary>
    public static void AssertMutantsAreHandled(string path, int count, Action<byte[]> repair = null, string copyEnding = null)
    {
        byte[] original = File.ReadAllBytes(path);
        var random = new Random(original.Length);
        using var file = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        int refused = 0;
        for (int i = 0; i < count; i++)
        {
            byte[] mutant = [.. original];
            for (int changes = random.Next(1, 4); changes > 0; changes--)
                mutant[random.Next(mutant.Length)] = (byte)(random.Next(3) switch { 0 => 255, 1 => random.Next(5), _ => random.Next() });
            repair?.Invoke(mutant);
            file.Position = 0;
            file.Write(mutant);
            string copy = Path.Join(Path.GetDirectoryName(path), "copy" + (copyEnding ?? Path.GetExtension(path)));
            Exception error = Record.Exception(() => Copy(path, copy));
            Assert.True(error is null or ImageFormatException, $"Mutant {i} of {path}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, count - 1);
    }
}
