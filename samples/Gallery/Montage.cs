using System.Numerics;
using Aniso;

namespace Gallery;

/// <summary>Turns images into 8-bit panels, and lays panels out on a white page.</summary>
internal static class Montage
{
    private const int Gap = 6;

    private static readonly Vector3 Paper = new(255), Ink = new(40);

    /// <summary>Maps a range of values to black and white.</summary>
    public static Image Window(this Image image, double black, double white) => image.Map(u => 255 * (u - black) / (white - black));

    /// <summary>Enlarges by repeating pixels, which hides nothing.</summary>
    public static Image Zoom(this Image panel, int factor) =>
        Pixels.Paint(panel.Info.Width * factor, panel.Info.Height * factor, 1, (x, y) => panel.ColourAt(x / factor, y / factor));

    /// <summary>Puts a line of text above a panel.</summary>
    public static Image Label(this Image panel, string text) =>
        Pixels.Paint(panel.Info.Width, panel.Info.Height + Lettering.Height, 1, (x, y) => y < Lettering.Height
            ? Vector3.Lerp(Paper, Ink, (float)Lettering.Ink(text, x - panel.Info.Width / 2.0, y))
            : panel.ColourAt(x, y - Lettering.Height));

    public static Image Row(params IEnumerable<Image> panels) => panels.Aggregate((a, b) => Join(a, b, a.Info.Width + Gap, 0));

    public static Image Column(params IEnumerable<Image> panels) => panels.Aggregate((a, b) => Join(a, b, 0, a.Info.Height + Gap));

    /// <summary>The page as a file holds it: whole numbers, and one channel if it has no colour.</summary>
    public static Image Finish(this Image page)
    {
        bool grey = page.Samples.ToArray().Chunk(3).All(rgb => rgb[0] == rgb[1] && rgb[1] == rgb[2]);
        var info = new ImageInfo(page.Info.Width, page.Info.Height) { SampleType = SampleType.UInt8 };
        return (grey ? Pixels.Draw(info, (x, y, _) => page[x, y]) : page).ToBytes();
    }

    private static Image Join(Image first, Image second, int left, int top) => Pixels.Paint(
        Math.Max(first.Info.Width, left + second.Info.Width), Math.Max(first.Info.Height, top + second.Info.Height), 1,
        (x, y) => x >= left && y >= top ? second.ColourAt(x - left, y - top) : first.ColourAt(x, y));

    private static Vector3 ColourAt(this Image panel, double x, double y)
    {
        (int i, int j) = ((int)x, (int)y);
        if (i >= panel.Info.Width || j >= panel.Info.Height)
            return Paper;
        return panel.Info.Channels == 1 ? new(panel[i, j]) : new(panel[i, j], panel[i, j, channel: 1], panel[i, j, channel: 2]);
    }
}
