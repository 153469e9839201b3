namespace Aniso.Images;

/// <summary>A box of an image's pixels over some time points. Its axes are numbered from the slowest.</summary>
internal readonly record struct Extent(Interval Time, Interval Z, Interval Y, Interval X)
{
    public Interval this[int axis] => axis == 0 ? Time : axis == 1 ? Z : axis == 2 ? Y : X;

    public long Pixels => (long)Time.Length * Z.Length * Y.Length * X.Length;

    public static Extent Of(ImageInfo info) => new(new(0, info.TimePoints), new(0, info.Depth), new(0, info.Height), new(0, info.Width));

    public static Extent From(Func<int, Interval> along) => new(along(0), along(1), along(2), along(3));

    public Extent SwapTimeAndDepth() => this with { Time = Z, Z = Time };

    public bool Contains(Extent inner) =>
        Time.Intersect(inner.Time) == inner.Time && Z.Intersect(inner.Z) == inner.Z && Y.Intersect(inner.Y) == inner.Y
        && X.Intersect(inner.X) == inner.X;
}
