using System.Numerics;

namespace Aniso.Filters;

/// <summary>
/// Adds the links of one chunk to the sums at both of their ends.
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

    /// <param name="chunk">The stencils.</param>
    /// <param name="kind">Their kind.</param>
    /// <param name="shares">What their weights count for.</param>
    /// <param name="z">Their plane.</param>
    /// <param name="rows">Their rows.</param>
    /// <param name="slab">The image, the sums, and the planes whose sums may be changed.</param>
    /// <param name="clearedNext">How far ahead the sums are that will be cleared after this chunk.</param>
    /// <param name="nextChunk">The chunk that comes next, which is fetched meanwhile.</param>
    [MethodImpl(Jit.Hot)]
    public static void Apply<TWeighing>(
        StencilChunk chunk, LinkKind kind, Shares shares, int z, Interval rows, Slab slab, nint clearedNext, Ptr nextChunk)
        where TWeighing : struct, IWeighing
    {
        (Interval owned, Planes u, Planes sums) = slab;
        Grid grid = u.Grid;
        int pixels = rows.Length * grid.RowStride, channels = TSum.IsFlow ? grid.Channels : 1;
        bool ownsAllEnds = Math.Max(0, z - chunk.ReachZ) >= owned.Start && Math.Min(grid.Depth - 1, z + chunk.ReachZ) < owned.End;
        Ptr image = u.Row(z, 0, rows.Start), sum = sums.Row(z, 0, rows.Start);
        Ptr segment = chunk.Data + StencilChunk.FirstSegment(kind, pixels, grid.Dimensions);
        nint ahead = PlanesAhead * (nint)grid.PlaneStride + (grid.Dimensions == 3 ? RowsAhead * grid.RowStride : 0);
        var neighbours = new NeighbourExchange<V, TSum, THoles>(grid, chunk.Data, shares.Strong, z, rows, owned, ahead, nextChunk);
        var terms = new Terms(
            shares.Weak * StencilChunk.WeightPerStored, shares.Strong - shares.Weak,
            -WeakLinks.Steepness * WeakLinks.Threshold(grid.Dimensions));

        // A vector that starts up to 15 floats before a plane belongs to that plane. The guard after each plane keeps it off the last.
        Ptr firstOwned = sums.Row(owned.Start) + (1 - Lanes.Widest);
        nuint ownedFloats = (nuint)owned.Length * (nuint)grid.PlaneStride;
        for (int start = 0; start < pixels; start += StencilChunk.SegmentVectors * V.Count)
        {
            int length = Math.Min(StencilChunk.SegmentVectors * V.Count, pixels - start), count = segment.At<int>(0);
            Ptr weights = segment + StencilChunk.Header, links = weights + segment.At<int>(1), end = links + 2 * count;
            Ptr upcoming = nextChunk + (segment - chunk.Data);
            int storedPerLink = (int)(end - segment) / Math.Max(1, count) + 1;
            int pixelsPerLink = kind == LinkKind.Strong ? length / Math.Max(1, count) + 1 : 0;
            segment = end;
            for (int channel = 0; channel < channels; channel++)
            {
                nint at = start + channel * grid.ChannelStride;
                if (kind == LinkKind.Strong)
                    neighbours.Apply(new Interval(start, start + length), image + (at - start), sum + (at - start));
                var fetch = new Fetch(upcoming, storedPerLink, sum + at + clearedNext, pixelsPerLink);
                var ends = new OwnedEnds(sum + at - firstOwned, ownedFloats);
                if (ownsAllEnds)
                    AlongLinks<TWeighing, AllOwned>(links, end, weights, terms, image + at, sum + at, fetch, ends);
                else if (owned.Contains(z))
                    AlongLinks<TWeighing, SomeOwned>(links, end, weights, terms, image + at, sum + at, fetch, ends);
                else
                    AlongLinksFromOutside<TWeighing>(links, end, weights, terms, image + at, sum + at, fetch, ends);
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void AlongLinks<TWeighing, TOwned>(
        Ptr links, Ptr end, Ptr weights, in Terms terms, Ptr u, Ptr sum, in Fetch first, OwnedEnds owned)
        where TWeighing : struct, IWeighing
        where TOwned : struct
    {
        Ptr table = LaneShuffles.Table;
        V factor = terms.Factor, excess = terms.Excess, intercept = terms.Intercept;
        Fetch fetch = first;
        for (nint stored = 0; links < end; stored += Link.CountWeights(links), links += 2)
        {
            fetch.Next();
            var link = new Link(links);
            V weight = TWeighing.Weigh(Link.LoadWeights(links, weights, stored, table), factor, excess, intercept);
            V centre = Coupling<V, TSum, THoles>.Centre(u, link.Here), forth = Coupling<V, TSum, THoles>.Drop(centre, u, link.Forth);
            V back = link.IfBothWays(Coupling<V, TSum, THoles>.Drop(centre, u, link.Back));
            Coupling<V, TSum, THoles>.AddAtOwnEnd(sum, link.Here, weight, forth + back);
            if (typeof(TOwned) == typeof(AllOwned) || owned.Has(link.Forth))
                V.MultiplyAddTo(sum, link.Forth, weight, forth);
            if (typeof(TOwned) == typeof(AllOwned) || owned.Has(link.Back))
                V.MultiplyAddTo(sum, link.Back, weight, back);
        }
    }

    /// <summary>
    /// The same terms in the same order, of a chunk in another's plane. Few reach the owned planes, and other pixels may not be readable.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static void AlongLinksFromOutside<TWeighing>(
        Ptr links, Ptr end, Ptr weights, in Terms terms, Ptr u, Ptr sum, in Fetch first, OwnedEnds owned)
        where TWeighing : struct, IWeighing
    {
        Ptr table = LaneShuffles.Table;
        V factor = terms.Factor, excess = terms.Excess, intercept = terms.Intercept;
        Fetch fetch = first;
        for (nint stored = 0; links < end; stored += Link.CountWeights(links), links += 2)
        {
            fetch.Next();
            var link = new Link(links);
            nint there = owned.Has(link.Forth) ? link.Forth : link.Back;
            if (!owned.Has(there))
                continue;
            V weight = TWeighing.Weigh(Link.LoadWeights(links, weights, stored, table), factor, excess, intercept);
            V centre = Coupling<V, TSum, THoles>.Centre(u, link.Here);
            V.MultiplyAddTo(sum, there, weight, Coupling<V, TSum, THoles>.Drop(centre, u, there));
        }
    }

    /// <summary>The constants of an <see cref="IWeighing"/>.</summary>
    private readonly record struct Terms(float Factor, float Excess, float Intercept);

    private struct AllOwned;

    private struct SomeOwned;

    /// <summary>Tells which vectors, counted from a segment's start, lie in the owned planes.</summary>
    private readonly struct OwnedEnds(nint intoOwned, nuint ownedFloats)
    {
        [MethodImpl(Jit.Inline)]
        public bool Has(nint place) => (nuint)(intoOwned + place) < ownedFloats;
    }

    /// <summary>Asks for a little of what comes later with each link. In one burst, the requests would fill the queue and stall.</summary>
    private struct Fetch(Ptr stencils, nint storedPerLink, Ptr sums, nint pixelsPerLink)
    {
        [MethodImpl(Jit.Inline)]
        public void Next()
        {
            stencils.Prefetch(0);
            sums.Prefetch(0);
            stencils += storedPerLink;
            sums += pixelsPerLink;
        }
    }

    /// <summary>
    /// A stored link, unpacked. One that goes one way only couples the pixel to itself in the other, so nothing flows there.
    /// </summary>
    private readonly struct Link
    {
        public readonly nint Here, Forth, Back;
        private readonly nint bothWays;

        [MethodImpl(Jit.Inline)]
        public Link(Ptr stored)
        {
            nint place = stored.At<short>(1), offset = stored.At<int>(1);
            bothWays = place >> 15;
            Here = place & StencilChunk.PlaceMask;
            Forth = Here + offset;
            Back = Here - (offset & bothWays);
        }

        [MethodImpl(Jit.Inline)]
        public static V LoadWeights(Ptr link, Ptr weights, nint index, Ptr table) =>
            StencilChunk.Widen(V.UnpackUInt16(weights, index, link.At<uint>(0), table));

        [MethodImpl(Jit.Inline)]
        public static nint CountWeights(Ptr link) => (nint)(uint)BitOperations.PopCount(link.At<ushort>(0));

        [MethodImpl(Jit.Inline)]
        public V IfBothWays(V drop) => TSum.IsFlow ? drop : drop & V.Int((int)bothWays);
    }
}
