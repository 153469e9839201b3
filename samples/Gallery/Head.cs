using System.Numerics;
using Aniso;
using static Gallery.Pixels;

namespace Gallery;

/// <summary>A phantom with the contrast of a T1-weighted head scan. Lengths are in mm from the centre: x left, y back, z up.</summary>
internal static class Head
{
    public const double Noise = 36;

    private const double Fluid = 110, Bone = 60, Grey = 330, Nucleus = 390, White = 500, Scalp = 560, Blood = 720;
    private const double PixelSize = 1.75, SliceGap = 2.2, FoldWavelength = 27;

    // Plane waves of one wavelength in random directions: the zeros of their sum wind as sulci do.
    private static readonly (Vector3 K, float Phase)[] Waves = MakeWaves();

    public static Image Draw()
    {
        var spacing = new Xyz(PixelSize, PixelSize, SliceGap);
        var origin = new Xyz(-47.5 * spacing.X, -55.5 * spacing.Y, -39.5 * spacing.Z);
        var info = new ImageInfo(96, 112, 80)
        {
            SampleType = SampleType.Int16,
            Geometry = new Geometry { Spacing = spacing, Origin = origin, Directions = AxisDirections.Identity, Unit = "mm" },
        };
        return Pixels.Draw(info, (i, j, k) => Tissue(origin.X + i * spacing.X, origin.Y + j * spacing.Y, origin.Z + k * spacing.Z));
    }

    private static double Tissue(double x, double y, double z)
    {
        // The head is a little narrower at the front.
        double depth = -Ellipsoid(x, y, z, 76 + 0.06 * y, 93, 82);
        double value = Over(0, Scalp, -depth);
        value = Over(value, Bone, 4.5 - depth);
        value = Over(value, Fluid, 10 - depth);
        if (depth < 10)
            return value;

        double cortex = DepthInCortex(x, y, z, depth - 12.5), side = Math.Abs(x);
        value = Over(value, Grey, -cortex);
        value = Over(value, White, 3.6 - cortex);
        value = Over(value, Nucleus, Ellipsoid(side - 25 - 0.2 * y, y + 4, z, 5.5, 15, 13));
        value = Over(value, Fluid, Ellipsoid(side - 5.5 - 0.012 * (y + 4) * (y + 4), y - 2, z - 10 + 0.006 * y * y, 4.8, 33, 10));
        for (int i = 0; i < 3; i++)
        {
            // A pair of vessels winds upwards through each hemisphere's front, middle and back.
            double distance = Length(side - 33 - 7 * (i % 2) - 6 * Math.Sin(z / 17 + 2 * i), y - 36 * (i - 1) - 7 * Math.Cos(z / 21 + i));
            value = Over(value, Blood, Math.Max(distance - 1.7, 12 - depth));
        }

        return value;
    }

    /// <summary>The distance from the nearest fluid: at the brain's outline, in a sulcus or between the hemispheres.</summary>
    private static double DepthInCortex(double x, double y, double z, double depth)
    {
        double fissure = Length(x, Math.Max(0, -Ellipsoid(0, y, z, 40, 42, 26))) - 1.2;
        if (depth > 28)
            return fissure;

        // The pattern is read near the surface, so that sulci run inwards.
        var point = new Vector3((float)x, (float)y, (float)z);
        point += Vector3.Normalize(point) * (float)(0.75 * depth);
        float sum = 0;
        Vector3 gradient = default;
        foreach ((Vector3 k, float phase) in Waves)
        {
            (float sin, float cos) = MathF.SinCos(Vector3.Dot(k, point) + phase);
            sum += sin;
            gradient += cos * k;
        }

        double across = Math.Abs(sum) / Math.Max(gradient.Length(), 0.5), floor = 13 + 5 * Math.Sin(x / 11 + y / 14 + z / 17);
        double sulcus = Length(across, Math.Max(0, depth - floor)) - 0.5 - 1.6 * Math.Exp(-depth / 3);
        return Math.Min(depth, Math.Min(fissure, sulcus));
    }

    /// <summary>Lays a tissue over what is there, with partial volume at its edge.</summary>
    private static double Over(double below, double tissue, double distance) => double.Lerp(below, tissue, Coverage(distance / PixelSize));

    /// <summary>Roughly the signed distance to an ellipsoid, negative inside.</summary>
    private static double Ellipsoid(double x, double y, double z, double a, double b, double c)
    {
        double radius = Length(x / a, y / b, z / c);
        return radius * (radius - 1) / Math.Max(Length(x / a / a, y / b / b, z / c / c), 1e-9);
    }

    private static (Vector3, float)[] MakeWaves()
    {
        var random = new Random(3);
        float Next() => (float)random.NextGaussian();
        return [.. Enumerable.Range(0, 16).Select(_ =>
            (Vector3.Normalize(new(Next(), Next(), Next())) * (float)(Math.Tau / FoldWavelength), MathF.Tau * random.NextSingle()))];
    }
}
