namespace Aniso.Filters;

/// <summary>Which of a tensor's eigenvalues. A 2D tensor has no middle one.</summary>
internal enum Rank
{
    Smallest,
    Middle,
    Largest,
}

/// <summary>The parameters that a method reads, beside α.</summary>
[Flags]
internal enum MethodParameters
{
    None = 0,
    Lambda = 1,
    Exponent = 2,
    CoherenceThreshold = 4,
    Mirebeau = Lambda | Exponent,
    Coherence = Lambda | CoherenceThreshold,
}

/// <summary>What a method needs for a row, beside the eigenvalues.</summary>
/// <param name="Dimensions">2 or 3.</param>
/// <param name="Exponent">m.</param>
/// <param name="Alpha">α, the least diffusivity.</param>
/// <param name="LeastKappa">κ*, in units of λ², or 0.</param>
internal readonly record struct MethodSettings(int Dimensions, float Exponent, float Alpha, float LeastKappa);

/// <summary>One of the built-in methods.</summary>
internal interface IFormula
{
    /// <summary>μ_i, for the eigenvalue λ_i of this rank.</summary>
    static abstract V Mu<V>(V lambdaI, Rank rank, in Spectrum<V> s) where V : struct, ILanes<V>;
}

/// <summary>A structure tensor's eigenvalues in units of the threshold λ, and the functions of them that the formulas share.</summary>
[method: MethodImpl(Jit.Inline)]
internal readonly struct Spectrum<V>(V smallest, V middle, V largest, MethodSettings settings) where V : struct, ILanes<V>
{
    public readonly V Smallest = smallest, Largest = largest;

    public V Alpha { [MethodImpl(Jit.Inline)] get => settings.Alpha; }

    public V Trace { [MethodImpl(Jit.Inline)] get => settings.Dimensions == 2 ? Smallest + Largest : Smallest + middle + Largest; }

    /// <summary>w = exp(−λ²/κ), with κ = Σ (λ_i − λ_j)²; 0 where κ is below the coherence threshold.</summary>
    public V W
    {
        [MethodImpl(Jit.Inline)]
        get
        {
            V kappa = Square(Largest - Smallest);
            if (settings.Dimensions == 3)
                kappa += Square(Largest - middle) + Square(middle - Smallest);
            return V.Select(kappa < settings.LeastKappa, 0f, LaneMath<V>.Exp(-1f / kappa));
        }
    }

    /// <summary>f(s) = exp(−(λ/s)^m) for s > 0, else 0.</summary>
    [MethodImpl(Jit.Inline)]
    public V F(V s)
    {
        // Several formulas ask for f(0) in a whole row, that of the largest or the smallest eigenvalue.
        if (V.Bits(s > 0f) == 0)
            return 0f;
        V ratio = 1f / V.Max(s, 1e-30f);
        V power = settings.Exponent == 2 ? Square(ratio) : LaneMath<V>.Exp(LaneMath<V>.Log(ratio) * settings.Exponent);
        return LaneMath<V>.Exp(-power) & (s > 0f);
    }

    /// <summary>α + (1 − α)·t: from α up to 1.</summary>
    [MethodImpl(Jit.Inline)]
    public V Rising(V t) => V.MultiplyAdd(t, 1 - settings.Alpha, settings.Alpha);

    /// <summary>1 − (1 − α)·t: from 1 down to α.</summary>
    [MethodImpl(Jit.Inline)]
    public V Falling(V t) => V.MultiplyAdd(t, settings.Alpha - 1, 1f);

    [MethodImpl(Jit.Inline)]
    private static V Square(V x) => x * x;
}

/// <summary>Applies a formula to rows.</summary>
internal sealed class FormulaMethod<TFormula>(string name, MethodParameters parameters) : Method(name, parameters)
    where TFormula : struct, IFormula
{
    [MethodImpl(Jit.Hot)]
    internal override void Apply<V>(Components lambda, Components mu, int length, MethodSettings settings)
    {
        int last = settings.Dimensions - 1;
        Ptr smallest = lambda[0], middle = lambda[1], largest = lambda[last];
        for (int index = 0; index <= last; index++)
        {
            Rank rank = index == last ? Rank.Largest : (Rank)index;
            Ptr source = lambda[index], result = mu[index];
            for (nint i = 0; i < length; i += V.Count)
            {
                var spectrum = new Spectrum<V>(V.Load(smallest, i), V.Load(middle, i), V.Load(largest, i), settings);
                V.Store(result, i, TFormula.Mu(V.Load(source, i), rank, spectrum));
            }
        }
    }
}
