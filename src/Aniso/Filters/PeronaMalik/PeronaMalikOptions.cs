namespace Aniso;

/// <summary>Which gradient slows the flux between two pixels.</summary>
public enum PeronaMalikVariant
{
    /// <summary>The whole gradient midway between them, as in ITK's gradient anisotropic diffusion.</summary>
    Full,

    /// <summary>Their difference alone, as in the 1990 paper and MedPy.</summary>
    Axis,

    /// <summary>Whitaker's modified curvature diffusion, as in ITK's curvature anisotropic diffusion.</summary>
    Curvature,
}

/// <summary>A way to estimate κ from an image. G is the norm of the central-difference gradient, over all channels.</summary>
public enum KappaEstimator
{
    /// <summary>The 90th percentile of G.</summary>
    Canny,

    /// <summary>1.4826 times the median absolute deviation of G.</summary>
    Mad,

    /// <summary>The mean of closing minus opening with a box of 3 pixels a side.</summary>
    Morphological,
}

/// <summary>
/// The parameters of Perona–Malik diffusion. Give at most one of <see cref="Kappa"/>, <see cref="Estimator"/> and
/// <see cref="ItkConductance"/>, and at most one of <see cref="Time"/> and <see cref="Iterations"/>.
/// </summary>
public sealed record PeronaMalikOptions : EvolutionOptions
{
    /// <summary>
    /// κ, the gradient from which something counts as an edge, in the image's values for each unit of length. Raising it smooths more.
    /// </summary>
    public double? Kappa { get; init => field = Check.Positive(value); }

    /// <summary>How κ is estimated from the input. With no κ of any kind, <see cref="DefaultEstimator"/> is used.</summary>
    public KappaEstimator? Estimator { get; init => field = value is { } given ? Check.Choice(given, KappaEstimator.Morphological) : null; }

    /// <summary>The part of the image from which κ is estimated; null for all of it.</summary>
    public Region? Region { get; init; }

    /// <summary>
    /// The conductance C of ITK, SimpleITK and 3D Slicer: κ = C·√(2·mean |∇u|²), found anew at each iteration. It also brings their
    /// treatment of the spacing, which is the image's own and divides only once.
    /// </summary>
    public double? ItkConductance { get; init => field = Check.Positive(value); }

    /// <summary>g. The default is <see cref="Diffusivity.Exponential"/>.</summary>
    public Diffusivity Diffusivity { get; init => field = Check.NotNull(value); } = Diffusivity.Exponential;

    /// <summary>Which gradient g is taken of.</summary>
    public PeronaMalikVariant Variant { get; init => field = Check.Choice(value, PeronaMalikVariant.Curvature); }

    /// <summary>The diffusion time. Raising it smooths more.</summary>
    public double? Time { get; init => field = value is double time ? Check.NotNegative(time) : null; }

    /// <summary>The number of steps; 10 where there is no <see cref="Time"/>. Raising it smooths more.</summary>
    public int? Iterations { get; init => field = value is int count ? Check.Count(count) : null; }

    /// <summary>The step. One above the stable limit 1/(2 Σ 1/h²) is refused; null takes half of that.</summary>
    public double? Step { get; init => field = Check.Positive(value); }

    /// <summary>Whether the spacing is divided by its smallest entry. On by default, except with <see cref="ItkConductance"/>.</summary>
    public bool Adimensionize { get => field && ItkConductance is null; init; } = true;

    /// <summary>The estimator that gave the best results on noisy photographs and scans.</summary>
    public static KappaEstimator DefaultEstimator => KappaEstimator.Morphological;

    /// <inheritdoc/>
    public override void Validate()
    {
        Check.Applies(
            Kappa is not null || Estimator is not null, ItkConductance is null, nameof(Kappa), "with an ITK conductance, which sets κ");
        Check.Applies(Estimator is not null, Kappa is null, nameof(Estimator), "where κ is given");
        Check.Applies(Region is not null, Kappa is null && ItkConductance is null, nameof(Region), "unless κ is estimated");
        Check.Applies(Iterations is not null, Time is null, nameof(Iterations), "together with a time; give one of them");
        if (Iterations > TimeLoop.MostSteps)
            throw new OptionException(nameof(Iterations), "must be at most ten million");
    }
}
