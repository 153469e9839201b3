using System.Numerics;

namespace Aniso.Formats.Codecs;

/// <summary>
/// What the block coder knows of a coefficient and its neighbours, and the contexts that follow from it (ITU-T T.800, D.3).
/// </summary>
internal static class BlockContexts
{
    // Which of the eight neighbours are significant, which of the four nearest are negative, and the coefficient's own state.
    public const int NorthEast = 1, SouthEast = 2, SouthWest = 4, NorthWest = 8, North = 16, East = 32, South = 64, West = 128;
    public const int Neighbours = 255, NegativeShift = 4, Significant = 1 << 12, Refined = 1 << 13, Visited = 1 << 14;

    public const int FirstRefinement = 14, LaterRefinement = 16, Run = 17, Uniform = 18, Count = 19;

    /// <summary>Table D.1, for the bands LL, HL, LH and HH, by the significant neighbours.</summary>
    public static readonly byte[][] Significance =
        [.. Enumerable.Range(0, 4).Select(band => Enumerable.Range(0, 256).Select(flags => (byte)ForSignificance(band, flags)).ToArray())];

    /// <summary>Tables D.2 and D.3, by the flags of the four nearest: twice the context, plus 1 if the sign is inverted.</summary>
    public static readonly byte[] Sign = [.. Enumerable.Range(0, 256).Select(flags => (byte)ForSign(flags << 4))];

    /// <summary>Table D.7, in the form that <see cref="MqDecoder"/> keeps states in.</summary>
    public static void Reset(Span<byte> states)
    {
        states.Clear();
        (states[0], states[Run], states[Uniform]) = (2 * 4, 2 * 3, 2 * 46);
    }

    private static int ForSignificance(int band, int flags)
    {
        int Sum(int mask) => BitOperations.PopCount((uint)(flags & mask));
        (int h, int v, int d) = (Sum(East | West), Sum(North | South), Sum(NorthEast | SouthEast | SouthWest | NorthWest));
        if (band == 3)
            return d >= 3 ? 8 : 3 * d + Math.Min(h + v, d == 2 ? 1 : 2);
        (h, v) = band == 1 ? (v, h) : (h, v);
        return h == 2 ? 8 : h == 1 ? v > 0 ? 7 : 5 + Math.Min(d, 1) : v > 0 ? 2 + v : Math.Min(d, 2);
    }

    private static int ForSign(int flags)
    {
        int Of(int side) => (flags & side) == 0 ? 0 : (flags & side << NegativeShift) == 0 ? 1 : -1;
        int pattern = 3 * Math.Sign(Of(East) + Of(West)) + Math.Sign(Of(North) + Of(South));
        return 2 * (9 + Math.Abs(pattern)) + (pattern < 0 ? 1 : 0);
    }
}
