namespace Aniso.Filters;

/// <summary>The Gaussians of a structure tensor on a grid, for x, y and z.</summary>
internal sealed class StructureScales
{
    /// <param name="grid">The image.</param>
    /// <param name="sigma">σ, in units of the finest spacing.</param>
    /// <param name="rho">ρ, in units of the finest spacing.</param>
    /// <param name="rhoAlongXOnly">Whether to smooth the tensor as ITK 5 did.</param>
    /// <param name="luminance">Whether the three channels count as their luminance.</param>
    public StructureScales(Grid grid, double sigma, double rho, bool rhoAlongXOnly = false, bool luminance = false)
    {
        if (Math.Max(sigma, rho) > Gaussian.WidestDeviation)
            throw new OptionException(sigma > rho ? "Sigma" : "Rho", "spans more than a million pixels at this image's spacing");
        (double hx, double hy, double hz) = grid.RelativeSpacing;
        double across = rhoAlongXOnly ? 0 : rho;
        Noise = [new(sigma / hx, grid.Width, hx, true), new(sigma / hy, grid.Height, hy, true), new(sigma / hz, grid.Depth, hz, true)];
        Feature = [new(rho / hx, grid.Width, hx, false), new(across / hy, grid.Height, hy, false), new(across / hz, grid.Depth, hz, false)];
        Luminance = luminance;
    }

    /// <summary>K_σ.</summary>
    public Gaussian[] Noise { get; }

    /// <summary>K_ρ.</summary>
    public Gaussian[] Feature { get; }

    public bool Luminance { get; }

    /// <summary>How many pixels away along an axis a tensor still depends on the image.</summary>
    public int Reach(int axis) => Noise[axis].Radius + Feature[axis].Radius;
}
