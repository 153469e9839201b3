using System.Numerics;
using Aniso;

namespace Gallery;

/// <summary>Labels panels and lays them out on a white page.</summary>
internal static class Montage
{
    private const int Gap = 6;

    private static readonly Vector3 Paper = new(255), Ink = new(40);

    /// <summary>Puts a line of text above a panel.</summary>
    public static Image Label(this Image panel, string text) =>
        Pixels.Paint(panel.Info.Width, panel.Info.Height + Lettering.Height, 1, (x, y) => y < Lettering.Height
            ? Vector3.Lerp(Paper, Ink, (float)Lettering.Ink(text, x - panel.Info.Width / 2.0, y))
            : panel.ColourAt(x, y - Lettering.Height));

    public static Image Row(params IEnumerable<Image> panels) => panels.Aggregate((a, b) => Join(a, b, a.Info.Width + Gap, 0));

    public static Image Column(params IEnumerable<Image> panels) => panels.Aggregate((a, b) => Join(a, b, 0, a.Info.Height + Gap));

    public static Image Grid(int columns, IEnumerable<Image> panels) => Column(panels.Chunk(columns).Select(Row));

    /// <summary>The page as a file holds it: whole numbers, and one channel if it has no colour.</summary>
    public static Image Finish(this Image page)
    {
        bool grey = page.Samples.ToArray().Chunk(3).All(rgb => rgb[0] == rgb[1] && rgb[1] == rgb[2]);
        var info = new ImageInfo(page.Info.Width, page.Info.Height) { SampleType = SampleType.UInt8 };
        return (grey ? Pixels.Draw(info, (x, y, _) => page[x, y]) : page).ToBytes();
    }

    private static Image Join(Image first, Image second, int left, int top) => Pixels.Paint(
        Math.Max(first.Info.Width, left + second.Info.Width), Math.Max(first.Info.Height, top + second.Info.Height), 1,
        (x, y) => x >= left && y >= top ? ColourOrPaper(second, x - left, y - top) : ColourOrPaper(first, x, y));

    private static Vector3 ColourOrPaper(Image panel, double x, double y) =>
        x < panel.Info.Width && y < panel.Info.Height ? panel.ColourAt(x, y) : Paper;
}
