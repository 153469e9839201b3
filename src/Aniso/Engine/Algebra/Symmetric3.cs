namespace Aniso.Engine;

/// <summary>A symmetric 3×3 matrix in each lane.</summary>
[method: MethodImpl(Jit.Inline)]
internal readonly struct Symmetric3<V>(V xx, V xy, V xz, V yy, V yz, V zz) where V : struct, ILanes<V>
{
    public readonly V XX = xx, XY = xy, XZ = xz, YY = yy, YZ = yz, ZZ = zz;

    public V Trace { [MethodImpl(Jit.Inline)] get => XX + YY + ZZ; }

    /// <summary>The square of the Frobenius norm.</summary>
    public V SquaredNorm
    {
        [MethodImpl(Jit.Inline)]
        get => V.MultiplyAdd(
            V.MultiplyAdd(XY, XY, V.MultiplyAdd(XZ, XZ, YZ * YZ)), 2f, V.MultiplyAdd(XX, XX, V.MultiplyAdd(YY, YY, ZZ * ZZ)));
    }

    public V Determinant { [MethodImpl(Jit.Inline)] get => XX * (YY * ZZ - YZ * YZ) + XY * (XZ * YZ - XY * ZZ) + XZ * (XY * YZ - XZ * YY); }

    public Symmetric3<V> Adjugate
    {
        [MethodImpl(Jit.Inline)]
        get => new(YY * ZZ - YZ * YZ, XZ * YZ - XY * ZZ, XY * YZ - XZ * YY, XX * ZZ - XZ * XZ, XY * XZ - XX * YZ, XX * YY - XY * XY);
    }

    [MethodImpl(Jit.Inline)]
    public static Symmetric3<V> operator *(Symmetric3<V> a, V s) => new(a.XX * s, a.XY * s, a.XZ * s, a.YY * s, a.YZ * s, a.ZZ * s);

    /// <summary>a + sI.</summary>
    [MethodImpl(Jit.Inline)]
    public static Symmetric3<V> operator +(Symmetric3<V> a, V s) => new(a.XX + s, a.XY, a.XZ, a.YY + s, a.YZ, a.ZZ + s);

    /// <summary>s·a + b.</summary>
    [MethodImpl(Jit.Inline)]
    public static Symmetric3<V> MultiplyAdd(V s, Symmetric3<V> a, Symmetric3<V> b) => new(
        V.MultiplyAdd(s, a.XX, b.XX), V.MultiplyAdd(s, a.XY, b.XY), V.MultiplyAdd(s, a.XZ, b.XZ),
        V.MultiplyAdd(s, a.YY, b.YY), V.MultiplyAdd(s, a.YZ, b.YZ), V.MultiplyAdd(s, a.ZZ, b.ZZ));

    [MethodImpl(Jit.Inline)]
    public static Symmetric3<V> Load(Ptr first, nint stride, nint i) => new(
        V.Load(first, i), V.Load(first, i + stride), V.Load(first, i + 2 * stride),
        V.Load(first, i + 3 * stride), V.Load(first, i + 4 * stride), V.Load(first, i + 5 * stride));

    [MethodImpl(Jit.Inline)]
    public void Store(Ptr first, nint stride, nint i)
    {
        V.Store(first, i, XX);
        V.Store(first, i + stride, XY);
        V.Store(first, i + 2 * stride, XZ);
        V.Store(first, i + 3 * stride, YY);
        V.Store(first, i + 4 * stride, YZ);
        V.Store(first, i + 5 * stride, ZZ);
    }
}
