namespace Aniso.Engine;

/// <summary>Elementary functions on lanes. The runtime's own are calls, which spill every register.</summary>
internal static class LaneMath<V> where V : struct, ILanes<V>
{
    private const float Ln2 = 0.69314718f;

    /// <summary>
    /// Where a denominator may be 0, it is raised to this: small, yet safe from denormals, which some processors crawl through.
    /// </summary>
    public const float Tiny = 1e-36f;

    /// <summary>eˣ, to 4e-6 of itself. The argument is held within ±40, so the result is never denormal or infinite.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Exp(V x)
    {
        // Adding 1.5·2²³ rounds to an integer n and leaves it in the low bits. Then eˣ = 2ⁿ·eʳ with |r| ≤ ½ ln 2.
        const float Rounder = 12582912f;
        x = V.Min(V.Max(x, -40f), 40f);
        V shifted = V.MultiplyAdd(x, 1 / Ln2, Rounder);
        V r = V.MultiplyAdd(shifted - Rounder, -Ln2, x);
        V series = V.MultiplyAdd(V.MultiplyAdd(V.MultiplyAdd(r, 1f / 120, 1f / 24), r, 1f / 6), r, 0.5f);
        series = V.MultiplyAdd(V.MultiplyAdd(series, r, 1f), r, 1f);
        return V.IntAdd(series, V.ShiftLeft(shifted, 23));
    }

    /// <summary>ln x for positive normal x, to 1e-6.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Log(V x)
    {
        // x = 2ⁿ·m with m between √½ and √2, and ln m = 2 artanh t.
        const int One = 0x3F800000, RootHalf = 0x3F3504F3;
        V shifted = V.IntAdd(x, V.Int(One - RootHalf));
        V n = V.IntToFloat(V.ShiftRight(shifted, 23)) - 127f;
        V m = V.IntAdd(shifted & V.Int(0x007FFFFF), V.Int(RootHalf));
        V t = (m - 1f) / (m + 1f), t2 = t * t;
        V series = V.MultiplyAdd(V.MultiplyAdd(V.MultiplyAdd(t2, 2f / 7, 2f / 5), t2, 2f / 3), t2, 2f);
        return V.MultiplyAdd(n, Ln2, t * series);
    }

    /// <summary>The sign bit alone: x ^ Sign(y) is x times the sign of y.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Sign(V x) => x & V.Int(int.MinValue);
}
