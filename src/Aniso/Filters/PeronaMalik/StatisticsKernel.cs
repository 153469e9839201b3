namespace Aniso.Filters;

/// <summary>The images from which κ is estimated, on a box. Results are laid out like the box.</summary>
internal sealed class StatisticsKernel<V> where V : struct, ILanes<V>
{
    private readonly Grid grid;
    private readonly Components work;

    /// <param name="grid">The image.</param>
    /// <param name="morphology">Whether <see cref="ClosingMinusOpening"/> is needed, which takes a wider margin.</param>
    /// <param name="arena">The memory.</param>
    public StatisticsKernel(Grid grid, bool morphology, Arena arena)
    {
        this.grid = grid;
        Box = new PaddedBox(grid, margin: morphology ? 2 : 1, leastPlanes: 6, arena);
        work = Box.Take(morphology ? 3 : 1, arena);
    }

    public PaddedBox Box { get; }

    /// <summary>G², the squared norm of the central differences over all channels, times gain². It is 0 in holes.</summary>
    [MethodImpl(Jit.Hot)]
    public Ptr SquaredGradient<THoles>(double gain) where THoles : struct, IHoles
    {
        Ptr result = work[0];
        nint length = Box.Length, rowStride = Box.RowStride, planeStride = Box.PlaneStride;
        (double hx, double hy, double hz) = grid.RelativeSpacing;
        V perX = (float)(gain / (2 * hx)), perY = (float)(gain / (2 * hy)), perZ = (float)(gain / (2 * hz));
        bool volume = grid.Dimensions == 3;
        for (int channel = 0; channel < grid.Channels; channel++)
        {
            Ptr u = Box.Values[channel];
            for (nint i = 0; i < length; i += V.Count)
            {
                V x = Neighbours<V, THoles>.Across(u, i, 1) * perX, z = Neighbours<V, THoles>.Across(u, i, planeStride) * perZ;
                V y = volume ? Neighbours<V, THoles>.Across(u, i, rowStride) * perY : default;
                V.Store(result, i, x * x + y * y + z * z + (channel > 0 ? V.Load(result, i) : default));
            }
        }

        return result;
    }

    /// <summary>Closing minus opening with a box of 3 pixels a side, times the gain. It is 0 in holes.</summary>
    [MethodImpl(Jit.Hot)]
    public Ptr ClosingMinusOpening(int channel, float gain)
    {
        // An erosion is minus the dilation of the negative, so the closing is −δ(−δ(u)) and the opening δ(−δ(−u)).
        Ptr u = Box.Values[channel], minusClosing = DilateTwice(u, 1, work[0], work[1]), opening = DilateTwice(u, -1, work[0], work[2]);
        for (nint i = 0, length = Box.Length; i < length; i += V.Count)
            V.Store(opening, i, ((V.Load(minusClosing, i) + V.Load(opening, i)) * -gain) & V.IsNumber(V.Load(u, i)));
        return opening;
    }

    /// <summary>
    /// δ(−δ(sign·u)). Each pass along an axis uses up one pixel of the margin, and an even number ends in the second buffer.
    /// </summary>
    private Ptr DilateTwice(Ptr u, float sign, Ptr first, Ptr second)
    {
        int dimensions = grid.Dimensions, margin = 0;
        for (int axis = 0; axis < dimensions; axis++)
            margin += 2 * Box.Stride(axis);
        Ptr source = u;
        for (int pass = 0; pass < 2 * dimensions; pass++)
        {
            int stride = Box.Stride(pass % dimensions);
            Ptr target = pass % 2 == 0 ? first : second;
            margin -= stride;
            Dilate(source, pass == 0 ? sign : pass == dimensions ? -1 : 1, pass % dimensions == 0, u, stride, target, -margin,
                Box.Length + margin - 4);
            source = target;
        }

        return source;
    }

    [MethodImpl(Jit.Hot)]
    private static void Dilate(Ptr source, float sign, bool skipHoles, Ptr u, nint stride, Ptr target, nint start, nint end)
    {
        for (nint i = start; i < end; i += V.Count)
        {
            V max = float.MinValue;
            for (nint k = i - stride; k <= i + stride; k += stride)
            {
                V value = V.Load(source, k) * sign;
                max = V.Max(max, skipHoles ? V.Select(V.IsNumber(V.Load(u, k)), value, float.MinValue) : value);
            }

            V.Store(target, i, max);
        }
    }
}
