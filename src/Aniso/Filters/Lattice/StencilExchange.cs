namespace Aniso.Filters;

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
    // Links jump about in memory, which defeats the processor's own prefetching. Nearly all of them stay within this many planes and
    // rows, so the pixels that far ahead are fetched early. That nearly halves the time of a step.
    private const int PlanesAhead = 5, RowsAhead = 4;

    private static bool ReadsImage { [MethodImpl(Jit.Inline)] get => TSum.IsFlow || THoles.Present; }

    /// <summary>A pixel loses the flow that its neighbours gain.</summary>
    private static float OwnSign { [MethodImpl(Jit.Inline)] get => TSum.IsFlow ? -1 : 1; }

    /// <summary>The floats of the next chunk that are fetched with each link: a little more than a chunk holds for each.</summary>
    private static int UpcomingPerLink { [MethodImpl(Jit.Inline)] get => V.Count / 2; }

    /// <param name="chunk">The stencils.</param>
    /// <param name="z">Their plane.</param>
    /// <param name="rows">Their rows.</param>
    /// <param name="u">The image.</param>
    /// <param name="sums">The sums.</param>
    /// <param name="owned">The planes whose sums may be changed.</param>
    /// <param name="clearedNext">How far ahead the sums are that will be cleared after this chunk.</param>
    /// <param name="nextChunk">The chunk that comes next, which is fetched meanwhile.</param>
    [MethodImpl(Jit.Hot)]
    public static void Apply(
        StencilChunk chunk, int z, Interval rows, Planes u, Planes sums, Interval owned, nint clearedNext, Ptr nextChunk)
    {
        Grid grid = u.Grid;
        int pixels = rows.Length * grid.RowStride, channels = TSum.IsFlow ? grid.Channels : 1;
        bool ownsChunk = owned.Contains(z);
        bool ownsAllEnds = Math.Max(0, z - chunk.ReachZ) >= owned.Start && Math.Min(grid.Depth - 1, z + chunk.ReachZ) < owned.End;
        Ptr image = u.Row(z, 0, rows.Start), sum = sums.Row(z, 0, rows.Start), segment = chunk.Data + (StencilChunk.Header + pixels / 2);
        nint ahead = PlanesAhead * (nint)grid.PlaneStride + (grid.Dimensions == 3 ? RowsAhead * grid.RowStride : 0);

        // A vector that starts up to 15 floats before a plane belongs to that plane. The guard after each plane keeps it off the last.
        Ptr firstOwned = sums.Row(owned.Start) + (1 - Lanes.Widest);
        nuint ownedFloats = (nuint)owned.Length * (nuint)grid.PlaneStride;
        for (int start = 0; start < pixels; start += StencilChunk.SegmentVectors * V.Count)
        {
            int length = Math.Min(StencilChunk.SegmentVectors * V.Count, pixels - start), count = segment.At<int>(1);
            Ptr weights = segment + StencilChunk.Header, links = weights + segment.At<int>(0) * length / 2;
            Ptr upcoming = nextChunk + (segment - chunk.Data);
            segment = links + StencilChunk.LinkFloats(count);
            for (int channel = 0; channel < channels; channel++)
            {
                nint at = start + channel * grid.ChannelStride;
                if (ownsChunk)
                    AlongX(chunk.Data + (StencilChunk.Header + start / 2), image + at, sum + at, length, ahead, nextChunk + start / 2);
                var fetch = new Fetch(upcoming, image + at + ahead, sum + at + clearedNext, length / Math.Max(1, count) + 1);
                if (ownsAllEnds)
                    AlongLinks(links, count, weights, image + at, sum + at, fetch);
                else
                    AlongLinksAtEdge(links, count, weights, image + at, sum + at, sum + at - firstOwned, ownedFloats, fetch);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void AlongX(Ptr couplings, Ptr u, Ptr sum, int length, nint ahead, Ptr upcoming)
    {
        for (nint i = 0; i < length; i += V.Count)
        {
            sum.Prefetch(i + ahead);
            upcoming.Prefetch(i >> 1);
            V centre = Centre(u, i), forth = StencilChunk.LoadWeights<V>(couplings, i) * Drop(centre, u, i + 1);
            V.MultiplyAddTo(sum, i, V.MultiplyAdd(StencilChunk.LoadWeights<V>(couplings, i - 1), Drop(centre, u, i - 1), forth), OwnSign);
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void AlongLinks(Ptr links, int count, Ptr weights, Ptr u, Ptr sum, Fetch fetch)
    {
        for (; count > 0; count--, links += 2)
        {
            fetch.Next();
            var link = new Link(links, weights);
            V centre = Centre(u, link.Here), forth = Drop(centre, u, link.Forth), back = link.IfBothWays(Drop(centre, u, link.Back));
            AddAtOwnEnd(sum, link, forth + back);
            V.MultiplyAddTo(sum, link.Forth, link.Weight, forth);
            V.MultiplyAddTo(sum, link.Back, link.Weight, back);
        }
    }

    /// <summary>
    /// The same terms in the same order, but only those that fall in the owned planes. Other pixels may not even be readable.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static void AlongLinksAtEdge(
        Ptr links, int count, Ptr weights, Ptr u, Ptr sum, nint intoOwned, nuint ownedFloats, Fetch fetch)
    {
        for (; count > 0; count--, links += 2)
        {
            fetch.Next();
            var link = new Link(links, weights);
            V centre = Centre(u, link.Here);
            if ((nuint)intoOwned < ownedFloats)
                AddAtOwnEnd(sum, link, Drop(centre, u, link.Forth) + link.IfBothWays(Drop(centre, u, link.Back)));
            if ((nuint)(intoOwned + link.Forth) < ownedFloats)
                V.MultiplyAddTo(sum, link.Forth, link.Weight, Drop(centre, u, link.Forth));
            if ((nuint)(intoOwned + link.Back) < ownedFloats)
                V.MultiplyAddTo(sum, link.Back, link.Weight, link.IfBothWays(Drop(centre, u, link.Back)));
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V Centre(Ptr u, nint here) => ReadsImage ? V.Load(u, here) : default;

    /// <summary>What the far end gains for each unit of weight: the drop towards it or, for strengths, 1. It is 0 next to a hole.</summary>
    [MethodImpl(Jit.Inline)]
    private static V Drop(V centre, Ptr u, nint there)
    {
        if (!ReadsImage)
            return 1f;
        V drop = V.Subtract(centre, u, there), gain = TSum.IsFlow ? drop : 1f;
        return THoles.Present ? gain & V.IsNumber(drop) : gain;
    }

    /// <summary>A pixel loses what flows from it. The sign is changed as 0 − x, because −x would load a constant for each link.</summary>
    [MethodImpl(Jit.Inline)]
    private static void AddAtOwnEnd(Ptr sum, in Link link, V drops) =>
        V.MultiplyAddTo(sum, link.Here, link.Weight, TSum.IsFlow ? default(V) - drops : drops);

    /// <summary>Asks for a little of what comes later with each link. In one burst, the requests would fill the queue and stall.</summary>
    private struct Fetch(Ptr stencils, Ptr image, Ptr sums, nint floatsPerLink)
    {
        [MethodImpl(Jit.Inline)]
        public void Next()
        {
            stencils.Prefetch(0);
            if (ReadsImage)
                image.Prefetch(0);
            sums.Prefetch(0);
            stencils += UpcomingPerLink;
            image += floatsPerLink;
            sums += floatsPerLink;
        }
    }

    /// <summary>
    /// A stored link, unpacked. One that goes one way only couples the pixel to itself in the other, so nothing flows there.
    /// </summary>
    private readonly struct Link
    {
        public readonly nint Here, Forth, Back;
        public readonly V Weight;
        private readonly nint bothWays;

        [MethodImpl(Jit.Inline)]
        public Link(Ptr stored, Ptr weights)
        {
            nint word = stored.At<int>(0), offset = stored.At<int>(1);
            bothWays = word >> 31;
            Here = ((word >> StencilChunk.VectorShift) & (StencilChunk.SegmentVectors - 1)) * V.Count;
            Forth = Here + offset;
            Back = Here - (offset & bothWays);
            Weight = V.Keep(
                StencilChunk.LoadWeights<V>(weights, ((word >> StencilChunk.SlotShift) & (StencilChunk.Slots - 1)) * V.Count), (int)word);
        }

        [MethodImpl(Jit.Inline)]
        public V IfBothWays(V drop) => TSum.IsFlow ? drop : drop & V.Int((int)bothWays);
    }
}
