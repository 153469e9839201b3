using System.Numerics;

namespace Aniso.Cli.Removals;

internal readonly record struct Colour(byte Red, byte Green, byte Blue)
{
    /// <summary>From levels between 0 and 1. Others are clipped, and NaN is 0.</summary>
    public static Colour Of(double red, double green, double blue) => new(ToByte(red), ToByte(green), ToByte(blue));

    public static Colour Grey(double level) => Of(level, level, level);

    private static byte ToByte(double level) => byte.CreateSaturating(Math.Round(level * byte.MaxValue));
}

/// <summary>A picture in red, green and blue to draw on. What falls outside it is left out.</summary>
internal sealed class Canvas
{
    public const int LineHeight = 24;

    // The pixels in a unit of the font's grid, and half the width of its pen.
    private const int Unit = 2;
    private const float Pen = 0.65f;

    private readonly ImageInfo info;
    private readonly Colour[] pixels;

    public Canvas(ImageInfo info, Colour paper)
    {
        (this.info, pixels) = (info, new Colour[info.Width * info.Height]);
        Array.Fill(pixels, paper);
    }

    public static int Measure(string text) => text.EnumerateRunes().Sum(letter => Unit * StrokeFont.Get(letter).Advance);

    public void Set(int x, int y, Colour colour)
    {
        if (Contains(x, y))
            pixels[y * info.Width + x] = colour;
    }

    /// <summary>Writes one line, and cuts it short with dots where it is wider than <paramref name="room"/>.</summary>
    public void Write(string text, int left, int top, int room, Colour ink)
    {
        const string Dots = "...";
        int end = Measure(text) <= room ? int.MaxValue : left + room - Measure(Dots);
        foreach (Glyph glyph in text.EnumerateRunes().Select(StrokeFont.Get))
        {
            if (left + Unit * glyph.Advance > end)
            {
                Write(Dots, left, top, int.MaxValue, ink);
                return;
            }

            Draw(glyph, left + 1, top + 5, ink);
            left += Unit * glyph.Advance;
        }
    }

    public void CopyTo(ImageSink sink)
    {
        float[] row = new float[3 * info.Width];
        for (int y = 0; y < info.Height; y++)
        {
            for (int x = 0; x < info.Width; x++)
            {
                Colour pixel = pixels[y * info.Width + x];
                (row[3 * x], row[3 * x + 1], row[3 * x + 2]) = (pixel.Red, pixel.Green, pixel.Blue);
            }

            sink.Write(new Rows(0, 0, y, 1), row);
        }
    }

    private static float GetDistance(Vector2 point, Vector2 from, Vector2 to)
    {
        float along = from == to ? 0 : Math.Clamp(Vector2.Dot(point - from, to - from) / (to - from).LengthSquared(), 0, 1);

        // A dot needs a wider pen to be seen.
        return Vector2.Distance(point, Vector2.Lerp(from, to, along)) - (from == to ? 0.25f : 0);
    }

    private bool Contains(int x, int y) => (uint)x < info.Width && (uint)y < info.Height;

    private void Draw(Glyph glyph, int left, int top, Colour ink)
    {
        for (int y = -1; y <= Unit * StrokeFont.Height + 1; y++)
        {
            for (int x = -1; x < Unit * glyph.Advance; x++)
            {
                float distance = float.MaxValue;
                foreach ((Vector2 from, Vector2 to) in glyph.Lines)
                    distance = Math.Min(distance, Unit * GetDistance(new Vector2(x, y) / Unit, from, to));
                float cover = Math.Clamp(Pen + 0.5f - distance, 0, 1);
                if (cover == 0 || !Contains(left + x, top + y))
                    continue;
                ref Colour pixel = ref pixels[(top + y) * info.Width + left + x];
                byte Mix(byte below, byte above) => (byte)float.Lerp(below, above, cover);
                pixel = new Colour(Mix(pixel.Red, ink.Red), Mix(pixel.Green, ink.Green), Mix(pixel.Blue, ink.Blue));
            }
        }
    }
}
