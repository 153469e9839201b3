namespace Aniso.Filters;

/// <summary>
/// Weights below a threshold θ are most of the links and little of the flow. So they act once in a group of n steps, in its middle and n
/// times as strongly. From θ to 9θ/8 a weight passes over from weak to strong, so that the result stays a continuous function of D.
/// Direct neighbours are never weak: where D is small all round, they are all that there is.
/// </summary>
internal static class WeakLinks
{
    /// <summary>The strong share of a weight w is this times w − θ, held between 0 and w.</summary>
    public const float Steepness = 9;

    private const int LongestGroup = 5;

    // The error grows as the square of n·τ times the weak weights. One limit holds that down at the worst pixels, and one on average.
    private const double MostAtThreshold = 0.056, MostOnAveragePerAxis = 0.0125;

    /// <summary>θ, where the greatest eigenvalue of D is 1. Steps are twice as long in 2D.</summary>
    public static float Threshold(int dimensions) => dimensions == 2 ? 1f / 32 : 1f / 16;

    /// <summary>The most steps in a group, given their greatest length and the mean sum of a pixel's weak weights.</summary>
    public static int FindLongestGroup(double tau, double meanWeight, int dimensions) => (int)Math.Clamp(
        Math.Min(MostAtThreshold / Threshold(dimensions), MostOnAveragePerAxis * dimensions / meanWeight) / tau, 1, LongestGroup);

    /// <summary>The steps of the group that a step is in.</summary>
    public static Interval FindGroup(StepTurn turn, int longest)
    {
        var steps = new Interval(0, turn.Count);
        int groups = steps.CountPieces(longest);
        return steps.Part((int)(((turn.Index + 1L) * groups - 1) / turn.Count), groups);
    }
}

/// <summary>The factors on the strong and the weak share of each weight in a step.</summary>
internal readonly record struct Shares(float Strong, float Weak)
{
    public static Shares Whole => new(1, 1);
}

/// <summary>How a step weighs the stored weights of its links.</summary>
internal interface IWeighing
{
    /// <param name="stored">The weight, without <see cref="StencilChunk.WeightPerStored"/>.</param>
    /// <param name="factor">The factor on the weak share, with it.</param>
    /// <param name="excess">By how much the factor on the strong share is greater.</param>
    /// <param name="intercept">−9θ.</param>
    static abstract V Weigh<V>(V stored, V factor, V excess, V intercept) where V : struct, ILanes<V>;
}

/// <summary>For weights that are all weak, or whose shares count alike.</summary>
internal struct Scaled : IWeighing
{
    [MethodImpl(Jit.Inline)]
    public static V Weigh<V>(V stored, V factor, V excess, V intercept) where V : struct, ILanes<V> => stored * factor;
}

/// <summary>The strong share alone.</summary>
internal struct StrongShare : IWeighing
{
    [MethodImpl(Jit.Inline)]
    public static V Weigh<V>(V stored, V factor, V excess, V intercept) where V : struct, ILanes<V> => V.Min(
        stored * StencilChunk.WeightPerStored,
        V.Max(V.MultiplyAdd(stored, WeakLinks.Steepness * StencilChunk.WeightPerStored, intercept), default));
}

/// <summary>Each share with its own factor.</summary>
internal struct BothShares : IWeighing
{
    [MethodImpl(Jit.Inline)]
    public static V Weigh<V>(V stored, V factor, V excess, V intercept) where V : struct, ILanes<V> =>
        V.MultiplyAdd(StrongShare.Weigh(stored, factor, excess, intercept), excess, stored * factor);
}
