using System.Globalization;
using Aniso.Imaging;
using Aniso.Kernels;
using Aniso.Scheduling;

namespace Aniso.Schemes;

/// <summary>
/// Nonlinear diffusion in 2D with derivative masks. D is rebuilt at every step, and nothing keeps the range, so it is watched.
/// </summary>
internal sealed class KernelScheme<V>(
    Job job, Grid grid, DiffusionTensorPass<V> tensors, DerivativeKernels kernels, double step, bool traceOnly, double timeUnit)
    : IScheme where V : struct, ILanes<V>
{
    private readonly PerWorker<KernelSchemeBlock<V>> blocks = job.PerWorker(arena => new KernelSchemeBlock<V>(grid, kernels, arena));

    public int StepsPerUpdate => int.MaxValue;

    public Demand Demand => new(Math.Max(2, tensors.Structure.Halo + 1), tensors.WorkerBytes + blocks.Bytes);

    public double Update(Field u, double time) => step;

    public void Step(Field u, double time, double tau)
    {
        tensors.Rescale(u, time);
        using Job.StageTimer timer = job.Time("steps");
        ValueRange input = u.Values;
        double[] excess = new double[job.Resources.Threads];
        u.Advance(Demand.Halo, slab => BlockSweep.Run(job, slab, worker => blocks[worker].Block, worker =>
        {
            KernelSchemeBlock<V> block = blocks[worker];
            Interval rows = block.Block.Planes.Widen(1, grid.Depth);
            tensors.Structure.Tiles[worker].Sweep(slab.Current, input.Gain, input.HasHoles, new Interval(0, 1), rows, false, (z, band, d) =>
            {
                tensors.Convert(worker, band, d);
                block.SetTensors(z, d);
            });
            (float min, float max) = input.HasHoles
                ? block.Step<WithHoles>(tau / timeUnit, traceOnly, slab.Next)
                : block.Step<NoHoles>(tau / timeUnit, traceOnly, slab.Next);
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
        blocks.Dispose();
    }
}
