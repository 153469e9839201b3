namespace Aniso.Filters;

/// <summary>Writes the diffusion tensors that a method gives for an image.</summary>
internal sealed class DiffusionTensorFilter(DiffusionOptions options) : Filter(options)
{
    protected override bool Flattens => false;

    public override ImageInfo DescribeResult(ImageInfo source) => StructureFilter.Describe(source, StructureOutput.Tensor, options.Slices);

    protected override RunReport Run<V>(Job job, Volume volume, ImageSink sink)
    {
        Grid grid = volume.Grid;
        using var tensors = new DiffusionTensorPass<V>(job, grid, DiffusionFilter.GetModel(options, grid));
        using var u = new Field(job, volume, new Demand(tensors.Structure.Halo, tensors.WorkerBytes), grid.TensorComponents);
        u.Load<V>();
        tensors.Rescale(u, 0);
        u.Advance(tensors.Structure.Halo, slab => tensors.Structure.Sweep(u, slab, TensorPart.Whole, worker => (z, band, d) =>
        {
            tensors.Convert(worker, z, band, d);
            Interval rows = grid.Band(band);
            for (int k = 0; k < grid.TensorComponents; k++)
                d[k].Span(rows.Length * grid.RowStride).CopyTo(slab.Next.Row(z, k, rows.Start).Span(rows.Length * grid.RowStride));
        }));
        u.WriteTo(sink, next: true);
        return new RunReport();
    }
}
