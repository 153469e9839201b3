namespace Aniso.Images;

/// <summary>One of the 48 ways to flip and swap axes, which are numbered 0 to 2 for x, y and z.</summary>
/// <param name="Along">For each axis of a mask, the image's axis that it runs along.</param>
/// <param name="Flipped">For each axis of the mask, whether it runs against that one.</param>
internal sealed record AxisTurn(int[] Along, bool[] Flipped)
{
    public static AxisTurn None { get; } = new([0, 1, 2], [false, false, false]);

    public bool Flips => Flipped is not [false, false, false];

    public bool IsNone => Along is [0, 1, 2] && !Flips;

    public static int[] SizeOf(ImageInfo info) => [info.Width, info.Height, info.Depth];

    /// <summary>The mask's size along the image's axes.</summary>
    public int[] TurnSize(ImageInfo mask)
    {
        int[] size = new int[3];
        (size[Along[0]], size[Along[1]], size[Along[2]]) = (mask.Width, mask.Height, mask.Depth);
        return size;
    }

    /// <summary>Whether the turned mask has the image's size, or that of one slice.</summary>
    public bool Fits(ImageInfo mask, ImageInfo image) =>
        TurnSize(mask) is [int width, int height, int depth]
        && width == image.Width && height == image.Height && (depth == 1 || depth == image.Depth);
}
