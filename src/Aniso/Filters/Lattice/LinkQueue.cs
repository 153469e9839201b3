using System.Numerics;

namespace Aniso.Filters;

/// <summary>
/// Vectors of terms that wait for links, and the chunk that the links go to. A vector gives one link in its turn and, if it has other
/// offsets, joins the end again. So no branch depends on the data, and links that touch the same pixels end up far apart.
/// <para>
/// An entry is two words. The first has the lanes that still need a link in its high half, and the strong ones among them in its low
/// half. The second has the vector's place in the segment in its high half, and its index among the terms in its low half.
/// </para>
/// </summary>
internal sealed class LinkQueue<V>(Grid grid, int segmentPixels, Arena arena) where V : struct, ILanes<V>
{
    private readonly Ptr entries = arena.Take(2 * grid.TensorComponents * segmentPixels + Lanes.Widest);

    // The greatest |y| and |z| of the chunk's links so far, in each lane.
    private readonly Ptr reach = arena.Take(2 * V.Count);
    private Ptr segment;

    /// <summary>Room for the longest chunk, in which every pixel has links of its own.</summary>
    public Ptr Buffer { get; } =
        arena.Take(StencilChunk.GetLength(grid.BandRows * grid.RowStride, grid.Dimensions, grid.TensorComponents));

    /// <summary>Where the next entry goes.</summary>
    public Ptr End { get; set; }

    /// <summary>Adds an entry to the strong queue if it has strong lanes, else to the weak one if it has any.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Append(ulong entry, ref Ptr strongEnd, ref Ptr weakEnd)
    {
        nint isStrong = Unsafe.BitCast<bool, byte>((ushort)entry != 0), isAny = Unsafe.BitCast<bool, byte>((uint)entry != 0);
        strongEnd.At<ulong>(0) = weakEnd.At<ulong>(0) = entry;
        strongEnd += 2 * isStrong;
        weakEnd += 2 * (isAny - isStrong);
    }

    [MethodImpl(Jit.Hot)]
    public void BeginChunk(LinkKind kind, int pixels)
    {
        // Direct neighbours reach by 1.
        V.Store(reach, 0, kind == LinkKind.Strong && grid.Height > 1 ? 1 : 0);
        V.Store(reach, V.Count, kind == LinkKind.Strong ? 1 : 0);
        (segment, End) = (Buffer + StencilChunk.FirstSegment(kind, pixels, grid.Dimensions), entries);
    }

    /// <summary>Empties the queue into the chunk's next segment.</summary>
    /// <param name="keys">The terms' offsets, doubled, plus 1 where the opposite offset is coupled too.</param>
    /// <param name="weights">Their stored weights.</param>
    /// <param name="weak">For strong links, the queue that takes a vector once only weak lanes are left; else null.</param>
    [MethodImpl(Jit.Hot)]
    public void WriteSegment(Ptr keys, Ptr weights, LinkQueue<V>? weak)
    {
        Ptr packed = segment + StencilChunk.Header, weakEnd = weak?.End ?? default;
        nint stored = weak is null
            ? Link<Weak>(keys, weights, packed, ref weakEnd)
            : Link<Strong>(keys, weights, packed, ref weakEnd);
        weak?.End = weakEnd;

        // The weights take whole pairs of floats, so that no link lies across two cache lines.
        int count = (int)(End - entries) / 2, floats = (int)(stored + 3) / 4 * 2;
        (segment.At<int>(0), segment.At<int>(1)) = (count, floats);
        ResolveOffsets(count, packed + floats);
        (segment, End) = (packed + (floats + 2 * count), entries);
    }

    [MethodImpl(Jit.Hot)]
    public StencilChunk EndChunk()
    {
        int reachY = (int)RowOps<V>.Max(reach, V.Count), reachZ = (int)RowOps<V>.Max(reach + V.Count, V.Count);
        if ((reachZ + 1L) * grid.PlaneStride > int.MaxValue)
            throw new AnisoException(
                $"The stencils reach over {reachZ} slices, which is more than 2³¹ samples. Raise α, or crop the slices.");
        return new StencilChunk(Buffer, (int)(segment - Buffer) + StencilChunk.Margin, reachY, reachZ);
    }

    /// <summary>
    /// Replaces each entry by a link for its first wanted lane, with the key for its offset. Returns the number of weights.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private nint Link<TKind>(Ptr keys, Ptr weights, Ptr packed, ref Ptr weakQueue) where TKind : struct
    {
        Ptr end = End, weakEnd = weakQueue, table = LaneShuffles.Table;
        nint stored = 0;
        for (Ptr next = entries; next < end; next += 2)
        {
            ulong entry = next.At<ulong>(0);
            nint index = next.At<ushort>(2);
            Ptr row = keys + index;
            int key = row.At<int>((nint)(ulong.TrailingZeroCount(entry) & 15));
            uint same = V.EqualBits(V.Load(row, 0), V.Int(key)) & next.At<ushort>(1);
            uint word = same | (uint)next.At<ushort>(3) << StencilChunk.PlaceShift;
            next.At<ulong>(0) = (ulong)key << 32 | word | (uint)key << 31;
            V.PackUInt16(weights, index, same, packed, stored, table);
            stored += (nint)(uint)BitOperations.PopCount(same);
            if (typeof(TKind) == typeof(Strong))
            {
                Append(entry & ~(ulong)(same * 0x10001), ref end, ref weakEnd);
            }
            else
            {
                end.At<ulong>(0) = entry ^= same << 16;
                end += 2 * (nint)Unsafe.BitCast<bool, byte>((uint)entry != 0);
            }
        }

        (End, weakQueue) = (end, weakEnd);
        return stored;
    }

    /// <summary>Copies the links with each key replaced by its distance in memory, and notes how far they reach.</summary>
    [MethodImpl(Jit.Hot)]
    private void ResolveOffsets(int count, Ptr result)
    {
        Ptr links = entries;
        V rowStride = V.Int(grid.RowStride), planeStride = V.Int(grid.PlaneStride);
        V mostY = V.Load(reach, 0), mostZ = V.Load(reach, V.Count);
        V isKey = V.IntEquals(V.Indices & V.Int(1), V.Int(1));
        V.Store(links, 2 * count, default);
        for (nint i = 0; i < 2 * count; i += V.Count)
        {
            V words = V.Load(links, i);
            PackedOffset.Unpack(V.ShiftRight(words & isKey, 1), out V x, out V y, out V z);
            V.Store(result, i, V.Select(isKey, V.IntAdd(x, V.IntAdd(V.IntMultiply(y, rowStride), V.IntMultiply(z, planeStride))), words));
            mostY = V.Max(mostY, V.Abs(V.IntToFloat(y)));
            mostZ = V.Max(mostZ, V.Abs(V.IntToFloat(z)));
        }

        V.Store(reach, 0, mostY);
        V.Store(reach, V.Count, mostZ);
    }

    private struct Strong;

    private struct Weak;
}
