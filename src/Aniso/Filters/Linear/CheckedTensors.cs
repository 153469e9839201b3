using System.Globalization;

namespace Aniso.Filters;

/// <summary>
/// A user's tensor field, as it fits a volume. A tensor that is not positive definite is refused, unless the image has no data there.
/// Of 3D tensors, a 2D run takes the part within the slice.
/// </summary>
internal sealed class CheckedTensors : ImageSource
{
    private readonly ImageSource tensors;
    private readonly Volume volume;
    private float[] stored = [];

    public CheckedTensors(ImageSource tensors, Volume volume)
    {
        (this.tensors, this.volume) = (tensors, volume);
        ImageInfo image = volume.Source.Info, given = tensors.Info;
        int components = volume.Grid.TensorComponents;
        if ((given.Width, given.Height, given.Depth) != (image.Width, image.Height, image.Depth)
            || (given.TimePoints != 1 && given.TimePoints != image.TimePoints))
            throw new TensorFieldException(
                $"The tensor field has the size {given.DescribeSize()}, but the image has {image.DescribeSize()}.");
        if (given.Channels != components && given.Channels != 6)
        {
            throw new TensorFieldException(
                $"The tensor field has {given.Channels} channel(s), but a {volume.Grid.Dimensions}D image needs " +
                (components == 3 ? "3: xx xy yy." : "6: xx xy xz yy yz zz."));
        }

        Info = new ImageInfo(image.Width, image.Height, image.Depth, components, image.TimePoints);
    }

    public override ImageInfo Info { get; }

    public static long GetBytes(ImageInfo tensors) => 2L * tensors.RowsPerBatch * tensors.Width * 6 * sizeof(float);

    [MethodImpl(Jit.Hot)]
    public override void Read(Rows rows, Span<float> values)
    {
        int pixels = rows.Count * Info.Width, given = tensors.Info.Channels, wanted = Info.Channels;
        if (stored.Length < pixels * given)
            stored = new float[pixels * given];
        tensors.Read(tensors.Info.TimePoints == 1 ? rows with { Time = 0 } : rows, stored.AsSpan(0, pixels * given));

        // A masked pixel's tensor is dropped even if it is valid: a huge one would set the scale, and all others would round to 0.
        bool[]? hasData = volume.ExcludesPixels ? volume.FindData(rows) : null;
        for (int i = 0; i < pixels; i++)
        {
            Span<float> source = stored.AsSpan(i * given, given), d = values.Slice(i * wanted, wanted);
            if (given == wanted)
                source.CopyTo(d);
            else
                (d[0], d[1], d[2]) = (source[0], source[1], source[3]);
            if (IsPositiveDefinite(d) && (!volume.ExcludesPixels || hasData![i]))
                continue;
            if ((hasData ??= volume.FindData(rows))[i])
                throw NotPositiveDefinite(rows, i, d);
            d.Clear();
        }
    }

    /// <summary>Sylvester's criterion: every leading minor is positive.</summary>
    [MethodImpl(Jit.Inline)]
    private static bool IsPositiveDefinite(ReadOnlySpan<float> d)
    {
        double xx = d[0], xy = d[1], yy = d[d.Length == 3 ? 2 : 3], minor = xx * yy - xy * xy, determinant = minor;
        if (d.Length == 6)
        {
            double xz = d[2], yz = d[4];
            determinant = d[5] * minor + 2 * xy * yz * xz - xx * yz * yz - yy * xz * xz;
        }

        return xx > 0 && minor > 0 && determinant > 0 && double.IsFinite(determinant);
    }

    private TensorFieldException NotPositiveDefinite(Rows rows, int pixel, Span<float> d)
    {
        string position = $"x = {pixel % Info.Width}, y = {rows.Y + pixel / Info.Width}" + (Info.Depth > 1 ? $", z = {rows.Z}" : "");
        string entries = string.Join(" ", d.ToArray().Select(entry => entry.ToString("G4", CultureInfo.InvariantCulture)));
        return new($"The tensor at {position} is not positive definite: {entries}. Mend it, or mask that pixel.");
    }
}
