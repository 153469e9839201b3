namespace Aniso.Filters;

/// <summary>Decomposes a band of diffusion tensors, drops the couplings that leave the image, and packs the rest as two chunks.</summary>
internal sealed class StencilBuilder<V> where V : struct, ILanes<V>
{
    // The offsets of a pixel differ modulo 2, so each of its terms is in a parity class of its own.
    private const int Classes = 7;

    // At this length the state of the decomposition stays in the first-level cache.
    private const int SellingPixels = 256;

    private readonly Grid grid;
    private readonly float threshold;
    private readonly Components selling, weights, offsets;
    private readonly Ptr storedWeights, alongX;
    private readonly LinkQueue<V> strong, weak;

    // For each pixel of a band, the packed distances to the borders behind and ahead of it, along x and y.
    private readonly Ptr roomBehind, roomAhead;
    private int measuredBand = -1;

    // The sum of the band's weak weights so far, in each lane.
    private readonly Ptr weakSums;

    /// <param name="grid">The image.</param>
    /// <param name="threshold">The weight below which a term is weak.</param>
    /// <param name="arena">The worker's memory.</param>
    public StencilBuilder(Grid grid, float threshold, Arena arena)
    {
        (this.grid, this.threshold) = (grid, Math.Max(threshold, StencilChunk.LeastWeight));
        int pixels = grid.BandRows * grid.RowStride, segment = Math.Min(pixels, StencilChunk.SegmentVectors * V.Count);
        selling = arena.TakeComponents(Selling3<V>.StateComponents, SellingPixels);
        weights = arena.TakeComponents(Classes, segment);
        offsets = arena.TakeComponents(Classes, segment);
        storedWeights = arena.Take(Classes * offsets.Stride / 2);
        weakSums = arena.Take(V.Count);
        roomBehind = arena.Take(pixels);
        roomAhead = arena.Take(pixels);
        alongX = arena.Take(pixels + Lanes.Widest);
        (strong, weak) = (new(grid, segment, arena), new(grid, segment, arena));
    }

    /// <summary>The sum of the last band's weights that are below the threshold.</summary>
    public double WeakSum => RowOps<V>.Sum(weakSums, V.Count);

    /// <summary>Room for the longest chunk of a kind. Steps borrow it to read chunks from disk.</summary>
    public Ptr Buffer(LinkKind kind) => (kind == LinkKind.Strong ? strong : weak).Buffer;

    /// <summary>The chunks are valid until the next call. Divided by the spacings, the tensors must be near 1 or less.</summary>
    [MethodImpl(Jit.Hot)]
    public (StencilChunk Strong, StencilChunk Weak) Build(int z, int band, Components tensors, Xyz spacing)
    {
        if (band != measuredBand)
            MeasureRoom(band);
        int pixels = grid.Band(band).Length * grid.RowStride, classes = (1 << grid.Dimensions) - 1;
        int behindZ = Room(z) * PackedOffset.Z, aheadZ = Room(grid.Depth - 1 - z) * PackedOffset.Z;
        V.Store(weakSums, 0, default);
        strong.BeginChunk(LinkKind.Strong, pixels);
        weak.BeginChunk(LinkKind.Weak, pixels);
        for (int start = 0; start < pixels; start += StencilChunk.SegmentVectors * V.Count)
        {
            int length = Math.Min(StencilChunk.SegmentVectors * V.Count, pixels - start);
            if (grid.Dimensions == 2)
            {
                Selling2<V>.Decompose(tensors + start, length, spacing, weights, offsets);
            }
            else
            {
                for (int first = 0; first < length; first += SellingPixels)
                {
                    int count = Math.Min(SellingPixels, length - first);
                    Selling3<V>.Decompose(tensors + start + first, count, spacing, selling);
                    SortByParity(selling, count, weights + first, offsets + first);
                }
            }

            // The classes of the unit offsets are 0 for x, and then 1 for z in 2D, or 1 for y and 3 for z in 3D.
            Ptr neighbours = strong.Buffer + (StencilChunk.Margin + (pixels + start) / 2);
            TakeOutAlongX(alongX + start, length);
            TakeOut(grid.Dimensions == 2 ? 1 : 3, PackedOffset.Z, start, length, neighbours);
            if (grid.Dimensions == 3)
                TakeOut(1, PackedOffset.Y, start, length, neighbours + pixels / 2);

            // The links of neighbouring vectors often overlap by a few lanes, so the even vectors go before the odd.
            for (int i = 0; i < 2 * classes; i++)
                Orient(i / 2, i % 2 * V.Count, start, length, behindZ, aheadZ);
            strong.WriteSegment(offsets[0], storedWeights, weak);
            weak.WriteSegment(offsets[0], storedWeights, null);
        }

        CoupleAlongX(pixels);
        return (strong.EndChunk(), weak.EndChunk());
    }

    /// <summary>
    /// A distance to a border as a biased field: adding an offset to it clears the top bit exactly if the border is crossed.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static int Room(int distance) => 512 + Math.Min(distance, PackedOffset.Reach);

    /// <summary>
    /// Moves each term to the row of its offset's parity class, so that equal offsets in neighbouring pixels meet in one row.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static void SortByParity(Components terms, int length, Components weights, Components offsets)
    {
        Ptr weightRows = terms[0], offsetRows = terms[Selling3<V>.Terms], sortedWeights = weights[0], sortedOffsets = offsets[0];
        nint stride = terms.Stride, sortedStride = weights.Stride;
        for (nint i = 0; i < length; i += V.Count)
        {
            Symmetric3<V> w = Symmetric3<V>.Load(weightRows, stride, i), e = Symmetric3<V>.Load(offsetRows, stride, i);
            V p0 = Parity(e.XX), p1 = Parity(e.XY), p2 = Parity(e.XZ), p3 = Parity(e.YY), p4 = Parity(e.YZ), p5 = Parity(e.ZZ);
            V parity = default;
            for (nint n = 0, index = i; n < Classes; n++, index += sortedStride)
            {
                // This counts in binary, with the digits x, y and z: the bits between them are set, so that a carry passes through.
                parity = V.IntAdd(parity, V.Int(~PackedOffset.Ones + 1)) & V.Int(PackedOffset.Ones);
                V weight = default, offset = default;
                Pick(V.IntEquals(p0, parity), w.XX, e.XX, ref weight, ref offset);
                Pick(V.IntEquals(p1, parity), w.XY, e.XY, ref weight, ref offset);
                Pick(V.IntEquals(p2, parity), w.XZ, e.XZ, ref weight, ref offset);
                Pick(V.IntEquals(p3, parity), w.YY, e.YY, ref weight, ref offset);
                Pick(V.IntEquals(p4, parity), w.YZ, e.YZ, ref weight, ref offset);
                Pick(V.IntEquals(p5, parity), w.ZZ, e.ZZ, ref weight, ref offset);
                V.Store(sortedWeights, index, weight);
                V.Store(sortedOffsets, index, offset);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V Parity(V offset) => V.IntAdd(offset, V.Int(PackedOffset.Bias)) & V.Int(PackedOffset.Ones);

    [MethodImpl(Jit.Inline)]
    private static void Pick(V match, V weight, V offset, ref V pickedWeight, ref V pickedOffset)
    {
        pickedWeight = V.Select(match, weight, pickedWeight);
        pickedOffset = V.Select(match, offset, pickedOffset);
    }

    /// <summary>Takes the weights of a unit offset out of their parity class.</summary>
    [MethodImpl(Jit.Inline)]
    private static V Take(Ptr weights, Ptr offsets, nint i, V unit)
    {
        V weight = V.Load(weights, i), taken = weight & V.IntEquals(V.IntAbs(V.Load(offsets, i)), unit);
        V.Store(weights, i, weight ^ taken);
        return taken & (taken > StencilChunk.LeastWeight);
    }

    [MethodImpl(Jit.Hot)]
    private void TakeOutAlongX(Ptr result, int length)
    {
        Ptr weightRow = weights[0], offsetRow = offsets[0];
        for (nint i = 0; i < length; i += V.Count)
            V.Store(result, i, Take(weightRow, offsetRow, i, V.Int(PackedOffset.X)));
    }

    /// <summary>Stores the weights of the neighbours along y or z, and 0 for the padding.</summary>
    [MethodImpl(Jit.Hot)]
    private void TakeOut(int parity, int unit, int start, int length, Ptr result)
    {
        Ptr weightRow = weights[parity], offsetRow = offsets[parity], room = roomAhead + start;
        V inside = V.Int(512 * PackedOffset.X), units = V.Int(unit);
        for (nint i = 0; i < length; i += V.Count)
            StencilChunk.StoreWeights(result, i, Take(weightRow, offsetRow, i, units) & V.IntEquals(V.Load(room, i) & inside, inside));
    }

    [MethodImpl(Jit.Hot)]
    private void MeasureRoom(int band)
    {
        Interval rows = grid.Band(band);
        for (int y = rows.Start, i = 0; y < rows.End; y++)
        {
            int behindY = Room(y) * PackedOffset.Y, aheadY = Room(grid.Height - 1 - y) * PackedOffset.Y;

            // A pixel of the padding is given a distance of −256 to both borders, so that every offset from it leaves the image.
            for (int x = 0; x < grid.RowStride; x++, i++)
            {
                roomBehind.At<int>(i) = behindY + (x < grid.Width ? Room(x) : 256);
                roomAhead.At<int>(i) = aheadY + (x < grid.Width ? Room(grid.Width - 1 - x) : 256);
            }
        }

        measuredBand = band;
    }

    /// <summary>
    /// Queues every second vector of a parity class. Its weights are rounded, and each offset is replaced by a key: an offset that stays
    /// inside the image, and whether its opposite does too.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void Orient(int parity, int first, int start, int length, int behindZ, int aheadZ)
    {
        Ptr behindRow = roomBehind + start, aheadRow = roomAhead + start, weightRows = weights[0], keyRows = offsets[0];
        Ptr stored = storedWeights, strongEnd = strong.End, weakEnd = weak.End;
        V inside = V.Int(PackedOffset.Bias), half = V.Int(PackedOffset.Bias / 2), leastStrong = threshold;
        V behindPlanes = V.Int(behindZ), aheadPlanes = V.Int(aheadZ), weakSum = V.Load(weakSums, 0);
        for (nint i = first, index = parity * offsets.Stride + first; i < length; i += 2 * V.Count, index += 2 * V.Count)
        {
            V weight = V.Load(weightRows, index);
            uint lanes = V.GreaterBits(weight, StencilChunk.LeastWeight);
            if (lanes == 0)
                continue;
            weakSum += weight & (weight < leastStrong);
            V e = V.IntAbs(V.Load(keyRows, index));
            V behind = V.IntAdd(V.Load(behindRow, i), behindPlanes), ahead = V.IntAdd(V.Load(aheadRow, i), aheadPlanes);
            V forth = V.IntEquals(V.IntAdd(behind, e) & V.IntSubtract(ahead, e) & inside, inside);
            V back = V.IntEquals(V.IntSubtract(behind, e) & V.IntAdd(ahead, e) & inside, inside);
            uint inReach = V.EqualBits(V.IntAdd(half, e) & V.Int(PackedOffset.Bias | (3 << 30)), default);
            V.Store(keyRows, index, V.IntSubtract(V.ShiftLeft(V.Select(forth, e, V.IntSubtract(default, e)), 1), forth & back));
            StencilChunk.StoreWeights(stored, index, V.Max(weight, StencilChunk.LeastWeight));
            lanes &= V.Bits(forth | back) & inReach;
            ulong where = (ulong)(i << StencilChunk.PlaceShift | index);
            LinkQueue<V>.Append(where << 32 | lanes << 16 | (lanes & V.GreaterBits(weight, leastStrong)), ref strongEnd, ref weakEnd);
        }

        V.Store(weakSums, 0, weakSum);
        (strong.End, weak.End) = (strongEnd, weakEnd);
    }

    /// <summary>The coupling of each pixel to the next along x is the sum of both pixels' weights, and 0 at the end of a row.</summary>
    [MethodImpl(Jit.Hot)]
    private void CoupleAlongX(int pixels)
    {
        Ptr source = alongX, ahead = roomAhead, result = strong.Buffer + StencilChunk.Margin;
        V inside = V.Int(512 * PackedOffset.X);
        for (nint i = 0; i < pixels; i += V.Count)
        {
            V hasNext = V.IntEquals(V.IntSubtract(V.Load(ahead, i), V.Int(PackedOffset.X)) & inside, inside);
            StencilChunk.StoreWeights(result, i, (V.Load(source, i) + V.Load(source, i + 1)) & hasNext);
        }
    }
}
