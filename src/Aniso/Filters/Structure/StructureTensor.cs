namespace Aniso;

/// <summary>What is given of the structure tensor.</summary>
public enum StructureOutput
{
    /// <summary>The tensor: xx xy yy, or xx xy xz yy yz zz.</summary>
    Tensor,

    /// <summary>Its eigenvalues, ascending.</summary>
    Eigenvalues,

    /// <summary>κ / ((d − 1)(tr S)²): 0 where no direction stands out, 1 at a straight edge.</summary>
    Coherence,

    /// <summary>The unit vector along which the image changes least, with its largest component positive; 0 where there is none.</summary>
    Orientation,

    /// <summary>κ = Σ (λ_i − λ_j)², which <see cref="DiffusionOptions.CoherenceThreshold"/> is compared with.</summary>
    Kappa,

    /// <summary>The coherence as grey, from 0 to 255.</summary>
    CoherencePicture,

    /// <summary>The orientation as a colour, from 0 to 255, and darker where the coherence is low. Lines along x are red.</summary>
    OrientationPicture,
}

/// <summary>The parameters of a structure tensor. Lengths are in the unit of the image's spacing.</summary>
public sealed record StructureOptions : RunOptions
{
    /// <inheritdoc cref="DiffusionOptions.Sigma"/>
    public double Sigma { get; init => field = Check.NotNegative(value); } = 0.5;

    /// <inheritdoc cref="DiffusionOptions.Rho"/>
    public double Rho { get; init => field = Check.NotNegative(value); } = 2;

    /// <summary>Whether the tensor is scaled so that its largest trace is 1.</summary>
    public bool UnitTrace { get; init; }

    /// <inheritdoc cref="DiffusionOptions.Itk5Smoothing"/>
    public bool Itk5Smoothing { get; init; }

    /// <summary>What is given of the tensor.</summary>
    public StructureOutput Output { get; init => field = Check.Choice(value, StructureOutput.OrientationPicture); }
}

/// <summary>The structure tensor S = K_ρ ∗ Σ ∇u_σ ⊗ ∇u_σ, summed over the channels. It is 0 at pixels without data.</summary>
public static class StructureTensor
{
    /// <summary>Computes it for an image in memory.</summary>
    /// <inheritdoc cref="Diffusion.Apply"/>
    public static FilterResult Apply(
        Image image, StructureOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default) =>
        new StructureFilter(options ?? new()).Run(image, progress, cancellationToken);

    /// <summary>Computes it from a source into a sink for the image that <see cref="Describe"/> gives.</summary>
    /// <inheritdoc cref="Diffusion.Stream"/>
    public static RunReport Stream(
        ImageSource source, ImageSink sink, StructureOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellationToken = default) =>
        new StructureFilter(options ?? new()).Run(source, sink, progress, cancellationToken);

    /// <summary>The channels and sample type of the result.</summary>
    /// <param name="source">The image.</param>
    /// <param name="options">The parameters; null takes the defaults.</param>
    public static ImageInfo Describe(ImageInfo source, StructureOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(source);
        return StructureFilter.Describe(source, options?.Output ?? StructureOutput.Tensor, options?.Slices ?? false);
    }
}
