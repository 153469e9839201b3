namespace Aniso.Tests.Twin;

/// <summary>Symmetric matrices of 2 or 3 rows.</summary>
internal static class Matrix
{
    public static double[,] Create(int d, Func<int, int, double> entry)
    {
        double[,] m = new double[d, d];
        for (int i = 0; i < d * d; i++)
            m[i / d, i % d] = entry(i / d, i % d);
        return m;
    }

    public static double[] Pack(double[,] m) =>
        m.Length == 4 ? [m[0, 0], m[0, 1], m[1, 1]] : [m[0, 0], m[0, 1], m[0, 2], m[1, 1], m[1, 2], m[2, 2]];

    public static double[,] Unpack(double[] t) => t.Length == 3
        ? new[,] { { t[0], t[1] }, { t[1], t[2] } }
        : new[,] { { t[0], t[1], t[2] }, { t[1], t[3], t[4] }, { t[2], t[4], t[5] } };

    public static double Trace(double[,] m) => m[0, 0] + m[1, 1] + (m.Length == 9 ? m[2, 2] : 0);

    public static double Distance(double[,] a, double[,] b) => Pack(a).Zip(Pack(b), (x, y) => Math.Abs(x - y)).Max();

    /// <summary>Σ values[k] · vectors[k] ⊗ vectors[k].</summary>
    public static double[,] Compose(double[] values, double[][] vectors) =>
        Create(vectors[0].Length, (i, j) => values.Select((value, k) => value * vectors[k][i] * vectors[k][j]).Sum());

    /// <summary>Ascending eigenvalues and their vectors, by Jacobi's rotations.</summary>
    public static (double[] Values, double[][] Vectors) Eigen(double[,] matrix)
    {
        int d = matrix.GetLength(0);
        double[,] a = (double[,])matrix.Clone(), v = Create(d, (i, j) => i == j ? 1 : 0);
        for (int turn = 0; turn < (d == 2 ? 1 : 24); turn++)
        {
            (int p, int q) = (turn % d, (turn + 1) % d);
            if (Math.Abs(a[p, q]) <= 1e-17 * Math.Abs(Trace(a)))
                continue;
            (double s, double c) = Math.SinCos(0.5 * Math.Atan(2 * a[p, q] / (a[q, q] - a[p, p])));
            for (int k = 0; k < d; k++)
            {
                (a[k, p], a[k, q]) = (c * a[k, p] - s * a[k, q], s * a[k, p] + c * a[k, q]);
                (v[k, p], v[k, q]) = (c * v[k, p] - s * v[k, q], s * v[k, p] + c * v[k, q]);
            }

            for (int k = 0; k < d; k++)
                (a[p, k], a[q, k]) = (c * a[p, k] - s * a[q, k], s * a[p, k] + c * a[q, k]);
        }

        int[] order = [.. Enumerable.Range(0, d).OrderBy(k => a[k, k])];
        return ([.. order.Select(k => a[k, k])], [.. order.Select(k => Enumerable.Range(0, d).Select(i => v[i, k]).ToArray())]);
    }
}
