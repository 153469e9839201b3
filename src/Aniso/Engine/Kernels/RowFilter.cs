namespace Aniso.Engine;

/// <summary>
/// Smooths across rows, four results at a time. Neighbouring results share all but one of their rows, so each tap loads two vectors
/// rather than eight, and loads are what a convolution waits for.
/// </summary>
internal sealed class RowFilter(Gaussian gaussian)
{
    public const int Results = 4;

    // A wide filter walks more rows at once than the processor's prefetcher follows, so each is fetched this many floats ahead.
    private const int FetchAhead = 64;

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
            V ahead0 = V.Load(source, row0), ahead1 = V.Load(source, row1), ahead2 = V.Load(source, row2), ahead3 = V.Load(source, row3);
            V sum0 = centre * ahead0, sum1 = centre * ahead1, sum2 = centre * ahead2, sum3 = centre * ahead3;
            V behind0 = ahead0, behind1 = ahead1, behind2 = ahead2, behind3;
            foreach (ref Tap tap in taps)
            {
                (ahead0, ahead1, ahead2, ahead3) = (ahead1, ahead2, ahead3, V.Load(source, tap.Ahead));
                (behind3, behind2, behind1, behind0) = (behind2, behind1, behind0, V.Load(source, tap.Behind));
                source.Prefetch(tap.Ahead + FetchAhead);
                source.Prefetch(tap.Behind + FetchAhead);
                V weight = tap.Smoothing;
                sum0 = Tap.Add(sum0, weight, ahead0, behind0);
                sum1 = Tap.Add(sum1, weight, ahead1, behind1);
                sum2 = Tap.Add(sum2, weight, ahead2, behind2);
                sum3 = Tap.Add(sum3, weight, ahead3, behind3);
            }

            V.Store(result, 0, sum0);
            V.Store(result, stride, sum1);
            V.Store(result, 2 * stride, sum2);
            V.Store(result, 3 * stride, sum3);
        }
    }
}
