namespace Aniso.Filters;

/// <summary>Diffusion along a given tensor field, by lattice basis reduction. The stencils are built once.</summary>
internal sealed class LinearScheme<V>(Job job, Grid grid, double stepRatio) : IScheme where V : struct, ILanes<V>
{
    private readonly Stencils<V> stencils = new(job, grid, separatesWeak: false);
    private double timeUnit;

    public int StepsPerUpdate => int.MaxValue;

    /// <summary>What the image's field needs, after <see cref="Prepare"/>.</summary>
    public Demand Demand => stencils.StepDemand;

    /// <summary>Builds the stencils. The tensors are gone again before the image is loaded.</summary>
    public void Prepare(Volume tensorVolume)
    {
        // The plan must leave room for both versions of the image, which later take the tensors' place.
        int spare = Math.Max(1, 2 * grid.Channels - grid.TensorComponents);
        using var tensors = new Field(job, tensorVolume, stencils.AddTo(new Demand(0, 0)), spare);
        tensors.Load<V>();

        // Stretching the spacing by a power of two brings the largest entry near 1.
        double stretch = tensors.Values.Max > 0 ? Math.ScaleB(1, Math.ILogB(tensors.Values.Max) >> 1) : 1;
        (double hx, double hy, double hz) = grid.RelativeSpacing;
        var spacing = new Xyz(hx * stretch, hy * stretch, hz * stretch);
        timeUnit = Math.Pow(grid.FinestSpacing / stretch, 2);
        stencils.Build(tensors, 0, slab => job.Workers.For(slab.Range.Length * grid.Bands, (worker, index) =>
        {
            (int band, int z) = (index / slab.Range.Length, slab.Range.Start + index % slab.Range.Length);
            stencils.Add(worker, z, band, new Components(slab.Current.Row(z, 0, grid.Band(band).Start), grid.ChannelStride), spacing);
        }));
    }

    public double Update(Field u, double time) => stepRatio * stencils.FindStableStep(u) * timeUnit;

    public void Step(Field u, double time, double tau, StepTurn turn) => stencils.Step(u, tau / timeUnit, Shares.Whole);

    public void Dispose() => stencils.Dispose();
}
