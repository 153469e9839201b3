namespace Aniso.Filters;

/// <summary>What is summed over a pixel's couplings.</summary>
internal interface ICouplingSum
{
    /// <summary>True for the flow c(x, y)·(u(y) − u(x)), false for the strength c(x, y) itself.</summary>
    static abstract bool IsFlow { get; }
}

internal struct Flow : ICouplingSum
{
    public static bool IsFlow => true;
}

internal struct Strength : ICouplingSum
{
    public static bool IsFlow => false;
}

/// <summary>What a coupling adds to the sums at its ends. Stored weights are w rather than w/2, so the sums are doubled.</summary>
internal static class Coupling<V, TSum, THoles>
    where V : struct, ILanes<V>
    where TSum : struct, ICouplingSum
    where THoles : struct, IHoles
{
    public static bool ReadsImage { [MethodImpl(Jit.Inline)] get => TSum.IsFlow || THoles.Present; }

    [MethodImpl(Jit.Inline)]
    public static V Centre(Ptr u, nint here) => ReadsImage ? V.Load(u, here) : default;

    /// <summary>What the far end gains for each unit of weight: the drop towards it or, for strengths, 1. It is 0 next to a hole.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Drop(V centre, Ptr u, nint there)
    {
        if (!ReadsImage)
            return 1f;
        V drop = V.Subtract(centre, u, there), gain = TSum.IsFlow ? drop : 1f;
        return THoles.Present ? gain & V.IsNumber(drop) : gain;
    }

    /// <summary>A pixel loses what flows from it. The sign is changed as 0 − x, because −x would load a constant for each link.</summary>
    [MethodImpl(Jit.Inline)]
    public static void AddAtOwnEnd(Ptr sum, nint here, V weight, V drops) =>
        V.MultiplyAddTo(sum, here, weight, TSum.IsFlow ? default(V) - drops : drops);
}
