namespace Aniso.Filters;

/// <summary>One pass of the patch stage. Its lengths are in pixels, along x, y and z.</summary>
/// <param name="Side">The size of a patch.</param>
/// <param name="Stride">The distance between reference patches.</param>
/// <param name="Reach">How far from a reference its like are sought.</param>
/// <param name="Factor">f, the factor on the noise's covariance.</param>
/// <param name="Tau">τ: where the pilot's patches vary less than this share of the noise, the group's mean is the pilot's.</param>
internal sealed record PatchSetting(int[] Side, int[] Stride, int[] Reach, float Factor, float Tau)
{
    /// <summary>The patches in a group.</summary>
    public const int GroupSize = 32;

    public int Pixels => Side[0] * Side[1] * Side[2];

    /// <summary>β of the Kaiser window under which estimates are added up.</summary>
    public double Beta => Side[2] > 1 ? 2 : 1.2;

    /// <summary>The passes for a volume. Each takes the result of the one before as its pilot.</summary>
    /// <param name="whole">The volume's extent.</param>
    /// <param name="grid">Its spacing.</param>
    /// <param name="noise">The noise of the channel on which patches are compared.</param>
    /// <param name="strength">A factor on f.</param>
    public static PatchSetting[] For(Box whole, Grid grid, ChannelNoise noise, double strength)
    {
        PatchSetting Fit(Func<int, (int Side, int Stride, int Reach)> along, double factor, double tau)
        {
            int[] side = Each(axis => Math.Min(along(axis).Side, whole[axis].Length));
            return new PatchSetting(
                side, Each(axis => Math.Min(along(axis).Stride, side[axis])),
                Each(axis => Math.Min(along(axis).Reach, whole[axis].Length - side[axis])), (float)(strength * factor), (float)tau);
        }

        // The calm blocks on which a camera's grain is measured understate it, and the pilot keeps some, so its factor is large.
        if (grid.Dimensions == 2)
        {
            return noise.Spectrum is not null
                ? [Fit(_ => (7, 5, 15), 6, 0.2)]
                : [Fit(_ => (8, 8, 15), 1.2, 0.06), Fit(_ => (6, 4, 15), 1, 0.03)];
        }

        // Along an axis that is short or coarsely sampled, a patch is thin, and makes up for it along the others.
        double Room(int axis) => Math.Min(whole[axis].Length / 8.0, 2.5 / grid.RelativeSpacingAlong(axis));
        int thin = Each(axis => axis).MinBy(Room);
        double tau = noise.IsWhite ? 0.005 : 0.05;
        return [Fit(axis => Room(thin) >= 1 ? (4, 3, 4) : axis == thin ? (2, 2, 2) : (5, 4, 6), 1, tau)];
    }

    /// <summary>How far from a pixel the image bears on its estimate. One more pixel fills the rim of a hole.</summary>
    public int Halo(int axis) => 2 * Reach[axis] + Side[axis];

    /// <summary>Where a patch's pixel number <paramref name="index"/> lies in it.</summary>
    public (int X, int Y, int Z) Locate(int index) => (index % Side[0], index / Side[0] % Side[1], index / Side[0] / Side[1]);

    private static int[] Each(Func<int, int> along) => [along(0), along(1), along(2)];
}
