namespace Aniso.Filters;

/// <summary>The numbers of one Perona–Malik step, in units of the finest spacing.</summary>
/// <param name="Diffusivity">g.</param>
/// <param name="Transverse">Whether s includes the gradient across the flux.</param>
/// <param name="Curvature">Whether this is the curvature variant.</param>
/// <param name="SecondDivision">Whether the difference of two fluxes is divided by the spacing, which ITK leaves out.</param>
/// <param name="Kappa">κ.</param>
/// <param name="Epsilon">What the curvature variant adds to s.</param>
/// <param name="Tau">The step.</param>
internal readonly record struct PeronaMalikStep(
    Diffusivity Diffusivity, bool Transverse, bool Curvature, bool SecondDivision, double Kappa, double Epsilon, double Tau);

/// <summary>One Perona–Malik step on a box.</summary>
internal sealed class PeronaMalikKernel<V> where V : struct, ILanes<V>
{
    // A piece of q stays in the first-level cache while the channels are summed into it.
    private const int Piece = 1024;

    private readonly Grid grid;
    private readonly Ptr q;

    // For each axis, the conductance between a pixel and the next.
    private readonly Components conductances;

    public PeronaMalikKernel(Grid grid, Arena arena)
    {
        this.grid = grid;
        Box = new PaddedBox(grid, margin: 1, leastPlanes: 6, arena);
        conductances = Box.Take(grid.Dimensions, arena);
        q = arena.Take(Piece);
    }

    public PaddedBox Box { get; }

    /// <summary>Steps the loaded box into <paramref name="next"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public void Step<THoles>(in PeronaMalikStep step, Planes next) where THoles : struct, IHoles
    {
        int dimensions = grid.Dimensions;
        Span<Axis> axes = stackalloc Axis[3];
        for (int axis = 0; axis < dimensions; axis++)
        {
            double h = grid.RelativeSpacingAlong(axis);
            axes[axis] = new Axis(Box.Stride(axis), (float)(1 / (h * step.Kappa)), (float)(step.Tau / (step.SecondDivision ? h * h : h)));
        }

        for (int axis = 0; axis < dimensions; axis++)
        {
            int across = step.Transverse ? dimensions - 1 : 0;
            for (int start = -Lanes.RoundUp((int)axes[axis].Stride), end = Box.Length; start < end; start += Piece)
            {
                int length = Math.Min(Piece, end - start);
                for (int channel = 0; channel < grid.Channels; channel++)
                {
                    AddSquaredGradient<THoles>(
                        Box.Values[channel] + start, axes[axis], across, axes[(axis + 1) % dimensions], axes[(axis + 2) % dimensions],
                        channel > 0, q, length);
                }

                step.Diffusivity.Apply<V>(q, conductances[axis] + start, length);
                if (step.Curvature)
                    DivideByNorm(conductances[axis] + start, q, (float)Math.Max(step.Epsilon / (step.Kappa * step.Kappa), 1e-30), length);
            }
        }

        for (int channel = 0; channel < grid.Channels; channel++)
        {
            for (int z = Box.Planes.Start; z < Box.Planes.End; z++)
            {
                for (int y = Box.Rows.Start; y < Box.Rows.End; y++)
                {
                    int at = Box.Offset(z, y);
                    AddFluxes<THoles>(
                        Box.Values[channel] + at, conductances + at, axes[..dimensions], step.Curvature, next.Row(z, channel, y));
                }
            }
        }
    }

    /// <summary>q = s/κ² midway between each pixel and the next along an axis.</summary>
    [MethodImpl(Jit.Hot)]
    private static void AddSquaredGradient<THoles>(Ptr u, Axis along, int across, Axis first, Axis second, bool add, Ptr q, int length)
        where THoles : struct, IHoles
    {
        for (nint i = 0; i < length; i += V.Count)
        {
            V slope = Neighbours<V, THoles>.Difference(V.Load(u, i + along.Stride), V.Load(u, i)) * along.PerKappa;
            V sum = V.MultiplyAdd(slope, slope, add ? V.Load(q, i) : default);
            if (across > 0)
                sum = AddTransverse<THoles>(u, i, along.Stride, first, sum);
            if (across > 1)
                sum = AddTransverse<THoles>(u, i, along.Stride, second, sum);
            V.Store(q, i, V.Min(sum, 1e36f));
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V AddTransverse<THoles>(Ptr u, nint i, nint next, Axis axis, V sum) where THoles : struct, IHoles
    {
        V slope = (Neighbours<V, THoles>.Across(u, i, axis.Stride) + Neighbours<V, THoles>.Across(u, i + next, axis.Stride))
            * (axis.PerKappa / 4);
        return V.MultiplyAdd(slope, slope, sum);
    }

    [MethodImpl(Jit.Hot)]
    private static void DivideByNorm(Ptr g, Ptr q, float epsilon, int length)
    {
        for (nint i = 0; i < length; i += V.Count)
            V.Store(g, i, V.Load(g, i) / V.Sqrt(V.Load(q, i) + epsilon));
    }

    [MethodImpl(Jit.Hot)]
    private void AddFluxes<THoles>(Ptr u, Components g, ReadOnlySpan<Axis> axes, bool curvature, Ptr result) where THoles : struct, IHoles
    {
        for (nint i = 0, width = grid.Width; i < width; i += V.Count)
        {
            V centre = V.Load(u, i), change = default, rising = default, falling = default;
            Ptr row = g[0];
            foreach (Axis axis in axes)
            {
                V ahead = Neighbours<V, THoles>.Difference(V.Load(u, i + axis.Stride), centre);
                V behind = Neighbours<V, THoles>.Difference(V.Load(u, i - axis.Stride), centre);
                change = V.MultiplyAdd(V.Load(row, i) * ahead + V.Load(row, i - axis.Stride) * behind, axis.Rate, change);
                row += g.Stride;
                if (curvature)
                {
                    // The upwind gradient looks towards the higher neighbours where the pixel rises, and the lower where it falls.
                    ahead *= axis.PerKappa;
                    behind *= axis.PerKappa;
                    rising += V.Max(ahead, 0f) * ahead + V.Max(behind, 0f) * behind;
                    falling += V.Min(ahead, 0f) * ahead + V.Min(behind, 0f) * behind;
                }
            }

            if (curvature)
                change *= V.Sqrt(V.Min(V.Select(change > 0f, rising, falling), 1e36f));
            V.Store(result, i, centre + change);
        }
    }

    /// <param name="Stride">The distance to the next pixel.</param>
    /// <param name="PerKappa">1/(h·κ).</param>
    /// <param name="Rate">τ/h².</param>
    private readonly record struct Axis(nint Stride, float PerKappa, float Rate);
}
