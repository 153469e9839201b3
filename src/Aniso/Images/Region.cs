namespace Aniso;

/// <summary>A box of pixels, counted from 0.</summary>
/// <param name="X">The first column.</param>
/// <param name="Y">The first row.</param>
/// <param name="Z">The first slice.</param>
/// <param name="Width">The number of columns.</param>
/// <param name="Height">The number of rows.</param>
/// <param name="Depth">The number of slices.</param>
public readonly record struct Region(int X, int Y, int Z, int Width, int Height, int Depth)
{
    /// <summary>The ranges along x, y and z, each without its end: "0:64,10:42,0:1".</summary>
    public override string ToString() => $"{X}:{X + (long)Width},{Y}:{Y + (long)Height},{Z}:{Z + (long)Depth}";

    /// <summary>Widened on all sides by a length, in units of the finest spacing, as far as the image goes.</summary>
    internal Region Widen(double length, ImageInfo image)
    {
        Xyz h = image.Geometry.Spacing ?? new Xyz(1, 1, 1);
        double finest = image.FinestSpacing;
        Interval Along(int start, int count, double spacing, int limit) =>
            new Interval(start, start + count).Widen((int)Math.Min(limit, Math.Ceiling(length * finest / spacing)), limit);

        (Interval x, Interval y, Interval z) =
            (Along(X, Width, h.X, image.Width), Along(Y, Height, h.Y, image.Height), Along(Z, Depth, h.Z, image.Depth));
        return new Region(x.Start, y.Start, z.Start, x.Length, y.Length, z.Length);
    }

    /// <summary>This region in the coordinates of one that contains it.</summary>
    internal Region Within(Region outer) => this with { X = X - outer.X, Y = Y - outer.Y, Z = Z - outer.Z };

    internal bool Contains(Region inner) => inner.X >= X && inner.Y >= Y && inner.Z >= Z
        && inner.X + inner.Width <= X + Width && inner.Y + inner.Height <= Y + Height && inner.Z + inner.Depth <= Z + Depth;

    internal void CheckInside(ImageInfo image)
    {
        if (X < 0 || Y < 0 || Z < 0 || Width < 1 || Height < 1 || Depth < 1 || Width > image.Width - X || Height > image.Height - Y
            || Depth > image.Depth - Z)
            throw new OptionException(nameof(Region), $"{this} is empty or reaches outside the image of {image.DescribeSize()} pixels");
    }
}
