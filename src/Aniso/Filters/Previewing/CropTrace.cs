namespace Aniso.Filters;

/// <summary>
/// Diffuses a crop, and records the largest trace in its core at every tensor update. The crop's own largest would not do: smoothing
/// repeats the pixels at a cut, which can raise the trace there by a third.
/// </summary>
/// <param name="options">The parameters. Every scheme solves the same equation, so LBR stands in for the others.</param>
/// <param name="core">The pixels that are far enough from the cuts.</param>
/// <param name="elsewhere">The largest trace that is known in the rest of the image, by time.</param>
internal sealed class CropTrace(DiffusionOptions options, Region core, Func<double, double> elsewhere) : Filter(options)
{
    public List<(double Time, double Trace)> History { get; } = [];

    protected override bool Flattens => false;

    protected override RunReport Run<V>(Job job, Volume volume, ImageSink sink)
    {
        Grid grid = volume.Grid;
        double alpha = Math.Max(options.Alpha, DiffusionOptions.LeastAlpha);
        TensorModel model = DiffusionFilter.GetModel(options with { Alpha = alpha }, grid);
        var tensors = new DiffusionTensorPass<V>(
            job, grid, model with { TraceOfWholeImage = (time, _) => Math.Max(History[^1].Trace, elsewhere(time)) });
        using var scheme = new Watched(
            new LbrScheme<V>(job, grid, tensors, alpha, options.StepRatio, options.StepsPerUpdate, timeUnit: 1),
            (u, time) => History.Add((time, Measure(tensors.Structure, u))));
        using var field = new Field(job, volume, scheme.Demand);
        field.Load<V>();
        TimeLoop.Run(scheme, field, options.Time, int.MaxValue, []);

        // The preview's updates come at other times, and each must fall between two of these.
        History.Add((options.Time, Measure(tensors.Structure, field)));
        return new RunReport();
    }

    private double Measure<V>(StructurePass<V> structure, Field u) where V : struct, ILanes<V>
    {
        // In 2D the grid's planes are the image's rows.
        Grid grid = u.Grid;
        Region box = grid.Dimensions == 3 ? core : core with { Y = 0, Height = 1, Z = core.Y, Depth = core.Height };
        float[] largest = new float[u.Job.Resources.Threads];
        u.Scan(structure.Halo, slab => structure.Sweep(u, slab, TensorPart.Trace, worker => (z, band, trace) =>
        {
            if (z < box.Z || z >= box.Z + box.Depth)
                return;
            Interval rows = grid.Band(band);
            if (u.Values.HasHoles)
                RowOps<V>.ClearHoles(slab.Current.Row(z, 0, rows.Start), trace[0], rows.Length * grid.RowStride);
            Span<float> traces = trace[0].Span(rows.Length * grid.RowStride);
            for (int y = Math.Max(box.Y, rows.Start); y < Math.Min(box.Y + box.Height, rows.End); y++)
            {
                foreach (float value in traces.Slice((y - rows.Start) * grid.RowStride + box.X, box.Width))
                    largest[worker] = Math.Max(largest[worker], value);
            }
        }));
        return largest.Max() / Math.Pow(u.Values.Gain, 2);
    }

    private sealed class Watched(IScheme scheme, Action<Field, double> beforeUpdate) : IScheme
    {
        public int StepsPerUpdate => scheme.StepsPerUpdate;

        public Demand Demand => scheme.Demand;

        public double Update(Field u, double time)
        {
            beforeUpdate(u, time);
            return scheme.Update(u, time);
        }

        public void Step(Field u, double time, double tau, StepTurn turn) => scheme.Step(u, time, tau, turn);

        public void Dispose() => scheme.Dispose();
    }
}
