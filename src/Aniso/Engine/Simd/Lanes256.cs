using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Aniso.Engine;

/// <summary>Eight lanes: AVX2.</summary>
internal readonly unsafe struct Lanes256 : ILanes<Lanes256>
{
    private readonly Vector256<float> v;

    [MethodImpl(Jit.Inline)] private Lanes256(Vector256<float> v) => this.v = v;

    public static int Count => 8;

    [MethodImpl(Jit.Inline)] public static implicit operator Lanes256(float value) => new(Vector256.Create(value));
    [MethodImpl(Jit.Inline)] public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.v + b.v);
    [MethodImpl(Jit.Inline)] public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.v - b.v);
    [MethodImpl(Jit.Inline)] public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.v * b.v);
    [MethodImpl(Jit.Inline)] public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a.v / b.v);
    [MethodImpl(Jit.Inline)] public static Lanes256 operator &(Lanes256 a, Lanes256 b) => new(a.v & b.v);
    [MethodImpl(Jit.Inline)] public static Lanes256 operator |(Lanes256 a, Lanes256 b) => new(a.v | b.v);
    [MethodImpl(Jit.Inline)] public static Lanes256 operator ^(Lanes256 a, Lanes256 b) => new(a.v ^ b.v);
    [MethodImpl(Jit.Inline)] public static Lanes256 operator -(Lanes256 a) => new(-a.v);
    [MethodImpl(Jit.Inline)] public static Lanes256 operator <(Lanes256 a, Lanes256 b) => new(Vector256.LessThan(a.v, b.v));
    [MethodImpl(Jit.Inline)] public static Lanes256 operator >(Lanes256 a, Lanes256 b) => new(Vector256.GreaterThan(a.v, b.v));
    [MethodImpl(Jit.Inline)] public static Lanes256 Load(Ptr row, nint index) => new(Vector256.Load(row.Address + index));
    [MethodImpl(Jit.Inline)] public static void Store(Ptr row, nint index, Lanes256 value) => value.v.Store(row.Address + index);
    [MethodImpl(Jit.Inline)] public static Lanes256 Min(Lanes256 a, Lanes256 b) => new(Vector256.MinNative(a.v, b.v));
    [MethodImpl(Jit.Inline)] public static Lanes256 Max(Lanes256 a, Lanes256 b) => new(Vector256.MaxNative(a.v, b.v));
    [MethodImpl(Jit.Inline)] public static Lanes256 Abs(Lanes256 a) => new(Vector256.Abs(a.v));
    [MethodImpl(Jit.Inline)] public static Lanes256 Sqrt(Lanes256 a) => new(Vector256.Sqrt(a.v));
    [MethodImpl(Jit.Inline)] public static Lanes256 IsNumber(Lanes256 a) => new(Vector256.Equals(a.v, a.v));
    [MethodImpl(Jit.Inline)] public static uint Bits(Lanes256 mask) => mask.v.ExtractMostSignificantBits();
    [MethodImpl(Jit.Inline)] public static Lanes256 Int(int value) => new(Vector256.Create(value).AsSingle());
    [MethodImpl(Jit.Inline)] public static Lanes256 IntAdd(Lanes256 a, Lanes256 b) => new((a.v.AsInt32() + b.v.AsInt32()).AsSingle());
    [MethodImpl(Jit.Inline)] public static Lanes256 IntAbs(Lanes256 a) => new(Vector256.Abs(a.v.AsInt32()).AsSingle());
    [MethodImpl(Jit.Inline)] public static Lanes256 IntToFloat(Lanes256 a) => new(Vector256.ConvertToSingle(a.v.AsInt32()));
    [MethodImpl(Jit.Inline)] public static Lanes256 ShiftLeft(Lanes256 a, int count) => new((a.v.AsInt32() << count).AsSingle());
    [MethodImpl(Jit.Inline)] public static Lanes256 ShiftRight(Lanes256 a, int count) => new((a.v.AsInt32() >>> count).AsSingle());
    [MethodImpl(Jit.Inline)] public static Lanes256 IntSubtract(Lanes256 a, Lanes256 b) => new((a.v.AsInt32() - b.v.AsInt32()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static uint GreaterBits(Lanes256 a, Lanes256 b) => Vector256.GreaterThan(a.v, b.v).ExtractMostSignificantBits();

    [MethodImpl(Jit.Inline)]
    public static uint EqualBits(Lanes256 a, Lanes256 b) =>
        Vector256.Equals(a.v.AsInt32(), b.v.AsInt32()).ExtractMostSignificantBits();

    [MethodImpl(Jit.Inline)]
    public static Lanes256 IntEquals(Lanes256 a, Lanes256 b) =>
        new(Vector256.Equals(a.v.AsInt32(), b.v.AsInt32()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Select(Lanes256 mask, Lanes256 whereSet, Lanes256 elsewhere) =>
        new(Avx.BlendVariable(elsewhere.v, whereSet.v, mask.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 LoadUInt16(Ptr row, nint index) =>
        new(Avx2.ConvertToVector256Int32(Vector128.Load((ushort*)row.Address + index)).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static void StoreUInt16(Ptr row, nint index, Lanes256 value) =>
        Vector256.Narrow(value.v.AsUInt32(), value.v.AsUInt32()).GetLower().Store((ushort*)row.Address + index);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 IntMultiply(Lanes256 a, Lanes256 b) => new((a.v.AsInt32() * b.v.AsInt32()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Subtract(Lanes256 a, Ptr row, nint index) => new(a.v - Vector256.Load(row.Address + index));

    [MethodImpl(Jit.Inline)]
    public static void MultiplyAddTo(Ptr row, nint index, Lanes256 a, Lanes256 b) =>
        Vector256.MultiplyAddEstimate(a.v, b.v, Vector256.Load(row.Address + index)).Store(row.Address + index);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Slide(Ptr row, nint index, Lanes256 low, Lanes256 high, Lanes256 shift) => Load(row, index);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Hold(Ptr row, nint index) => default;

    public static Lanes256 Indices { [MethodImpl(Jit.Inline)] get => new(Vector256<int>.Indices.AsSingle()); }

    [MethodImpl(Jit.Inline)]
    public static void PackUInt16(Ptr row, nint index, uint lanes, Ptr packed, nint packedIndex, Ptr table) =>
        Ssse3.Shuffle(
            Vector128.Load((ushort*)row.Address + index).AsByte(), Vector128.Load((byte*)LaneShuffles.Packing(table, lanes).Address))
            .AsUInt16().Store((ushort*)packed.Address + packedIndex);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 UnpackUInt16(Ptr packed, nint index, uint lanes, Ptr table) => new(Avx2.Shuffle(
        Avx2.BroadcastVector128ToVector256((ushort*)packed.Address + index).AsByte(),
        Vector256.Load((byte*)LaneShuffles.Unpacking(table, lanes).Address)).AsSingle());
}
