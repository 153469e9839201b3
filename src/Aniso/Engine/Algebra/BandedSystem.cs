namespace Aniso.Engine;

/// <summary>A symmetric positive definite matrix in double precision, whose entries lie within a band around the diagonal.</summary>
/// <param name="size">The rows.</param>
/// <param name="band">How far from the diagonal an entry may be.</param>
internal sealed class BandedSystem(int size, int band)
{
    private readonly double[] lower = new double[size * size];

    /// <summary>Adds to the entry in row i and column j ≤ i, and to its mirror image.</summary>
    [MethodImpl(Jit.Inline)]
    public void Add(int i, int j, double value) => lower[i * size + j] += value;

    /// <summary>Replaces the matrix by its Cholesky factor.</summary>
    [MethodImpl(Jit.Hot)]
    public void Factor()
    {
        for (int i = 0; i < size; i++)
        {
            for (int first = Math.Max(0, i - band), j = first; j <= i; j++)
            {
                double rest = lower[i * size + j] - Dot(lower.AsSpan(i * size + first, j - first), lower.AsSpan(j * size + first));
                lower[i * size + j] = j < i ? rest / lower[j * size + j] : Math.Sqrt(Math.Max(rest, 1e-12));
            }
        }
    }

    /// <summary>After <see cref="Factor"/>: replaces a right-hand side by the solution.</summary>
    [MethodImpl(Jit.Hot)]
    public void Solve(Span<double> x)
    {
        for (int i = 0; i < size; i++)
            x[i] = (x[i] - Dot(lower.AsSpan(i * size, i), x)) / lower[i * size + i];
        for (int i = size - 1; i >= 0; i--)
        {
            x[i] /= lower[i * size + i];
            for (int j = Math.Max(0, i - band); j < i; j++)
                x[j] -= lower[i * size + j] * x[i];
        }
    }

    [MethodImpl(Jit.Inline)]
    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int k = 0; k < a.Length; k++)
            sum += a[k] * b[k];
        return sum;
    }
}
