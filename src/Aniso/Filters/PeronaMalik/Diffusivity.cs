using System.Globalization;

namespace Aniso;

/// <summary>A Perona–Malik diffusivity of your own, for a run of pixels.</summary>
/// <param name="q">The squared gradients, in units of κ². Some belong to no pixel; all are 0 or more.</param>
/// <param name="g">Receives g(q), from 0 to 1.</param>
public delegate void DiffusivityMap(ReadOnlySpan<float> q, Span<float> g);

/// <summary>The function g(q) that slows Perona–Malik diffusion at edges, where q is the squared gradient in units of κ².</summary>
public abstract class Diffusivity
{
    private protected Diffusivity(string name) => Name = name;

    private interface IDiffusivityFormula
    {
        static abstract V G<V>(V q) where V : struct, ILanes<V>;
    }

    /// <summary>g = exp(−q): stops firmly at edges. Perona and Malik's first choice, and ITK's.</summary>
    public static Diffusivity Exponential { get; } = new BuiltIn<ExponentialFormula>("exponential");

    /// <summary>g = 1/(1 + q): favours wide regions over small ones. Perona and Malik's second choice.</summary>
    public static Diffusivity Rational { get; } = new BuiltIn<RationalFormula>("rational");

    /// <summary>g = 1/√(1 + q): never sharpens an edge, so it makes the fewest staircases.</summary>
    public static Diffusivity Charbonnier { get; } = new BuiltIn<CharbonnierFormula>("charbonnier");

    /// <summary>g = max(0, 1 − q/2)²: no flux at all through gradients above √2·κ.</summary>
    public static Diffusivity Tukey { get; } = new BuiltIn<TukeyFormula>("tukey");

    /// <summary>The built-in diffusivities.</summary>
    public static IReadOnlyList<Diffusivity> All { get; } = [Exponential, Rational, Charbonnier, Tukey];

    /// <summary>The diffusivity's name on the command line and in reports.</summary>
    public string Name { get; }

    /// <summary>Makes a diffusivity of your own.</summary>
    /// <param name="name">Its name in reports and errors.</param>
    /// <param name="map">Its formula. It is called from several threads at once.</param>
    public static Diffusivity Custom(string name, DiffusivityMap map)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(map);
        return new CustomDiffusivity(name, map);
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal abstract void Apply<V>(Ptr q, Ptr g, int length) where V : struct, ILanes<V>;

    private struct ExponentialFormula : IDiffusivityFormula
    {
        [MethodImpl(Jit.Inline)]
        public static V G<V>(V q) where V : struct, ILanes<V> => LaneMath<V>.Exp(-q);
    }

    private struct RationalFormula : IDiffusivityFormula
    {
        [MethodImpl(Jit.Inline)]
        public static V G<V>(V q) where V : struct, ILanes<V> => 1f / (1f + q);
    }

    private struct CharbonnierFormula : IDiffusivityFormula
    {
        [MethodImpl(Jit.Inline)]
        public static V G<V>(V q) where V : struct, ILanes<V> => 1f / V.Sqrt(1f + q);
    }

    private struct TukeyFormula : IDiffusivityFormula
    {
        [MethodImpl(Jit.Inline)]
        public static V G<V>(V q) where V : struct, ILanes<V> => V.Max(1f - q * 0.5f, 0f) * V.Max(1f - q * 0.5f, 0f);
    }

    private sealed class BuiltIn<TFormula>(string name) : Diffusivity(name) where TFormula : struct, IDiffusivityFormula
    {
        [MethodImpl(Jit.Hot)]
        internal override void Apply<V>(Ptr q, Ptr g, int length)
        {
            for (nint i = 0; i < length; i += V.Count)
                V.Store(g, i, TFormula.G(V.Load(q, i)));
        }
    }

    private sealed class CustomDiffusivity(string name, DiffusivityMap map) : Diffusivity(name)
    {
        [MethodImpl(Jit.Hot)]
        internal override void Apply<V>(Ptr q, Ptr g, int length)
        {
            map(q.Span(length), g.Span(length));
            if (UnitInterval<V>.FindOutside(g, length) is int i and >= 0)
            {
                throw new AnisoException(string.Create(
                    CultureInfo.InvariantCulture, $"The diffusivity {Name} gave g({q[i]}) = {g[i]}. It must lie between 0 and 1."));
            }
        }
    }
}
