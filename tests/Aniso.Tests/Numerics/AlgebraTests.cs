using Aniso.Tests.Twin;
using CsCheck;

namespace Aniso.Tests.Numerics;

/// <summary>The maths on lanes, at each vector width.</summary>
public sealed class AlgebraTests
{
    private static readonly double[][] HardSpectra =
    [
        [0, 0, 0], [1, 1, 1], [0, 0, 1], [0, 1, 1], [0.3, 0.3, 1], [0.3, 1, 1], [0, 0.5, 1], [1e-6, 2e-6, 1], [1 - 2e-6, 1 - 1e-6, 1],
        [0.3, 0.3 + 1e-4, 1], [0.3, 1 - 1e-4, 1], [0.1, 0.37, 1],
    ];

    public static MatrixTheoryData<int, double> Scales => new([2, 3], [1, 1e-12, 1e12, 1e-24, 1e24]);

    [Fact]
    public void ExpAndLogAreAccurate()
    {
        foreach (RowKernels kernels in RowKernels.AtEachWidth)
        {
            Gen.Float[-40, 40].Sample(x => Math.Abs(kernels.Exp(x) / Math.Exp(x) - 1) < 4e-6, iter: 5000, threads: 1);
            Gen.Float[-87, 88].Select(MathF.Exp).Sample(
                x => Math.Abs(kernels.Log(x) - Math.Log(x)) < 1e-6 * Math.Max(1, Math.Abs(Math.Log(x))), iter: 5000, threads: 1);
            Assert.Equal((1, 0), (kernels.Exp(0), kernels.Log(1)));
            Assert.All([-1e3f, float.MinValue, float.NegativeInfinity], x => Assert.InRange(kernels.Exp(x), 1e-37f, 1e-17f));
            Assert.All([1e3f, float.PositiveInfinity], x => Assert.InRange(kernels.Exp(x), 1e17f, float.MaxValue));
        }
    }

    [Theory]
    [MemberData(nameof(Scales))]
    public void EigenAnalysisKeepsItsDigits(int d, double scale)
    {
        foreach (double[] spectrum in HardSpectra)
        {
            double[][,] tensors = Turn([.. spectrum[^d..].Select(value => value * scale)]);
            foreach (RowKernels kernels in RowKernels.AtEachWidth)
            {
                foreach ((double[,] tensor, (double[] values, double[,] mapped)) in tensors.Zip(kernels.Eigen(tensors, Soften)))
                {
                    (double[] expected, double[][] vectors) = Matrix.Eigen(tensor);
                    Assert.Equal(expected, values, (a, b) => Math.Abs(a - b) <= 4e-6 * scale);
                    Assert.Equal(values.Order(), values);
                    Assert.InRange(Matrix.Distance(Matrix.Compose(Soften(expected), vectors), mapped), 0, 1e-3);
                }
            }
        }

        double[] Soften(double[] values) => [.. values.Select(value => 1 / (1 + 4 * value / scale))];
    }

    [Theory]
    [MemberData(nameof(Scales))]
    public void DiffusionTensorsStayPositiveDefiniteAtTheLeastAlpha(int d, double scale)
    {
        const double Alpha = 1e-4;
        foreach (double[] spectrum in HardSpectra)
        {
            double[][,] tensors = Turn([.. spectrum[^d..].Select(value => value * scale)]);
            foreach (RowKernels kernels in RowKernels.AtEachWidth)
            {
                // Methods that go by rank give equal eigenvalues different diffusivities.
                foreach (double[] mu in (double[][])[[1, Alpha, Alpha], [1, 1, Alpha], [Alpha, Alpha, 1]])
                {
                    foreach ((_, double[,] mapped) in kernels.Eigen(tensors, _ => d == 2 ? [mu[0], mu[2]] : mu))
                    {
                        double[] values = Matrix.Eigen(mapped).Values;
                        Assert.True(values[0] > Alpha / 4 && values[^1] < 1 + Alpha, $"{Show(spectrum)} to {Show(mu)} gave {Show(values)}");
                    }
                }
            }
        }
    }

    [Theory]
    [InlineData(new[] { 1.0, 1 }, new[] { 1.0, 1 })]
    [InlineData(new[] { 0.01, 1 }, new[] { 1, 2.5 })]
    [InlineData(new[] { 1e-4, 1 }, new[] { 1.0, 1 })]
    [InlineData(new[] { 1.0, 1, 1 }, new[] { 1.0, 1, 1 })]
    [InlineData(new[] { 0.01, 0.2, 1 }, new[] { 1.3, 1, 3 })]
    [InlineData(new[] { 1e-4, 1e-4, 1 }, new[] { 1.0, 1, 1 })]
    [InlineData(new[] { 1e-4, 1, 1 }, new[] { 1.0, 1, 1 })]
    [InlineData(new[] { 0.01, 1, 1 }, new[] { 1.0, 1, 20 })]
    public void SellingGivesTheTwinsTerms(double[] spectrum, double[] h)
    {
        double[][,] tensors = Turn(spectrum);
        foreach (RowKernels kernels in RowKernels.AtEachWidth)
        {
            foreach ((double[,] tensor, (double Weight, int[] Offset)[] terms) in tensors.Zip(kernels.Selling(tensors, h)))
            {
                double[,] scaled = Matrix.Create(h.Length, (i, j) => tensor[i, j] / (h[i] * h[j]));
                double tolerance = 1e-5 * Matrix.Trace(scaled);
                Assert.All(terms, term => Assert.True(term.Weight > -1e-6 * Matrix.Trace(scaled)));
                double[][] offsets = [.. terms.Select(term => term.Offset.Select(e => (double)e).ToArray())];
                Assert.InRange(Matrix.Distance(scaled, Matrix.Compose([.. terms.Select(term => term.Weight)], offsets)), 0, tolerance);
                foreach ((double weight, int[] e) in LbrTwin.Selling(scaled))
                {
                    double found = terms.Where(t => t.Offset.SequenceEqual(e) || t.Offset.SequenceEqual(e.Select(k => -k)))
                        .Sum(t => t.Weight);

                    // A single weight is −bᵀDb, where |b|² grows to the condition number and multiplies the rounding of D.
                    Assert.Equal(weight, found, Math.Max(tolerance, 1e-8 * Matrix.Trace(scaled) / spectrum[0]));
                }
            }
        }
    }

    private static string Show(double[] values) => $"({string.Join(", ", values)})";

    /// <summary>Tensors of one spectrum: along the axes, near them, along diagonals, and at random.</summary>
    private static double[][,] Turn(double[] spectrum)
    {
        var random = new Random(7);
        double[] special = [0, Math.PI / 2, Math.PI / 4, 1e-3, 0.02];
        int d = spectrum.Length;
        return [.. Enumerable.Range(0, RowKernels.Length).Select(index =>
        {
            double[][] vectors = [.. Enumerable.Range(0, d).Select(i => Enumerable.Range(0, d).Select(j => i == j ? 1.0 : 0).ToArray())];
            for (int p = 0; p < (d == 2 ? 1 : 3); p++)
            {
                (double s, double c) = Math.SinCos(index == 0 ? 0 : index < 100 ? special[random.Next(5)] : Math.Tau * random.NextDouble());
                foreach (double[] v in vectors)
                    (v[p], v[(p + 1) % d]) = (c * v[p] - s * v[(p + 1) % d], s * v[p] + c * v[(p + 1) % d]);
            }

            double[,] exact = Matrix.Compose(spectrum, vectors);
            return Matrix.Create(d, (i, j) => (float)exact[Math.Min(i, j), Math.Max(i, j)]);
        })];
    }
}
