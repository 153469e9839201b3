namespace Aniso.Engine;

/// <summary>
/// Whether an image has holes: pixels without data, which are NaN in every channel while the engine holds them. A kernel is compiled
/// for each answer, so an image without holes pays nothing.
/// </summary>
internal interface IHoles
{
    static abstract bool Present { get; }
}

internal struct NoHoles : IHoles
{
    public static bool Present => false;
}

internal struct WithHoles : IHoles
{
    public static bool Present => true;
}

internal static class Neighbours<V, THoles> where V : struct, ILanes<V> where THoles : struct, IHoles
{
    /// <summary>
    /// The difference of two pixels. It is 0 where either is a hole, so that a hole's edge acts as a border of the image.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static V Difference(V to, V from)
    {
        V difference = to - from;
        return THoles.Present ? difference & V.IsNumber(difference) : difference;
    }

    /// <summary>Twice the central difference.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Across(Ptr u, nint i, nint stride) => THoles.Present
        ? Difference(V.Load(u, i + stride), V.Load(u, i)) + Difference(V.Load(u, i), V.Load(u, i - stride))
        : V.Load(u, i + stride) - V.Load(u, i - stride);
}
