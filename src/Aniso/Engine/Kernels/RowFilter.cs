namespace Aniso.Engine;

/// <summary>
/// Smooths across rows, four results at a time. Neighbouring results share all but one of their rows, so each tap loads two vectors
/// rather than eight, and loads are what a convolution waits for.
/// </summary>
internal sealed class RowFilter(Gaussian gaussian)
{
    public const int Results = 4;

    // A wide filter walks more rows at once than the processor's prefetcher follows, so each is fetched this many floats ahead.
    private const int FetchAhead = 64, FollowedTaps = 12;

    // A tap's row ahead is counted from the last of the four results, and its row behind from the first.
    private readonly AxisFilter filter = new(gaussian);
    private nint row0, row1, row2, row3;

    public int Radius => filter.Radius;

    /// <summary>
    /// Sets the taps for four consecutive rows. They may lie in a ring buffer, which keeps row p in slot p mod <paramref name="slots"/>.
    /// </summary>
    /// <param name="first">The first position.</param>
    /// <param name="length">The positions that exist; the first and the last of them are repeated beyond.</param>
    /// <param name="stride">The distance between slots.</param>
    /// <param name="slots">Their number.</param>
    [MethodImpl(Jit.Hot)]
    public void Aim(int first, int length, nint stride, int slots = int.MaxValue)
    {
        (row0, row1, row2, row3) = (Locate(first), Locate(first + 1), Locate(first + 2), Locate(first + 3));
        Tap[] taps = filter.Taps;
        for (int k = 0; k < taps.Length; k++)
            (taps[k].Ahead, taps[k].Behind) = (Locate(first + Results + k), Locate(first - 1 - k));

        [MethodImpl(Jit.Inline)]
        nint Locate(int position) => Math.Clamp(position, 0, length - 1) % slots * stride;
    }

    /// <summary>Writes the four smoothed rows, <paramref name="stride"/> apart. The source is the address of slot 0.</summary>
    [MethodImpl(Jit.Hot)]
    public void Smooth<V>(Ptr source, Ptr result, nint stride, int length) where V : struct, ILanes<V>
    {
        Span<Tap> taps = filter.Taps;
        V centre = filter.Centre;
        for (nint i = 0; i < length; i += V.Count, source += V.Count, result += V.Count)
        {
            for (int k = 0; taps.Length > FollowedTaps && k < taps.Length; k++)
            {
                source.Prefetch(taps[k].Ahead + FetchAhead);
                source.Prefetch(taps[k].Behind + FetchAhead);
            }

            V a0 = V.Load(source, row0), a1 = V.Load(source, row1), a2 = V.Load(source, row2), a3 = V.Load(source, row3);
            V sum0 = centre * a0, sum1 = centre * a1, sum2 = centre * a2, sum3 = centre * a3;
            V b0 = a0, b1 = a1, b2 = a2, b3 = a3;

            // The rows ahead and behind move on by one with each tap. Four taps are written out, so that no register is copied.
            for (int k = 0; k < taps.Length;)
            {
                V w = Take(source, taps[k], out a0, out b3);
                (sum0, sum1) = (Tap.Add(sum0, w, a1, b3), Tap.Add(sum1, w, a2, b0));
                (sum2, sum3) = (Tap.Add(sum2, w, a3, b1), Tap.Add(sum3, w, a0, b2));
                if ((uint)++k >= (uint)taps.Length)
                    break;
                w = Take(source, taps[k], out a1, out b2);
                (sum0, sum1) = (Tap.Add(sum0, w, a2, b2), Tap.Add(sum1, w, a3, b3));
                (sum2, sum3) = (Tap.Add(sum2, w, a0, b0), Tap.Add(sum3, w, a1, b1));
                if ((uint)++k >= (uint)taps.Length)
                    break;
                w = Take(source, taps[k], out a2, out b1);
                (sum0, sum1) = (Tap.Add(sum0, w, a3, b1), Tap.Add(sum1, w, a0, b2));
                (sum2, sum3) = (Tap.Add(sum2, w, a1, b3), Tap.Add(sum3, w, a2, b0));
                if ((uint)++k >= (uint)taps.Length)
                    break;
                w = Take(source, taps[k++], out a3, out b0);
                (sum0, sum1) = (Tap.Add(sum0, w, a0, b0), Tap.Add(sum1, w, a1, b1));
                (sum2, sum3) = (Tap.Add(sum2, w, a2, b2), Tap.Add(sum3, w, a3, b3));
            }

            V.Store(result, 0, sum0);
            V.Store(result, stride, sum1);
            V.Store(result, 2 * stride, sum2);
            V.Store(result, 3 * stride, sum3);
        }
    }

    /// <summary>Loads a tap's two new rows, and returns its weight.</summary>
    [MethodImpl(Jit.Inline)]
    private static V Take<V>(Ptr source, in Tap tap, out V ahead, out V behind) where V : struct, ILanes<V>
    {
        (ahead, behind) = (V.Load(source, tap.Ahead), V.Load(source, tap.Behind));
        return tap.Smoothing;
    }
}
