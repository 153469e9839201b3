using Aniso.Engine;
using Aniso.Filters;

namespace Aniso.Tests.Twin;

/// <summary>The patch stage for one channel at unit noise, as the manual's equations give it. Images are indexed [x, y, z].</summary>
internal static class PatchTwin
{
    /// <summary>The pilot mixed with the mean of all hard-thresholded 8×8 blocks.</summary>
    public static double[,,] MixCosines(double[,,] y, double[,,] pilot, double[] spectrum, double share)
    {
        static double Wave(int k, int x) => Math.Sqrt((k == 0 ? 1 : 2) / 8.0) * Math.Cos(Math.PI * (x + 0.5) * k / 8);
        double[][] basis = [.. Enumerable.Range(0, 64).Select(k => Each(64, i => Wave(k % 8, i % 8) * Wave(k / 8, i / 8)))];
        double[,,] sums = Like(y), weights = Like(y);
        foreach ((int left, int top, _) in Points(y.GetLength(0) - 7, y.GetLength(1) - 7, 1))
        {
            double[] block = Each(64, i => y[left + i % 8, top + i / 8, 0]), coefficients = Each(64, k => Dot(basis[k], block));
            int[] kept = [.. Enumerable.Range(0, 64).Where(k => k == 0 || Math.Abs(coefficients[k]) > 2.5 * Math.Sqrt(spectrum[k]))];
            for (int i = 0; i < 64; i++)
            {
                sums[left + i % 8, top + i / 8, 0] += kept.Sum(k => coefficients[k] * basis[k][i]) / kept.Length;
                weights[left + i % 8, top + i / 8, 0] += 1.0 / kept.Length;
            }
        }

        foreach ((int i, int j, int k) in Points(y.GetLength(0), y.GetLength(1), 1))
            sums[i, j, k] = double.Lerp(pilot[i, j, k], sums[i, j, k] / weights[i, j, k], share);
        return sums;
    }

    /// <summary>x = y − fN (C + fN)⁻¹ (y − m) for each group, with the full covariance of the patches.</summary>
    public static double[,,] Pass(double[,,] y, double[,,] pilot, PatchSetting setting, NoiseBlur blur)
    {
        (int[] side, int[] reach, int n) = (setting.Side, setting.Reach, setting.Pixels);
        (int X, int Y, int Z)[] pixels = [.. Points(side[0], side[1], side[2])];
        int[][] lattice = [.. side.Select((length, axis) => Box.Lattice(y.GetLength(axis) - length, setting.Stride[axis]))];
        double[] Cut(double[,,] u, (int X, int Y, int Z) at) => Each(n, i => u[at.X + pixels[i].X, at.Y + pixels[i].Y, at.Z + pixels[i].Z]);
        int FromEnd(int position, int axis) => Math.Min(position, side[axis] - 1 - position);
        (int X, int Y, int Z)[] compared = [.. pixels.Where(p => n < 25 || (FromEnd(p.X, 0) + FromEnd(p.Y, 1) + FromEnd(p.Z, 2)) % 2 == 0)];
        double[] window = Each(n, i => Kaiser(pixels[i].X, side[0]) * Kaiser(pixels[i].Y, side[1]) * Kaiser(pixels[i].Z, side[2]));
        double[][] along = [NoiseBlur.GetCorrelations(blur.X), NoiseBlur.GetCorrelations(blur.Y), NoiseBlur.GetCorrelations(blur.Z)];
        double[][] noise =
        [
            .. pixels.Select(a => pixels.Select(b => setting.Factor * ((a == b && blur != default ? 0.005 : 0)
                + along[0][Math.Abs(a.X - b.X)] * along[1][Math.Abs(a.Y - b.Y)] * along[2][Math.Abs(a.Z - b.Z)])).ToArray()),
        ];

        double[,,] sums = Like(y), weights = Like(y);
        foreach ((int X, int Y, int Z) at in from z in lattice[2] from row in lattice[1] from x in lattice[0] select (x, row, z))
        {
            (int X, int Y, int Z)[] group =
            [
                .. Points(y.GetLength(0) - side[0] + 1, y.GetLength(1) - side[1] + 1, y.GetLength(2) - side[2] + 1)
                    .Where(p => Math.Abs(p.X - at.X) <= reach[0] && Math.Abs(p.Y - at.Y) <= reach[1] && Math.Abs(p.Z - at.Z) <= reach[2])
                    .OrderBy(p => compared.Sum(e =>
                        Math.Pow(pilot[p.X + e.X, p.Y + e.Y, p.Z + e.Z] - pilot[at.X + e.X, at.Y + e.Y, at.Z + e.Z], 2)))
                    .Take(32),
            ];
            double[][] guides = [.. group.Select(p => Cut(pilot, p))], inputs = [.. group.Select(p => Cut(y, p))];
            double[] centre = Each(n, i => guides.Average(patch => patch[i]));
            double[][] centred = [.. centre.Select((value, i) => Each(group.Length, k => guides[k][i] - value))];
            double[][] c = [.. centred.Select(row => Each(n, j => Dot(row, centred[j]) / Math.Max(1, group.Length - 1)))];
            double t = Each(n, i => c[i][i]).Average();
            double[] m = Each(n, i => double.Lerp(centre[i], inputs.Average(patch => patch[i]), t / (t + setting.Tau)));
            double[][] inverse = Invert([.. c.Select((row, i) => Each(n, j => row[j] + noise[i][j]))]);
            foreach (((int X, int Y, int Z) p, double[] input) in group.Zip(inputs))
            {
                double[] rest = Each(n, i => input[i] - m[i]), solved = Each(n, i => Dot(inverse[i], rest));
                for (int i = 0; i < n; i++)
                {
                    (int x, int row, int z) = (p.X + pixels[i].X, p.Y + pixels[i].Y, p.Z + pixels[i].Z);
                    sums[x, row, z] += window[i] * (t < 0.006 ? m[i] : input[i] - Dot(noise[i], solved));
                    weights[x, row, z] += window[i];
                }
            }
        }

        foreach ((int i, int j, int k) in Points(y.GetLength(0), y.GetLength(1), y.GetLength(2)))
            sums[i, j, k] /= weights[i, j, k];
        return sums;

        double Kaiser(int x, int length) =>
            length == 1 ? 1 : Bessel(setting.Beta * Math.Sqrt(1 - Math.Pow(2.0 * x / (length - 1) - 1, 2))) / Bessel(setting.Beta);
    }

    public static IEnumerable<(int X, int Y, int Z)> Points(int width, int height, int depth) =>
        from z in Enumerable.Range(0, depth) from y in Enumerable.Range(0, height) from x in Enumerable.Range(0, width) select (x, y, z);

    /// <summary>I₀, as the mean of exp(x cos θ).</summary>
    private static double Bessel(double x) => Each(32, i => Math.Exp(x * Math.Cos(Math.Tau * i / 32))).Average();

    private static double[,,] Like(double[,,] u) => new double[u.GetLength(0), u.GetLength(1), u.GetLength(2)];

    private static double[] Each(int count, Func<int, double> value) => [.. Enumerable.Range(0, count).Select(value)];

    private static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    /// <summary>By Gauss and Jordan, in place.</summary>
    private static double[][] Invert(double[][] a)
    {
        for (int k = 0; k < a.Length; k++)
        {
            double pivot = a[k][k];
            a[k][k] = 1;
            a[k] = Array.ConvertAll(a[k], value => value / pivot);
            foreach (double[] row in a.Where((_, i) => i != k))
            {
                double factor = row[k];
                row[k] = 0;
                for (int j = 0; j < row.Length; j++)
                    row[j] -= factor * a[k][j];
            }
        }

        return a;
    }
}
