namespace Aniso.Tests;

/// <summary>Clean images and kinds of noise for the denoiser.</summary>
internal static class Specimens
{
    /// <summary>Flat cells with curved walls on a shaded ground, and a patch of stripes.</summary>
    public static Image Cells(int size, int depth = 1, int channels = 1, int times = 1) =>
        Phantom.Draw(new ImageInfo(size, size, depth, channels, times), (x, y, z, c) =>
        {
            double wall = Math.Sin(x / 9.0 + z / 11.0) + Math.Sin(y / 11.0 + x / 37.0) + Math.Cos(z / 7.0) - 1.2;
            double stripes = 0.06 * Math.Sin(0.5 * x + 0.3 * y) * Math.Max(0, 1 - Phantom.Length(x, y) / (0.5 * size));
            return 0.4 + 0.2 * y / size + 0.28 * Math.Tanh(8 * wall) / (1 + c) + stripes;
        });

    /// <summary>Thin blades of every direction and shade, piled up until no ground is left.</summary>
    public static Image Grass(int size)
    {
        var random = new Random(5);
        var grass = new Image(new ImageInfo(size, size));
        for (int blade = 0; blade < size * size / 20; blade++)
        {
            (int centreX, int centreY, double shade) = (random.Next(size), random.Next(size), random.NextDouble());
            (double sin, double cos) = Math.SinCos(Math.PI * random.NextDouble());
            for (int y = Math.Max(0, centreY - 16); y < Math.Min(size, centreY + 17); y++)
            {
                for (int x = Math.Max(0, centreX - 16); x < Math.Min(size, centreX + 17); x++)
                {
                    (double along, double across) = ((x - centreX) * cos + (y - centreY) * sin, (y - centreY) * cos - (x - centreX) * sin);
                    double cover = Math.Clamp(2.5 - Math.Abs(across) - along * along / 100, 0, 1);
                    grass.GetSlice(0)[y * size + x] = (float)double.Lerp(grass[x, y], shade, cover);
                }
            }
        }

        return grass;
    }

    /// <summary>White noise of deviation 1.</summary>
    public static Image White(ImageInfo info, int seed) => new Image(info).WithNoise(1, seed);

    /// <summary>Noise of deviation 1 that has diffused for a time, as grain has.</summary>
    public static Image Blurred(ImageInfo info, double time, int seed)
    {
        Image blurred = LinearDiffusion.Apply(White(info, seed), Runs.Identity(info), new LinearOptions { Time = time }).Image;
        double deviation = Compare.Rms(new Image(info), blurred);
        return blurred.Map(u => u / deviation);
    }

    public static Image WithRisingNoise(this Image clean, double left, double right)
    {
        Image white = White(clean.Info, 3);
        return Phantom.Draw(
            clean.Info, (x, y, z, c) => clean[x, y, z, c] + double.Lerp(left, right, (double)x / clean.Info.Width) * white[x, y, z, c]);
    }

    /// <summary>Poisson counts, by Knuth's product of uniform numbers, scaled back to the image's values.</summary>
    public static Image WithPhotons(this Image clean, double atWhite, int seed = 1)
    {
        var random = new Random(seed);
        return clean.Map(u =>
        {
            int count = 0;
            for (double product = random.NextDouble(); product > Math.Exp(-atWhite * u); product *= random.NextDouble())
                count++;
            return count / atWhite;
        });
    }

    public static Image WithRicianNoise(this Image clean, double deviation)
    {
        Image real = clean.WithNoise(deviation, seed: 1), imaginary = White(clean.Info, 2);
        return Phantom.Draw(clean.Info, (x, y, z, _) => Phantom.Length(real[x, y, z], deviation * imaginary[x, y, z]));
    }
}
