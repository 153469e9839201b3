using Aniso.Engine;
using Aniso.Filters;

namespace Aniso.Native.Chunks;

/// <summary>How far beyond a chunk the image still shows in its result.</summary>
internal static class Overlap
{
    /// <summary>Diffusion, σ and ρ each spread a pixel like a Gaussian, so their variances add. This many deviations count.</summary>
    private const double Deviations = 2.5;

    /// <summary>The share of the patch stage's full reach that counts. What lies further acts only by a chain of patches.</summary>
    private const double PatchShare = 0.3;

    /// <summary>In pixels, along z, y or x, which are the axes 1 to 3.</summary>
    public static int Find(ChunkedImage image, DiffusionOptions options, int axis)
    {
        Xyz h = image.Info.Geometry.Spacing ?? new Xyz(1, 1, 1);
        double spacing = axis == 1 ? h.Z : axis == 2 ? h.Y : h.X;
        double pixels = (options.NoiseModel?.All ?? [new ChannelNoise(1)]).Max(noise =>
            Deviations * Spread(options, noise.Tuning) / spacing + PatchShare * FindPatchReach(image.Grid, options, noise, axis));

        // A gradient, a stencil and the mending of a hot pixel reach their neighbours however short the time is.
        return (int)Math.Min(Extent.Of(image.Info)[axis].Length, Math.Ceiling(pixels) + 2);
    }

    private static double Spread(DiffusionOptions options, Tuning tuning) =>
        Math.Sqrt(2 * tuning.Time * options.Time + Math.Pow(tuning.Sigma * options.Sigma, 2) + Math.Pow(tuning.Rho * options.Rho, 2));

    private static int FindPatchReach(Grid grid, DiffusionOptions options, ChannelNoise noise, int axis) => options.Patches == 0 ? 0
        : PatchSetting.For(Box.Of(grid), grid, noise, options.Patches)
            .Sum(pass => grid.Dimensions == 2 ? Math.Max(pass.Halo(0), pass.Halo(1)) : pass.Halo(3 - axis));
}
