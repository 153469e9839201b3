namespace Aniso.Filters;

/// <summary>Swaps x and y. The kernels work along rows, and the slab around a slice across x has very short ones.</summary>
internal static class Transposition
{
    // From this width on, the padding and the start of each row cost less than the swap.
    private const int LongRow = 64;

    public static bool Pays(ImageInfo info) => info.Depth > 1 && info.Width < LongRow && info.Height >= 2 * info.Width;

    /// <summary>Of the geometry only the spacing is swapped, since the filter reads no more and a second swap restores it.</summary>
    public static Image Apply(Image image)
    {
        (int width, int height, int depth, int channels, _) = image.Info;
        Geometry geometry = image.Info.Geometry;
        if (geometry.Spacing is { } h)
            geometry = geometry with { Spacing = new Xyz(h.Y, h.X, h.Z) };
        var result = new Image(image.Info with { Width = height, Height = width, Geometry = geometry });
        for (int z = 0; z < depth; z++)
        {
            Span<float> from = image.GetSlice(z), to = result.GetSlice(z);
            for (int y = 0, at = 0; y < height; y++)
            {
                for (int x = 0; x < width; x++)
                {
                    for (int channel = 0; channel < channels; channel++)
                        to[(x * height + y) * channels + channel] = from[at++];
                }
            }
        }

        return result;
    }
}
