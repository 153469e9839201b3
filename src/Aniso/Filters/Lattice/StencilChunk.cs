namespace Aniso.Filters;

/// <summary>
/// The stencils of one band of one plane, as they are stored. A band's padded rows count as one long row.
/// <para>
/// First come the couplings between neighbours along x, one for each pixel, after a margin of zeros. Then each segment has a header,
/// rows of weights, and a list of links. The offsets of a pixel differ modulo 2, so there is one row of weights for each parity class
/// that occurs. A link names one vector of such a row, an offset, and the lanes that have this offset. A step therefore needs only
/// shifted loads and stores, and no gathers.
/// </para>
/// </summary>
/// <param name="Data">The start.</param>
/// <param name="Length">The length in floats.</param>
/// <param name="ReachY">How many rows the links reach.</param>
/// <param name="ReachZ">How many planes they reach.</param>
internal readonly record struct StencilChunk(Ptr Data, int Length, int ReachY, int ReachZ)
{
    /// <summary>The floats in the margin, and in a segment's header: the numbers of weight rows and of links.</summary>
    public const int Header = 8;

    /// <summary>
    /// The vectors in a segment, one for each bit of a 64-bit set. In a shorter one, links that touch the same pixels would follow each
    /// other so closely that a load must wait for the last store.
    /// </summary>
    public const int SegmentVectors = 64;

    /// <summary>
    /// A link is two 32-bit words. The first has the lanes in its low 16 bits, the vector of pixels in the next 6, the vector of weights
    /// in the next 9, and its top bit set if the opposite offset is coupled too. The second is the offset, in floats.
    /// </summary>
    public const int VectorShift = 16, SlotShift = 22, Slots = 512;

    /// <summary>Weights up to this are dropped. The greatest are near 1, so this is the size of their rounding errors.</summary>
    public const float LeastWeight = 1f / (1 << 20);

    // A stored weight is a float times 2⁻¹⁰⁴, without its sign, its three high exponent bits and its twelve low bits.
    private const int DroppedBits = 12;
    private const float StoredPerWeight = 4.9303807e-32f, WeightPerStored = 2.028241e31f;

    /// <summary>The floats that a chunk takes, given the links for each pixel.</summary>
    public static long GetLength(int pixels, int dimensions, double linksPerPixel)
    {
        // Four lanes make the shortest segments, and so the most headers.
        long segments = pixels / (4 * SegmentVectors) + 1;
        return 2 * Lanes.Widest + (1L + ParityClasses(dimensions)) * pixels / 2 + segments * 2 * Header
            + (long)(2 * linksPerPixel * pixels);
    }

    /// <summary>The floats that links take, padded so that the next segment's weights are aligned.</summary>
    [MethodImpl(Jit.Inline)]
    public static int LinkFloats(int links) => (2 * links + Header - 1) & -Header;

    public static int ParityClasses(int dimensions) => (1 << dimensions) - 1;

    /// <summary>
    /// Rounds a weight to 12 significant bits. Both ends of a coupling see the same number, so the mean and the range are still kept,
    /// and D changes by less than 2⁻¹² of itself in every direction.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static void StoreWeights<V>(Ptr row, nint index, V weights) where V : struct, ILanes<V> =>
        V.StoreUInt16(row, index, V.ShiftRight(V.IntAdd(weights * StoredPerWeight, V.Int(1 << (DroppedBits - 1))), DroppedBits));

    [MethodImpl(Jit.Inline)]
    public static V LoadWeights<V>(Ptr row, nint index) where V : struct, ILanes<V> =>
        V.ShiftLeft(V.LoadUInt16(row, index), DroppedBits) * WeightPerStored;
}
