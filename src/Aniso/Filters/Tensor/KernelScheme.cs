using System.Globalization;

namespace Aniso.Filters;

/// <summary>
/// Nonlinear diffusion in 2D with derivative masks. D is rebuilt at every step, and nothing keeps the range, so it is watched.
/// </summary>
internal sealed class KernelScheme<V>(
    Job job, Grid grid, DiffusionTensorPass<V> tensors, DerivativeKernels kernels, double step, bool traceOnly, double timeUnit)
    : IScheme where V : struct, ILanes<V>
{
    private readonly PerWorker<KernelSchemeStep<V>> steps = job.PerWorker(arena => new KernelSchemeStep<V>(grid, kernels, arena));

    public int StepsPerUpdate => int.MaxValue;

    public Demand Demand => new(Math.Max(2, tensors.Structure.Halo + 1), tensors.WorkerBytes + steps.Bytes);

    public double Update(Field u, double time) => step;

    public void Step(Field u, double time, double tau, StepTurn turn)
    {
        tensors.Rescale(u, time);
        using Job.StageTimer timer = job.Time("steps");
        ValueRange input = u.Values;
        double[] excess = new double[job.Resources.Threads];
        u.Advance(Demand.Halo, slab => BoxSweep.Run(job, slab, worker => steps[worker].Box, worker =>
        {
            KernelSchemeStep<V> kernel = steps[worker];
            Interval rows = kernel.Box.Planes.Widen(1, grid.Depth);
            StructureRing<V> ring = tensors.Structure.Rings[worker];
            ring.Sweep(slab.Current, input.Gain, input.HasHoles, new(0, 1), rows, TensorPart.Whole, (z, band, d) =>
            {
                tensors.Convert(worker, z, band, d);
                kernel.SetTensors(z, d);
            });
            (float min, float max) = input.HasHoles
                ? kernel.Step<WithHoles>(tau / timeUnit, traceOnly, slab.Next)
                : kernel.Step<NoHoles>(tau / timeUnit, traceOnly, slab.Next);
            excess[worker] = Math.Max(excess[worker], Math.Max(input.Min - min, max - input.Max));
        }));

        if (job.Max(excess) > input.Extent / 2)
        {
            throw new AnisoException(string.Create(CultureInfo.InvariantCulture,
                $"The scheme blew up at time {time + tau:G4}: values left the image's range by more than half of it. " +
                $"Use the scheme lbr, which cannot."));
        }
    }

    public void Dispose()
    {
        tensors.Dispose();
        steps.Dispose();
    }
}
