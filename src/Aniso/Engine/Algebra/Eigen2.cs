namespace Aniso.Engine;

/// <summary>
/// Eigen-analysis of rows of symmetric 2×2 tensors. S = qI + g·R, where R = (c s; s −c) reflects in the larger eigenvalue's
/// direction. The frame of a tensor is (c, s), and is 0 for a multiple of I.
/// </summary>
internal static class Eigen2<V> where V : struct, ILanes<V>
{
    /// <summary>Finds the eigenvalues, in ascending order and times <paramref name="unit"/>, and the frames.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Analyse(Components tensors, int length, float unit, Components values, Components frames)
    {
        Ptr xxRow = tensors[0], xyRow = tensors[1], yyRow = tensors[2], small = values[0], large = values[1], c = frames[0], s = frames[1];
        for (nint i = 0; i < length; i += V.Count)
        {
            V xx = V.Load(xxRow, i), yy = V.Load(yyRow, i), q = (xx + yy) * 0.5f;

            // Dividing by q first keeps the squares in range, however faint the tensor.
            V perQ = 1f / V.Max(q, LaneMath<V>.Tiny);
            V half = (xx - yy) * 0.5f * perQ, xy = V.Load(xyRow, i) * perQ;
            V g = V.Sqrt(V.MultiplyAdd(half, half, xy * xy)), perG = 1f / V.Max(g, 1e-12f);
            q *= unit;
            V.Store(small, i, V.Max(q - q * g, 0f));
            V.Store(large, i, q + q * g);
            V.Store(c, i, half * perG);
            V.Store(s, i, xy * perG);
        }
    }

    /// <summary>Builds the tensors that have these frames and eigenvalues.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Compose(Components frames, Components values, int length, Components tensors)
    {
        Ptr xx = tensors[0], xy = tensors[1], yy = tensors[2], first = values[0], second = values[1], c = frames[0], s = frames[1];
        for (nint i = 0; i < length; i += V.Count)
        {
            V mu1 = V.Load(first, i), mu2 = V.Load(second, i);
            V mean = (mu2 + mu1) * 0.5f, half = (mu2 - mu1) * 0.5f, cosine = V.Load(c, i);
            V.Store(xx, i, mean + half * cosine);
            V.Store(xy, i, half * V.Load(s, i));
            V.Store(yy, i, mean - half * cosine);
        }
    }
}
