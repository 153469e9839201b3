namespace Aniso.Engine;

/// <summary>
/// Eigen-analysis of rows of symmetric 3×3 tensors, in closed form. With B = (S − qI)/p, the root b that lies furthest from the other
/// two comes from the cubic. Its projector P splits off the rest, R, whose eigenvalues ±g keep their digits even when they are close.
/// The frame of a tensor is P, R/g and b.
/// </summary>
internal static class Eigen3<V> where V : struct, ILanes<V>
{
    public const int FrameComponents = 13;
    private const int Rest = 6, Root = 12;

    // R carries rounding errors of some 1e-7, and dividing by the gap g magnifies them. Below LeastGap the two eigenvalues count as
    // equal, so that rounding does not steer D. Below SafeGap the errors could exceed the least α of 1e-4, so Confine removes them.
    private const float LeastGap = 2e-4f, SafeGap = 0.02f;

    /// <summary>
    /// Finds the eigenvalues, in ascending order and times <paramref name="unit"/>, and the frames. A vector of tensors whose κ, in
    /// that unit, all lie below <paramref name="leastKappa"/> is not analysed, and counts as isotropic.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static void Analyse(Components tensors, int length, float unit, float leastKappa, Components values, Components frames)
    {
        // This is three passes and not one, because the processor overlaps the work on consecutive vectors only in a short loop.
        Normalise(tensors, length, unit, values, frames);
        FindRoot(frames, length);
        Split(length, MathF.Sqrt(leastKappa / 18), values, frames);
    }

    /// <summary>D = μ_b·P + ½(μ₊ + μ₋)(I − P) + ½(μ₊ − μ₋)·R/g.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Compose(Components frames, Components values, int length, Components tensors)
    {
        Ptr projector = frames[0], rest = frames[Rest], root = frames[Root], first = values[0], second = values[1], third = values[2];
        Ptr result = tensors[0];
        nint stride = frames.Stride, resultStride = tensors.Stride;
        for (nint i = 0; i < length; i += V.Count)
        {
            V mu1 = V.Load(first, i), mu2 = V.Load(second, i), mu3 = V.Load(third, i), rootIsLargest = V.Load(root, i) > 0f;
            V plus = V.Select(rootIsLargest, mu2, mu3), minus = V.Select(rootIsLargest, mu1, mu2), mean = (plus + minus) * 0.5f;
            Symmetric3<V> split = Symmetric3<V>.Load(rest, stride, i) * ((plus - minus) * 0.5f) + mean;
            Symmetric3<V>.MultiplyAdd(V.Select(rootIsLargest, mu3, mu1) - mean, Symmetric3<V>.Load(projector, stride, i), split)
                .Store(result, resultStride, i);
        }
    }

    /// <summary>
    /// Computes B = (S − qI)/p. Until the last pass, the rows for the frames hold B, and those for the eigenvalues q and p.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static void Normalise(Components tensors, int length, float unit, Components values, Components frames)
    {
        Ptr source = tensors[0], result = frames[0], qRow = values[0], pRow = values[1];
        nint sourceStride = tensors.Stride, stride = frames.Stride;
        for (nint i = 0; i < length; i += V.Count)
        {
            var s = Symmetric3<V>.Load(source, sourceStride, i);

            // Dividing by the power of two next to the trace is exact, and keeps the squares in range however faint the tensor.
            V power = s.Trace & V.Int(0x7F800000);
            s *= V.IntSubtract(V.Int(0x7F000000), power);

            // Built from differences, so that its trace is 0 even where S is nearly a multiple of I.
            V xy = (s.XX - s.YY) * (1f / 3), yz = (s.YY - s.ZZ) * (1f / 3), zx = (s.ZZ - s.XX) * (1f / 3);
            var deviator = new Symmetric3<V>(xy - zx, s.XY, s.XZ, yz - xy, s.YZ, zx - yz);
            V p = V.Sqrt(deviator.SquaredNorm * (1f / 6));
            (deviator * (1f / V.Max(p, 1e-12f))).Store(result, stride, i);
            power *= unit;
            V.Store(qRow, i, s.Trace * (1f / 3) * power);
            V.Store(pRow, i, p * power);
        }
    }

    /// <summary>b = 2c·sign r, where 4c³ − 3c = |r| and r = det B / 2.</summary>
    [MethodImpl(Jit.Hot)]
    private static void FindRoot(Components frames, int length)
    {
        Ptr source = frames[0], root = frames[Root];
        nint stride = frames.Stride;
        for (nint i = 0; i < length; i += V.Count)
        {
            V determinant = Symmetric3<V>.Load(source, stride, i).Determinant, r = V.Min(V.Abs(determinant) * 0.5f, 1f);

            // The first guess at c is the parabola through the solutions at r = 0, ½ and 1. One step of Newton's method refines it.
            V c = V.MultiplyAdd(V.MultiplyAdd(r, -0.0267196f, 0.1606942f), r, 0.8660254f), c2 = c * c;
            c -= (V.MultiplyAdd(c2, 4f, -3f) * c - r) / V.MultiplyAdd(c2, 12f, -3f);
            V.Store(root, i, (c + c) ^ LaneMath<V>.Sign(determinant));
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void Split(int length, float leastP, Components values, Components frames)
    {
        Ptr projector = frames[0], rest = frames[Rest], root = frames[Root], first = values[0], second = values[1], third = values[2];
        nint stride = frames.Stride;
        for (nint i = 0; i < length; i += V.Count)
        {
            V q = V.Load(first, i), p = V.Load(second, i);

            // κ = 6 J₂ = 18 p².
            if (V.Bits(p < leastP) == (1u << V.Count) - 1)
            {
                V.Store(second, i, q);
                V.Store(third, i, q);
                default(Symmetric3<V>).Store(rest, stride, i);
                continue;
            }

            var normal = Symmetric3<V>.Load(projector, stride, i);
            V b = V.Load(root, i), half = b * 0.5f;
            Symmetric3<V> adjugate = (normal + -b).Adjugate;
            adjugate *= 1f / adjugate.Trace;
            adjugate.Store(projector, stride, i);

            // R = B − bP + (b/2)(I − P).
            var r = Symmetric3<V>.MultiplyAdd(half * -3f, adjugate, normal + half);
            V g = V.Sqrt(r.SquaredNorm * 0.5f);
            (r * (1f / V.Max(g, LeastGap))).Store(rest, stride, i);

            V lone = V.MultiplyAdd(p, b, q), minus = q - p * (half + g), plus = q - p * (half - g);
            V.Store(first, i, V.Max(V.Min(lone, minus), 0f));
            V.Store(second, i, V.Max(V.Max(minus, V.Min(lone, plus)), 0f));
            V.Store(third, i, V.Max(lone, plus));
            if (V.Bits(g < SafeGap) != 0)
                Confine(projector, rest, stride, i);
        }
    }

    /// <summary>Replaces R by the traceless part of (I − P)·R·(I − P). What rounding left outside it could make D indefinite.</summary>
    [MethodImpl(Jit.Hot | MethodImplOptions.NoInlining)]
    private static void Confine(Ptr projector, Ptr rest, nint stride, nint i)
    {
        Symmetric3<V> p = Symmetric3<V>.Load(projector, stride, i), r = Symmetric3<V>.Load(rest, stride, i);
        V xy = r.XY * p.XY, xz = r.XZ * p.XZ, yz = r.YZ * p.YZ;

        // RP + PR.
        var both = new Symmetric3<V>(
            (r.XX * p.XX + xy + xz) * 2f,
            (r.XX + r.YY) * p.XY + (p.XX + p.YY) * r.XY + r.XZ * p.YZ + p.XZ * r.YZ,
            (r.XX + r.ZZ) * p.XZ + (p.XX + p.ZZ) * r.XZ + r.XY * p.YZ + p.XY * r.YZ,
            (r.YY * p.YY + xy + yz) * 2f,
            (r.YY + r.ZZ) * p.YZ + (p.YY + p.ZZ) * r.YZ + r.XY * p.XZ + p.XY * r.XZ,
            (r.ZZ * p.ZZ + xz + yz) * 2f);
        V along = both.Trace * 0.5f, across = (along - r.Trace) * 0.5f;
        Symmetric3<V>.MultiplyAdd(along - across, p, Symmetric3<V>.MultiplyAdd(-1f, both, r + across)).Store(rest, stride, i);
    }
}
