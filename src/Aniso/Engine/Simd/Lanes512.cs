using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Aniso.Engine;

/// <summary>Sixteen lanes: AVX-512.</summary>
internal readonly unsafe struct Lanes512 : ILanes<Lanes512>
{
    private readonly Vector512<float> v;

    [MethodImpl(Jit.Inline)] private Lanes512(Vector512<float> v) => this.v = v;

    public static int Count => 16;

    [MethodImpl(Jit.Inline)] public static implicit operator Lanes512(float value) => new(Vector512.Create(value));
    [MethodImpl(Jit.Inline)] public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.v + b.v);
    [MethodImpl(Jit.Inline)] public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.v - b.v);
    [MethodImpl(Jit.Inline)] public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.v * b.v);
    [MethodImpl(Jit.Inline)] public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.v / b.v);
    [MethodImpl(Jit.Inline)] public static Lanes512 operator &(Lanes512 a, Lanes512 b) => new(a.v & b.v);
    [MethodImpl(Jit.Inline)] public static Lanes512 operator |(Lanes512 a, Lanes512 b) => new(a.v | b.v);
    [MethodImpl(Jit.Inline)] public static Lanes512 operator ^(Lanes512 a, Lanes512 b) => new(a.v ^ b.v);
    [MethodImpl(Jit.Inline)] public static Lanes512 operator -(Lanes512 a) => new(-a.v);
    [MethodImpl(Jit.Inline)] public static Lanes512 operator <(Lanes512 a, Lanes512 b) => new(Vector512.LessThan(a.v, b.v));
    [MethodImpl(Jit.Inline)] public static Lanes512 operator >(Lanes512 a, Lanes512 b) => new(Vector512.GreaterThan(a.v, b.v));
    [MethodImpl(Jit.Inline)] public static Lanes512 Load(Ptr row, nint index) => new(Vector512.Load(row.Address + index));
    [MethodImpl(Jit.Inline)] public static void Store(Ptr row, nint index, Lanes512 value) => value.v.Store(row.Address + index);
    [MethodImpl(Jit.Inline)] public static Lanes512 Min(Lanes512 a, Lanes512 b) => new(Vector512.MinNative(a.v, b.v));
    [MethodImpl(Jit.Inline)] public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Vector512.MaxNative(a.v, b.v));
    [MethodImpl(Jit.Inline)] public static Lanes512 Abs(Lanes512 a) => new(Vector512.Abs(a.v));
    [MethodImpl(Jit.Inline)] public static Lanes512 Sqrt(Lanes512 a) => new(Vector512.Sqrt(a.v));
    [MethodImpl(Jit.Inline)] public static Lanes512 IsNumber(Lanes512 a) => new(Vector512.Equals(a.v, a.v));
    [MethodImpl(Jit.Inline)] public static uint Bits(Lanes512 mask) => (uint)mask.v.ExtractMostSignificantBits();
    [MethodImpl(Jit.Inline)] public static Lanes512 Int(int value) => new(Vector512.Create(value).AsSingle());
    [MethodImpl(Jit.Inline)] public static Lanes512 IntAdd(Lanes512 a, Lanes512 b) => new((a.v.AsInt32() + b.v.AsInt32()).AsSingle());
    [MethodImpl(Jit.Inline)] public static Lanes512 IntAbs(Lanes512 a) => new(Vector512.Abs(a.v.AsInt32()).AsSingle());
    [MethodImpl(Jit.Inline)] public static Lanes512 IntToFloat(Lanes512 a) => new(Vector512.ConvertToSingle(a.v.AsInt32()));
    [MethodImpl(Jit.Inline)] public static Lanes512 ShiftLeft(Lanes512 a, int count) => new((a.v.AsInt32() << count).AsSingle());
    [MethodImpl(Jit.Inline)] public static Lanes512 ShiftRight(Lanes512 a, int count) => new((a.v.AsInt32() >>> count).AsSingle());
    [MethodImpl(Jit.Inline)] public static Lanes512 IntSubtract(Lanes512 a, Lanes512 b) => new((a.v.AsInt32() - b.v.AsInt32()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static uint GreaterBits(Lanes512 a, Lanes512 b) => (uint)Vector512.GreaterThan(a.v, b.v).ExtractMostSignificantBits();

    [MethodImpl(Jit.Inline)]
    public static uint EqualBits(Lanes512 a, Lanes512 b) =>
        (uint)Vector512.Equals(a.v.AsInt32(), b.v.AsInt32()).ExtractMostSignificantBits();

    [MethodImpl(Jit.Inline)]
    public static Lanes512 IntEquals(Lanes512 a, Lanes512 b) =>
        new(Vector512.Equals(a.v.AsInt32(), b.v.AsInt32()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Select(Lanes512 mask, Lanes512 whereSet, Lanes512 elsewhere) =>
        new(Vector512.ConditionalSelect(mask.v, whereSet.v, elsewhere.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 LoadUInt16(Ptr row, nint index) =>
        new(Avx512F.ConvertToVector512Int32(Vector256.Load((ushort*)row.Address + index)).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static void StoreUInt16(Ptr row, nint index, Lanes512 value) =>
        Avx512F.ConvertToVector256UInt16(value.v.AsUInt32()).Store((ushort*)row.Address + index);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 IntMultiply(Lanes512 a, Lanes512 b) => new((a.v.AsInt32() * b.v.AsInt32()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Subtract(Lanes512 a, Ptr row, nint index) => new(a.v - Vector512.Load(row.Address + index));

    [MethodImpl(Jit.Inline)]
    public static void MultiplyAddTo(Ptr row, nint index, Lanes512 a, Lanes512 b) =>
        Vector512.MultiplyAddEstimate(a.v, b.v, Vector512.Load(row.Address + index)).Store(row.Address + index);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Slide(Ptr row, nint index, Lanes512 low, Lanes512 high, Lanes512 shift) =>
        new(Avx512F.PermuteVar16x32x2(low.v, shift.v.AsInt32(), high.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Hold(Ptr row, nint index) => Load(row, index);

    public static Lanes512 Indices { [MethodImpl(Jit.Inline)] get => new(Vector512<int>.Indices.AsSingle()); }

    [MethodImpl(Jit.Inline)]
    public static void PackUInt16(Ptr row, nint index, uint lanes, Ptr packed, nint packedIndex, Ptr table) =>
        Avx512F.ConvertToVector256UInt16(Avx512F.Compress(
            Vector512<int>.Zero, Mask(lanes), Avx512F.ConvertToVector512Int32(Vector256.Load((ushort*)row.Address + index))))
            .Store((ushort*)packed.Address + packedIndex);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 UnpackUInt16(Ptr packed, nint index, uint lanes, Ptr table) => new(Avx512F.Expand(
        Vector512<int>.Zero, Mask(lanes), Avx512F.ConvertToVector512Int32(Vector256.Load((ushort*)packed.Address + index))).AsSingle());

    [MethodImpl(Jit.Inline)]
    private static Vector512<int> Mask(uint lanes) => Avx512F.CompareNotEqual(
        Vector512.Create((int)lanes) & Vector512.Create(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768),
        Vector512<int>.Zero);
}
