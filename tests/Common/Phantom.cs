namespace Aniso.Testing;

/// <summary>Makes and rearranges synthetic images. The same arguments always give the same image.</summary>
public static class Phantom
{
    /// <summary>An image from a function of x, y, z and the channel.</summary>
    public static Image Draw(ImageInfo info, Func<int, int, int, int, double> value)
    {
        var image = new Image(info);
        Span<float> samples = image.Samples.Span;
        for (int i = 0; i < samples.Length; i++)
        {
            int pixel = i / info.Channels, row = pixel / info.Width;
            samples[i] = (float)value(pixel % info.Width, row % info.Height, row / info.Height % info.Depth, i % info.Channels);
        }

        return image;
    }

    /// <summary>An ellipsoid, oblique stripes and noise, all within about 0 to 1.</summary>
    public static Image Scene(int width, int height, int depth = 1, int channels = 1, int times = 1, int seed = 1) =>
        Draw(new ImageInfo(width, height, depth, channels, times), (x, y, z, c) =>
        {
            double radius = Length((x + 0.5) / width - 0.45, (y + 0.5) / height - 0.55, (z + 0.5) / depth - 0.5);
            return 0.3 + (radius < 0.3 ? 0.4 / (1 + c) : 0) + 0.12 * Math.Sin(0.7 * x + (0.4 - 0.3 * c) * y + 0.25 * z + seed);
        }).WithNoise(0.04, seed);

    /// <summary>A field of positive definite tensors that turn from pixel to pixel, for an image of this size.</summary>
    public static Image Tensors(ImageInfo image, double least = 0.02)
    {
        int d = image.Dimensions;
        (int I, int J)[] entries = d == 2 ? [(0, 0), (0, 1), (1, 1)] : [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)];
        var info = new ImageInfo(image.Width, image.Height, image.Depth, entries.Length) { ChannelKind = ChannelKind.SymmetricTensor };
        return Draw(info, (x, y, z, c) =>
        {
            double turn = 0.21 * x + 0.13 * y + 0.3 * z, tilt = d == 2 ? 0 : 0.17 * x - 0.29 * y + 0.11 * z;
            double[] v = [Math.Cos(turn) * Math.Cos(tilt), Math.Sin(turn) * Math.Cos(tilt), Math.Sin(tilt)];
            return (1 - least) * v[entries[c].I] * v[entries[c].J] + (entries[c].I == entries[c].J ? least : 0);
        });
    }

    /// <summary>The same tensor at every pixel.</summary>
    public static Image Uniform(ImageInfo image, params double[] tensor) =>
        Draw(new ImageInfo(image.Width, image.Height, image.Depth, tensor.Length), (_, _, _, c) => tensor[c]);

    /// <summary>A mask with a box and scattered single pixels left out.</summary>
    public static Image Mask(ImageInfo image) => Draw(new ImageInfo(image.Width, image.Height, image.Depth), (x, y, z, _) =>
        (x > image.Width / 2 && y < image.Height / 3) || (7 * x + 13 * y + 5 * z) % 23 == 0 ? 0 : 1);

    public static double Length(double x, double y, double z = 0) => Math.Sqrt(x * x + y * y + z * z);

    public static Image Map(this Image image, Func<float, double> map) =>
        new(image.Info, Array.ConvertAll(image.Samples.ToArray(), value => (float)map(value)));

    public static Image WithNoise(this Image image, double deviation, int seed = 1)
    {
        var random = new Random(seed);
        return image.Map(u => u + deviation * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble()));
    }

    public static Image WithSpacing(this Image image, double x, double y, double z = 1) =>
        image.With(image.Info with { Geometry = image.Info.Geometry with { Spacing = new Xyz(x, y, z) } });

    /// <summary>The image with another value wherever the mask is 0.</summary>
    public static Image Fill(this Image image, Image mask, float value) =>
        Draw(image.Info, (x, y, z, c) => mask[x, y, z] == 0 ? value : image[x, y, z, c]);

    public static Image Crop(this Image image, Region box, int time = 0) => Draw(
        image.Info with { Width = box.Width, Height = box.Height, Depth = box.Depth, TimePoints = 1 },
        (x, y, z, c) => image[box.X + x, box.Y + y, box.Z + z, c, time]);

    public static Image Slice(this Image image, int z, int time = 0) =>
        image.Crop(new Region(0, 0, z, image.Info.Width, image.Info.Height, 1), time);

    public static Image Channels(this Image image, int first, int count = 1) =>
        Draw(image.Info with { Channels = count, HasAlpha = false }, (x, y, z, c) => image[x, y, z, first + c]);
}
