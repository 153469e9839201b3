namespace Aniso.Images;

/// <summary>Makes a mask one that can be read pixel by pixel beside its image, with 0 for outside.</summary>
internal static class MaskFit
{
    /// <summary>Reads nothing yet. Fitting a fitted mask again changes nothing.</summary>
    /// <param name="mask">The mask as the user gave it.</param>
    /// <param name="image">The image that it is for.</param>
    /// <param name="warn">Is told where the two geometries differ by more than flips and swaps of axes.</param>
    /// <param name="cancellationToken">Stops the passes over the whole mask.</param>
    /// <exception cref="OptionException">The sizes differ.</exception>
    public static ImageSource? Fit(ImageSource? mask, ImageInfo image, Action<string>? warn, CancellationToken cancellationToken)
    {
        if (mask is null)
            return null;
        ImageInfo info = mask.Info;
        (AxisTurn turn, string? mismatch) = GeometryMatch.Find(info, image);
        if (!turn.Fits(info, image) || (info.TimePoints != 1 && info.TimePoints != image.TimePoints))
        {
            string sizes = $"has the size {info.DescribeSize()}, but the image has {image.DescribeSize()}";
            throw new OptionException("Mask", mismatch is null ? sizes : $"{sizes}; {mismatch}");
        }

        if (mismatch is not null)
            warn?.Invoke($"The mask does not lie where the image does: {mismatch}. It is taken pixel by pixel.");
        if (info.SampleType == SampleType.Int8)
            mask = new SignedByteMask(mask, cancellationToken);
        return turn.IsNone ? mask : new TurnedMask(mask, turn, cancellationToken);
    }
}
