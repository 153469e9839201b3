namespace Aniso.Engine;

/// <summary>
/// A vector of floats, one pixel in each lane. Kernels are written once against this, and compiled for each width.
/// A comparison gives a mask: all bits set in the lanes where it holds. The Int members treat the lanes' bits as integers.
/// </summary>
internal interface ILanes<V> where V : struct, ILanes<V>
{
    static abstract int Count { get; }

    static abstract implicit operator V(float value);
    static abstract V operator +(V a, V b);
    static abstract V operator -(V a, V b);
    static abstract V operator *(V a, V b);
    static abstract V operator /(V a, V b);
    static abstract V operator -(V a);
    static abstract V operator &(V a, V b);
    static abstract V operator |(V a, V b);
    static abstract V operator ^(V a, V b);
    static abstract V operator <(V a, V b);
    static abstract V operator >(V a, V b);

    static abstract V Load(Ptr row, nint index);
    static abstract void Store(Ptr row, nint index, V value);

    /// <summary>Loads unsigned 16-bit integers, one into each lane. The index counts 16-bit integers, not floats.</summary>
    static abstract V LoadUInt16(Ptr row, nint index);
    static abstract void StoreUInt16(Ptr row, nint index, V value);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract V MultiplyAdd(V a, V b, V c);

    // The compiler cannot merge a separate Load into the operation that uses it, so the hottest loop gets members that do both.

    /// <summary>a − row[index].</summary>
    static abstract V Subtract(V a, Ptr row, nint index);

    /// <summary>row[index] += a·b.</summary>
    static abstract void MultiplyAddTo(Ptr row, nint index, V a, V b);

    /// <summary>
    /// Gives the vector at row[index]. A load across two cache lines costs double, and an unaligned one of 512 bits always crosses. So at
    /// that width it is put together from the two aligned vectors that <see cref="Hold"/> gave, starting <paramref name="shift"/> lanes
    /// into the first. The other widths just load it.
    /// </summary>
    static abstract V Slide(Ptr row, nint index, V low, V high, V shift);

    /// <summary>Loads a vector for <see cref="Slide"/>, where that needs it.</summary>
    static abstract V Hold(Ptr row, nint index);

    /// <summary>The integer i in lane i. For <see cref="Slide"/> it is the shift by 0 lanes, and adding n gives the shift by n.</summary>
    static abstract V Indices { get; }

    /// <summary>The smaller, or b where either is NaN.</summary>
    static abstract V Min(V a, V b);
    static abstract V Max(V a, V b);
    static abstract V Abs(V a);
    static abstract V Sqrt(V a);
    static abstract V IsNumber(V a);
    static abstract V Select(V mask, V whereSet, V elsewhere);

    /// <summary>Bit i is lane i of a mask.</summary>
    static abstract uint Bits(V mask);

    // With AVX-512 a comparison gives such bits, and making a mask of them first costs two more instructions.
    static abstract uint GreaterBits(V a, V b);
    static abstract uint EqualBits(V a, V b);

    /// <summary>
    /// Copies the 16-bit integers whose bit is set in <paramref name="lanes"/> to the start of <paramref name="packed"/>, and may write a
    /// whole vector's worth. Bits from 16 on are ignored. The table is <see cref="LaneShuffles.Table"/>.
    /// </summary>
    static abstract void PackUInt16(Ptr row, nint index, uint lanes, Ptr packed, nint packedIndex, Ptr table);

    /// <summary>Loads what <see cref="PackUInt16"/> stored into its lanes again. The others are 0.</summary>
    static abstract V UnpackUInt16(Ptr packed, nint index, uint lanes, Ptr table);

    static abstract V Int(int value);
    static abstract V IntAdd(V a, V b);
    static abstract V IntSubtract(V a, V b);
    static abstract V IntMultiply(V a, V b);
    static abstract V IntAbs(V a);
    static abstract V IntEquals(V a, V b);
    static abstract V IntToFloat(V a);
    static abstract V ShiftLeft(V a, int count);
    static abstract V ShiftRight(V a, int count);
}
