namespace Aniso.Kernels;

/// <summary>What a convolution sees of a pixel.</summary>
internal interface ISampling
{
    static abstract V Sample<V>(V pixel) where V : struct, ILanes<V>;
}

/// <summary>The pixel as it is.</summary>
internal struct Plain : ISampling
{
    [MethodImpl(Jit.Inline)]
    public static V Sample<V>(V pixel) where V : struct, ILanes<V> => pixel;
}

/// <summary>The pixel, or 0 in a hole.</summary>
internal struct Known : ISampling
{
    [MethodImpl(Jit.Inline)]
    public static V Sample<V>(V pixel) where V : struct, ILanes<V> => pixel & V.IsNumber(pixel);
}

/// <summary>1, or 0 in a hole.</summary>
internal struct Presence : ISampling
{
    [MethodImpl(Jit.Inline)]
    public static V Sample<V>(V pixel) where V : struct, ILanes<V> => V.IsNumber(pixel) & 1f;
}

/// <summary>
/// Convolves a row along any axis. Opposite taps are paired before they are weighted, so a flipped image gives the flipped result to
/// the bit, and a flat one has a derivative of exactly 0.
/// </summary>
internal static class Convolution<V, TSampling> where V : struct, ILanes<V> where TSampling : struct, ISampling
{
    [MethodImpl(Jit.Hot)]
    public static void Smooth(Ptr source, AxisFilter filter, Ptr result, int length)
    {
        Tap[] taps = filter.Taps;
        V centre = filter.Centre;
        nint i = 0;

        // Four sums at once hide the latency of each, and share the taps' bookkeeping.
        for (; i + 4 * V.Count <= length; i += 4 * V.Count)
        {
            Ptr row = source + i;
            V a = centre * At(row, 0), b = centre * At(row, 1), c = centre * At(row, 2), d = centre * At(row, 3);
            for (int k = 0; k < taps.Length; k++)
            {
                Ptr ahead = row + taps[k].Ahead, behind = row + taps[k].Behind;
                V weight = taps[k].Smoothing;
                a = V.MultiplyAdd(weight, At(ahead, 0) + At(behind, 0), a);
                b = V.MultiplyAdd(weight, At(ahead, 1) + At(behind, 1), b);
                c = V.MultiplyAdd(weight, At(ahead, 2) + At(behind, 2), c);
                d = V.MultiplyAdd(weight, At(ahead, 3) + At(behind, 3), d);
            }

            V.Store(result, i, a);
            V.Store(result, i + V.Count, b);
            V.Store(result, i + 2 * V.Count, c);
            V.Store(result, i + 3 * V.Count, d);
        }

        for (; i < length; i += V.Count)
        {
            Ptr row = source + i;
            V a = centre * At(row, 0);
            for (int k = 0; k < taps.Length; k++)
                a = V.MultiplyAdd(taps[k].Smoothing, At(row + taps[k].Ahead, 0) + At(row + taps[k].Behind, 0), a);
            V.Store(result, i, a);
        }
    }

    /// <summary>Smooths and differentiates in one pass.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Differentiate(Ptr source, AxisFilter filter, Ptr smoothed, Ptr derivative, int length)
    {
        Tap[] taps = filter.Taps;
        V centre = filter.Centre;
        for (nint i = 0; i < length; i += V.Count)
        {
            Ptr row = source + i;
            V sum = centre * At(row, 0), slope = 0f;
            for (int k = 0; k < taps.Length; k++)
            {
                V ahead = At(row + taps[k].Ahead, 0), behind = At(row + taps[k].Behind, 0);
                sum = V.MultiplyAdd(taps[k].Smoothing, ahead + behind, sum);
                slope = V.MultiplyAdd(taps[k].Derivative, ahead - behind, slope);
            }

            V.Store(smoothed, i, sum);
            V.Store(derivative, i, slope);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V At(Ptr row, int vector) => TSampling.Sample(V.Load(row, vector * V.Count));
}
