namespace Aniso.Filters;

/// <summary>
/// The whole-image statistics from which Perona–Malik's κ is estimated, in units of the finest spacing. Holes count in none.
/// </summary>
internal sealed class GradientStatistics<V>(Job job, Grid grid, bool morphology) : IDisposable where V : struct, ILanes<V>
{
    private const string BackgroundNotice = "Most of the image is constant background, which is left out of the estimate of κ.";

    private readonly PerWorker<StatisticsKernel<V>> kernels = job.PerWorker(arena => new StatisticsKernel<V>(grid, morphology, arena));

    public Demand Demand => new(morphology ? 2 : 1, kernels.Bytes + GradientHistogram.Bins * sizeof(double));

    /// <summary>√(2·mean G²), the κ of an ITK conductance of 1.</summary>
    public double FindItkUnit(Field u)
    {
        double sum = Sum(u, kernel => SquaredGradient(kernel, u)), pixels = grid.Pixels - u.Values.Holes;
        return pixels > 0 ? Math.Sqrt(2 * sum / pixels) / u.Values.Gain : 0;
    }

    public GradientHistogram CountGradients(Field u)
    {
        var histograms = new GradientHistogram?[job.Resources.Threads];
        ForEachRow(u, kernel => SquaredGradient(kernel, u),
            (worker, squares, image) => (histograms[worker] ??= new()).AddRoots(squares, image, grid.Width));
        GradientHistogram total = histograms[0] ?? new();
        foreach (GradientHistogram? part in histograms.AsSpan(1))
        {
            for (int bin = 0; part is not null && bin < GradientHistogram.Bins; bin++)
                total.Counts[bin] += part.Counts[bin];
        }

        job.SumEach(total.Counts);
        return total;
    }

    /// <summary>The 90th percentile of G.</summary>
    public double Canny(Field u, GradientHistogram gradients) =>
        OutsideBackground(u, withZeros => gradients.Summarise(withZeros).Percentile90);

    /// <summary>1.4826·median |G − median G|.</summary>
    public double Mad(Field u, GradientHistogram gradients) =>
        1.4826 * OutsideBackground(u, withZeros => gradients.Summarise(withZeros).Deviation);

    /// <summary>The root of the sum over the channels of mean(closing − opening)².</summary>
    public double Morphological(Field u, GradientHistogram gradients)
    {
        // Where nine tenths of the image are flat, the background drags the mean down, so it is left out.
        double pixels = grid.Pixels - u.Values.Holes, squares = 0;
        if (gradients.Counts[0] < pixels && gradients.Summarise(withZeros: true).Percentile90 == 0)
        {
            pixels -= gradients.Counts[0];
            job.Notice(BackgroundNotice);
        }

        for (int channel = 0; channel < grid.Channels && pixels > 0; channel++)
            squares += Math.Pow(Sum(u, kernel => kernel.ClosingMinusOpening(channel, (float)u.Values.Gain)) / pixels, 2);
        return Math.Sqrt(squares) / u.Values.Gain;
    }

    public void Dispose() => kernels.Dispose();

    private static Ptr SquaredGradient(StatisticsKernel<V> kernel, Field u) =>
        u.Values.HasHoles ? kernel.SquaredGradient<WithHoles>(u.Values.Gain) : kernel.SquaredGradient<NoHoles>(u.Values.Gain);

    private double OutsideBackground(Field u, Func<bool, double> estimate)
    {
        double value = estimate(true);
        if (value == 0 && (value = estimate(false)) > 0)
            job.Notice(BackgroundNotice);
        return value / u.Values.Gain;
    }

    private double Sum(Field u, Func<StatisticsKernel<V>, Ptr> compute)
    {
        // A pixel gives less than 4 for each channel, which bounds the total. Each row's sum is rounded to a multiple of a quantum
        // so coarse that double precision adds them exactly. The total is then the same in any order.
        double quantum = Math.ScaleB(1, Math.ILogB(4 * grid.Pixels * grid.Channels) - 52);

        // The workers' sums lie a cache line apart, so that they do not slow each other.
        double[] sums = new double[8 * job.Resources.Threads];
        ForEachRow(u, compute, (worker, row, _) => sums[8 * worker] += Math.Round(RowOps<V>.Sum(row, grid.Width) / quantum));
        return job.Sum(sums) * quantum;
    }

    private void ForEachRow(Field u, Func<StatisticsKernel<V>, Ptr> compute, Action<int, Ptr, Ptr> take)
    {
        using Job.StageTimer timer = job.Time("conductance");
        u.Scan(Demand.Halo, slab => BoxSweep.Run(job, slab, worker => kernels[worker].Box, worker =>
        {
            PaddedBox box = kernels[worker].Box;
            Ptr result = compute(kernels[worker]);
            for (int z = box.Planes.Start; z < box.Planes.End; z++)
            {
                for (int y = box.Rows.Start; y < box.Rows.End; y++)
                    take(worker, result + box.Offset(z, y), box.Values[0] + box.Offset(z, y));
            }
        }));
    }
}
