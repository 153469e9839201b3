namespace Aniso.Engine;

/// <summary>
/// Which value a convolution takes for a pixel. An image with holes is convolved twice: its values, and where it has data.
/// </summary>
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
/// Convolves a row along any axis. The derivative subtracts opposite pixels before it weights them, so it is exactly 0 in a flat image.
/// </summary>
internal static class Convolution<V> where V : struct, ILanes<V>
{
    [MethodImpl(Jit.Hot)]
    public static void Smooth(Ptr source, AxisFilter filter, Ptr result, int length)
    {
        Span<Tap> taps = filter.Taps;
        V centre = filter.Centre;
        nint i = 0;

        // Four vectors are summed at once, so that the processor need not wait for one sum, and each tap is loaded once for all.
        for (; i + 4 * V.Count <= length; i += 4 * V.Count)
        {
            Ptr row = source + i;
            V a = centre * V.Load(row, 0), b = centre * V.Load(row, V.Count);
            V c = centre * V.Load(row, 2 * V.Count), d = centre * V.Load(row, 3 * V.Count);
            foreach (ref Tap tap in taps)
            {
                Ptr ahead = row + tap.Ahead, behind = row + tap.Behind;
                V weight = tap.Smoothing;
                a = Tap.Add(a, weight, V.Load(ahead, 0), V.Load(behind, 0));
                b = Tap.Add(b, weight, V.Load(ahead, V.Count), V.Load(behind, V.Count));
                c = Tap.Add(c, weight, V.Load(ahead, 2 * V.Count), V.Load(behind, 2 * V.Count));
                d = Tap.Add(d, weight, V.Load(ahead, 3 * V.Count), V.Load(behind, 3 * V.Count));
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
                a = Tap.Add(a, tap.Smoothing, V.Load(source, tap.Ahead + i), V.Load(source, tap.Behind + i));
            V.Store(result, i, a);
        }
    }

    /// <summary>The same sums along x, for a row that has a margin of the radius rounded up to whole vectors.</summary>
    [MethodImpl(Jit.Hot)]
    public static void SmoothAlongX(Ptr source, AxisFilter filter, Ptr result, int length)
    {
        Tap[] taps = filter.Taps;
        V centre = filter.Centre, one = V.Int(1);
        int n = V.Count, i = 0;
        for (; i + 4 * n <= length; i += 4 * n)
        {
            Ptr row = source + i;
            V a = centre * V.Load(row, 0), b = centre * V.Load(row, n), c = centre * V.Load(row, 2 * n), d = centre * V.Load(row, 3 * n);
            for (int k = 0; k < taps.Length;)
            {
                // The pixels that the next n taps read on one side lie within five consecutive vectors, which a window loads once.
                Window ahead = new(row + k), behind = new(row + (-k - n));
                V forth = V.Indices, back = V.IntAdd(forth, V.Int(n));
                for (int end = Math.Min(taps.Length, k + n); k < end;)
                {
                    V w = taps[k++].Smoothing;
                    Ptr r = row + k, l = row + -k;
                    (forth, back) = (V.IntAdd(forth, one), V.IntSubtract(back, one));
                    a = Tap.Add(a, w, V.Slide(r, 0, ahead.A, ahead.B, forth), V.Slide(l, 0, behind.A, behind.B, back));
                    b = Tap.Add(b, w, V.Slide(r, n, ahead.B, ahead.C, forth), V.Slide(l, n, behind.B, behind.C, back));
                    c = Tap.Add(c, w, V.Slide(r, 2 * n, ahead.C, ahead.D, forth), V.Slide(l, 2 * n, behind.C, behind.D, back));
                    d = Tap.Add(d, w, V.Slide(r, 3 * n, ahead.D, ahead.E, forth), V.Slide(l, 3 * n, behind.D, behind.E, back));
                }
            }

            V.Store(result, i, a);
            V.Store(result, i + n, b);
            V.Store(result, i + 2 * n, c);
            V.Store(result, i + 3 * n, d);
        }

        if (i < length)
            Smooth(source + i, filter, result + i, length - i);
    }

    /// <summary>Smooths and differentiates in one pass.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Differentiate<TSampling>(Ptr source, AxisFilter filter, Ptr smoothed, Ptr derivative, int length)
        where TSampling : struct, ISampling
    {
        Span<Tap> taps = filter.Taps;
        V centre = filter.Centre;

        // Two vectors are done at once, so that each tap is loaded once for both. A last odd vector is paired with itself.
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
        sum = Tap.Add(sum, even, ahead, behind);
        slope = V.MultiplyAdd(odd, ahead - behind, slope);
    }

    [method: MethodImpl(Jit.Inline)]
    private readonly struct Window(Ptr row)
    {
        public readonly V A = V.Hold(row, 0), B = V.Hold(row, V.Count), C = V.Hold(row, 2 * V.Count);
        public readonly V D = V.Hold(row, 3 * V.Count), E = V.Hold(row, 4 * V.Count);
    }
}
