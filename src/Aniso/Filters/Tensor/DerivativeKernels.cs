namespace Aniso.Filters;

/// <summary>The masks for ∂x, ∂xx and ∂xy of a kernel scheme, indexed [y, x]. Those for y are their transposes.</summary>
/// <param name="X">∂x.</param>
/// <param name="XX">∂xx.</param>
/// <param name="XY">∂xy.</param>
/// <param name="Gain">The update's response to x²/2, by which it is divided so that time means the same in every scheme.</param>
internal sealed record DerivativeKernels(double[,] X, double[,] XX, double[,] XY, double Gain = 1)
{
    public static DerivativeKernels Central => Separable(0, 1) with { XX = new double[,] { { 0, 0, 0 }, { 1, -2, 1 }, { 0, 0, 0 } } };

    public static DerivativeKernels Sobel => Separable(1.0 / 4, 2.0 / 4);

    public static DerivativeKernels Scharr => Separable(3.0 / 16, 10.0 / 16);

    /// <summary>Kroon's optimised masks, with the parameters of his toolbox. Those that are below 1e-9 there are 0 here.</summary>
    public static DerivativeKernels Kroon
    {
        get
        {
            const double P1 = 0.00549691757211334, P4 = 0.00731109320628158, P6 = 0.0876322157772825, P7 = 0.0256808495553998;
            const double P12 = 0.0231020787600445, P13 = 0.00638922328831119, P14 = 0.0350184289706385;

            // The published centre leaves a sum of 0.0041, which brightens flat areas. This one makes it 0.
            const double Centre = 2 * P7 - 4 * P1 - 4 * P4 - 2 * P6;
            return new(
                new double[,] { { -P13, 0, P13 }, { -P14, 0, P14 }, { -P13, 0, P13 } },
                new double[,]
                {
                    { P1, P4, -P7, P4, P1 }, { 0, 0, 0, 0, 0 }, { 0, P6, Centre, P6, 0 }, { 0, 0, 0, 0, 0 }, { P1, P4, -P7, P4, P1 },
                },
                new double[,] { { P12, 0, -P12 }, { 0, 0, 0 }, { -P12, 0, P12 } },
                Gain: 8 * P1 + 2 * P4 + P6);
        }
    }

    /// <summary>
    /// A mask's entries as offsets and weights, without the centre: every mask sums to 0, so it acts on differences from that.
    /// </summary>
    public static (nint Offset, float Weight)[] GetTaps(double[,] mask, nint alongX, nint alongY, double factor = 1)
    {
        int radius = mask.GetLength(0) / 2;
        List<(nint, float)> taps = [];
        for (int y = -radius; y <= radius; y++)
        {
            for (int x = -radius; x <= radius; x++)
            {
                if ((x != 0 || y != 0) && mask[y + radius, x + radius] != 0)
                    taps.Add((x * alongX + y * alongY, (float)(factor * mask[y + radius, x + radius])));
            }
        }

        return [.. taps];
    }

    /// <summary>∂x is (−½ 0 ½) times (side centre side) across; the second derivatives apply it twice.</summary>
    private static DerivativeKernels Separable(double side, double centre)
    {
        double[,] x = { { -side / 2, 0, side / 2 }, { -centre / 2, 0, centre / 2 }, { -side / 2, 0, side / 2 } };
        double[,] xx = new double[5, 5], xy = new double[5, 5];
        for (int first = 0; first < 9; first++)
        {
            for (int second = 0; second < 9; second++)
            {
                (int i, int j, int k, int l) = (first / 3, first % 3, second / 3, second % 3);
                xx[i + k, j + l] += x[i, j] * x[k, l];
                xy[i + k, j + l] += x[i, j] * x[l, k];
            }
        }

        return new(x, xx, xy);
    }
}
