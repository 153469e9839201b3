namespace Aniso.Tests.Twin;

/// <summary>The schemes with derivative masks, which are indexed [y, x].</summary>
internal static class KernelSchemeTwin
{
    /// <summary>The time must be a whole number of steps of 0.125.</summary>
    public static Image Run(Image image, DiffusionOptions options)
    {
        var u = new Lattice(image, adimensionize: true);
        (double[,] x, double[,] xx, double[,] xy) = Masks(options.Scheme);
        double gain = Enumerable.Range(0, xx.Length)
            .Sum(k => xx[k / Side(xx), k % Side(xx)] * Math.Pow(k % Side(xx) - Side(xx) / 2, 2) / 2);
        for (double time = 0; time < options.Time; time += 0.125)
        {
            double[][,] d = TensorTwin.Diffusion(u, options);
            double[] a = u.Each(p => d[p][0, 0]), b = u.Each(p => d[p][0, 1]), c = u.Each(p => d[p][1, 1]);
            u.U = [.. u.U.Select(v => u.Each(p =>
            {
                double Along(double[,] mask, double[] values) => Correlate(u, mask, values, p);
                double Across(double[,] mask, double[] values) => Along(Transpose(mask), values);
                double drift = (Along(x, a) + Across(x, b)) * Along(x, v) + (Along(x, b) + Across(x, c)) * Across(x, v);
                double trace = a[p] * Along(xx, v) + 2 * b[p] * Along(xy, v) + c[p] * Across(xx, v);
                return v[p] + 0.125 * ((options.TraceOnly ? 0 : drift) + trace) / gain;
            }))];
        }

        return u.ToImage();
    }

    private static (double[,] X, double[,] XX, double[,] XY) Masks(Scheme scheme)
    {
        if (scheme == Scheme.Kroon)
        {
            const double P1 = 0.005496917572, P4 = 0.007311093206, P6 = 0.087632215777, P7 = 0.025680849555, P9 = 0.171008417903;
            const double P12 = 0.02310207876, P13 = 0.006389223288, P14 = 0.035018428971;
            double[,] second =
            {
                { P1, P4, -P7, P4, P1 }, { 0, 0, 0, 0, 0 }, { 0, P6, -P9, P6, 0 }, { 0, 0, 0, 0, 0 }, { P1, P4, -P7, P4, P1 },
            };
            second[2, 2] -= second.Cast<double>().Sum();
            double[,] first = { { -P13, 0, P13 }, { -P14, 0, P14 }, { -P13, 0, P13 } };
            return (first, second, new[,] { { P12, 0, -P12 }, { 0, 0, 0 }, { -P12, 0, P12 } });
        }

        double[] across = scheme switch { Scheme.Sobel => [1, 2, 1], Scheme.Scharr => [3, 10, 3], _ => [0, 1, 0] };
        double[,] x = Matrix.Create(3, (row, column) => across[row] / across.Sum() * (column - 1) / 2);
        return (x, scheme == Scheme.Central ? new double[,] { { 0, 0, 0 }, { 1, -2, 1 }, { 0, 0, 0 } } : Chain(x, x),
            Chain(x, Transpose(x)));
    }

    private static int Side(double[,] mask) => mask.GetLength(0);

    private static double[,] Transpose(double[,] mask) => Matrix.Create(Side(mask), (i, j) => mask[j, i]);

    private static double[,] Chain(double[,] first, double[,] second) => Matrix.Create(5, (i, j) => Enumerable.Range(0, 9)
        .Sum(k => i - k / 3 is >= 0 and < 3 && j - k % 3 is >= 0 and < 3 ? first[k / 3, k % 3] * second[i - k / 3, j - k % 3] : 0));

    private static double Correlate(Lattice u, double[,] mask, double[] values, int p)
    {
        static int Mirror(int i, int n) => i < 0 ? Mirror(-1 - i, n) : i >= n ? Mirror(2 * n - 1 - i, n) : i;
        (double sum, int side, int width) = (0, Side(mask), u.Size[0]);
        for (int k = 0; k < mask.Length; k++)
        {
            int x = Mirror(p % width + k % side - side / 2, width), y = Mirror(p / width + k / side - side / 2, u.Size[1]);
            sum += mask[k / side, k % side] * values[y * width + x];
        }

        return sum;
    }
}
