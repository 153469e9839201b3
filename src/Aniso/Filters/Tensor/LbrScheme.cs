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
    private readonly Stencils<V> stencils = new(job, grid, separatesWeak: stepsPerUpdate > 1);
    private readonly TraceForecast<V>? traces = tensors.ScalesByTrace ? new(job, grid, tensors.Structure) : null;
    private (float Min, float Max)[]? ranges;
    private int longestGroup;
    private bool groupsWeakLinks = true;

    public int StepsPerUpdate => stepsPerUpdate;

    public Demand Demand
    {
        get
        {
            // An offset is shorter than the square root of the condition number of D/(h_i h_j).
            (double hx, double hy, double hz) = grid.RelativeSpacing;
            int reach = (int)Math.Min(PackedOffset.Reach, Math.Ceiling(Math.Max(hx, Math.Max(hy, hz)) / hz / Math.Sqrt(alpha)));
            var demand = new Demand(Math.Max(reach, tensors.Structure.Halo), tensors.WorkerBytes);
            return stencils.AddTo(demand with { Fringe = reach, FixedBytes = TraceForecast<V>.GetBytes(grid) });
        }
    }

    public double Update(Field u, double time)
    {
        double? largestTrace = traces?.Forecast(u);
        tensors.Rescale(u, time, largestTrace);
        BuildStencils(u);
        if (traces?.Correct(u, largestTrace!.Value) is double missed)
        {
            tensors.SetScale(u, time, missed);
            BuildStencils(u);
        }

        double step = stepRatio * stencils.FindStableStep(u);
        if (job.Resources.Pace is { } pace)
            step = pace(time, step * timeUnit) / timeUnit;
        longestGroup = WeakLinks.FindLongestGroup(step, stencils.MeanWeakWeight, grid.Dimensions);
        return step * timeUnit;
    }

    public void Step(Field u, double time, double tau, StepTurn turn)
    {
        // What crosses an edge in a burst is evened out by later steps, and the last update's have none.
        bool grouped = groupsWeakLinks && !turn.IsLastUpdate;
        Interval group = grouped ? WeakLinks.FindGroup(turn, longestGroup) : default;
        if (group.Length <= 1)
        {
            stencils.Step(u, tau / timeUnit, Shares.Whole);
            return;
        }

        // For a frame, the weak weights make up for what they are behind or ahead.
        int middle = group.Start + (group.Length - 1) / 2;
        float strong = (float)(tau / turn.Length);
        float weak = turn.IsFrame ? turn.Index + strong - (turn.Index > middle ? group.End : group.Start)
            : turn.Index == middle ? group.Length : 0;
        float safe = Math.Clamp(weak, 0, strong);
        if (weak != safe)
        {
            // The step size does not cover this. Should a step ever take a value out of the range, there are no more groups.
            if (stencils.TryStep(u, turn.Length / timeUnit, new Shares(strong, weak), ranges ??= u.FindRanges<V>()))
                return;
            groupsWeakLinks = turn.IsFrame;
        }

        stencils.Step(u, turn.Length / timeUnit, new Shares(strong, safe));
    }

    public void Dispose()
    {
        tensors.Dispose();
        stencils.Dispose();
    }

    private void BuildStencils(Field u) =>
        stencils.Build(u, tensors.Structure.Halo, slab => tensors.Structure.Sweep(u, slab, TensorPart.Whole, worker => (z, band, d) =>
        {
            traces?.Observe(z, band, d, slab.Current.Row(z, 0, grid.Band(band).Start), u.Values.HasHoles);
            tensors.Convert(worker, z, band, d);
            stencils.Add(worker, z, band, d, u.Grid.RelativeSpacing);
        }));
}
