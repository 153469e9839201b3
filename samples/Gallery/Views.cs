using System.Numerics;
using Aniso;
using static Gallery.Pixels;

namespace Gallery;

/// <summary>Ways to show an image as a panel with values from 0 to 255.</summary>
internal static class Views
{
    /// <summary>Maps a range of values to black and white.</summary>
    public static Image Window(this Image image, double black, double white) => image.Map(u => 255 * (u - black) / (white - black));

    /// <summary>Enlarges by repeating pixels, which hides nothing.</summary>
    public static Image Zoom(this Image panel, int factor) =>
        Paint(panel.Info.Width * factor, panel.Info.Height * factor, 1, (x, y) => panel.ColourAt(x / factor, y / factor));

    /// <summary>The greatest value along z.</summary>
    public static Image Projection(this Image volume) => Draw(
        new ImageInfo(volume.Info.Width, volume.Info.Height),
        (x, y, _) => Enumerable.Range(0, volume.Info.Depth).Max(z => volume[x, y, z]));

    /// <summary>An isometric view of the three faces of a cubic volume that meet at its first voxel.</summary>
    public static Image Cube(this Image volume, int size) => Paint(size, size, 1, (x, y) =>
    {
        // The line of sight is the diagonal (1, 1, 1), so it enters the cube where its least coordinate is 0.
        int side = volume.Info.Width;
        double scale = 2.0 * side / size, right = (x - size / 2.0) * scale / Math.Sqrt(3), down = (y - size / 2.0) * scale;
        (double i, double j, double k) = (right, -right, down);
        double entry = Math.Min(i, Math.Min(j, k));
        if (Math.Max(i, Math.Max(j, k)) - entry >= side)
            return new(255);
        float shade = entry == k ? 0.95f : entry == i ? 0.82f : 0.68f;
        return new(shade * Math.Clamp(volume[(int)(i - entry), (int)(j - entry), (int)(k - entry)], 0, 255));
    });

    /// <summary>An arrow for every second vector of a field, orange where it circles the centre clockwise and blue where not.</summary>
    public static Image Arrows(this Image field, int cell) =>
        Paint(field.Info.Width / 2 * cell, field.Info.Height / 2 * cell, 1, (x, y) =>
        {
            (int i, int j) = (2 * (int)(x / cell), 2 * (int)(y / cell));
            var vector = new Vector3(field[i, j], field[i, j, channel: 1], 0);
            Vector3 tip = vector * 0.42f * cell / Math.Max(1, vector.Length()), barb = new Vector3(-tip.Y, tip.X, 0) * 0.45f;
            var point = new Vector3((float)(x % cell) - cell / 2f, (float)(y % cell) - cell / 2f, 0);
            double distance = new[] { -tip, 0.2f * tip + barb, 0.2f * tip - barb }.Min(end => DistanceToSegment(point, end, tip));
            bool clockwise = (i - field.Info.Width / 2.0) * vector.Y > (j - field.Info.Height / 2.0) * vector.X;
            return Vector3.Lerp(new(250), clockwise ? new(205, 90, 10) : new(20, 80, 170), (float)Coverage(distance - 0.55));
        });

    /// <summary>The length of each vector of a field.</summary>
    public static Image Norms(this Image field) =>
        Draw(new ImageInfo(field.Info.Width, field.Info.Height), (x, y, _) => Length(field[x, y], field[x, y, channel: 1]));
}
