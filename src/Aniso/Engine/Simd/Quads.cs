using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Aniso.Engine;

/// <summary>Four floats at a time, at every vector width: for the rows of a patch, which are too short for wider vectors.</summary>
internal static class Quads
{
    public const int Count = 4;

    [MethodImpl(Jit.Inline)]
    public static Vector128<float> Load(Ptr row, nint index) => Vector128.LoadUnsafe(ref row[index]);

    [MethodImpl(Jit.Inline)]
    public static void Store(Ptr row, nint index, Vector128<float> value) => value.StoreUnsafe(ref row[index]);

    /// <summary>Stores four quads as the columns of four rows that are <paramref name="stride"/> apart.</summary>
    [MethodImpl(Jit.Inline)]
    public static void StoreColumns(Ptr rows, nint stride, Vector128<float> a, Vector128<float> b, Vector128<float> c, Vector128<float> d)
    {
        Vector128<float> lowAc = ZipLow(a, c), lowBd = ZipLow(b, d), highAc = ZipHigh(a, c), highBd = ZipHigh(b, d);
        Store(rows, 0, ZipLow(lowAc, lowBd));
        Store(rows, stride, ZipHigh(lowAc, lowBd));
        Store(rows, 2 * stride, ZipLow(highAc, highBd));
        Store(rows, 3 * stride, ZipHigh(highAc, highBd));
    }

    [MethodImpl(Jit.Inline)]
    private static Vector128<float> ZipLow(Vector128<float> a, Vector128<float> b) => Sse.IsSupported ? Sse.UnpackLow(a, b)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a, b) : Vector128.Create(a[0], b[0], a[1], b[1]);

    [MethodImpl(Jit.Inline)]
    private static Vector128<float> ZipHigh(Vector128<float> a, Vector128<float> b) => Sse.IsSupported ? Sse.UnpackHigh(a, b)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a, b) : Vector128.Create(a[2], b[2], a[3], b[3]);
}
