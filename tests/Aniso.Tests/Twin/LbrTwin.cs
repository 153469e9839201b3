namespace Aniso.Tests.Twin;

/// <summary>Selling's decomposition, and the scheme that is built on it.</summary>
internal static class LbrTwin
{
    public static (Image Image, int Steps, int Updates) Nonlinear(Image image, DiffusionOptions options) =>
        Nonlinear(image, options, new Grouping());

    public static (Image Image, int Steps, int Updates) Nonlinear(Image image, DiffusionOptions options, Grouping grouping)
    {
        var u = new Lattice(image, options.Adimensionize);
        grouping.Ranges = [.. u.U.Select(channel => (channel.Min(), channel.Max()))];
        (int steps, int updates) = (0, 0);
        for (double left = options.Time; left > 0; updates++)
            steps += Advance(u, TensorTwin.Diffusion(u, options), options.StepRatio, options.StepsPerUpdate, grouping, ref left);
        return (u.ToImage(), steps, updates);
    }

    public static (Image Image, int Steps, double Time) Linear(Image image, Image tensors, LinearOptions options)
    {
        Lattice u = new(image), d = new(tensors);
        double left = options.Time;
        double[][,] field = d.Each(p => Matrix.Unpack([.. d.U.Select(entry => entry[p])]));
        int steps = Advance(u, field, options.StepRatio, options.MaxSteps ?? int.MaxValue, null, ref left);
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

    private static double WeakWeight(Lattice u) => (u.D == 2 ? 1.0 / 32 : 1.0 / 16) / Math.Pow(u.H.Min(), 2);

    private static int[] Perpendicular(int[][] v) => v.Length == 1
        ? [-v[0][1], v[0][0]]
        : [v[0][1] * v[1][2] - v[0][2] * v[1][1], v[0][2] * v[1][0] - v[0][0] * v[1][2], v[0][0] * v[1][1] - v[0][1] * v[1][0]];

    private static int Advance(Lattice u, double[][,] tensors, double ratio, int allowed, Grouping grouping, ref double left)
    {
        List<(int P, int Q, double Strong, double Weak)> couplings = Couple(u, tensors, out double meanWeak);
        double[] total = new double[u.Pixels];
        foreach ((int p, int q, double strong, double weak) in couplings)
            (total[p], total[q]) = (total[p] + strong + weak, total[q] + strong + weak);
        double tau = ratio / total.Max(), needed = Math.Max(1, Math.Ceiling(left / tau));
        int longest = (int)Math.Clamp(Math.Min(0.056 / WeakWeight(u), 0.0125 * u.D / meanWeak) / tau, 1, 5);
        (tau, left) = needed > allowed ? (tau, left - allowed * tau) : (left / needed, 0);
        int steps = (int)Math.Min(needed, allowed), groups = (steps + longest - 1) / longest;
        for (int group = 0; group < groups; group++)
        {
            int length = steps * (group + 1) / groups - steps * group / groups;
            for (int step = 0; step < length; step++)
            {
                int actions = grouping is not { IsOn: true } || needed <= allowed ? 1 : step == (length - 1) / 2 ? length : 0;
                double[][] next = [.. u.U.Select(channel => Step(channel, actions))];
                if (actions > 1 && next.Zip(grouping.Ranges).Any(c => c.First.Min() < c.Second.Min || c.First.Max() > c.Second.Max))
                    (grouping.IsOn, next) = (false, [.. u.U.Select(channel => Step(channel, 1))]);
                for (int channel = 0; channel < next.Length; channel++)
                    next[channel].CopyTo(u.U[channel], 0);
            }
        }

        return steps;

        double[] Step(double[] old, int actions)
        {
            double[] next = [.. old];
            foreach ((int p, int q, double strong, double weak) in couplings)
            {
                next[p] += tau * (strong + actions * weak) * (old[q] - old[p]);
                next[q] += tau * (strong + actions * weak) * (old[p] - old[q]);
            }

            return next;
        }
    }

    private static List<(int, int, double, double)> Couple(Lattice u, double[][,] tensors, out double meanWeak)
    {
        meanWeak = 0;
        List<(int, int, double, double)> couplings = [];
        for (int p = 0; p < u.Pixels; p++)
        {
            foreach ((double weight, int[] offset) in Selling(Matrix.Create(u.D, (i, j) => tensors[p][i, j] / (u.H[i] * u.H[j]))))
            {
                meanWeak += offset.Sum(Math.Abs) > 1 && weight > 0 && weight < WeakWeight(u) ? weight / u.Pixels : 0;
                for (int sign = -1; sign <= 1; sign += 2)
                {
                    (int q, bool inside) = (p, true);
                    for (int axis = 0; axis < u.D; axis++)
                    {
                        int to = u.Coordinate(p, axis) + sign * offset[axis];
                        (q, inside) = (q + sign * offset[axis] * u.Stride[axis], inside && to >= 0 && to < u.Size[axis]);
                    }

                    double strong = offset.Sum(Math.Abs) == 1 ? weight : Math.Min(weight, Math.Max(0, 9 * (weight - WeakWeight(u))));
                    if (inside)
                        couplings.Add((p, q, strong / 2, (weight - strong) / 2));
                }
            }
        }

        return couplings;
    }

    /// <summary>Whether weak links act once in a group of steps, but for the last update. Leaving the range ends that.</summary>
    public sealed class Grouping
    {
        public bool IsOn { get; set; } = true;

        public (double Min, double Max)[] Ranges { get; set; } = [];
    }
}
