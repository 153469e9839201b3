using System.Numerics;
using Aniso;

namespace Gallery;

/// <summary>Makes, degrades and compares images. The same arguments always give the same image.</summary>
internal static class Pixels
{
    /// <summary>A grey image or volume from a function of x, y and z.</summary>
    public static Image Draw(ImageInfo info, Func<int, int, int, double> value)
    {
        var image = new Image(info);
        Parallel.For(0, info.Depth * info.Height, row =>
        {
            (int z, int y) = Math.DivRem(row, info.Height);
            for (int x = 0; x < info.Width; x++)
                image[x, y, z] = (float)value(x, y, z);
        });
        return image;
    }

    /// <summary>An 8-bit colour picture. Each pixel is the mean of a square of samples, this many a side.</summary>
    public static Image Paint(int width, int height, int samples, Func<double, double, Vector3> colour)
    {
        var image = new Image(new ImageInfo(width, height, Channels: 3) { ChannelKind = ChannelKind.Rgb, SampleType = SampleType.UInt8 });
        Parallel.For(0, height, y =>
        {
            for (int x = 0; x < width; x++)
            {
                Vector3 sum = default;
                for (int i = 0; i < samples * samples; i++)
                    sum += colour(x + (i % samples + 0.5) / samples, y + (i / samples + 0.5) / samples);
                (sum / (samples * samples)).CopyTo(image.GetSlice(0)[(3 * (y * width + x))..]);
            }
        });
        return image;
    }

    /// <summary>The pixel that holds a point of a grey or colour picture.</summary>
    public static Vector3 ColourAt(this Image picture, double x, double y)
    {
        ReadOnlySpan<float> pixel = picture.GetSlice(0)[(((int)y * picture.Info.Width + (int)x) * picture.Info.Channels)..];
        return picture.Info.Channels == 1 ? new(pixel[0]) : new(pixel);
    }

    public static Image Map(this Image image, Func<float, double> map) =>
        new(image.Info, Array.ConvertAll(image.Samples.ToArray(), value => (float)map(value)));

    /// <summary>The values that an 8-bit file would hold.</summary>
    public static Image ToBytes(this Image image) => image.Map(u => Math.Clamp(Math.Round(u), 0, 255));

    public static Image WithNoise(this Image image, double deviation, int seed = 1)
    {
        var random = new Random(seed);
        return image.Map(u => u + deviation * random.NextGaussian());
    }

    public static double NextGaussian(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    public static Image Slice(this Image image, int z) => image.Crop(new Region(0, 0, z, image.Info.Width, image.Info.Height, 1));

    public static Image Crop(this Image image, int x, int y, int width, int height) => image.Crop(new Region(x, y, 0, width, height, 1));

    /// <summary>The peak signal-to-noise ratio in dB, with the clean image's range as the peak.</summary>
    public static double Psnr(Image clean, Image image)
    {
        float[] truth = clean.Samples.ToArray();
        double range = truth.Max() - truth.Min();
        return 10 * Math.Log10(range * range / truth.Zip(image.Samples.ToArray(), (a, b) => (double)(a - b) * (a - b)).Average());
    }

    public static double Length(double x, double y, double z = 0) => Math.Sqrt(x * x + y * y + z * z);

    /// <summary>How much of a pixel lies in a shape, given the signed distance to its edge in pixels, negative inside.</summary>
    public static double Coverage(double distance) => Math.Clamp(0.5 - distance, 0, 1);

    public static double DistanceToSegment(Vector3 point, Vector3 from, Vector3 to)
    {
        float along = Math.Clamp(Vector3.Dot(point - from, to - from) / Math.Max(Vector3.DistanceSquared(from, to), 1e-9f), 0, 1);
        return Vector3.Distance(point, Vector3.Lerp(from, to, along));
    }

    /// <summary>Whether a point lies in a convex polygon whose corners, x y x y …, run clockwise on the screen.</summary>
    public static bool InPolygon(double x, double y, params ReadOnlySpan<double> corners)
    {
        for (int i = 0; i < corners.Length; i += 2)
        {
            int next = (i + 2) % corners.Length;
            if ((corners[next] - corners[i]) * (y - corners[i + 1]) < (corners[next + 1] - corners[i + 1]) * (x - corners[i]))
                return false;
        }

        return true;
    }
}
