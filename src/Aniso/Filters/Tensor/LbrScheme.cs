namespace Aniso.Filters;

/// <summary>Nonlinear diffusion by lattice basis reduction: D is rebuilt from the image every few steps.</summary>
/// <param name="job">The job.</param>
/// <param name="grid">The image.</param>
/// <param name="tensors">Computes D.</param>
/// <param name="alpha">The least eigenvalue of D.</param>
/// <param name="stepRatio">The step as a share of the longest stable one.</param>
/// <param name="stepsPerUpdate">The steps between tensor updates.</param>
/// <param name="timeUnit">The finest spacing squared, in the units of the run's time.</param>
internal sealed class LbrScheme<V>(
    Job job, Grid grid, DiffusionTensorPass<V> tensors, double alpha, double stepRatio, int stepsPerUpdate, double timeUnit)
    : IScheme where V : struct, ILanes<V>
{
    private readonly Stencils<V> stencils = new(job, grid);

    public int StepsPerUpdate => stepsPerUpdate;

    public Demand Demand
    {
        get
        {
            // An offset is shorter than the square root of the condition number of D/(h_i h_j).
            (double hx, double hy, double hz) = grid.RelativeSpacing;
            int reach = (int)Math.Min(PackedOffset.Reach, Math.Ceiling(Math.Max(hx, Math.Max(hy, hz)) / hz / Math.Sqrt(alpha)));
            return stencils.AddTo(new Demand(Math.Max(reach, tensors.Structure.Halo), tensors.WorkerBytes) { Fringe = reach });
        }
    }

    public double Update(Field u, double time)
    {
        tensors.Rescale(u, time);
        stencils.Build(u, tensors.Structure.Halo, slab => tensors.Structure.Sweep(u, slab, TensorPart.Whole, worker => (z, band, d) =>
        {
            tensors.Convert(worker, z, band, d);
            stencils.Add(worker, z, band, d, u.Grid.RelativeSpacing);
        }));
        return stepRatio * stencils.FindStableStep(u) * timeUnit;
    }

    public void Step(Field u, double time, double tau) => stencils.Step(u, tau / timeUnit);

    public void Dispose()
    {
        tensors.Dispose();
        stencils.Dispose();
    }
}
