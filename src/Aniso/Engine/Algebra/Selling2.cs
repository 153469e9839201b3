namespace Aniso.Engine;

/// <summary>
/// Selling's decomposition in 2D: D/(h_i h_j) = Σ w_k e_k e_kᵀ, with three weights w_k ≥ 0 and integer offsets e_k in the grid's x and z.
/// A flip keeps each offset's coordinates modulo 2, so term k always has parity class k: (1, 0), (0, 1), (1, 1).
/// </summary>
internal static class Selling2<V> where V : struct, ILanes<V>
{
    [MethodImpl(Jit.Hot)]
    public static void Decompose(Components tensors, int length, Xyz spacing, Components weights, Components offsets)
    {
        float perXX = (float)(1 / (spacing.X * spacing.X)), perXZ = (float)(1 / (spacing.X * spacing.Z));
        float perZZ = (float)(1 / (spacing.Z * spacing.Z));
        Ptr weight = weights[0], offset = offsets[0], xxRow = tensors[0], xzRow = tensors[1], zzRow = tensors[2];
        nint stride = weights.Stride;
        for (nint i = 0; i < length; i += V.Count)
        {
            // Start from the superbase whose diagonal leans the way that D does.
            V xx = V.Load(xxRow, i) * perXX, xz = V.Load(xzRow, i) * perXZ, zz = V.Load(zzRow, i) * perZZ;
            V w2 = V.Abs(xz), w0 = xx - w2, w1 = zz - w2;
            V e0 = V.Select(xz < 0f, V.Int(-PackedOffset.X), V.Int(PackedOffset.X)), e1 = V.Int(PackedOffset.Z);
            V e2 = V.IntSubtract(default, V.IntAdd(e0, e1));
            V least = (xx + zz) * -Selling.Tolerance;
            for (int sweep = 0; sweep < Selling.MostSweeps && V.Bits(V.Min(V.Min(w0, w1), w2) < least) != 0; sweep++)
            {
                Flip(least, ref w0, ref w1, ref w2, ref e0, ref e1, e2);
                Flip(least, ref w1, ref w2, ref w0, ref e1, ref e2, e0);
                Flip(least, ref w2, ref w0, ref w1, ref e2, ref e0, e1);
            }

            V.Store(weight, i, w0);
            V.Store(weight, i + stride, w1);
            V.Store(weight, i + 2 * stride, w2);
            V.Store(offset, i, e0);
            V.Store(offset, i + stride, e1);
            V.Store(offset, i + 2 * stride, e2);
        }
    }

    /// <summary>Where w_k is negative: negates e_i, and puts e_i − e_j in the place of e_k, so that the three still sum to 0.</summary>
    [MethodImpl(Jit.Inline)]
    private static void Flip(V least, ref V wk, ref V wi, ref V wj, ref V ek, ref V ei, V ej)
    {
        V flip = wk < least, twice = (wk + wk) & flip;
        wk -= twice;
        wi += twice;
        wj += twice;
        ek = V.Select(flip, V.IntSubtract(ei, ej), ek);
        ei = V.Select(flip, V.IntSubtract(default, ei), ei);
    }
}

/// <summary>What Selling's algorithm shares in 2D and 3D.</summary>
internal static class Selling
{
    /// <summary>A weight above −Tolerance·trace counts as 0. Rounding could otherwise make the flips cycle.</summary>
    public const float Tolerance = 1f / (1 << 20);

    /// <summary>Guarantees that the loop ends. Each sweep lengthens an offset, so no usable tensor needs nearly this many.</summary>
    public const int MostSweeps = 2048;
}
