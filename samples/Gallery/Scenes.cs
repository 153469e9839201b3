using System.Numerics;
using Aniso;
using static Gallery.Pixels;

namespace Gallery;

/// <summary>The small scenes, each made to show one property of a method.</summary>
internal static class Scenes
{
    /// <summary>A fingerprint's loop, from −1 to 1, broken by creases and pores.</summary>
    public static Sample Ridges()
    {
        // A full turn of the phase around a point ends a ridge there.
        (double X, double Y, int Turns)[] endings = [(44, 60, 1), (150, 48, -1), (140, 140, 1), (52, 150, -1)];
        Image clean = Draw(new ImageInfo(192, 192), (x, y, _) =>
        {
            double down = Math.Max(0, y - 84), distance = Length(x - 92 - 0.003 * down * down, 0.85 * Math.Min(0, y - 84));
            return Math.Cos(Math.Tau * distance / 8 + endings.Sum(end => end.Turns * Math.Atan2(y - end.Y, x - end.X)));
        });
        var random = new Random(2);
        Vector3 Anywhere() => new(192 * random.NextSingle(), 192 * random.NextSingle(), 0);
        (Vector3 From, Vector3 To)[] gaps =
        [
            (new(5, 112, 0), new(186, 96, 0)), (new(20, 178, 0), new(170, 160, 0)), (new(70, 4, 0), new(86, 66, 0)),
            .. Enumerable.Range(0, 260).Select(_ => Anywhere()).Select(pore => (pore, pore)),
        ];
        Image broken = Draw(clean.Info, (x, y, _) =>
            double.Lerp(clean[x, y], 1, Coverage(gaps.Min(gap => DistanceToSegment(new(x, y, 0), gap.From, gap.To)) - 1.6)));
        return new(clean, broken.WithNoise(0.4));
    }

    /// <summary>cos(7‖x‖³) on the unit cube: shells about one corner, ever closer together.</summary>
    public static Sample Shells() =>
        Sample.Of(Draw(new ImageInfo(64, 64, 64), (x, y, z) => Math.Cos(7 * Math.Pow(Length(x, y, z) / 63, 3))), noise: Math.Sqrt(0.5));

    /// <summary>Unit vectors that circle the centre, one way inside a ring and the other way outside.</summary>
    public static Sample Vortex()
    {
        var field = new Image(new ImageInfo(50, 50, Channels: 2) { ChannelKind = ChannelKind.Vector });
        for (int i = 0; i < 50 * 50; i++)
        {
            (int y, int x) = Math.DivRem(i, 50);
            double radius = Length(x - 24.5, y - 24.5), sense = radius < 17 ? -1 : 1;
            (field[x, y], field[x, y, channel: 1]) = ((float)(sense * (24.5 - y) / radius), (float)(sense * (x - 24.5) / radius));
        }

        return Sample.Of(field, noise: 0.7);
    }

    /// <summary>A triangle and a square of 1 on 0.</summary>
    public static Sample Corners()
    {
        Image shapes = Paint(64, 64, 4, (x, y) =>
            new(InPolygon(x, y, 5, 7, 58, 14, 12, 44) || InPolygon(x, y, 41, 35, 58, 40, 53, 57, 36, 52) ? 1 : 0));
        return Sample.Of(Draw(new ImageInfo(64, 64), (x, y, _) => shapes[x, y]), noise: 0.08);
    }

    /// <summary>Thin winding tubes, with a peak of 1 on 0.</summary>
    public static Sample Filaments() => Sample.Of(
        Draw(new ImageInfo(64, 64, 48), (x, y, z) => new[]
        {
            Length(x - 16 - 9 * Math.Sin(y / 9.0), z - 12 - 5 * Math.Cos(y / 9.0)),
            Length(y - 46 - 8 * Math.Sin(x / 11.0), z - 24 - 0.2 * x),
            Length(x - 58 + 0.5 * y, z - 20 - 3 * Math.Cos(y / 7.0)),
            Length(Length(x - 40, y - 20) - 13, z - 34 - 0.3 * (x - 40)),
        }.Max(distance => Math.Exp(-distance * distance / 3))),
        noise: 0.2);

    /// <summary>A picture in small dabs of uneven colour, which smearing draws out into strokes.</summary>
    public static Image Dabs(Image picture)
    {
        const int Size = 3;
        var random = new Random(4);
        float Next() => (float)random.NextGaussian();
        int columns = picture.Info.Width / Size + 1, rows = picture.Info.Height / Size + 1;
        Vector3 Tint() => 30 * new Vector3(Next()) + 14 * new Vector3(Next(), Next(), Next());
        Vector3[] tints = [.. Enumerable.Range(0, columns * rows).Select(_ => Tint())];
        return Paint(picture.Info.Width, picture.Info.Height, 1, (x, y) =>
            picture.ColourAt(x, y) + tints[(int)y / Size * columns + (int)x / Size]).ToBytes();
    }
}
