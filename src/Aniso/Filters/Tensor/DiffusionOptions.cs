namespace Aniso;

/// <summary>How div(D ∇u) is discretised.</summary>
public enum Scheme
{
    /// <summary>Lattice basis reduction, in 2D and 3D. It keeps the mean and the range, and is always stable.</summary>
    Lbr,

    /// <summary>Central differences. Like the other kernel schemes it is for 2D images with square pixels, and can blow up.</summary>
    Central,

    /// <summary>Sobel's masks.</summary>
    Sobel,

    /// <summary>Scharr's masks, which depend less on direction.</summary>
    Scharr,

    /// <summary>Kroon's optimised masks, which leave no checkerboard.</summary>
    Kroon,
}

/// <summary>What the structure tensor of a colour image is taken from.</summary>
public enum Guide
{
    /// <summary>The sum over all channels, so an edge in any of them counts.</summary>
    Channels,

    /// <summary>The luminance of red, green and blue, by ITU-R BT.709.</summary>
    Luminance,
}

/// <summary>
/// The parameters of nonlinear tensor diffusion. The numbers default to ITK's. Setting one that the method or scheme does not use is
/// an error. Lengths are in units of the finest spacing, or in the image's own without <see cref="Adimensionize"/>; times in their
/// square.
/// </summary>
public sealed record DiffusionOptions : EvolutionOptions
{
    /// <summary>Below this, the stencils of the LBR scheme grow too long.</summary>
    internal const double LeastAlpha = 1e-4;

    /// <summary>
    /// Removing noise needs no exact solution of the equation: these lose no quality, with a third of the tensor updates.
    /// </summary>
    internal const double DenoisingStepRatio = 0.9;

    /// <inheritdoc cref="DenoisingStepRatio"/>
    internal const int DenoisingStepsPerUpdate = 10;

    internal const double MostPatches = 1e6;

    // Null until set, so that a parameter which would be ignored can be refused.
    private readonly double? lambda, exponent, alpha, coherenceFraction, stepRatio;
    private readonly int? stepsPerUpdate;

    /// <summary>How the diffusion tensor follows from the structure tensor. The default is <see cref="Method.Ceed"/>.</summary>
    public Method Method { get; init => field = Check.NotNull(value); } = Method.Ceed;

    /// <summary>The diffusion time; 1 by default. Raising it smooths more: flat areas as by a Gaussian of deviation √(2·time).</summary>
    public double Time { get; init => field = Check.NotNegative(value); } = 1;

    /// <summary>
    /// λ, the eigenvalue of the structure tensor from which something counts as an edge or line; 0.05 by default. Raising it keeps only
    /// stronger ones. It is a share of the largest trace with <see cref="Adimensionize"/>, and else a squared gradient.
    /// </summary>
    public double Lambda { get => lambda ?? 0.05; init => lambda = Check.Positive(value); }

    /// <summary>σ, the noise scale; 0.5 by default. Raising it makes the tensor blind to finer detail and stronger noise.</summary>
    public double Sigma { get; init => field = Check.NotNegative(value); } = 0.5;

    /// <summary>ρ, the feature scale; 2 by default. Raising it averages orientation over a wider area, which bridges longer gaps.</summary>
    public double Rho { get; init => field = Check.NotNegative(value); } = 2;

    /// <summary>m; 2 by default. Raising it makes the switch at λ sharper.</summary>
    public double Exponent { get => exponent ?? 2; init => exponent = Check.Positive(value); }

    /// <summary>
    /// α, the least diffusivity, up to 1; 0.01 by default, and the least allowed for a method of your own. Raising it blurs edges more.
    /// The LBR scheme needs at least 1e-4.
    /// </summary>
    public double Alpha
    {
        get => alpha ?? (Method is not CustomMethod ? 0.01 : Scheme == Scheme.Lbr ? LeastAlpha : 0);
        init => alpha = value is >= 0 and <= 1 ? value : throw new OptionException(nameof(Alpha), "must be between 0 and 1");
    }

    /// <summary>
    /// Whether the spacing is divided by its smallest entry, and the structure tensor scaled to a largest trace of 1 at every update, so
    /// that the parameters do not depend on units. On by default.
    /// </summary>
    public bool Adimensionize { get; init; } = true;

    /// <summary>
    /// The most steps between tensor updates in the LBR scheme; 5 by default, and 10 with a <see cref="NoiseModel"/>. Raising it is faster,
    /// and follows the image less closely.
    /// </summary>
    public int StepsPerUpdate
    {
        get => stepsPerUpdate ?? (NoiseModel is null ? 5 : DenoisingStepsPerUpdate);
        init => stepsPerUpdate = Check.Count(value);
    }

    /// <summary>
    /// The LBR scheme's step as a share of the longest stable one, up to 1; 0.7 by default, and 1 with a <see cref="NoiseModel"/>.
    /// Raising it is faster and less exact.
    /// </summary>
    public double StepRatio { get => stepRatio ?? (NoiseModel is null ? 0.7 : DenoisingStepRatio); init => stepRatio = Check.Ratio(value); }

    /// <summary>Whether ρ smooths along x only, as in ITK 5 and the figures of its paper. For reproducing old results.</summary>
    public bool Itk5Smoothing { get; init; }

    /// <summary>
    /// Platero's κ*, in place of <see cref="Lambda"/> for <see cref="Method.WeickertCed"/> and <see cref="Method.Hybrid"/>. Where
    /// κ = Σ (λ_i − λ_j)² is below it, diffusion is isotropic. Raising it follows only stronger lines.
    /// </summary>
    public double? CoherenceThreshold { get; init => field = Check.Positive(value); }

    /// <summary>
    /// φ: at the coherence threshold, diffusion along the line exceeds α by φ·α. 1 by default; raising it steepens the onset.
    /// </summary>
    public double CoherenceFraction { get => coherenceFraction ?? 1; init => coherenceFraction = Check.Positive(value); }

    /// <summary>The discretisation.</summary>
    public Scheme Scheme { get; init => field = Check.Choice(value, Scheme.Kroon); }

    /// <summary>The step of a kernel scheme; 0.125 pixels squared if null. Raising it is faster and blows up sooner.</summary>
    public double? Step { get; init => field = Check.Positive(value); }

    /// <summary>Whether a kernel scheme leaves out the terms with derivatives of D.</summary>
    public bool TraceOnly { get; init; }

    /// <summary>What the structure tensor of a colour image is taken from.</summary>
    public Guide Guide { get; init => field = Check.Choice(value, Guide.Luminance); }

    /// <summary>
    /// The image's noise, or null. With a model, each channel is brought to even noise and filtered on its own, and colour as luma and
    /// chroma. <see cref="Lambda"/> then holds where the noise has the model's <see cref="NoiseModel.Deviation"/>, and follows its
    /// variance elsewhere. No value leaves its channel's range, except as <see cref="Rician"/> darkens it. Luma guides itself, whatever the
    /// <see cref="Guide"/>; frames show the diffusion without the patch stage.
    /// </summary>
    public NoiseModel? NoiseModel { get; init; }

    /// <summary>
    /// The strength of the patch stage, which estimates the image anew from groups of like patches, guided by the diffused image.
    /// The default of 0 leaves it out, and 1 gives the least error. It needs a <see cref="NoiseModel"/>.
    /// </summary>
    public double Patches
    {
        get;
        init => field =
            value is >= 0 and <= MostPatches ? value : throw new OptionException(nameof(Patches), "must be from 0 to a million");
    }

    /// <summary>Whether to remove the brightening that noise causes in magnitude MRI. It needs a <see cref="NoiseModel"/>.</summary>
    public bool Rician { get; init; }

    /// <summary>
    /// Whether single pixels that stand far out from their neighbours are replaced first. It needs a <see cref="NoiseModel"/>.
    /// </summary>
    public bool HotPixels { get; init; }

    /// <summary>
    /// Whether a time series is smoothed along time too. Each slice and its time points are then one volume, in which a time step is as
    /// long as the finest pixel.
    /// </summary>
    public bool AlongTime { get; init; }

    /// <summary>λ as the method uses it: by Platero's (13) where there is a coherence threshold, and 1 where the method has none.</summary>
    internal double EffectiveLambda => CoherenceThreshold is double kappa
        ? Math.Sqrt(-kappa * Math.Log(Alpha / (CoherenceFraction * (1 - Alpha))))
        : Method.UsesLambda ? Lambda : 1;

    /// <inheritdoc/>
    public override void Validate()
    {
        string method = $"to the method {Method.Name}";
        bool lbr = Scheme == Scheme.Lbr;
        Check.Applies(lambda is not null, Method.UsesLambda, nameof(Lambda), method);
        Check.Applies(exponent is not null, Method.UsesExponent, nameof(Exponent), method);
        Check.Applies(CoherenceThreshold is not null, Method.UsesCoherenceThreshold, nameof(CoherenceThreshold), method);
        Check.Applies(lambda is not null, CoherenceThreshold is null, nameof(Lambda), "with a coherence threshold, which replaces it");
        Check.Applies(
            coherenceFraction is not null, CoherenceThreshold is not null, nameof(CoherenceFraction), "without a coherence threshold");
        Check.Applies(stepsPerUpdate is not null, lbr, nameof(StepsPerUpdate), "to a kernel scheme, which updates at every step");
        Check.Applies(stepRatio is not null, lbr, nameof(StepRatio), "to a kernel scheme, whose step is given directly");
        Check.Applies(Step is not null, !lbr, nameof(Step), "to the scheme lbr, which finds its own stable step");
        Check.Applies(TraceOnly, !lbr, nameof(TraceOnly), "to the scheme lbr");
        if (lbr && Alpha < LeastAlpha)
            throw new OptionException(nameof(Alpha), "must be at least 0.0001 with the scheme lbr");
        if (CoherenceThreshold is not null && !(EffectiveLambda > 0 && double.IsFinite(EffectiveLambda)))
            throw new OptionException(
                nameof(CoherenceThreshold), "needs an alpha above 0, and a coherence fraction above alpha/(1 - alpha)");
        CheckFrames(Time);
        ValidateStages();
    }

    /// <summary>The options for one channel, once the noise model has brought it to unit noise.</summary>
    internal DiffusionOptions AtUnitNoise(Tuning tuning)
    {
        double factor = tuning.Lambda / (Adimensionize ? 1 : NoiseModel!.Unit * NoiseModel.Unit);
        return this with
        {
            Lambda = Math.Clamp(factor * Lambda, 1e-300, 1e300),
            CoherenceThreshold = factor * factor * CoherenceThreshold,
            Sigma = tuning.Sigma * Sigma,
            Rho = tuning.Rho * Rho,
            Alpha = Math.Clamp(tuning.Alpha * Alpha, Math.Min(Alpha, LeastAlpha), 1),
            Exponent = tuning.Exponent * Exponent,
            Guide = Guide.Channels,
        };
    }

    private void ValidateStages()
    {
        string withoutModel = $"without {UserMessage.Mention(nameof(NoiseModel))}";
        Check.Applies(Patches > 0, NoiseModel is not null, nameof(Patches), withoutModel);
        Check.Applies(Rician, NoiseModel is not null, nameof(Rician), withoutModel);
        Check.Applies(HotPixels, NoiseModel is not null, nameof(HotPixels), withoutModel);
        Check.Applies(Rician, NoiseModel?.FitsRician ?? true, nameof(Rician), "to photon noise or colour");
        Check.Applies(
            Slices, !AlongTime, nameof(Slices), $"with {UserMessage.Mention(nameof(AlongTime))}, which keeps slices apart anyway");
    }
}
