namespace Aniso.Filters;

/// <summary>The cosine transform of an 8×8 block within a slice.</summary>
internal sealed class BlockSpectrum
{
    public required Tile Tile { get; init; }

    /// <summary>The index of its first pixel in the tile.</summary>
    public required int Start { get; init; }

    public required float Mean { get; init; }

    /// <summary>The orthonormal coefficients, indexed 8·ky + kx. White noise gives each the same variance as a pixel.</summary>
    public required float[] Coefficients { get; init; }

    /// <summary>The energy in the coefficients of even kx + ky, the mean aside, and in those of odd.</summary>
    public required (float Even, float Odd) Energy { get; init; }
}
