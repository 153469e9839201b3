namespace Aniso.Formats.Codecs;

/// <summary>The points with X0 ≤ x &lt; X1 and Y0 ≤ y &lt; Y1 on one of JPEG 2000's grids, all of which share their origin.</summary>
internal readonly record struct Area(long X0, long Y0, long X1, long Y1)
{
    public int Width => (int)(X1 - X0);

    public int Height => (int)(Y1 - Y0);

    public bool IsEmpty => X1 <= X0 || Y1 <= Y0;

    public static long Ceiling(long value, long divisor) => (value + divisor - 1) / divisor;

    /// <summary>One of the cells of 2ˣ by 2ʸ points into which a grid is divided.</summary>
    public static Area Cell(long column, long row, (int X, int Y) size) =>
        new(column << size.X, row << size.Y, (column + 1) << size.X, (row + 1) << size.Y);

    /// <summary>The columns and rows of those cells that reach into this area.</summary>
    public Area GetCells((int X, int Y) size) =>
        IsEmpty ? default : new(X0 >> size.X, Y0 >> size.Y, Ceiling(X1, 1L << size.X), Ceiling(Y1, 1L << size.Y));

    /// <summary>What is left of the area on a grid that keeps one point in so many, starting at an offset.</summary>
    public Area Thinned(long x, long y, int offsetX = 0, int offsetY = 0) =>
        new(Ceiling(X0 - offsetX, x), Ceiling(Y0 - offsetY, y), Ceiling(X1 - offsetX, x), Ceiling(Y1 - offsetY, y));

    public Area Within(Area other) => new(Math.Max(X0, other.X0), Math.Max(Y0, other.Y0), Math.Min(X1, other.X1), Math.Min(Y1, other.Y1));
}
