namespace Aniso.Tests.Twin;

/// <summary>An image in double precision, as one array for each channel. The twin follows the formulas, with no thought of speed.</summary>
internal sealed class Lattice
{
    private readonly ImageInfo info;

    /// <param name="image">The image.</param>
    /// <param name="adimensionize">Whether to divide the spacing by its smallest entry.</param>
    public Lattice(Image image, bool adimensionize = false)
    {
        info = image.Info;
        (double x, double y, double z) = info.Geometry.Spacing ?? new Xyz(1, 1, 1);
        double[] spacing = new[] { x, y, z }[..info.Dimensions];
        H = [.. spacing.Select(h => adimensionize ? h / spacing.Min() : h)];
        (Size, Stride) = ([info.Width, info.Height, info.Depth], [1, info.Width, info.Width * info.Height]);
        float[] samples = image.Samples.ToArray();
        U = [.. Enumerable.Range(0, info.Channels).Select(c => Each(p => (double)samples[p * info.Channels + c]))];
    }

    public double[][] U { get; set; }

    public double[] H { get; }

    public int[] Size { get; }

    public int[] Stride { get; }

    public int D => H.Length;

    public int Pixels => Stride[2] * Size[2];

    public int Coordinate(int p, int axis) => p / Stride[axis] % Size[axis];

    /// <summary>A neighbour along an axis, where borders repeat the edge pixel.</summary>
    public int Next(int p, int axis, int by)
    {
        int own = Coordinate(p, axis);
        return p + (Math.Clamp(own + by, 0, Size[axis] - 1) - own) * Stride[axis];
    }

    public T[] Each<T>(Func<int, T> value) => [.. Enumerable.Range(0, Pixels).Select(value)];

    public double SumOverAxes(Func<int, double> term) => term(0) + term(1) + (D == 3 ? term(2) : 0);

    public Image ToImage() => ToImage(U.Length, (p, c) => U[c][p]);

    public Image ToImage(int channels, Func<int, int, double> value) =>
        Phantom.Draw(info with { Channels = channels }, (x, y, z, c) => value(x + y * Stride[1] + z * Stride[2], c));

    public Image ToImage(double[][,] tensors)
    {
        double[][] packed = [.. tensors.Select(Matrix.Pack)];
        return ToImage(packed[0].Length, (p, c) => packed[p][c]);
    }
}
