namespace Aniso.Filters;

/// <summary>The two chunks of a band. Most steps read only the first.</summary>
internal enum LinkKind
{
    /// <summary>The links in which some weight is above the threshold of <see cref="WeakLinks"/>, and the direct neighbours.</summary>
    Strong,

    /// <summary>The other links.</summary>
    Weak,
}

/// <summary>
/// The links of one kind in one band of one plane, as they are stored. A band's padded rows count as one long row.
/// <para>
/// A strong chunk starts with a margin of zeros, and a row of weights for the neighbours along each of x, z and y. Then each segment
/// has a header, weights and links. A link names a vector of pixels, an offset, and the lanes that have this offset; the weights of
/// those lanes follow each other without gaps. A step therefore needs only shifted loads and stores, and no gathers.
/// </para>
/// </summary>
/// <param name="Data">The start.</param>
/// <param name="Length">The length in floats.</param>
/// <param name="ReachY">How many rows the links reach.</param>
/// <param name="ReachZ">How many planes they reach.</param>
internal readonly record struct StencilChunk(Ptr Data, int Length, int ReachY, int ReachZ)
{
    /// <summary>The floats before the couplings along x, and those after the last segment, which a load of weights may reach.</summary>
    public const int Margin = 8;

    /// <summary>The floats in a segment's header: the number of links, and the floats that their weights take.</summary>
    public const int Header = 2;

    /// <summary>
    /// The vectors in a segment. In a shorter one, links that touch the same pixels would follow each other so closely that a load must
    /// wait for the last store.
    /// </summary>
    public const int SegmentVectors = 64;

    /// <summary>
    /// A link is two 32-bit words. The first has the lanes in its low 16 bits, then the place of its first pixel in the segment, and its
    /// top bit set if the opposite offset is coupled too. The second is the offset, in floats.
    /// </summary>
    public const int PlaceShift = 16, PlaceMask = 0x7FFF;

    /// <summary>Weights up to this are dropped. The greatest are near 1, so this is the size of their rounding errors.</summary>
    public const float LeastWeight = 1f / (1 << 20);

    /// <summary>What a loaded weight must be multiplied by.</summary>
    public const float WeightPerStored = 2.028241e31f;

    // A stored weight is a float times 2⁻¹⁰⁴, without its sign, its three high exponent bits and its twelve low bits.
    private const int DroppedBits = 12;
    private const float StoredPerWeight = 4.9303807e-32f;

    /// <summary>The floats that both chunks of a band take, given the links for each pixel.</summary>
    public static long GetLength(int pixels, int dimensions, double linksPerPixel)
    {
        // Four lanes make the shortest segments, and so the most headers.
        long segments = pixels / (4 * SegmentVectors) + 1, weights = dimensions + dimensions * (dimensions + 1) / 2;
        return 6 * Lanes.Widest + weights * pixels / 2 + segments * 4 * Header + (long)(2 * linksPerPixel * pixels);
    }

    /// <summary>Where the first segment lies in a chunk.</summary>
    [MethodImpl(Jit.Inline)]
    public static int FirstSegment(LinkKind kind, int pixels, int dimensions) =>
        kind == LinkKind.Strong ? Margin + dimensions * pixels / 2 : 0;

    /// <summary>
    /// Rounds a weight to 12 significant bits. Both ends of a coupling see the same number, so the mean and the range are still kept,
    /// and D changes by less than 2⁻¹² of itself in every direction.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static void StoreWeights<V>(Ptr row, nint index, V weights) where V : struct, ILanes<V> =>
        V.StoreUInt16(row, index, V.ShiftRight(V.IntAdd(weights * StoredPerWeight, V.Int(1 << (DroppedBits - 1))), DroppedBits));

    /// <summary>Makes floats of 16-bit weights. They still lack the factor <see cref="WeightPerStored"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Widen<V>(V stored) where V : struct, ILanes<V> => V.ShiftLeft(stored, DroppedBits);
}
