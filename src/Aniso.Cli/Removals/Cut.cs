namespace Aniso.Cli.Removals;

/// <summary>One direction of a cut on the page.</summary>
/// <param name="Axis">The image's axis that runs this way: 0 for x, 1 for y, 2 for z.</param>
/// <param name="Indices">The image's index at each pixel of the page. They only rise, or only fall.</param>
internal sealed record CutAxis(int Axis, int[] Indices)
{
    /// <summary>The pixels of the page that show something of a row of the image.</summary>
    public (int Start, int End) Find(int y, int z)
    {
        if (Axis == 0)
            return (0, Indices.Length);
        int index = Axis == 1 ? y : z, first = Array.IndexOf(Indices, index);
        return first < 0 ? (0, 0) : (first, Array.LastIndexOf(Indices, index) + 1);
    }
}

/// <summary>
/// A plane through an image, as it lies on the page, before and after. Each pixel of the page takes the nearest sample, since an average
/// would hide the very noise that is to be judged.
/// </summary>
/// <param name="title">What it is called.</param>
/// <param name="across">From left to right.</param>
/// <param name="down">From top to bottom.</param>
/// <param name="at">The index along the third axis.</param>
/// <param name="channels">How many of the first channels are kept.</param>
internal sealed class Cut(string title, CutAxis across, CutAxis down, int at, int channels)
{
    private readonly int third = 3 - across.Axis - down.Axis;

    public string Title => title;

    /// <summary>The letters for the left, right, top and bottom edges; null for an image without an orientation.</summary>
    public string? Edges { get; init; }

    public int Width => across.Indices.Length;

    public int Height => down.Indices.Length;

    public float[] Before { get; } = new float[across.Indices.Length * down.Indices.Length * channels];

    public float[] After { get; } = new float[across.Indices.Length * down.Indices.Length * channels];

    /// <summary>Keeps what it shows of one row of the image, whose pixels have <paramref name="stride"/> samples each.</summary>
    public void Take(int y, int z, ReadOnlySpan<double> before, ReadOnlySpan<double> after, int stride)
    {
        if (third != 0 && (third == 1 ? y : z) != at)
            return;
        ((int left, int right), (int top, int bottom)) = (across.Find(y, z), down.Find(y, z));
        for (int row = top; row < bottom; row++)
        {
            for (int column = left; column < right; column++)
            {
                int x = across.Axis == 0 ? across.Indices[column] : down.Axis == 0 ? down.Indices[row] : at;
                for (int channel = 0, to = (row * Width + column) * channels; channel < channels; channel++, to++)
                    (Before[to], After[to]) = ((float)before[x * stride + channel], (float)after[x * stride + channel]);
            }
        }
    }
}
