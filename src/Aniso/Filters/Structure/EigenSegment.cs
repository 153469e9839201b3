namespace Aniso.Filters;

/// <summary>
/// A run of pixels that passes through the eigen-analysis at once. At this length its rows stay in the first-level cache.
/// </summary>
internal static class Segment
{
    public const int Pixels = 256;
}

/// <summary>Eigen-analysis of a segment of tensors, and the way back from new eigenvalues, in 2D or 3D.</summary>
internal sealed class EigenSegment<V>(int dimensions, Arena arena) where V : struct, ILanes<V>
{
    private readonly Components frames = arena.TakeComponents(Eigen3<V>.FrameComponents, Segment.Pixels);

    /// <summary>The eigenvalues that <see cref="Analyse"/> found, ascending.</summary>
    public Components Lambda { get; } = arena.TakeComponents(3, Segment.Pixels);

    /// <summary>The eigenvalues that <see cref="Compose"/> uses.</summary>
    public Components Mu { get; } = arena.TakeComponents(3, Segment.Pixels);

    [MethodImpl(Jit.Hot)]
    public void Analyse(Components tensors, int length, float unit, float leastKappa = 0)
    {
        if (dimensions == 2)
            Eigen2<V>.Analyse(tensors, length, unit, Lambda, frames);
        else
            Eigen3<V>.Analyse(tensors, length, unit, leastKappa, Lambda, frames);
    }

    [MethodImpl(Jit.Inline)]
    public void Compose(int length, Components tensors)
    {
        if (dimensions == 2)
            Eigen2<V>.Compose(frames, Mu, length, tensors);
        else
            Eigen3<V>.Compose(frames, Mu, length, tensors);
    }
}
