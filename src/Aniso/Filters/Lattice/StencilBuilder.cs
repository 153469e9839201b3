using System.Numerics;

namespace Aniso.Filters;

/// <summary>Decomposes a band of diffusion tensors, drops the couplings that leave the image, and packs the rest as a chunk.</summary>
internal sealed class StencilBuilder<V> where V : struct, ILanes<V>
{
    private const int Classes = 7;

    private readonly Grid grid;
    private readonly Components selling, weights, offsets;
    private readonly Ptr keys, alongX, chunk;

    // For each row of weights, the vectors that have lanes without a link yet; and for each vector, those lanes.
    private readonly Ptr pendingVectors, pendingLanes;

    // For each pixel of a band, the packed distances to the borders behind and ahead of it, along x and y.
    private readonly Ptr roomBehind, roomAhead;
    private int measuredBand = -1;

    // The greatest |y| and |z| of the chunk's links so far, in each lane.
    private readonly Ptr reach;

    public StencilBuilder(Grid grid, Arena arena)
    {
        this.grid = grid;
        int pixels = grid.BandRows * grid.RowStride, segment = Math.Min(pixels, StencilChunk.SegmentVectors * V.Count);
        selling = arena.TakeComponents(Selling3<V>.StateComponents, segment);
        weights = arena.TakeComponents(Classes, segment);
        offsets = arena.TakeComponents(Classes, segment);
        pendingVectors = arena.Take(2 * Classes + 2);
        keys = arena.Take(Classes * segment);
        pendingLanes = arena.Take(StencilChunk.Slots);
        reach = arena.Take(2 * V.Count);
        roomBehind = arena.Take(pixels);
        roomAhead = arena.Take(pixels);
        alongX = arena.Take(pixels + Lanes.Widest);
        chunk = arena.Take(StencilChunk.GetLength(pixels, grid.Dimensions, grid.TensorComponents));
    }

    /// <summary>Room for the longest chunk, in which every pixel has links of its own. Steps borrow it to read chunks from disk.</summary>
    public Ptr Buffer => chunk;

    /// <summary>The chunk is valid until the next call. Divided by the spacings, the tensors must be near 1 or less.</summary>
    [MethodImpl(Jit.Hot)]
    public StencilChunk Build(int z, int band, Components tensors, Xyz spacing)
    {
        if (band != measuredBand)
            MeasureRoom(band);
        int pixels = grid.Band(band).Length * grid.RowStride, classes = StencilChunk.ParityClasses(grid.Dimensions);
        int behindZ = Room(z) * PackedOffset.Z, aheadZ = Room(grid.Depth - 1 - z) * PackedOffset.Z;
        Ptr segment = chunk + (StencilChunk.Header + pixels / 2);
        RowOps<V>.Fill(reach, 2 * V.Count, default);
        for (int start = 0; start < pixels; start += StencilChunk.SegmentVectors * V.Count)
        {
            int length = Math.Min(StencilChunk.SegmentVectors * V.Count, pixels - start);
            if (grid.Dimensions == 2)
            {
                Selling2<V>.Decompose(tensors + start, length, spacing, weights, offsets);
            }
            else
            {
                Selling3<V>.Decompose(tensors + start, length, spacing, selling);
                SortByParity(selling, length, weights, offsets);
            }

            TakeOutNeighboursAlongX(weights[0], offsets[0], alongX + start, length);
            int rows = 0;
            for (int parity = 0; parity < classes; parity++)
            {
                ulong vectors = Orient(
                    weights[parity], offsets[parity], start, length, behindZ, aheadZ, segment + StencilChunk.Header, rows);
                if (vectors != 0)
                    pendingVectors.At<ulong>(rows++) = vectors;
            }

            Ptr links = segment + (StencilChunk.Header + rows * length / 2);
            int count = Link(rows, length / V.Count, links);
            (segment.At<int>(0), segment.At<int>(1)) = (rows, count);
            segment = links + StencilChunk.LinkFloats(count);
        }

        CoupleAlongX(pixels);
        int reachY = (int)RowOps<V>.Max(reach, V.Count), reachZ = (int)RowOps<V>.Max(reach + V.Count, V.Count);
        if ((reachZ + 1L) * grid.PlaneStride > int.MaxValue)
            throw new AnisoException(
                $"The stencils reach over {reachZ} slices, which is more than 2³¹ samples. Raise α, or crop the slices.");
        return new StencilChunk(chunk, (int)(segment - chunk), reachY, reachZ);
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
        nint stride = terms.Stride;
        for (nint i = 0; i < length; i += V.Count)
        {
            Symmetric3<V> w = Symmetric3<V>.Load(weightRows, stride, i), e = Symmetric3<V>.Load(offsetRows, stride, i);
            V p0 = Parity(e.XX), p1 = Parity(e.XY), p2 = Parity(e.XZ), p3 = Parity(e.YY), p4 = Parity(e.YZ), p5 = Parity(e.ZZ);
            for (int n = 1; n <= Classes; n++)
            {
                V parity = V.Int((n & 1) * PackedOffset.X + (n >> 1 & 1) * PackedOffset.Y + (n >> 2) * PackedOffset.Z);
                V weight = default, offset = default;
                Pick(V.IntEquals(p0, parity), w.XX, e.XX, ref weight, ref offset);
                Pick(V.IntEquals(p1, parity), w.XY, e.XY, ref weight, ref offset);
                Pick(V.IntEquals(p2, parity), w.XZ, e.XZ, ref weight, ref offset);
                Pick(V.IntEquals(p3, parity), w.YY, e.YY, ref weight, ref offset);
                Pick(V.IntEquals(p4, parity), w.YZ, e.YZ, ref weight, ref offset);
                Pick(V.IntEquals(p5, parity), w.ZZ, e.ZZ, ref weight, ref offset);
                V.Store(sortedWeights, i + (n - 1) * stride, weight);
                V.Store(sortedOffsets, i + (n - 1) * stride, offset);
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

    /// <summary>
    /// Moves the couplings between neighbours along x to a row of their own. As links they would add into vectors that overlap by all
    /// but one lane, and each addition would wait for the one before to reach the cache.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static void TakeOutNeighboursAlongX(Ptr weights, Ptr offsets, Ptr result, int length)
    {
        for (nint i = 0; i < length; i += V.Count)
        {
            V weight = V.Load(weights, i), isNeighbour = V.IntEquals(V.IntAbs(V.Load(offsets, i)), V.Int(PackedOffset.X));
            V.Store(result, i, weight & isNeighbour & (weight > StencilChunk.LeastWeight));
            V.Store(weights, i, V.Select(isNeighbour, default, weight));
        }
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
    /// Stores one row of weights, and gives each lane a key: an offset that stays inside the image, and whether its opposite does too.
    /// Returns a bit for each vector that has such lanes.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private ulong Orient(Ptr weightRow, Ptr offsetRow, int start, int length, int behindZ, int aheadZ, Ptr stored, int row)
    {
        Ptr behindRow = roomBehind + start, aheadRow = roomAhead + start, keyRows = keys, laneSets = pendingLanes;
        ulong vectors = 0;
        V inside = V.Int(PackedOffset.Bias), half = V.Int(PackedOffset.Bias / 2);
        V behindPlanes = V.Int(behindZ), aheadPlanes = V.Int(aheadZ);
        for (nint i = 0, index = row * length; i < length; i += V.Count, index += V.Count)
        {
            V weight = V.Max(V.Load(weightRow, i), StencilChunk.LeastWeight), e = V.IntAbs(V.Load(offsetRow, i));
            V behind = V.IntAdd(V.Load(behindRow, i), behindPlanes), ahead = V.IntAdd(V.Load(aheadRow, i), aheadPlanes);
            V forth = V.IntEquals(V.IntAdd(behind, e) & V.IntSubtract(ahead, e) & inside, inside);
            V back = V.IntEquals(V.IntSubtract(behind, e) & V.IntAdd(ahead, e) & inside, inside);
            V inReach = V.IntEquals(V.IntAdd(half, e) & V.Int(PackedOffset.Bias | (3 << 30)), default);
            V key = V.IntSubtract(V.ShiftLeft(V.Select(forth, e, V.IntSubtract(default, e)), 1), forth & back);
            uint lanes = V.Bits((weight > StencilChunk.LeastWeight) & (forth | back) & inReach);
            StencilChunk.StoreWeights(stored, index, weight);
            V.Store(keyRows, index, key);
            laneSets.At<uint>((nint)((nuint)index / (uint)V.Count)) = lanes;
            vectors |= Lanes.BitIfAny(lanes, (int)((nuint)i / (uint)V.Count));
        }

        return vectors;
    }

    /// <summary>
    /// Makes one link for each distinct key in each vector, and returns their number. Each round takes one key from every pending
    /// vector, so few branches are mispredicted, and links that touch the same pixels end up far apart.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private int Link(int rows, int vectorsInRow, Ptr links)
    {
        int count = 0, before;
        do
        {
            before = count;
            for (int row = 0; row < rows; row++)
            {
                ulong vectors = pendingVectors.At<ulong>(row);
                if (vectors == 0)
                    continue;

                // The links of neighbouring vectors often overlap by a few lanes, so the even vectors go before the odd.
                ulong even = vectors & 0x5555555555555555;
                pendingVectors.At<ulong>(row) = TakeKeys(row * vectorsInRow, even, links + 2 * count)
                    | TakeKeys(row * vectorsInRow, vectors ^ even, links + 2 * (count + BitOperations.PopCount(even)));
                count += BitOperations.PopCount(vectors);
            }
        }
        while (count > before);
        ResolveOffsets(links, count);
        return count;
    }

    /// <summary>
    /// Writes a link for the first pending key of each vector, with the key for its offset. Returns the vectors that have more.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private ulong TakeKeys(int firstSlot, ulong vectors, Ptr links)
    {
        Ptr keyRows = keys, laneSets = pendingLanes;
        ulong left = 0;
        for (; vectors != 0; vectors &= vectors - 1, links += 2)
        {
            int vector = BitOperations.TrailingZeroCount(vectors);
            nint slot = firstSlot + vector, index = slot * V.Count;
            uint lanes = laneSets.At<uint>(slot);
            int key = keyRows.At<int>(index + BitOperations.TrailingZeroCount(lanes));
            uint same = lanes & V.Bits(V.IntEquals(V.Load(keyRows, index), V.Int(key)));
            laneSets.At<uint>(slot) = lanes ^= same;
            left |= Lanes.BitIfAny(lanes, vector);
            links.At<uint>(0) =
                (uint)(key << 31) | (uint)(slot << StencilChunk.SlotShift) | (uint)(vector << StencilChunk.VectorShift) | same;
            links.At<int>(1) = key;
        }

        return left;
    }

    /// <summary>Replaces each link's key by its distance in memory, and notes how far the links reach.</summary>
    [MethodImpl(Jit.Hot)]
    private void ResolveOffsets(Ptr links, int count)
    {
        V rowStride = V.Int(grid.RowStride), planeStride = V.Int(grid.PlaneStride), isKey = V.Keep(V.Int(-1), 0xAAAA);
        V mostY = V.Load(reach, 0), mostZ = V.Load(reach, V.Count);
        V.Store(links, 2 * count, default);
        for (nint i = 0; i < 2 * count; i += V.Count)
        {
            V words = V.Load(links, i);
            PackedOffset.Unpack(V.ShiftRight(words & isKey, 1), out V x, out V y, out V z);
            V.Store(links, i, V.Select(isKey, V.IntAdd(x, V.IntAdd(V.IntMultiply(y, rowStride), V.IntMultiply(z, planeStride))), words));
            mostY = V.Max(mostY, V.Abs(V.IntToFloat(y)));
            mostZ = V.Max(mostZ, V.Abs(V.IntToFloat(z)));
        }

        V.Store(reach, 0, mostY);
        V.Store(reach, V.Count, mostZ);
    }

    /// <summary>The coupling of each pixel to the next along x is the sum of both pixels' weights, and 0 at the end of a row.</summary>
    [MethodImpl(Jit.Hot)]
    private void CoupleAlongX(int pixels)
    {
        Ptr source = alongX, ahead = roomAhead, result = chunk + StencilChunk.Header;
        V inside = V.Int(512 * PackedOffset.X);
        for (nint i = 0; i < pixels; i += V.Count)
        {
            V hasNext = V.IntEquals(V.IntSubtract(V.Load(ahead, i), V.Int(PackedOffset.X)) & inside, inside);
            StencilChunk.StoreWeights(result, i, (V.Load(source, i) + V.Load(source, i + 1)) & hasNext);
        }
    }
}
