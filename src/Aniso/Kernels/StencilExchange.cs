using Aniso.Imaging;

namespace Aniso.Kernels;

/// <summary>What is summed over a pixel's couplings.</summary>
internal interface ICouplingSum
{
    /// <summary>True for the flow c(x, y)·(u(y) − u(x)), false for the strength c(x, y) itself.</summary>
    static abstract bool IsFlow { get; }
}

internal struct Flow : ICouplingSum
{
    public static bool IsFlow => true;
}

internal struct Strength : ICouplingSum
{
    public static bool IsFlow => false;
}

/// <summary>
/// Adds the couplings of one chunk to the sums at both of their ends. Stored weights are w rather than w/2, so the sums are doubled.
/// A thread adds only to the planes that it owns, and visits the chunks of other planes that reach into them. Every pixel thus gets
/// its terms in the same order however the planes are shared out.
/// </summary>
internal static class StencilExchange<V, TSum, THoles>
    where V : struct, ILanes<V>
    where TSum : struct, ICouplingSum
    where THoles : struct, IHoles
{
    [MethodImpl(Jit.Hot)]
    public static void Apply(Ptr chunk, int z, Interval rows, Planes u, Planes sums, Interval owned)
    {
        Grid grid = u.Grid;
        int pixels = rows.Length * grid.RowStride, channels = TSum.IsFlow ? grid.Channels : 1;
        bool ownsChunk = owned.Contains(z);
        Ptr image = u.Row(z, 0, rows.Start), sum = sums.Row(z, 0, rows.Start), segment = chunk + (StencilChunk.Header + pixels / 2);

        // A vector that starts up to 15 floats before a plane has lanes in it; the guards keep that unambiguous.
        Ptr firstOwned = sums.Row(owned.Start) + (1 - Lanes.Widest);
        nuint ownedFloats = (nuint)owned.Length * (nuint)grid.PlaneStride;
        for (int start = 0; start < pixels; start += Segment.Pixels)
        {
            Ptr weights = segment + StencilChunk.Header, links = weights + segment.At<int>(0) * StencilChunk.WeightRow;
            int count = segment.At<int>(1);
            for (int channel = 0; channel < channels; channel++)
            {
                nint at = start + channel * grid.ChannelStride;
                if (ownsChunk)
                    AlongX(chunk + (StencilChunk.Header + start / 2), image + at, sum + at, Math.Min(Segment.Pixels, pixels - start));
                AlongLinks(links, count, weights, image + at, sum + at, sum + at - firstOwned, ownedFloats);
            }

            segment = links + StencilChunk.LinkFloats(count);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void AlongX(Ptr couplings, Ptr u, Ptr sum, int length)
    {
        for (nint i = 0; i < length; i += V.Count)
        {
            V ahead = Term(StencilChunk.LoadWeights<V>(couplings, i), u, i, i + 1);
            V behind = Term(StencilChunk.LoadWeights<V>(couplings, i - 1), u, i, i - 1);
            V.Store(sum, i, V.Load(sum, i) + (ahead + behind));
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void AlongLinks(Ptr links, int count, Ptr weights, Ptr u, Ptr sum, nint intoOwned, nuint ownedFloats)
    {
        bool ownsSegment = (nuint)intoOwned < ownedFloats;
        for (nint n = 0; n < count; n++)
        {
            long link = links.At<long>(n);
            nint index = (nint)(link >> StencilChunk.IndexShift) & StencilChunk.IndexMask, here = index & (Segment.Pixels - 1);
            nint offset = (nint)(link >> StencilChunk.OffsetShift), bothWays = (nint)(link << (63 - StencilChunk.BothWaysShift) >> 63);

            // A link that goes one way only couples the pixel to itself in the other, through which nothing flows.
            nint forth = here + offset, back = here - (offset & bothWays);
            V weight = V.Keep(StencilChunk.LoadWeights<V>(weights, index), links.At<int>(2 * n));
            V backWeight = TSum.IsFlow ? weight : weight & V.Int((int)bothWays);
            if (ownsSegment)
            {
                V forthTerm = Term(weight, u, here, forth), backTerm = Term(backWeight, u, here, back);
                V.Store(sum, here, V.Load(sum, here) + (forthTerm + backTerm));
                if ((nuint)(intoOwned + forth) < ownedFloats)
                    AddAtFarEnd(sum, forth, forthTerm);
                if ((nuint)(intoOwned + back) < ownedFloats)
                    AddAtFarEnd(sum, back, backTerm);
            }
            else if ((nuint)(intoOwned + forth) < ownedFloats)
            {
                AddAtFarEnd(sum, forth, Term(weight, u, here, forth));
            }
            else if ((nuint)(intoOwned + back) < ownedFloats)
            {
                AddAtFarEnd(sum, back, Term(backWeight, u, here, back));
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V Term(V weight, Ptr u, nint here, nint there)
    {
        if (TSum.IsFlow)
            return weight * Neighbours<V, THoles>.Difference(V.Load(u, there), V.Load(u, here));
        return THoles.Present ? weight & V.IsNumber(V.Load(u, there) - V.Load(u, here)) : weight;
    }

    [MethodImpl(Jit.Inline)]
    private static void AddAtFarEnd(Ptr sum, nint there, V term) =>
        V.Store(sum, there, TSum.IsFlow ? V.Load(sum, there) - term : V.Load(sum, there) + term);
}
