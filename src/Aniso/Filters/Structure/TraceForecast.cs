namespace Aniso.Filters;

/// <summary>
/// Finds the largest trace without a pass over the whole image. Diffusion hardly ever raises a trace, so those of the last tensor
/// update tell which bands can hold it. The update itself then sees every trace, and so checks the forecast.
/// </summary>
internal sealed class TraceForecast<V>(Job job, Grid grid, StructurePass<V> structure) where V : struct, ILanes<V>
{
    // A band is passed over if it would have to rise by more than this to hold the largest trace.
    private const double Rise = 1.05;

    // The two passes add the diagonal in different orders.
    private const double Rounding = 1 + 1e-5;

    private float[]? traces;
    private double largest;

    public static long GetBytes(Grid grid) => (long)grid.Bands * grid.Depth * sizeof(float);

    /// <summary>The largest trace, unless <see cref="Correct"/> then finds a larger one.</summary>
    public double Forecast(Field u)
    {
        if (traces is null)
        {
            traces = new float[(long)grid.Bands * grid.Depth];
            return structure.FindLargestTrace(u);
        }

        double atLastPeak = structure.FindLargestTrace(u, (z, band) => Trace(z, band) >= largest);
        double elsewhere = structure.FindLargestTrace(u, (z, band) => Trace(z, band) < largest && Trace(z, band) * Rise >= atLastPeak);
        return Math.Max(atLastPeak, elsewhere);
    }

    /// <summary>Notes the largest trace of a band of structure tensors.</summary>
    [MethodImpl(Jit.Hot)]
    public void Observe(int z, int band, Components tensors, Ptr image, bool holes)
    {
        bool volume = grid.Dimensions == 3;
        Ptr xx = tensors[0], yy = tensors[3], zz = tensors[grid.TensorComponents - 1];
        V most = default;
        for (nint i = 0, pixels = grid.Band(band).Length * grid.RowStride; i < pixels; i += V.Count)
        {
            V trace = V.Load(xx, i) + V.Load(zz, i);
            if (volume)
                trace += V.Load(yy, i);
            most = V.Max(most, holes ? trace & V.IsNumber(V.Load(image, i)) : trace);
        }

        Trace(z, band) = RowOps<V>.Greatest(most);
    }

    /// <summary>After every band was observed: the largest trace if the forecast missed it, and else null.</summary>
    public double? Correct(Field u, double forecast)
    {
        float own = 0;
        for (int z = u.Owned.Start; z < u.Owned.End; z++)
        {
            for (int band = 0; band < grid.Bands; band++)
                own = Math.Max(own, Trace(z, band));
        }

        largest = job.Max(own);
        return largest > forecast * Rounding ? largest : null;
    }

    private ref float Trace(int z, int band) => ref traces![(long)z * grid.Bands + band];
}
