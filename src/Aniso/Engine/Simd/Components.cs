namespace Aniso.Engine;

/// <summary>Rows of equal length at a fixed distance: the components of a run of tensors, or its eigenvalues.</summary>
internal readonly struct Components(Ptr first, nint stride)
{
    public Ptr this[int component] { [MethodImpl(Jit.Inline)] get => first + component * stride; }

    public nint Stride => stride;

    [MethodImpl(Jit.Inline)]
    public static Components operator +(Components rows, nint pixels) => new(rows[0] + pixels, rows.Stride);

    /// <summary>The components from this one on.</summary>
    [MethodImpl(Jit.Inline)]
    public Components From(int component) => new(this[component], stride);
}
