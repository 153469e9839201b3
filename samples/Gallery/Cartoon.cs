using System.Numerics;
using Aniso;
using static Gallery.Pixels;

namespace Gallery;

/// <summary>A lakeside in flat colours, with straight and curved edges, corners, thin lines and gentle ramps.</summary>
internal static class Cartoon
{
    public const double Noise = 20;

    private const double Shore = 168;

    private static readonly Vector3 Snow = new(238, 238, 235), Red = new(210, 68, 58), Gold = new(240, 200, 80), Wood = new(92, 62, 48);

    public static Image Draw() => Paint(384, 256, 3, (x, y) =>
        Balloon(x - 150, y - 48) ?? Boat(x - 104, y - 214) ?? House(x - 296, y - 206) ?? Fir(x - 352, y - 214, 1) ??
        Fir(x - 243, y - 228, 0.7) ?? Meadow(x, y) ?? Lake(x, y) ?? Mountains(x, y) ?? Sky(x, y));

    private static Vector3 Sky(double x, double y)
    {
        static bool InCloud(double x, double y) =>
            y < 0 && (Length(x + 20, y + 2) < 12 || Length(x, y + 7) < 16 || Length(x - 21, y) < 13);
        if (InCloud(x - 250, y - 46) || InCloud(1.4 * (x - 340), 1.4 * (y - 66)))
            return Snow;
        return Length(x - 50, y - 48) < 23 ? Gold : Vector3.Lerp(new(70, 140, 215), new(200, 222, 232), (float)(y / Shore));
    }

    private static Vector3? Mountains(double x, double y)
    {
        if (y > 150 + 7 * Math.Sin(x / 29) + 3 * Math.Sin(x / 11))
            return new(58, 116, 96);
        foreach ((double peakX, double peakY) in (ReadOnlySpan<(double, double)>)[(222, 72), (88, 92), (318, 98)])
        {
            (double across, double down) = (x - peakX, y - peakY);
            if (down < 0.9 * Math.Abs(across))
                continue;
            Vector3 colour = down < 20 + Math.Abs(x % 14 - 7) ? Snow : new(122, 124, 166);
            return across > 0.2 * down ? colour * new Vector3(0.74f, 0.77f, 0.86f) : colour;
        }

        return null;
    }

    private static Vector3? Lake(double x, double y)
    {
        if (y < Shore)
            return null;
        bool ripple = (y + 1.5 * Math.Sin(x / 6)) % 15 < 2 && Math.Sin(x / 15 + 2.4 * Math.Floor((y + 7) / 15)) > 0.3;
        return ripple ? new(160, 205, 228) : Vector3.Lerp(new(84, 160, 205), new(36, 92, 160), (float)((y - Shore) / 88));
    }

    private static Vector3? Meadow(double x, double y) => Length((x - 350) / 190, (y - 276) / 96) switch
    {
        < 0.93 => Vector3.Lerp(new(140, 192, 84), new(80, 148, 66), (float)((y - 186) / 70)),
        < 1 => new(226, 204, 150),
        _ => null,
    };

    // Each of these has its origin at its foot, or for the balloon at its centre.
    private static Vector3? House(double x, double y)
    {
        if (InPolygon(x, y, -33, -28, 0, -54, 33, -28))
            return Red;
        if (InPolygon(x, y, 13, -54, 21, -54, 21, -34, 13, -34) || InPolygon(x, y, -18, -19, -7, -19, -7, 4, -18, 4))
            return Wood;
        if (Math.Abs(x - 10) is > 0.8 and < 8 && Math.Abs(y + 13) is > 0.8 and < 7)
            return new(56, 96, 150);
        return Math.Abs(x) < 26 && y is > -28 and < 4 ? new(238, 224, 190) : null;
    }

    private static Vector3? Fir(double x, double y, double size)
    {
        (x, y) = (x / size, y / size);
        for (int tier = 0; tier < 3; tier++)
        {
            if (InPolygon(x, y + 16 * tier, 4 * tier - 20, -9, 0, -38, 20 - 4 * tier, -9))
                return x < 0 ? new(44, 110, 66) : new(28, 80, 56);
        }

        return Math.Abs(x) < 3 && y is > -10 and < 0 ? Wood : null;
    }

    private static Vector3? Boat(double x, double y)
    {
        if (InPolygon(x, y, -34, 0, 36, 0, 24, 13, -26, 13))
            return y < 4 ? Snow : Red;
        if (Math.Abs(x) < 1 && y is > -70 and < 0)
            return Wood;
        return InPolygon(x, y, -32, -5, -3, -66, -3, -5) ? Snow : InPolygon(x, y, 3, -56, 31, -5, 3, -5) ? Gold : null;
    }

    private static Vector3? Balloon(double x, double y)
    {
        double halfWidth = y < 16 ? Math.Sqrt(Math.Max(0, 26 * 26 - y * y)) : 20.5 - 0.8 * (y - 16);
        if (y < 34 && Math.Abs(x) < halfWidth)
            return (int)Math.Round(2.2 * Math.Asin(x / halfWidth)) % 2 == 0 ? Red : Snow;
        bool rope = y is >= 34 and < 42 && Math.Abs(Math.Abs(x) - 4.5) < 0.6, basket = y is >= 42 and < 50 && Math.Abs(x) < 5.5;
        return rope || basket ? Wood : null;
    }
}
