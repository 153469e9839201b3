namespace Aniso;

/// <summary>
/// How the diffusion tensor follows from the structure tensor: it has the same eigenvectors, and the method gives its eigenvalues.
/// </summary>
public abstract class Method
{
    private protected Method(string name, MethodParameters parameters) => (Name, Parameters) = (name, parameters);

    /// <summary>
    /// Conservative edge-enhancing diffusion: smooths along edges, never across them, and keeps corners. The choice for noise.
    /// </summary>
    public static Method Ceed { get; } = new FormulaMethod<Ceed>("ceed", MethodParameters.Mirebeau);

    /// <summary>Edge-enhancing diffusion: as <see cref="Ceed"/>, but always smooths in one direction, so it rounds corners.</summary>
    public static Method Eed { get; } = new FormulaMethod<Eed>("eed", MethodParameters.Mirebeau);

    /// <summary>Smooths equally in all directions, and not at all near edges.</summary>
    public static Method Isotropic { get; } = new FormulaMethod<Isotropic>("isotropic", MethodParameters.Mirebeau);

    /// <summary>Coherence-enhancing diffusion: smooths only along lines and within sheets.</summary>
    public static Method Ced { get; } = new FormulaMethod<Ced>("ced", MethodParameters.Mirebeau);

    /// <summary>Conservative coherence-enhancing diffusion: as <see cref="Ced"/>, but leaves crossings alone.</summary>
    public static Method Cced { get; } = new FormulaMethod<Cced>("cced", MethodParameters.Mirebeau);

    /// <summary>Weickert's edge-enhancing diffusion, with a sharp threshold.</summary>
    public static Method WeickertEed { get; } = new FormulaMethod<WeickertEed>("weickert-eed", MethodParameters.Lambda);

    /// <summary>Weickert's coherence-enhancing diffusion: follows lines, not sheets.</summary>
    public static Method WeickertCed { get; } = new FormulaMethod<WeickertCed>("weickert-ced", MethodParameters.Coherence);

    /// <summary>Smooths in all directions in noise, and along the line where the image is coherent. For filaments.</summary>
    public static Method Hybrid { get; } = new FormulaMethod<Hybrid>("hybrid", MethodParameters.Coherence);

    /// <summary>Smooths along edges, the more the stronger they are.</summary>
    public static Method CottetGermain { get; } = new FormulaMethod<CottetGermain>("cottet-germain", MethodParameters.Lambda);

    /// <summary>Smears along edges everywhere, for a painterly look.</summary>
    public static Method SmearAlong { get; } = new FormulaMethod<SmearAlong>("smear-along", MethodParameters.None);

    /// <summary>Smears across edges everywhere.</summary>
    public static Method SmearAcross { get; } = new FormulaMethod<SmearAcross>("smear-across", MethodParameters.None);

    /// <summary>The built-in methods.</summary>
    public static IReadOnlyList<Method> All { get; } =
        [Ceed, Eed, Isotropic, Ced, Cced, WeickertEed, WeickertCed, Hybrid, CottetGermain, SmearAlong, SmearAcross];

    /// <summary>The method's name on the command line and in reports.</summary>
    public string Name { get; }

    /// <summary>Whether the method reads <see cref="DiffusionOptions.Lambda"/>.</summary>
    public bool UsesLambda => (Parameters & MethodParameters.Lambda) != 0;

    /// <summary>Whether the method reads <see cref="DiffusionOptions.Exponent"/>.</summary>
    public bool UsesExponent => (Parameters & MethodParameters.Exponent) != 0;

    /// <summary>Whether the method reads <see cref="DiffusionOptions.CoherenceThreshold"/>.</summary>
    public bool UsesCoherenceThreshold => (Parameters & MethodParameters.CoherenceThreshold) != 0;

    private MethodParameters Parameters { get; }

    /// <summary>Makes a method of your own.</summary>
    /// <param name="name">Its name in reports and errors.</param>
    /// <param name="map">Its formula. It is called from several threads at once.</param>
    public static Method Custom(string name, EigenvalueMap map)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(map);
        return new CustomMethod(name, map);
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>Turns rows of ascending eigenvalues into diffusivities. A method that reads λ gets them in units of λ.</summary>
    internal abstract void Apply<V>(Components lambda, Components mu, int length, MethodSettings settings) where V : struct, ILanes<V>;
}
