namespace Aniso.Engine;

/// <summary>
/// A box of a volume's pixels, along the axes that its user knows: columns, rows and slices. A 2D volume has one slice, although its
/// <see cref="Grid"/> holds each row as a plane.
/// </summary>
internal readonly record struct Box(Interval X, Interval Y, Interval Z)
{
    public Interval this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    /// <summary>Some planes of a grid.</summary>
    public static Box Of(Grid grid, Interval planes) =>
        grid.Dimensions == 2 ? new(new(0, grid.Width), planes, new(0, 1)) : new(new(0, grid.Width), grid.AllRows, planes);

    public static Box Of(Grid grid) => Of(grid, grid.AllPlanes);

    public static Box From(Func<int, Interval> along) => new(along(0), along(1), along(2));

    public Box Intersect(Box other) => new(X.Intersect(other.X), Y.Intersect(other.Y), Z.Intersect(other.Z));

    /// <summary>
    /// Positions from 0 to <paramref name="last"/>, at most <paramref name="step"/> apart. They are the same from either end, so a
    /// flipped image meets them at the same pixels.
    /// </summary>
    public static int[] Lattice(int last, int step)
    {
        int gaps = (last + step - 1) / step;
        if (gaps % 2 == 0 && last % 2 == 1)
            gaps++;
        int[] positions = new int[gaps + 1];
        for (int i = 0; 2 * i <= gaps && gaps > 0; i++)
        {
            positions[i] = (int)((2L * i * last + gaps - 1) / (2L * gaps));
            positions[gaps - i] = last - positions[i];
        }

        return positions;
    }
}
