namespace Aniso.Filters;

// Eigenvalues arrive in units of λ, so λ is 1 in these formulas.

/// <summary>Mirebeau (9).</summary>
internal struct Ceed : IFormula
{
    [MethodImpl(Jit.Inline)]
    public static V Mu<V>(V lambdaI, Rank rank, in Spectrum<V> s) where V : struct, ILanes<V> =>
        s.Falling(s.F(lambdaI));
}

/// <summary>Mirebeau (8).</summary>
internal struct Eed : IFormula
{
    [MethodImpl(Jit.Inline)]
    public static V Mu<V>(V lambdaI, Rank rank, in Spectrum<V> s) where V : struct, ILanes<V> =>
        s.Falling(s.F(lambdaI - s.Smallest));
}

/// <summary>Mirebeau (10).</summary>
internal struct Isotropic : IFormula
{
    [MethodImpl(Jit.Inline)]
    public static V Mu<V>(V lambdaI, Rank rank, in Spectrum<V> s) where V : struct, ILanes<V> =>
        s.Falling(s.F(s.Largest));
}

/// <summary>Mirebeau (11).</summary>
internal struct Ced : IFormula
{
    [MethodImpl(Jit.Inline)]
    public static V Mu<V>(V lambdaI, Rank rank, in Spectrum<V> s) where V : struct, ILanes<V> =>
        s.Rising(s.F(s.Largest - lambdaI));
}

/// <summary>Mirebeau (12).</summary>
internal struct Cced : IFormula
{
    [MethodImpl(Jit.Inline)]
    public static V Mu<V>(V lambdaI, Rank rank, in Spectrum<V> s) where V : struct, ILanes<V> =>
        s.Rising(s.F((s.Largest - lambdaI) / (1f + lambdaI)));
}

/// <summary>Weickert's edge-enhancing tensor. With 3.315 the flux peaks at λ.</summary>
internal struct WeickertEed : IFormula
{
    [MethodImpl(Jit.Inline)]
    public static V Mu<V>(V lambdaI, Rank rank, in Spectrum<V> s) where V : struct, ILanes<V> =>
        rank == Rank.Largest ? V.Max(s.Alpha, 1f - LaneMath<V>.Exp(-3.315f / (lambdaI * lambdaI * lambdaI * lambdaI))) : 1f;
}

/// <summary>Weickert's coherence-enhancing tensor; Platero (5) in 3D.</summary>
internal struct WeickertCed : IFormula
{
    [MethodImpl(Jit.Inline)]
    public static V Mu<V>(V lambdaI, Rank rank, in Spectrum<V> s) where V : struct, ILanes<V> =>
        rank == Rank.Smallest ? s.Rising(s.W) : s.Alpha;
}

/// <summary>After Platero §4: isotropic in noise, along the line where the image is coherent.</summary>
internal struct Hybrid : IFormula
{
    [MethodImpl(Jit.Inline)]
    public static V Mu<V>(V lambdaI, Rank rank, in Spectrum<V> s) where V : struct, ILanes<V> =>
        rank == Rank.Smallest ? 1f : s.Falling(s.W);
}

/// <summary>Cottet and Germain's tensor, as Fatemizadeh gives it.</summary>
internal struct CottetGermain : IFormula
{
    [MethodImpl(Jit.Inline)]
    public static V Mu<V>(V lambdaI, Rank rank, in Spectrum<V> s) where V : struct, ILanes<V> =>
        rank == Rank.Largest ? s.Alpha : s.Rising(s.Trace / (1f + s.Trace));
}

/// <summary>Olovsson's smearing along edges.</summary>
internal struct SmearAlong : IFormula
{
    [MethodImpl(Jit.Inline)]
    public static V Mu<V>(V lambdaI, Rank rank, in Spectrum<V> s) where V : struct, ILanes<V> =>
        rank == Rank.Largest ? s.Alpha : 1f;
}

/// <summary>Olovsson's smearing across edges.</summary>
internal struct SmearAcross : IFormula
{
    [MethodImpl(Jit.Inline)]
    public static V Mu<V>(V lambdaI, Rank rank, in Spectrum<V> s) where V : struct, ILanes<V> =>
        rank == Rank.Largest ? 1f : s.Alpha;
}
