using System.Numerics;

namespace Aniso.Engine;

/// <summary>
/// Selling's decomposition in 3D: D/(h_i h_j) = Σ w_k e_k e_kᵀ, with six weights w_k ≥ 0 and integer offsets e_k.
/// For a superbase b₀…b₃, the pair (i, j) has the weight w_ij = −b_iᵀ D b_j and the offset c_kl = b_k × b_l of the other two.
/// A flip changes both linearly, so the superbase itself is never stored.
/// </summary>
internal static class Selling3<V> where V : struct, ILanes<V>
{
    public const int Terms = 6;

    /// <summary>The rows of state that <see cref="Decompose"/> needs: weights, offsets, and the least weight that counts as 0.</summary>
    public const int StateComponents = 2 * Terms + 1;

    /// <summary>Leaves the weights in the first six rows of <paramref name="state"/>, and their offsets in the next six.</summary>
    /// <param name="tensors">The tensors D.</param>
    /// <param name="length">Their number; at most 64 vectors.</param>
    /// <param name="spacing">The spacing h.</param>
    /// <param name="state">Receives the result.</param>
    [MethodImpl(Jit.Inline)]
    public static void Decompose(Components tensors, int length, Xyz spacing, Components state)
    {
        // Vectors need different numbers of sweeps. Each has a bit that is set while it is unfinished, so that a sweep can go from one such
        // vector to the next without a branch that the processor would often mispredict.
        ulong pending = Start(tensors, length, spacing, state);
        for (int sweep = 0; sweep < Selling.MostSweeps && pending != 0; sweep++)
            pending = Sweep(state, pending);
    }

    /// <summary>Starts from the unit vectors, with the signs that make w₁₂ and w₃₁ positive.</summary>
    [MethodImpl(Jit.Hot)]
    private static ulong Start(Components tensors, int length, Xyz spacing, Components state)
    {
        float hx = (float)spacing.X, hy = (float)spacing.Y, hz = (float)spacing.Z;
        float perXX = 1 / (hx * hx), perXY = 1 / (hx * hy), perXZ = 1 / (hx * hz), perYY = 1 / (hy * hy), perYZ = 1 / (hy * hz);
        float perZZ = 1 / (hz * hz);
        Ptr source = tensors[0], weights = state[0], offsets = state[Terms], leastRow = state[2 * Terms];
        nint sourceStride = tensors.Stride, stride = state.Stride;
        ulong pending = 0;
        for (nint i = 0; i < length; i += V.Count)
        {
            var d = Symmetric3<V>.Load(source, sourceStride, i);
            V xx = d.XX * perXX, yy = d.YY * perYY, zz = d.ZZ * perZZ, turnY = d.XY > 0f, turnZ = d.XZ > 0f;
            V w12 = V.Abs(d.XY) * perXY, w31 = V.Abs(d.XZ) * perXZ, w23 = (d.YZ * -perYZ) ^ LaneMath<V>.Sign(turnY ^ turnZ);
            V w01 = xx - w12 - w31, w02 = yy - w12 - w23, w03 = zz - w31 - w23, least = (xx + yy + zz) * -Selling.Tolerance;
            V x = V.Int(PackedOffset.X), y = V.Select(turnY, V.Int(-PackedOffset.Y), V.Int(PackedOffset.Y));
            V z = V.Select(turnZ, V.Int(-PackedOffset.Z), V.Int(PackedOffset.Z));
            new Symmetric3<V>(w01, w02, w03, w23, w31, w12).Store(weights, stride, i);
            new Symmetric3<V>(x, y, z, V.IntSubtract(z, y), V.IntSubtract(x, z), V.IntSubtract(y, x)).Store(offsets, stride, i);
            V.Store(leastRow, i, least);
            pending |= Lanes.BitIfAny(V.Bits(V.Min(V.Min(w01, w02), V.Min(w03, w23)) < least), (int)((nuint)i / (uint)V.Count));
        }

        return pending;
    }

    /// <summary>Visits all six pairs in each pending vector, and returns those that still have a negative weight.</summary>
    [MethodImpl(Jit.Hot)]
    private static ulong Sweep(Components state, ulong pending)
    {
        Ptr weights = state[0], offsets = state[Terms], leastRow = state[2 * Terms];
        nint stride = state.Stride;
        ulong left = 0;
        for (; pending != 0; pending &= pending - 1)
        {
            int vector = BitOperations.TrailingZeroCount(pending);
            nint i = vector * V.Count;
            Symmetric3<V> w = Symmetric3<V>.Load(weights, stride, i), c = Symmetric3<V>.Load(offsets, stride, i);
            V w01 = w.XX, w02 = w.XY, w03 = w.XZ, w23 = w.YY, w31 = w.YZ, w12 = w.ZZ;
            V c23 = c.XX, c31 = c.XY, c12 = c.XZ, c01 = c.YY, c02 = c.YZ, c03 = c.ZZ, least = V.Load(leastRow, i);

            // From one pair of lines to the next, the indices rotate: 1 → 2 → 3 → 1.
            Flip(least, ref w01, ref w23, ref w12, ref w31, ref w02, ref w03, ref c23, ref c12, ref c31, V.IntSubtract(c02, c03));
            Flip(least, ref w23, ref w01, ref w31, ref w03, ref w12, ref w02, ref c01, ref c31, ref c03, V.IntSubtract(c12, c02));
            Flip(least, ref w02, ref w31, ref w23, ref w12, ref w03, ref w01, ref c31, ref c23, ref c12, V.IntSubtract(c03, c01));
            Flip(least, ref w31, ref w02, ref w12, ref w01, ref w23, ref w03, ref c02, ref c12, ref c01, V.IntSubtract(c23, c03));
            Flip(least, ref w03, ref w12, ref w31, ref w23, ref w01, ref w02, ref c12, ref c31, ref c23, V.IntSubtract(c01, c02));
            Flip(least, ref w12, ref w03, ref w23, ref w02, ref w31, ref w01, ref c03, ref c23, ref c02, V.IntSubtract(c31, c01));
            new Symmetric3<V>(w01, w02, w03, w23, w31, w12).Store(weights, stride, i);
            new Symmetric3<V>(c23, c31, c12, c01, c02, c03).Store(offsets, stride, i);
            V lowest = V.Min(V.Min(V.Min(w01, w02), V.Min(w03, w23)), V.Min(w31, w12));
            left |= Lanes.BitIfAny(V.GreaterBits(least, lowest), vector);
        }

        return left;
    }

    /// <summary>
    /// Where w_ij is negative: adds b_i to b_k and b_l, and negates b_i. All offsets change sign too, which saves operations.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static void Flip(
        V least, ref V wij, ref V wkl, ref V wjk, ref V wjl, ref V wik, ref V wil, ref V ckl, ref V cjk, ref V clj, V cikMinusCil)
    {
        V flip = wij < least, excess = wij & flip;
        wij = V.MultiplyAdd(excess, -2f, wij);
        wkl -= excess;
        wjk += excess;
        wjl += excess;
        V oldWik = wik, oldCjk = cjk;
        wik = V.Select(flip, wil, wik) + excess;
        wil = V.Select(flip, oldWik, wil) + excess;
        ckl = V.Select(flip, V.IntSubtract(cikMinusCil, ckl), ckl);
        cjk = V.Select(flip, V.IntSubtract(default, clj), cjk);
        clj = V.Select(flip, V.IntSubtract(default, oldCjk), clj);
    }
}
