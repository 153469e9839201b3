using System.Runtime.Intrinsics;

namespace Aniso.Filters;

/// <summary>
/// Estimates a group of like patches, after the NL-Bayes of Lebrun, Buades and Morel: x = m + C (C + fN)⁻¹ (y − m), where C is the
/// covariance of the pilot's patches and N that of the noise.
/// <para>
/// The columns of P are the pilot's patches less their mean, and those of R are what y − m has beyond P. With μ = f·(patches − 1),
/// the estimate exceeds the pilot by m − p̄ + P (PᵀN⁻¹P + μI)⁻¹ (PᵀN⁻¹R − μI). That needs a system of the group's size only. And all
/// that is computed is about as large as the noise, so single precision is enough however strong the edges are.
/// </para>
/// </summary>
internal sealed class PatchGroup<V> where V : struct, ILanes<V>
{
    /// <summary>
    /// Estimates are summed as integers, in which this stands for 1. The sums are then the same in any order, and so for any threads,
    /// slabs and processes. No pixel is in 4096 estimates, so with each held within ±32 they cannot overflow.
    /// </summary>
    private const float Unit = 1 << 14, MostChange = 32;

    private const int K = PatchSetting.GroupSize;

    // The Gram matrix is rounded to about this share of its trace, so no smaller eigenvalue is believed.
    private const float Rounding = 1e-6f;

    // Where the pilot's patches vary by less than this share of the noise, C is as good as 0, and each estimate is the mean.
    private const float Flat = 0.006f;

    private readonly PatchSetting setting;
    private readonly int pixels, paddedPixels;

    // A patch is moved as quads. For each, its offset in the image and its first pixel's number. A row's last quad may overhang.
    private readonly (int Offset, int Pixel)[] quads;
    private readonly Vector128<float>[] window;
    private readonly Components patches, whitened, system, solution, changes, byPatch;
    private readonly Ptr meanResidual, inverse;

    public PatchGroup(PatchSetting setting, int rowStride, int sliceStride, Arena arena)
    {
        (this.setting, pixels) = (setting, setting.Pixels);
        paddedPixels = (pixels + Quads.Count - 1) & -Quads.Count;
        quads =
        [
            .. from i in Enumerable.Range(0, pixels) let at = setting.Locate(i) where at.X % Quads.Count == 0
               select (at.Z * sliceStride + at.Y * rowStride + at.X, i),
        ];
        window = Array.ConvertAll(quads, quad => Vector128.Create([.. Enumerable.Range(0, Quads.Count).Select(i => Weigh(quad.Pixel, i))]));
        int rows = paddedPixels + Quads.Count;
        (patches, whitened, changes) = (arena.TakeComponents(rows, 2 * K), arena.TakeComponents(rows, K), arena.TakeComponents(rows, K));
        (system, solution, byPatch) = (arena.TakeComponents(K, 2 * K), arena.TakeComponents(K, 2 * K), arena.TakeComponents(K, rows));
        (meanResidual, inverse) = (arena.Take(rows), arena.Take(rows * pixels));
    }

    /// <summary>Estimates one channel of a group; false if its values are so far apart that their squares overflow.</summary>
    /// <param name="pilot">The pilot.</param>
    /// <param name="residual">The input less the pilot.</param>
    /// <param name="members">Where the patches begin in both.</param>
    /// <param name="variance">The variance of the noise here.</param>
    /// <param name="precision">N⁻¹ at a variance of 1, or null for white noise.</param>
    [MethodImpl(Jit.Hot)]
    public bool Estimate(Ptr pilot, Ptr residual, ReadOnlySpan<int> members, float variance, float[]? precision)
    {
        Gather(pilot, members, patches, meanResidual);
        Gather(residual, members, patches + K, meanResidual);
        float others = Math.Max(1, members.Length - 1), mu = setting.Factor * variance * others;
        float energy = SumSquares(), t = energy / (others * pixels * variance);
        if (!(energy < 1e30f))
            return false;

        // m = p̄ + t/(t + τ)·(ȳ − p̄). R was gathered less its whole mean, so it gets back the share that m does not take.
        float share = t / (t + setting.Tau);
        for (int i = 0; i < pixels; i++)
        {
            V rest = (1 - share) * meanResidual[i], taken = -share * meanResidual[i];
            for (nint k = 0; k < K; k += V.Count)
            {
                V.Store(patches[i], K + k, V.Load(patches[i], K + k) + rest);
                V.Store(changes[i], k, taken);
            }
        }

        if (t < Flat)
        {
            for (int i = 0; i < pixels; i++)
                RowOps<V>.MultiplyAdd(1, patches[i], changes[i], changes[i], K);
            return true;
        }
        Components left = patches;
        if (precision is not null)
        {
            precision.CopyTo(inverse.Span(precision.Length));
            Matrices<V>.Multiply(new MatrixView(inverse, pixels, 1), patches, left = whitened, paddedPixels, pixels, K);
        }

        // The Gram matrix is symmetric, so its rows start at the diagonal where the vectors are narrow enough for that.
        for (int row = 0; row < K; row += 2 * V.Count)
            Matrices<V>.Multiply(MatrixView.OfColumns(left + row), patches + row, system.From(row) + row, 2 * V.Count, pixels, 2 * K - row);
        float trace = 0;
        for (int k = 0; k < K; k++)
            trace += system[k][k];
        float ridge = mu + Rounding * trace;
        for (int k = 0; k < K; k++)
        {
            system[k][k] += ridge;
            system[k][K + k] -= mu;
        }

        Matrices<V>.Solve(system, solution, K, mu);
        Matrices<V>.Multiply(MatrixView.OfRows(patches), solution + K, changes, paddedPixels, K, K, add: true);
        return true;
    }

    /// <summary>Adds what the last estimate changes in the pilot to the sums, under the window.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddChanges(ReadOnlySpan<int> members, Ptr sums)
    {
        nint stride = changes.Stride;
        for (int i = 0; i < paddedPixels; i += Quads.Count)
        {
            Ptr from = changes[i];
            for (int k = 0; k < K; k += Quads.Count, from += Quads.Count)
                Quads.StoreColumns(
                    byPatch[k] + i, byPatch.Stride, Limit(from, 0), Limit(from, stride), Limit(from, 2 * stride), Limit(from, 3 * stride));
        }

        ReadOnlySpan<(int Offset, int Pixel)> places = quads;
        ReadOnlySpan<Vector128<float>> weights = window.AsSpan(0, places.Length);
        for (int k = 0; k < members.Length; k++)
        {
            // The solution has the opposite sign.
            Ptr sum = sums + members[k], change = byPatch[k];
            for (int q = 0; q < places.Length; q++)
            {
                Vector128<int> term = Vector128.ConvertToInt32Native(Quads.Load(change, places[q].Pixel) * weights[q]);
                Quads.Store(sum, places[q].Offset, (Quads.Load(sum, places[q].Offset).AsInt32() - term).AsSingle());
            }
        }
    }

    /// <summary>Adds the window itself, in the same unit as the changes.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddWeights(ReadOnlySpan<int> members, Ptr sums)
    {
        ReadOnlySpan<(int Offset, int Pixel)> places = quads;
        ReadOnlySpan<Vector128<float>> weights = window.AsSpan(0, places.Length);
        foreach (int member in members)
        {
            Ptr sum = sums + member;
            for (int q = 0; q < places.Length; q++)
            {
                Vector128<int> term = Vector128.ConvertToInt32Native(weights[q]);
                Quads.Store(sum, places[q].Offset, (Quads.Load(sum, places[q].Offset).AsInt32() + term).AsSingle());
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static Vector128<float> Limit(Ptr row, nint index) =>
        Vector128.ClampNative(Quads.Load(row, index), Vector128.Create(-MostChange), Vector128.Create(MostChange));

    /// <summary>Kaiser's window, from the series of the Bessel function I₀.</summary>
    private double Kaiser(int position, int side)
    {
        static double Bessel(double square) => 1 + square * (1 + square / 4 * (1 + square / 9 * (1 + square / 16 * (1 + square / 25))));
        double across = side > 1 ? 2.0 * position / (side - 1) - 1 : 0, b = setting.Beta * setting.Beta / 4;
        return Bessel(b * (1 - across * across)) / Bessel(b);
    }

    private float Weigh(int firstPixel, int lane)
    {
        ((int x, int y, int z), int[] side) = (setting.Locate(firstPixel), setting.Side);
        return x + lane < side[0] ? (float)Math.Round(Unit * Kaiser(x + lane, side[0]) * Kaiser(y, side[1]) * Kaiser(z, side[2])) : 0;
    }

    /// <summary>Makes each patch, less the mean of all, a column of the result. Columns beyond the members are 0.</summary>
    [MethodImpl(Jit.Hot)]
    private void Gather(Ptr image, ReadOnlySpan<int> members, Components result, Ptr means)
    {
        // Missing members repeat the first, and are cleared afterwards.
        Span<int> at = stackalloc int[K];
        at.Fill(members[0]);
        members.CopyTo(at);
        nint stride = result.Stride;
        float missing = K - members.Length, perMember = 1f / members.Length;
        foreach ((int offset, int pixel) in quads)
        {
            // The mean is summed from differences to the first patch, which keeps their digits where the values are large.
            Ptr row = image + offset, target = result[pixel];
            Vector128<float> first = Quads.Load(row, at[0]), even = default, odd = default;
            for (int k = 0; k < K; k += 4)
            {
                even += Quads.Load(row, at[k]) - first + (Quads.Load(row, at[k + 1]) - first);
                odd += Quads.Load(row, at[k + 2]) - first + (Quads.Load(row, at[k + 3]) - first);
            }

            Vector128<float> mean = first + (even + odd) * perMember;
            Quads.Store(means, pixel, mean);
            for (int k = 0; k < K; k += 4)
            {
                Quads.StoreColumns(
                    target + k, stride, Quads.Load(row, at[k]) - mean, Quads.Load(row, at[k + 1]) - mean,
                    Quads.Load(row, at[k + 2]) - mean, Quads.Load(row, at[k + 3]) - mean);
            }
        }

        for (int i = 0; i < pixels && missing > 0; i++)
            (result[i] + members.Length).Span(K - members.Length).Clear();

        // The last quad overhangs the patch, and may have met a hole there.
        for (int i = pixels; i < paddedPixels; i++)
            RowOps<V>.Fill(result[i], K, default);
    }

    [MethodImpl(Jit.Inline)]
    private float SumSquares()
    {
        V even = default, odd = default;
        for (int i = 0; i < pixels; i++)
        {
            Ptr row = patches[i];
            for (nint k = 0; k < K; k += 2 * V.Count)
            {
                even = V.MultiplyAdd(V.Load(row, k), V.Load(row, k), even);
                odd = V.MultiplyAdd(V.Load(row, k + V.Count), V.Load(row, k + V.Count), odd);
            }
        }

        V.Store(system[0], 0, even + odd);
        return (float)RowOps<V>.Sum(system[0], V.Count);
    }
}
