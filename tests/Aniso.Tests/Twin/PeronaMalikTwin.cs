namespace Aniso.Tests.Twin;

/// <summary>Perona–Malik diffusion and the estimates of κ.</summary>
internal static class PeronaMalikTwin
{
    /// <summary>The options must give the step, the iterations, and κ or an ITK conductance.</summary>
    public static Image Run(Image image, PeronaMalikOptions options)
    {
        var u = new Lattice(image, options.Adimensionize);
        bool curvature = options.Variant == PeronaMalikVariant.Curvature, itk = options.ItkConductance is not null;
        for (int iteration = 0; iteration < options.Iterations; iteration++)
        {
            double kappa = options.Kappa ?? options.ItkConductance.Value * ItkUnit(u);
            double[][] conductance = [.. Enumerable.Range(0, u.D).Select(i => u.Each(p =>
            {
                double s = u.U.Sum(v => u.SumOverAxes(j => Math.Pow(j == i ? Forward(u, v, p, i)
                    : options.Variant == PeronaMalikVariant.Axis ? 0
                    : (Central(u, v, p, j) + Central(u, v, u.Next(p, i, 1), j)) / 2, 2)));
                return G(options.Diffusivity.Name, s / (kappa * kappa)) / (curvature ? Math.Sqrt(s + 1e-10) : 1);
            }))];
            u.U = [.. u.U.Select(v => u.Each(p =>
            {
                double sum = u.SumOverAxes(i =>
                    (conductance[i][p] * Forward(u, v, p, i) - conductance[i][u.Next(p, i, -1)] * Backward(u, v, p, i))
                        / (itk ? 1 : u.H[i]));
                return v[p] + options.Step.Value * sum * (curvature ? Upwind(u, v, p, sum > 0 ? 1 : -1) : 1);
            }))];
        }

        return u.ToImage();
    }

    public static (double Canny, double Mad, double Morphological) Estimate(Lattice u)
    {
        double[] g = GradientNorms(u);
        double median = Quantile(g, 0.5);
        double squares =
            u.U.Sum(v => Math.Pow(Box(u, Box(u, v, Math.Max), Math.Min).Average() - Box(u, Box(u, v, Math.Min), Math.Max).Average(), 2));
        return (Quantile(g, 0.9), 1.4826 * Quantile(g.Select(value => Math.Abs(value - median)), 0.5), Math.Sqrt(squares));
    }

    public static double ItkUnit(Lattice u) => Math.Sqrt(2 * GradientNorms(u).Average(g => g * g));

    private static double G(string name, double q) => name switch
    {
        "exponential" => Math.Exp(-q),
        "rational" => 1 / (1 + q),
        "charbonnier" => 1 / Math.Sqrt(1 + q),
        "tukey" => Math.Pow(Math.Max(0, 1 - q / 2), 2),
        _ => throw new NotSupportedException($"The twin lacks the diffusivity {name}."),
    };

    private static double Forward(Lattice u, double[] v, int p, int i) => (v[u.Next(p, i, 1)] - v[p]) / u.H[i];

    private static double Backward(Lattice u, double[] v, int p, int i) => (v[p] - v[u.Next(p, i, -1)]) / u.H[i];

    private static double Central(Lattice u, double[] v, int p, int i) => (Forward(u, v, p, i) + Backward(u, v, p, i)) / 2;

    private static double Upwind(Lattice u, double[] v, int p, int sign) => Math.Sqrt(u.SumOverAxes(i =>
        Math.Pow(Math.Max(sign * Forward(u, v, p, i), 0), 2) + Math.Pow(Math.Min(sign * Backward(u, v, p, i), 0), 2)));

    private static double[] GradientNorms(Lattice u) =>
        u.Each(p => Math.Sqrt(u.U.Sum(v => u.SumOverAxes(i => Math.Pow(Central(u, v, p, i), 2)))));

    private static double[] Box(Lattice u, double[] values, Func<double, double, double> pick) => Enumerable.Range(0, u.D)
        .Aggregate(values, (v, i) => u.Each(p => pick(v[p], pick(v[u.Next(p, i, -1)], v[u.Next(p, i, 1)]))));

    private static double Quantile(IEnumerable<double> values, double share)
    {
        double[] sorted = [.. values.Order()];
        double rank = share * (sorted.Length - 1);
        return double.Lerp(sorted[(int)rank], sorted[(int)Math.Ceiling(rank)], rank % 1);
    }
}
