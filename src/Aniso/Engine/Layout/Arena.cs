namespace Aniso.Engine;

/// <summary>
/// Lays out a worker's buffers in one allocation. A layout runs once without memory, to learn its size for the memory plan, and
/// then on the memory itself.
/// </summary>
internal sealed class Arena(Ptr start = default)
{
    /// <summary>The floats taken so far.</summary>
    public long Length { get; private set; }

    /// <summary>Takes aligned floats, with at least <paramref name="margin"/> more on each side.</summary>
    public Ptr Take(long count, int margin = 0)
    {
        Ptr taken = start + (nint)(Length + Lanes.RoundUp(margin));
        Length += Stride(count + 2L * Lanes.RoundUp(margin));
        return taken;
    }

    /// <summary>Takes several rows, each as <see cref="Take"/> would.</summary>
    public Components TakeComponents(int rows, long count, int margin = 0)
    {
        long before = Length;
        Ptr first = Take(count, margin);
        long stride = Length - before;
        Length = before + rows * stride;
        return new Components(first, (nint)stride);
    }

    /// <summary>
    /// Rounds up to an odd number of cache lines, so that buffers which are walked side by side fall into different cache sets.
    /// </summary>
    public static nint Stride(long count) => (nint)((((count + Lanes.Widest - 1) / Lanes.Widest) | 1) * Lanes.Widest);
}
