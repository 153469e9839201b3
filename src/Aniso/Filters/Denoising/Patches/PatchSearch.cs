using System.Numerics;

namespace Aniso.Filters;

/// <summary>
/// Finds the patches of the pilot that are most like a reference. The window around it is first copied without gaps between its rows,
/// so that the lanes of a vector are candidates even where a row has few.
/// </summary>
internal sealed class PatchSearch<V> where V : struct, ILanes<V>
{
    private const int K = PatchSetting.GroupSize, VectorsAtOnce = 8;

    // Every distance starts from this, so that the reference, with 0, is nearer than any patch that equals it.
    private const float LeastDistance = 1e-6f;

    private readonly int width, height, depth, selfInWindow, selfLane;
    private readonly int[] elements, starts, laneOffsets;
    private readonly float[] startingDistances;
    private readonly Ptr window, initial, distances, shortlist;
    private readonly int[] shortlisted;
    private readonly nint rowStride, sliceStride;

    // The bits of the last threshold. The next is sought from there, which changes the time and not the result.
    private int threshold = BitConverter.SingleToInt32Bits(1);
    private bool prepared;

    /// <param name="setting">The patches and the window.</param>
    /// <param name="rowStride">The distance between the pilot's rows.</param>
    /// <param name="sliceStride">The distance between its slices.</param>
    /// <param name="arena">The memory.</param>
    public PatchSearch(PatchSetting setting, int rowStride, int sliceStride, Arena arena)
    {
        (int[] side, int[] reach) = (setting.Side, setting.Reach);
        (this.rowStride, this.sliceStride) = (rowStride, sliceStride);
        (width, height, depth) = (side[0] + 2 * reach[0], side[1] + 2 * reach[1], side[2] + 2 * reach[2]);
        selfInWindow = (reach[2] * height + reach[1]) * width + reach[0];
        elements =
        [
            .. from i in Enumerable.Range(0, setting.Pixels) let at = setting.Locate(i) where IsCompared(at, side)
               select (at.Z * height + at.Y) * width + at.X,
        ];

        List<int> vectors = [], offsets = [];
        List<float> starting = [];
        for (int at = 0; at < width * height * depth || offsets.Count % (VectorsAtOnce * V.Count) != 0; at++)
        {
            (int x, int y, int z) = (at % width, at / width % height, at / width / height);
            bool isCandidate = x <= 2 * reach[0] && y <= 2 * reach[1] && z <= 2 * reach[2];
            if (offsets.Count % V.Count == 0 && !isCandidate && z < depth)
                continue;
            if (offsets.Count % V.Count == 0)
                vectors.Add(isCandidate ? at : 0);
            if (at == selfInWindow)
                selfLane = offsets.Count;
            offsets.Add(z * sliceStride + y * rowStride + x);
            starting.Add(isCandidate ? LeastDistance : float.PositiveInfinity);
        }

        (starts, laneOffsets, startingDistances, shortlisted) = ([.. vectors], [.. offsets], [.. starting], new int[offsets.Count]);
        window = arena.Take(width * height * depth + 2 * Lanes.Widest);
        initial = arena.Take(offsets.Count);
        distances = arena.Take(offsets.Count);
        shortlist = arena.Take(offsets.Count + 4 * Lanes.Widest);
    }

    /// <summary>Finds up to 32 patches, the reference among them, and returns their number: 0 if the reference has a hole.</summary>
    /// <param name="corner">The first pixel of the window, in a pilot that is NaN in holes and beyond the image.</param>
    /// <param name="members">Receives where the patches begin, from that corner.</param>
    [MethodImpl(Jit.Hot)]
    public int Find(Ptr corner, Span<int> members)
    {
        if (!prepared)
            startingDistances.CopyTo(initial.Span(startingDistances.Length));
        prepared = true;
        CopyWindow(corner);
        for (int first = 0; first < starts.Length; first += VectorsAtOnce)
            Measure(first);
        if (!(distances[selfLane] < 1))
            return 0;
        distances[selfLane] = 0;

        // Halving the range of thresholds is slow over all candidates, so that only goes on until few are left.
        float bound = FindThreshold(distances, laneOffsets.Length, 2 * K).Above;
        int count = 0;
        for (int i = 0; i < laneOffsets.Length; i += 4 * V.Count)
        {
            for (ulong below = Below(distances + i, bound); below != 0; below &= below - 1)
            {
                int lane = i + BitOperations.TrailingZeroCount(below);
                (shortlist[count], shortlisted[count++]) = (distances[lane], laneOffsets[lane]);
            }
        }

        RowOps<V>.Fill(shortlist + count, 4 * V.Count, float.PositiveInfinity);
        (float sure, bound, int ties) = FindThreshold(shortlist, count, K);
        int found = 0;
        for (int i = 0; i < count && found < K; i++)
        {
            members[found] = shortlisted[i];
            bool tied = ties >= 0 && shortlist[i] >= sure && shortlist[i] < bound;
            found += Unsafe.BitCast<bool, byte>(shortlist[i] < bound) - (tied && ties == 0 ? 1 : 0);
            ties -= tied && ties > 0 ? 1 : 0;
        }

        return found;
    }

    /// <summary>
    /// The pilot is smooth, so half of a patch's pixels rank it as well as all. They are a chequerboard that is laid from both ends of
    /// each axis, which a flip maps to itself.
    /// </summary>
    private static bool IsCompared((int X, int Y, int Z) at, int[] side)
    {
        int FromEnd(int position, int axis) => Math.Min(position, side[axis] - 1 - position);
        return side[0] * side[1] * side[2] < 25 || (FromEnd(at.X, 0) + FromEnd(at.Y, 1) + FromEnd(at.Z, 2)) % 2 == 0;
    }

    /// <summary>A bit for each of four vectors' lanes that is below the bound.</summary>
    [MethodImpl(Jit.Inline)]
    private static ulong Below(Ptr values, V bound) => V.Bits(V.Load(values, 0) < bound)
        | (ulong)V.Bits(V.Load(values, V.Count) < bound) << V.Count
        | (ulong)V.Bits(V.Load(values, 2 * V.Count) < bound) << 2 * V.Count
        | (ulong)V.Bits(V.Load(values, 3 * V.Count) < bound) << 3 * V.Count;

    /// <summary>
    /// Seeks a threshold with 32 to <paramref name="most"/> values below it. Where equal values leave none, it gives the two nearest,
    /// and how many of the values between them make up 32; else that number is −1. Positive floats are ordered as their bits are.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private (float Below, float Above, int Ties) FindThreshold(Ptr values, int length, int most)
    {
        const int Infinite = 0x7F800000;
        (int low, int high, int belowLow) = (0, Infinite + 1, 0);
        for (int guess = threshold, step = most == K ? 1 << 20 : 1 << 22; high - low > 1; step = Math.Min(2 * step, 1 << 29))
        {
            V bound = BitConverter.Int32BitsToSingle(guess);
            int count = 0;
            for (nint i = 0; i < length; i += 4 * V.Count)
                count += BitOperations.PopCount(Below(values + i, bound));
            if (count <= most && (count >= K || guess == Infinite))
                return (0, BitConverter.Int32BitsToSingle(threshold = guess), -1);
            (low, high, belowLow) = count < K ? (guess, high, count) : (low, guess, belowLow);
            int move = Math.Clamp((high - low) / 2, 1, step);
            guess = count < K ? low + move : high - move;
        }

        return (BitConverter.Int32BitsToSingle(low), BitConverter.Int32BitsToSingle(threshold = high), K - belowLow);
    }

    [MethodImpl(Jit.Hot)]
    private void CopyWindow(Ptr corner)
    {
        Ptr to = window;
        (nint length, nint down) = (width, rowStride);
        for (int z = 0; z < depth; z++)
        {
            Ptr from = corner + z * sliceStride;
            for (int y = height; y > 0; y--, from += down, to += length)
            {
                for (nint x = 0; x < length; x += V.Count)
                    V.Store(to, x, V.Load(from, x));
            }
        }
    }

    /// <summary>The squared distances of eight vectors of candidates.</summary>
    [MethodImpl(Jit.Hot)]
    private void Measure(int first)
    {
        ReadOnlySpan<int> at = starts.AsSpan(first, VectorsAtOnce);
        Ptr p0 = window + at[0], p1 = window + at[1], p2 = window + at[2], p3 = window + at[3];
        Ptr p4 = window + at[4], p5 = window + at[5], p6 = window + at[6], p7 = window + at[7];
        Ptr reference = window + selfInWindow, row = initial + first * V.Count;
        V d0 = V.Load(row, 0), d1 = V.Load(row, V.Count), d2 = V.Load(row, 2 * V.Count), d3 = V.Load(row, 3 * V.Count);
        V d4 = V.Load(row, 4 * V.Count), d5 = V.Load(row, 5 * V.Count), d6 = V.Load(row, 6 * V.Count), d7 = V.Load(row, 7 * V.Count);
        foreach (nint element in elements)
        {
            V value = reference[element];
            d0 = AddSquare(V.Subtract(value, p0, element), d0);
            d1 = AddSquare(V.Subtract(value, p1, element), d1);
            d2 = AddSquare(V.Subtract(value, p2, element), d2);
            d3 = AddSquare(V.Subtract(value, p3, element), d3);
            d4 = AddSquare(V.Subtract(value, p4, element), d4);
            d5 = AddSquare(V.Subtract(value, p5, element), d5);
            d6 = AddSquare(V.Subtract(value, p6, element), d6);
            d7 = AddSquare(V.Subtract(value, p7, element), d7);
        }

        row = distances + first * V.Count;
        V.Store(row, 0, d0);
        V.Store(row, V.Count, d1);
        V.Store(row, 2 * V.Count, d2);
        V.Store(row, 3 * V.Count, d3);
        V.Store(row, 4 * V.Count, d4);
        V.Store(row, 5 * V.Count, d5);
        V.Store(row, 6 * V.Count, d6);
        V.Store(row, 7 * V.Count, d7);
    }

    [MethodImpl(Jit.Inline)]
    private static V AddSquare(V difference, V sum) => V.MultiplyAdd(difference, difference, sum);
}
