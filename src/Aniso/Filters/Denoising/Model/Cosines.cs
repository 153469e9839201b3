namespace Aniso.Filters;

/// <summary>The orthonormal cosine transform of 8×8 blocks. Coefficients are indexed 8·ky + kx.</summary>
internal static class Cosines
{
    public const int Side = 8, Size = Side * Side;

    /// <summary>The basis along one axis, indexed 8·x + k.</summary>
    public static float[] Basis { get; } = CreateBasis();

    /// <summary>kx + ky: how fine a coefficient's pattern is.</summary>
    public static int Frequency(int index) => index / Side + index % Side;

    private static float[] CreateBasis()
    {
        float[] basis = new float[Size];
        for (int i = 0; i < Size; i++)
            basis[i] = (float)(Math.Sqrt((i % Side == 0 ? 1.0 : 2.0) / Side) * Math.Cos(Math.PI * (i / Side + 0.5) * (i % Side) / Side));
        return basis;
    }
}
