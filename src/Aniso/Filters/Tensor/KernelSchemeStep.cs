namespace Aniso.Filters;

/// <summary>u += τ [(a_x + b_y) u_x + (b_x + c_y) u_y + a u_xx + 2b u_xy + c u_yy] on a box of a 2D image, with D = (a b; b c).</summary>
internal sealed class KernelSchemeStep<V> where V : struct, ILanes<V>
{
    private readonly Grid grid;
    private readonly double gain;
    private readonly (nint Offset, float Weight)[] dx, dy, dxx, dxy, dyy;
    private readonly Components tensors, divergence;
    private readonly Ptr ones, change;

    public KernelSchemeStep(Grid grid, DerivativeKernels kernels, Arena arena)
    {
        (this.grid, gain) = (grid, kernels.Gain);

        // Each box computes the structure tensor in its own halo, some 20 rows at the default scales.
        Box = new PaddedBox(grid, margin: 2, leastPlanes: 96, arena);
        tensors = Box.Take(3, arena);
        divergence = arena.TakeComponents(2, Box.RowStride);
        (ones, change) = (arena.Take(Box.RowStride), arena.Take(Box.RowStride));
        nint y = Box.PlaneStride;
        (dx, dy) = (DerivativeKernels.GetTaps(kernels.X, 1, y), DerivativeKernels.GetTaps(kernels.X, y, 1));
        (dxx, dyy) = (DerivativeKernels.GetTaps(kernels.XX, 1, y), DerivativeKernels.GetTaps(kernels.XX, y, 1));
        dxy = DerivativeKernels.GetTaps(kernels.XY, 1, y, factor: 2);
    }

    public PaddedBox Box { get; }

    /// <summary>Takes D for a row of the box, or for one next to it.</summary>
    public void SetTensors(int z, Components row)
    {
        for (int at = z == 0 ? -1 : z; at <= (z == grid.Depth - 1 ? z + 1 : z); at++)
        {
            for (int k = 0; k < 3; k++)
                Box.Put(row[k], tensors[k] + Box.Offset(at, 0));
        }
    }

    /// <summary>Steps the loaded box into <paramref name="next"/>, and returns the range of the result.</summary>
    [MethodImpl(Jit.Hot)]
    public (float Min, float Max) Step<THoles>(double tau, bool traceOnly, Planes next) where THoles : struct, IHoles
    {
        int length = Lanes.RoundUp(grid.Width);
        (float min, float max) = (float.MaxValue, float.MinValue);
        RowOps<V>.Fill(ones, length, 1f);
        for (int z = Box.Planes.Start; z < Box.Planes.End; z++)
        {
            Components d = tensors + Box.Offset(z, 0);
            for (int k = 0; k < 2 && !traceOnly; k++)
            {
                RowOps<V>.Fill(divergence[k], length, default);
                AddTerm<NoHoles>(ones, dx, d[k], divergence[k], length);
                AddTerm<NoHoles>(ones, dy, d[k + 1], divergence[k], length);
            }

            for (int channel = 0; channel < grid.Channels; channel++)
            {
                Ptr u = Box.Values[channel] + Box.Offset(z, 0);
                RowOps<V>.Fill(change, length, default);
                if (!traceOnly)
                {
                    AddTerm<THoles>(divergence[0], dx, u, change, length);
                    AddTerm<THoles>(divergence[1], dy, u, change, length);
                }

                AddTerm<THoles>(d[0], dxx, u, change, length);
                AddTerm<THoles>(d[1], dxy, u, change, length);
                AddTerm<THoles>(d[2], dyy, u, change, length);
                RowOps<V>.MultiplyAdd((float)(tau / gain), change, u, next.Row(z, channel), length);
                if (!RowOps<V>.WidenRange(next.Row(z, channel), grid.Width, ref min, ref max) && !THoles.Present)
                    max = float.PositiveInfinity;
            }
        }

        return (min, max);
    }

    /// <summary>sum += factor · (mask ∗ source).</summary>
    [MethodImpl(Jit.Hot)]
    private static void AddTerm<THoles>(Ptr factor, (nint Offset, float Weight)[] taps, Ptr source, Ptr sum, int length)
        where THoles : struct, IHoles
    {
        for (nint i = 0; i < length; i += V.Count)
        {
            V centre = V.Load(source, i), derivative = default;
            foreach ((nint offset, float weight) in taps)
                derivative = V.MultiplyAdd(weight, Neighbours<V, THoles>.Difference(V.Load(source, i + offset), centre), derivative);
            V.Store(sum, i, V.MultiplyAdd(V.Load(factor, i), derivative, V.Load(sum, i)));
        }
    }
}
