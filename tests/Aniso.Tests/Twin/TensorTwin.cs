namespace Aniso.Tests.Twin;

/// <summary>The structure tensor, and the diffusion tensor of each method.</summary>
internal static class TensorTwin
{
    public static double[][,] Structure(Lattice u, double sigma, double rho, bool rhoAlongXOnly = false)
    {
        double[][][] gradients = [.. u.U.Select(channel => Enumerable.Range(0, u.D).Select(i => Gradient(u, channel, i, sigma)).ToArray())];
        double[,][] s = new double[u.D, u.D][];
        for (int i = 0; i < u.D; i++)
        {
            for (int j = i; j < u.D; j++)
            {
                double[] product = u.Each(p => gradients.Sum(g => g[i][p] * g[j][p]));
                for (int axis = 0; axis < (rhoAlongXOnly ? 1 : u.D); axis++)
                    product = Correlate(u, product, axis, Gaussian(rho / u.H[axis]));
                s[i, j] = s[j, i] = product;
            }
        }

        return u.Each(p => Matrix.Create(u.D, (i, j) => s[i, j][p]));
    }

    public static double[][,] Diffusion(Lattice u, DiffusionOptions options)
    {
        double[][,] s = Structure(u, options.Sigma, options.Rho, options.Itk5Smoothing);
        double largest = s.Max(Matrix.Trace), scale = options.Adimensionize && largest > 1e-25 ? 1 / largest : 1;
        return u.Each(p =>
        {
            (double[] values, double[][] vectors) = Matrix.Eigen(s[p]);
            return Matrix.Compose(Mu([.. values.Select(value => value * scale)], options), vectors);
        });
    }

    public static double Kappa(double[] l) =>
        Math.Pow(l[0] - l[1], 2) + (l.Length == 3 ? Math.Pow(l[0] - l[2], 2) + Math.Pow(l[1] - l[2], 2) : 0);

    public static double[] Mu(double[] l, DiffusionOptions options)
    {
        (double alpha, double lambda, double kappa, int last) = (options.Alpha, options.Lambda, Kappa(l), l.Length - 1);
        double beta = -options.CoherenceThreshold * Math.Log(alpha / (options.CoherenceFraction * (1 - alpha))) ?? lambda * lambda;
        double w = kappa == 0 || kappa < options.CoherenceThreshold ? 0 : Math.Exp(-beta / kappa);
        double F(double s) => s > 0 ? Math.Exp(-Math.Pow(lambda / s, options.Exponent)) : 0;
        return [.. l.Select((own, i) => options.Method.Name switch
        {
            "ceed" => 1 - (1 - alpha) * F(own),
            "eed" => 1 - (1 - alpha) * F(own - l[0]),
            "isotropic" => 1 - (1 - alpha) * F(l[last]),
            "ced" => alpha + (1 - alpha) * F(l[last] - own),
            "cced" => alpha + (1 - alpha) * F((l[last] - own) / (1 + own / lambda)),
            "weickert-eed" => i == last ? Math.Max(alpha, 1 - Math.Exp(-3.315 / Math.Pow(own / lambda, 4))) : 1,
            "weickert-ced" => i == 0 ? alpha + (1 - alpha) * w : alpha,
            "hybrid" => i == 0 ? 1 : 1 - (1 - alpha) * w,
            "cottet-germain" => i == last ? alpha : alpha + (1 - alpha) * l.Sum() / (lambda + l.Sum()),
            "smear-along" => i == last ? alpha : 1,
            "smear-across" => i == last ? 1 : alpha,
            string other => throw new NotSupportedException($"The twin lacks the method {other}."),
        })];
    }

    private static double[] Gradient(Lattice u, double[] values, int along, double sigma)
    {
        for (int axis = 0; axis < u.D; axis++)
            values = Correlate(u, values, axis, axis == along ? Derivative(sigma / u.H[axis]) : Gaussian(sigma / u.H[axis]));
        return [.. values.Select(value => value / u.H[along])];
    }

    private static double[] Gaussian(double s)
    {
        if (s < 0.1)
            return [1];
        int radius = (int)Math.Ceiling(3.5 * s);
        double[] taps = [.. Enumerable.Range(-radius, 2 * radius + 1).Select(x => Math.Exp(-x * x / (2 * s * s)))];
        double sum = taps.Sum();
        return [.. taps.Select(tap => tap / sum)];
    }

    private static double[] Derivative(double s)
    {
        if (s < 0.1)
            return [-0.5, 0, 0.5];
        double[] bell = Gaussian(s), taps = [.. bell.Select((tap, k) => tap * (k - bell.Length / 2))];
        double ramp = taps.Select((tap, k) => tap * (k - bell.Length / 2)).Sum();
        return [.. taps.Select(tap => tap / ramp)];
    }

    private static double[] Correlate(Lattice u, double[] values, int axis, double[] taps) => u.Each(p =>
    {
        (double sum, int own, int stride) = (0, u.Coordinate(p, axis), u.Stride[axis]);
        for (int k = 0; k < taps.Length; k++)
            sum += taps[k] * values[p + (Math.Clamp(own + k - taps.Length / 2, 0, u.Size[axis] - 1) - own) * stride];
        return sum;
    });
}
