namespace Aniso.Filters;

/// <summary>
/// Adds the couplings between direct neighbours to the sums at both of their ends. Nearly every pixel has some, so they are stored as
/// plain rows, and cost far less than links.
/// </summary>
internal readonly struct NeighbourExchange<V, TSum, THoles>
    where V : struct, ILanes<V>
    where TSum : struct, ICouplingSum
    where THoles : struct, IHoles
{
    private readonly Ptr alongX, alongZ, upcoming;
    private readonly float factor;
    private readonly bool ownsPlane, ownsForth, ownsBack;

    // An offset of 0 stands for a neighbour beyond the border.
    private readonly nint forthZ, backZ, rowStride, ahead;

    // The band's pixels that have a row on both sides.
    private readonly Interval inner;

    /// <param name="grid">The image.</param>
    /// <param name="chunk">A strong chunk.</param>
    /// <param name="factor">The factor on its weights.</param>
    /// <param name="z">Its plane.</param>
    /// <param name="rows">Its rows.</param>
    /// <param name="owned">The planes whose sums may be changed.</param>
    /// <param name="ahead">How far ahead the image is fetched.</param>
    /// <param name="nextChunk">The chunk that comes next, which is fetched meanwhile.</param>
    [MethodImpl(Jit.Inline)]
    public NeighbourExchange(Grid grid, Ptr chunk, float factor, int z, Interval rows, Interval owned, nint ahead, Ptr nextChunk)
    {
        int pixels = rows.Length * grid.RowStride;
        alongX = chunk + StencilChunk.Margin;
        (alongZ, upcoming) = (alongX + pixels / 2, nextChunk);
        (this.factor, this.ahead) = (factor, ahead);
        (ownsPlane, ownsForth, ownsBack) = (owned.Contains(z), owned.Contains(z + 1), owned.Contains(z - 1));
        (forthZ, backZ) = (z + 1 < grid.Depth ? grid.PlaneStride : 0, z > 0 ? -grid.PlaneStride : 0);
        rowStride = grid.Height > 1 ? grid.RowStride : 0;
        inner = new Interval(rows.Start == 0 ? (int)rowStride : 0, pixels - (rows.End == grid.Height ? (int)rowStride : 0));
    }

    /// <summary>Takes some pixels of the band. The image and the sums are those of its first pixel.</summary>
    [MethodImpl(Jit.Inline)]
    public void Apply(Interval pixels, Ptr u, Ptr sum)
    {
        if (!ownsPlane)
        {
            if (ownsForth || ownsBack)
                FromOutside(pixels, u, sum, ownsForth ? forthZ : backZ);
            return;
        }

        if (pixels.Start < inner.Start)
            Exchange(pixels.Intersect(new(0, inner.Start)), u, sum, rowStride, 0);
        Exchange(pixels.Intersect(inner), u, sum, rowStride, -rowStride);
        if (pixels.End > inner.End)
            Exchange(pixels.Intersect(new(inner.End, pixels.End)), u, sum, 0, -rowStride);
    }

    [MethodImpl(Jit.Inline)]
    private static V Weight(Ptr row, nint i, V scale) => StencilChunk.Widen(V.LoadUInt16(row, i)) * scale;

    [MethodImpl(Jit.Inline)]
    private static V Drop(V centre, Ptr u, nint there) => Coupling<V, TSum, THoles>.Drop(centre, u, there);

    [MethodImpl(Jit.Inline)]
    private static V Drop(V centre, Ptr u, nint offset, V exists) =>
        TSum.IsFlow ? Drop(centre, u, offset) : Drop(centre, u, offset) & exists;

    [MethodImpl(Jit.Inline)]
    private static V Exists(nint offset) => V.Int(offset != 0 ? -1 : 0);

    /// <summary>Along x, a row holds the weights of both ends of a coupling, so each pixel takes its own share.</summary>
    [MethodImpl(Jit.Hot)]
    private void Exchange(Interval pixels, Ptr u, Ptr sum, nint forthY, nint backY)
    {
        (nint forth, nint back, nint rowOfZ, Ptr weights) = (forthZ, backZ, 2 * (alongZ - alongX), alongX + pixels.Start / 2);
        nint fetchedPerVector = (forthY != backY ? 3 : 2) * V.Count / 2;
        Ptr fetched = upcoming + pixels.Start / V.Count * fetchedPerVector;
        V scale = factor * StencilChunk.WeightPerStored, sign = TSum.IsFlow ? -1 : 1;
        V hasForth = Exists(forth), hasBack = Exists(back), hasForthY = Exists(forthY), hasBackY = Exists(backY);
        (u, sum) = (u + pixels.Start, sum + pixels.Start);
        for (Ptr end = u + pixels.Length; u < end; u += V.Count, sum += V.Count, weights += V.Count / 2)
        {
            if (Coupling<V, TSum, THoles>.ReadsImage)
                u.Prefetch(ahead);
            fetched.Prefetch(0);
            fetched += fetchedPerVector;
            V centre = Coupling<V, TSum, THoles>.Centre(u, 0);
            V own = V.MultiplyAdd(Weight(weights, -1, scale), Drop(centre, u, -1), Weight(weights, 0, scale) * Drop(centre, u, 1));
            V weight = Weight(weights, rowOfZ, scale), toForth = Drop(centre, u, forth, hasForth), toBack = Drop(centre, u, back, hasBack);
            own = V.MultiplyAdd(weight, toForth + toBack, own);
            if (ownsForth)
                V.MultiplyAddTo(sum, forth, weight, toForth);
            if (ownsBack)
                V.MultiplyAddTo(sum, back, weight, toBack);
            if (forthY != backY)
            {
                fetched.Prefetch(-V.Count / 2);
                weight = Weight(weights, 2 * rowOfZ, scale);
                (toForth, toBack) = (Drop(centre, u, forthY, hasForthY), Drop(centre, u, backY, hasBackY));
                own = V.MultiplyAdd(weight, toForth + toBack, own);
                V.MultiplyAddTo(sum, forthY, weight, toForth);
                V.MultiplyAddTo(sum, backY, weight, toBack);
            }

            V.MultiplyAddTo(sum, 0, own, sign);
        }
    }

    /// <summary>The same terms for the one owned plane that lies next to another's.</summary>
    [MethodImpl(Jit.Hot)]
    private void FromOutside(Interval pixels, Ptr u, Ptr sum, nint offset)
    {
        V scale = factor * StencilChunk.WeightPerStored;
        for (nint i = pixels.Start; i < pixels.End; i += V.Count)
            V.MultiplyAddTo(sum, i + offset, Weight(alongZ, i, scale), Drop(Coupling<V, TSum, THoles>.Centre(u, i), u, i + offset));
    }
}
