namespace Aniso.Tests.Twin;

/// <summary>Selling's decomposition, and the scheme that is built on it.</summary>
internal static class LbrTwin
{
    public static (Image Image, int Steps, int Updates) Nonlinear(Image image, DiffusionOptions options)
    {
        var u = new Lattice(image, options.Adimensionize);
        (int steps, int updates) = (0, 0);
        for (double left = options.Time; left > 0; updates++)
            steps += Advance(u, TensorTwin.Diffusion(u, options), options.StepRatio, options.StepsPerUpdate, ref left);
        return (u.ToImage(), steps, updates);
    }

    public static (Image Image, int Steps, double Time) Linear(Image image, Image tensors, LinearOptions options)
    {
        Lattice u = new(image), d = new(tensors);
        double left = options.Time;
        double[][,] field = d.Each(p => Matrix.Unpack([.. d.U.Select(entry => entry[p])]));
        int steps = Advance(u, field, options.StepRatio, options.MaxSteps ?? int.MaxValue, ref left);
        return (u.ToImage(), steps, options.Time - left);
    }

    public static List<(double Weight, int[] Offset)> Selling(double[,] m)
    {
        int d = m.GetLength(0);
        int[][] b = d == 2 ? [[1, 0], [0, 1], [-1, -1]] : [[1, 0, 0], [0, 1, 0], [0, 0, 1], [-1, -1, -1]];
        (int I, int J)[] pairs = d == 2 ? [(0, 1), (0, 2), (1, 2)] : [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];
        int[][] Others((int I, int J) pair) => [.. b.Where((_, k) => k != pair.I && k != pair.J)];
        double Product((int I, int J) pair)
        {
            double sum = 0;
            for (int k = 0; k < d * d; k++)
                sum += b[pair.I][k / d] * m[k / d, k % d] * b[pair.J][k % d];
            return sum;
        }

        while (Array.FindIndex(pairs, pair => Product(pair) > 1e-13 * Matrix.Trace(m)) is int acute and >= 0)
        {
            int[] flipped = b[pairs[acute].I];
            int[][] others = Others(pairs[acute]);
            for (int k = 0; k < d; k++)
            {
                foreach (int[] other in others)
                    other[k] += (d == 2 ? 2 : 1) * flipped[k];
                flipped[k] = -flipped[k];
            }
        }

        return [.. pairs.Select(pair => (-Product(pair), Perpendicular(Others(pair))))];
    }

    private static int[] Perpendicular(int[][] v) => v.Length == 1
        ? [-v[0][1], v[0][0]]
        : [v[0][1] * v[1][2] - v[0][2] * v[1][1], v[0][2] * v[1][0] - v[0][0] * v[1][2], v[0][0] * v[1][1] - v[0][1] * v[1][0]];

    private static int Advance(Lattice u, double[][,] tensors, double ratio, int allowed, ref double left)
    {
        List<(int P, int Q, double C)> couplings = Couple(u, tensors);
        double[] total = new double[u.Pixels];
        foreach ((int p, int q, double c) in couplings)
            (total[p], total[q]) = (total[p] + c, total[q] + c);
        double tau = ratio / total.Max(), needed = Math.Max(1, Math.Ceiling(left / tau));
        (tau, left) = needed > allowed ? (tau, left - allowed * tau) : (left / needed, 0);
        int steps = (int)Math.Min(needed, allowed);
        for (int step = 0; step < steps; step++)
        {
            foreach (double[] channel in u.U)
            {
                double[] old = [.. channel];
                foreach ((int p, int q, double c) in couplings)
                {
                    channel[p] += tau * c * (old[q] - old[p]);
                    channel[q] += tau * c * (old[p] - old[q]);
                }
            }
        }

        return steps;
    }

    private static List<(int, int, double)> Couple(Lattice u, double[][,] tensors)
    {
        List<(int, int, double)> couplings = [];
        for (int p = 0; p < u.Pixels; p++)
        {
            foreach ((double weight, int[] offset) in Selling(Matrix.Create(u.D, (i, j) => tensors[p][i, j] / (u.H[i] * u.H[j]))))
            {
                for (int sign = -1; sign <= 1; sign += 2)
                {
                    (int q, bool inside) = (p, true);
                    for (int axis = 0; axis < u.D; axis++)
                    {
                        int to = u.Coordinate(p, axis) + sign * offset[axis];
                        (q, inside) = (q + sign * offset[axis] * u.Stride[axis], inside && to >= 0 && to < u.Size[axis]);
                    }

                    if (inside)
                        couplings.Add((p, q, weight / 2));
                }
            }
        }

        return couplings;
    }
}
