namespace Aniso.Cli.Removals;

/// <summary>Chooses the cuts of a picture: through the middle, to one scale, and for a scan turned as radiologists read it.</summary>
internal static class Cuts
{
    private const int VolumeSide = 512, PictureSide = 640, LeastSide = 16;

    // In LPS, the axis of space that runs to the right and the one that runs down. The patient's right is on the left, the face is up in
    // an axial cut and to the left in a sagittal one, and the head is up, against the direction of its axis.
    private static readonly (string Name, int Across, int Down, string Edges)[] Anatomical =
        [("axial", 0, 1, "RLAP"), ("coronal", 0, 2, "RLSI"), ("sagittal", 1, 2, "APSI")];

    private static readonly (string Name, int Across, int Down, string Edges)[] Plain =
        [("xy", 0, 1, ""), ("xz", 0, 2, ""), ("yz", 1, 2, "")];

    /// <param name="info">The image.</param>
    /// <param name="format">The name of its file's format.</param>
    /// <param name="channels">How many of the first channels are shown.</param>
    public static List<Cut> Choose(ImageInfo info, string format, int channels)
    {
        (double hx, double hy, double hz) = info.Geometry.Spacing ?? new Xyz(1, 1, 1);
        int[] size = [info.Width, info.Height, info.Depth];
        double[] lengths = [hx * info.Width, hy * info.Height, info.Depth > 1 ? hz * info.Depth : 0];
        int side = info.Depth > 1 ? VolumeSide : PictureSide;

        // A whole magnification makes all pixels the same size.
        double finest = Math.Min(hx, hy), zoom = side / lengths.Max() * finest;
        zoom = zoom >= 1 ? Math.Floor(zoom + 1e-9) : zoom;

        // A tomogram's or a microscope's axes may be turned too, but they have no left and right.
        bool isScan = info.Geometry is { Directions: not null, Unit: null or "mm" or "cm" or "m" } && format != "MRC";
        (int Axis, bool Against)[] match = Match(isScan ? info.Geometry.Directions!.Value : AxisDirections.Identity);
        CutAxis Lay(int direction, bool whole)
        {
            (int axis, bool against) = match[direction];
            int count = whole ? size[axis] : Math.Min(size[axis], side), first = (size[axis] - count) / 2;
            int pixels = whole ? (int)Math.Clamp(Math.Round(lengths[axis] / finest * zoom), Math.Min(count, LeastSide), side) : count;
            IEnumerable<int> indices = Enumerable.Range(0, pixels).Select(i => first + (int)((i + 0.5) * count / pixels));
            return new CutAxis(axis, [.. against != (isScan && direction == 2) ? indices.Reverse() : indices]);
        }

        List<Cut> cuts = [];
        foreach ((string name, int across, int down, string edges) in isScan ? Anatomical : Plain)
        {
            int third = match[3 - across - down].Axis, at = size[third] / 2;
            Cut Make(string title, bool whole) =>
                new(title, Lay(across, whole), Lay(down, whole), at, channels) { Edges = isScan ? edges : null };

            if (info.Depth > 1)
                cuts.Add(Make($"{name}, {"xyz"[third]} = {at}", whole: true));
            else if (third == 2 && zoom >= 1)
                cuts.Add(Make(isScan ? name : "", whole: true));
            else if (third == 2)
                cuts.AddRange(Make("whole", whole: true), Make("middle, pixel for pixel", whole: false));
        }

        return cuts;
    }

    /// <summary>For each axis of space, the image's axis that lies nearest to it, and whether that runs against it.</summary>
    private static (int Axis, bool Against)[] Match(AxisDirections directions)
    {
        double[][] cosines = Array.ConvertAll([directions.X, directions.Y, directions.Z], d => new[] { d.X, d.Y, d.Z });
        int[][] orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        int[] best = orders.MaxBy(order => order.Select((axis, direction) => Math.Abs(cosines[axis][direction])).Sum())!;
        return [.. best.Select((axis, direction) => (axis, cosines[axis][direction] < 0))];
    }
}
