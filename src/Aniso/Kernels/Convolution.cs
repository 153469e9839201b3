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
internal static class Convolution<V> where V : struct, ILanes<V>
{
    [MethodImpl(Jit.Hot)]
    public static void Smooth(Ptr source, AxisFilter filter, Ptr result, int length)
    {
        Span<Tap> taps = filter.Taps;
        V centre = filter.Centre;
        nint i = 0;

        // Four sums at once hide the latency of each, and share the taps' bookkeeping.
        for (; i + 4 * V.Count <= length; i += 4 * V.Count)
        {
            Ptr row = source + i;
            V a = centre * V.Load(row, 0), b = centre * V.Load(row, V.Count);
            V c = centre * V.Load(row, 2 * V.Count), d = centre * V.Load(row, 3 * V.Count);
            foreach (ref Tap tap in taps)
            {
                Ptr ahead = row + tap.Ahead, behind = row + tap.Behind;
                V weight = tap.Smoothing;
                V.AddPair(ref a, weight, ahead, behind, 0);
                V.AddPair(ref b, weight, ahead, behind, V.Count);
                V.AddPair(ref c, weight, ahead, behind, 2 * V.Count);
                V.AddPair(ref d, weight, ahead, behind, 3 * V.Count);
            }

            V.Store(result, i, a);
            V.Store(result, i + V.Count, b);
            V.Store(result, i + 2 * V.Count, c);
            V.Store(result, i + 3 * V.Count, d);
        }

        for (; i < length; i += V.Count)
        {
            V a = centre * V.Load(source, i);
            foreach (ref Tap tap in taps)
                V.AddPair(ref a, tap.Smoothing, source + tap.Ahead, source + tap.Behind, i);
            V.Store(result, i, a);
        }
    }

    /// <summary>Smooths and differentiates in one pass.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Differentiate<TSampling>(Ptr source, AxisFilter filter, Ptr smoothed, Ptr derivative, int length)
        where TSampling : struct, ISampling
    {
        Span<Tap> taps = filter.Taps;
        V centre = filter.Centre;

        // Two vectors at a time share the taps' bookkeeping. Of an odd number, the last is done twice.
        for (nint first = 0; first < length; first += 2 * V.Count)
        {
            nint second = first + V.Count < length ? first + V.Count : first;
            V sum1 = centre * TSampling.Sample(V.Load(source, first)), sum2 = centre * TSampling.Sample(V.Load(source, second));
            V slope1 = default, slope2 = default;
            foreach (ref Tap tap in taps)
            {
                Ptr ahead = source + tap.Ahead, behind = source + tap.Behind;
                V even = tap.Smoothing, odd = tap.Derivative;
                AddTaps(TSampling.Sample(V.Load(ahead, first)), TSampling.Sample(V.Load(behind, first)), even, odd, ref sum1, ref slope1);
                AddTaps(TSampling.Sample(V.Load(ahead, second)), TSampling.Sample(V.Load(behind, second)), even, odd, ref sum2, ref slope2);
            }

            V.Store(smoothed, first, sum1);
            V.Store(smoothed, second, sum2);
            V.Store(derivative, first, slope1);
            V.Store(derivative, second, slope2);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void AddTaps(V ahead, V behind, V even, V odd, ref V sum, ref V slope)
    {
        sum = V.MultiplyAdd(even, ahead + behind, sum);
        slope = V.MultiplyAdd(odd, ahead - behind, slope);
    }
}
