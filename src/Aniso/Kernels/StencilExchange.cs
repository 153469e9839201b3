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
    // Nearly all links reach less far than this many planes and rows. Their order defeats the processor's own prefetching, and
    // fetching from here on, one line for each that is used, nearly halves the time of a step.
    private const int PlanesAhead = 5, RowsAhead = 4;

    /// <param name="chunk">The stencils.</param>
    /// <param name="z">Their plane.</param>
    /// <param name="rows">Their rows.</param>
    /// <param name="u">The image.</param>
    /// <param name="sums">The sums.</param>
    /// <param name="owned">The planes whose sums may be changed.</param>
    [MethodImpl(Jit.Hot)]
    public static void Apply(StencilChunk chunk, int z, Interval rows, Planes u, Planes sums, Interval owned)
    {
        Grid grid = u.Grid;
        int pixels = rows.Length * grid.RowStride, channels = TSum.IsFlow ? grid.Channels : 1;
        bool ownsChunk = owned.Contains(z), ownsAllEnds = z - chunk.ReachZ >= owned.Start && z + chunk.ReachZ < owned.End;
        Ptr image = u.Row(z, 0, rows.Start), sum = sums.Row(z, 0, rows.Start), segment = chunk.Data + (StencilChunk.Header + pixels / 2);
        nint ahead = PlanesAhead * (nint)grid.PlaneStride + (grid.Dimensions == 3 ? RowsAhead * grid.RowStride : 0);

        // A vector that starts up to 15 floats before a plane has lanes in it; the guards keep that unambiguous.
        Ptr firstOwned = sums.Row(owned.Start) + (1 - Lanes.Widest);
        nuint ownedFloats = (nuint)owned.Length * (nuint)grid.PlaneStride;
        for (int start = 0; start < pixels; start += Segment.Pixels)
        {
            Ptr weights = segment + StencilChunk.Header, links = weights + segment.At<int>(0) * StencilChunk.WeightRow;
            int count = segment.At<int>(1);
            segment = links + StencilChunk.LinkFloats(count);
            for (int channel = 0; channel < channels; channel++)
            {
                nint at = start + channel * grid.ChannelStride;
                if (ownsChunk)
                    AlongX(chunk.Data + (StencilChunk.Header + start / 2), image + at, sum + at, Math.Min(Segment.Pixels, pixels - start), ahead);
                if (ownsAllEnds)
                    AlongLinks(links, segment, count, weights, image + at, sum + at);
                else
                    AlongLinksAtEdge(links, count, weights, image + at, sum + at, sum + at - firstOwned, ownedFloats);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void AlongX(Ptr couplings, Ptr u, Ptr sum, int length, nint ahead)
    {
        for (nint i = 0; i < length; i += V.Count)
        {
            if (TSum.IsFlow || THoles.Present)
                u.Prefetch(i + ahead);
            sum.Prefetch(i + ahead);
            couplings.Prefetch((i + Segment.Pixels) >> 1);
            V forth = Term(StencilChunk.LoadWeights<V>(couplings, i), u, i, i + 1);
            V back = Term(StencilChunk.LoadWeights<V>(couplings, i - 1), u, i, i - 1);
            V.Store(sum, i, V.Load(sum, i) + (forth + back));
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void AlongLinks(Ptr links, Ptr upcoming, int count, Ptr weights, Ptr u, Ptr sum)
    {
        // Links are read two turns early. Where loads may not pass stores of unknown address, as on most virtual machines, the next
        // link could otherwise not be read until this one is unpacked.
        long next = links.At<long>(0), afterNext = links.At<long>(1);
        for (; count > 0; count--, links += 2, upcoming += V.Count * 3 / 4)
        {
            // The next segment has some 30 bytes for each link of 16 lanes.
            upcoming.Prefetch(0);
            var link = new Link(next, links, weights);
            (next, afterNext) = (afterNext, links.At<long>(2));
            V forth = Term(link.Weight, u, link.Here, link.Forth), back = Term(link.BackWeight, u, link.Here, link.Back);
            V.Store(sum, link.Here, V.Load(sum, link.Here) + (forth + back));
            AddAtFarEnd(sum, link.Forth, forth);
            AddAtFarEnd(sum, link.Back, back);
        }
    }

    /// <summary>The same terms in the same order, but only those that fall in the owned planes. Other pixels may not even be readable.</summary>
    [MethodImpl(Jit.Hot)]
    private static void AlongLinksAtEdge(Ptr links, int count, Ptr weights, Ptr u, Ptr sum, nint intoOwned, nuint ownedFloats)
    {
        for (Ptr upcoming = links + 2 * count; count > 0; count--, links += 2, upcoming += V.Count * 3 / 4)
        {
            upcoming.Prefetch(0);
            var link = new Link(links.At<long>(0), links, weights);
            if ((nuint)intoOwned < ownedFloats)
            {
                V both = Term(link.Weight, u, link.Here, link.Forth) + Term(link.BackWeight, u, link.Here, link.Back);
                V.Store(sum, link.Here, V.Load(sum, link.Here) + both);
            }

            if ((nuint)(intoOwned + link.Forth) < ownedFloats)
                AddAtFarEnd(sum, link.Forth, Term(link.Weight, u, link.Here, link.Forth));
            if ((nuint)(intoOwned + link.Back) < ownedFloats)
                AddAtFarEnd(sum, link.Back, Term(link.BackWeight, u, link.Here, link.Back));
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

    /// <summary>A stored link, unpacked. One that goes one way only couples the pixel to itself in the other, so nothing flows there.</summary>
    private readonly struct Link
    {
        public readonly nint Here, Forth, Back;
        public readonly V Weight, BackWeight;

        [MethodImpl(Jit.Inline)]
        public Link(long link, Ptr stored, Ptr weights)
        {
            nint index = (nint)(link >> StencilChunk.IndexShift) & StencilChunk.IndexMask, offset = (nint)(link >> StencilChunk.OffsetShift);
            nint bothWays = (nint)(link << (63 - StencilChunk.BothWaysShift) >> 63);
            Here = index & (Segment.Pixels - 1);
            Forth = Here + offset;
            Back = Here - (offset & bothWays);
            Weight = V.Keep(StencilChunk.LoadWeights<V>(weights, index), stored.At<int>(0));
            BackWeight = TSum.IsFlow ? Weight : Weight & V.Int((int)bothWays);
        }
    }
}
