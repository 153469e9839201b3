namespace Aniso.Formats.Tiff;

/// <summary>Pixels per unit of length, which TIFF stores as a fraction.</summary>
internal static class Resolution
{
    /// <summary>The last convergent of the continued fraction that fits in 31 bits, so that a spacing of 0.13 comes back as 0.13.</summary>
    public static TiffField FromSpacing(Tag tag, double spacing)
    {
        double rest = Math.Clamp(spacing, 1.0 / int.MaxValue, int.MaxValue);
        (double length, double pixels, double lastLength, double lastPixels) = (1, 0, 0, 1);
        while (length / pixels != spacing)
        {
            double term = Math.Floor(rest), nextLength = term * length + lastLength, nextPixels = term * pixels + lastPixels;
            if (!(nextLength <= int.MaxValue && nextPixels <= int.MaxValue))
                break;
            (length, pixels, lastLength, lastPixels, rest) = (nextLength, nextPixels, length, pixels, 1 / (rest - term));
        }

        return TiffField.Of(tag, FieldType.Rational, (long)pixels, (long)length);
    }

    /// <summary>The spacing that a reader gets back from the fraction.</summary>
    public static double Stored(double spacing) => FromSpacing(Tag.XResolution, spacing).GetReciprocal() ?? 0;
}
