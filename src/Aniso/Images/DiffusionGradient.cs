namespace Aniso;

/// <summary>How one volume of a diffusion-weighted MR series was measured.</summary>
/// <param name="BValue">The b value, in s/mm².</param>
/// <param name="Direction">
/// The gradient's unit vector, in the coordinates of <see cref="Geometry"/> (LPS) and not along the image axes; zero if there is none.
/// </param>
public readonly record struct DiffusionGradient(double BValue, Xyz Direction);
