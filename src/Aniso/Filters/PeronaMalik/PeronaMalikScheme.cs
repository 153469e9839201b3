namespace Aniso.Filters;

/// <summary>Diffusion with a scalar diffusivity of the gradient.</summary>
/// <param name="job">The job.</param>
/// <param name="grid">The image.</param>
/// <param name="form">The variant and ε; its κ and τ are filled in at each step.</param>
/// <param name="kappaOf">κ for the image as it is before a step, in units of the finest spacing.</param>
/// <param name="step">The step.</param>
/// <param name="timeUnit">The time that the kernel's unit stands for.</param>
internal sealed class PeronaMalikScheme<V>(
    Job job, Grid grid, PeronaMalikStep form, Func<Field, double> kappaOf, double step, double timeUnit)
    : IScheme where V : struct, ILanes<V>
{
    private readonly PerWorker<PeronaMalikKernel<V>> kernels = job.PerWorker(arena => new PeronaMalikKernel<V>(grid, arena));

    public int StepsPerUpdate => int.MaxValue;

    public Demand Demand => new(1, kernels.Bytes);

    public double Update(Field u, double time) => step;

    public void Step(Field u, double time, double tau, StepTurn turn)
    {
        // A smaller κ would stop all flux just the same, but overflow.
        double kappa = Math.Max(kappaOf(u), Math.Max(1e-15 * u.Values.Extent, 1e-37));
        PeronaMalikStep numbers = form with { Kappa = kappa, Tau = tau / timeUnit };
        using Job.StageTimer timer = job.Time("steps");
        u.Advance(1, slab => BoxSweep.Run(job, slab, worker => kernels[worker].Box, worker =>
        {
            if (u.Values.HasHoles)
                kernels[worker].Step<WithHoles>(numbers, slab.Next);
            else
                kernels[worker].Step<NoHoles>(numbers, slab.Next);
        }));
    }

    public void Dispose() => kernels.Dispose();
}
