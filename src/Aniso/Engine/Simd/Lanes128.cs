using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Aniso.Engine;

/// <summary>Four lanes: SSE, Arm's NEON, or whatever the runtime has.</summary>
internal readonly unsafe struct Lanes128 : ILanes<Lanes128>
{
    private readonly Vector128<float> v;

    [MethodImpl(Jit.Inline)] private Lanes128(Vector128<float> v) => this.v = v;

    public static int Count => 4;

    [MethodImpl(Jit.Inline)] public static implicit operator Lanes128(float value) => new(Vector128.Create(value));
    [MethodImpl(Jit.Inline)] public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.v + b.v);
    [MethodImpl(Jit.Inline)] public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.v - b.v);
    [MethodImpl(Jit.Inline)] public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.v * b.v);
    [MethodImpl(Jit.Inline)] public static Lanes128 operator /(Lanes128 a, Lanes128 b) => new(a.v / b.v);
    [MethodImpl(Jit.Inline)] public static Lanes128 operator &(Lanes128 a, Lanes128 b) => new(a.v & b.v);
    [MethodImpl(Jit.Inline)] public static Lanes128 operator |(Lanes128 a, Lanes128 b) => new(a.v | b.v);
    [MethodImpl(Jit.Inline)] public static Lanes128 operator ^(Lanes128 a, Lanes128 b) => new(a.v ^ b.v);
    [MethodImpl(Jit.Inline)] public static Lanes128 operator -(Lanes128 a) => new(-a.v);
    [MethodImpl(Jit.Inline)] public static Lanes128 operator <(Lanes128 a, Lanes128 b) => new(Vector128.LessThan(a.v, b.v));
    [MethodImpl(Jit.Inline)] public static Lanes128 operator >(Lanes128 a, Lanes128 b) => new(Vector128.GreaterThan(a.v, b.v));
    [MethodImpl(Jit.Inline)] public static Lanes128 Load(Ptr row, nint index) => new(Vector128.Load(row.Address + index));
    [MethodImpl(Jit.Inline)] public static void Store(Ptr row, nint index, Lanes128 value) => value.v.Store(row.Address + index);
    [MethodImpl(Jit.Inline)] public static Lanes128 Abs(Lanes128 a) => new(Vector128.Abs(a.v));
    [MethodImpl(Jit.Inline)] public static Lanes128 Sqrt(Lanes128 a) => new(Vector128.Sqrt(a.v));
    [MethodImpl(Jit.Inline)] public static Lanes128 IsNumber(Lanes128 a) => new(Vector128.Equals(a.v, a.v));
    [MethodImpl(Jit.Inline)] public static uint Bits(Lanes128 mask) => mask.v.ExtractMostSignificantBits();
    [MethodImpl(Jit.Inline)] public static Lanes128 Int(int value) => new(Vector128.Create(value).AsSingle());
    [MethodImpl(Jit.Inline)] public static Lanes128 IntAdd(Lanes128 a, Lanes128 b) => new((a.v.AsInt32() + b.v.AsInt32()).AsSingle());
    [MethodImpl(Jit.Inline)] public static Lanes128 IntAbs(Lanes128 a) => new(Vector128.Abs(a.v.AsInt32()).AsSingle());
    [MethodImpl(Jit.Inline)] public static Lanes128 IntToFloat(Lanes128 a) => new(Vector128.ConvertToSingle(a.v.AsInt32()));
    [MethodImpl(Jit.Inline)] public static Lanes128 ShiftLeft(Lanes128 a, int count) => new((a.v.AsInt32() << count).AsSingle());
    [MethodImpl(Jit.Inline)] public static Lanes128 ShiftRight(Lanes128 a, int count) => new((a.v.AsInt32() >>> count).AsSingle());
    [MethodImpl(Jit.Inline)] public static Lanes128 IntSubtract(Lanes128 a, Lanes128 b) => new((a.v.AsInt32() - b.v.AsInt32()).AsSingle());

    // NEON's own minimum and maximum pass a NaN on, so pixels without data would come out otherwise than on x86.
    [MethodImpl(Jit.Inline)]
    public static Lanes128 Min(Lanes128 a, Lanes128 b) =>
        new(Sse.IsSupported ? Sse.Min(a.v, b.v) : Vector128.ConditionalSelect(Vector128.LessThan(a.v, b.v), a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Max(Lanes128 a, Lanes128 b) =>
        new(Sse.IsSupported ? Sse.Max(a.v, b.v) : Vector128.ConditionalSelect(Vector128.GreaterThan(a.v, b.v), a.v, b.v));

    [MethodImpl(Jit.Inline)]
    public static uint GreaterBits(Lanes128 a, Lanes128 b) => Vector128.GreaterThan(a.v, b.v).ExtractMostSignificantBits();

    [MethodImpl(Jit.Inline)]
    public static uint EqualBits(Lanes128 a, Lanes128 b) =>
        Vector128.Equals(a.v.AsInt32(), b.v.AsInt32()).ExtractMostSignificantBits();

    [MethodImpl(Jit.Inline)]
    public static Lanes128 IntEquals(Lanes128 a, Lanes128 b) =>
        new(Vector128.Equals(a.v.AsInt32(), b.v.AsInt32()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Select(Lanes128 mask, Lanes128 whereSet, Lanes128 elsewhere) =>
        new(Vector128.ConditionalSelect(mask.v, whereSet.v, elsewhere.v));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 LoadUInt16(Ptr row, nint index) =>
        new(Vector128.WidenLower(Vector128.CreateScalarUnsafe(*(ulong*)((ushort*)row.Address + index)).AsUInt16()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static void StoreUInt16(Ptr row, nint index, Lanes128 value) =>
        *(ulong*)((ushort*)row.Address + index) = Vector128.Narrow(value.v.AsUInt32(), value.v.AsUInt32()).AsUInt64().ToScalar();

    [MethodImpl(Jit.Inline)]
    public static Lanes128 IntMultiply(Lanes128 a, Lanes128 b) => new((a.v.AsInt32() * b.v.AsInt32()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Subtract(Lanes128 a, Ptr row, nint index) => new(a.v - Vector128.Load(row.Address + index));

    [MethodImpl(Jit.Inline)]
    public static void MultiplyAddTo(Ptr row, nint index, Lanes128 a, Lanes128 b) =>
        Vector128.MultiplyAddEstimate(a.v, b.v, Vector128.Load(row.Address + index)).Store(row.Address + index);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Slide(Ptr row, nint index, Lanes128 low, Lanes128 high, Lanes128 shift) => Load(row, index);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Hold(Ptr row, nint index) => default;

    public static Lanes128 Indices { [MethodImpl(Jit.Inline)] get => new(Vector128<int>.Indices.AsSingle()); }

    [MethodImpl(Jit.Inline)]
    public static void PackUInt16(Ptr row, nint index, uint lanes, Ptr packed, nint packedIndex, Ptr table) =>
        *(ulong*)((ushort*)packed.Address + packedIndex) = Shuffle(row, index, LaneShuffles.Packing(table, lanes)).AsUInt64().ToScalar();

    [MethodImpl(Jit.Inline)]
    public static Lanes128 UnpackUInt16(Ptr packed, nint index, uint lanes, Ptr table) =>
        new(Shuffle(packed, index, LaneShuffles.Unpacking(table, lanes)).AsSingle());

    [MethodImpl(Jit.Inline)]
    private static Vector128<byte> Shuffle(Ptr row, nint index, Ptr order) => Vector128.Shuffle(
        Vector128.CreateScalarUnsafe(*(ulong*)((ushort*)row.Address + index)).AsByte(), Vector128.Load((byte*)order.Address));
}
