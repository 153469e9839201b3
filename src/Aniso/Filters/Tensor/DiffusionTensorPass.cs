namespace Aniso.Filters;

/// <summary>How D follows from the image.</summary>
/// <param name="Scales">σ and ρ.</param>
/// <param name="Method">The method.</param>
/// <param name="Settings">Its parameters.</param>
/// <param name="Lambda">λ, or 1 for a method without it.</param>
/// <param name="UnitTrace">Whether S is scaled so that its largest trace is 1.</param>
internal sealed record TensorModel(StructureScales Scales, Method Method, MethodSettings Settings, double Lambda, bool UnitTrace)
{
    /// <summary>
    /// Where only a crop is filtered: gives the whole image's largest trace, from the time and the crop's own, at a finest spacing of 1.
    /// </summary>
    public Func<double, double, double>? TraceOfWholeImage { get; init; }

    /// <summary>Where the noise varies across the volume: its map, which λ follows, and the extent that the map spans.</summary>
    public (NoiseMap Map, Box Whole)? Noise { get; init; }
}

/// <summary>Computes the diffusion tensors of a nonlinear run.</summary>
internal sealed class DiffusionTensorPass<V>(Job job, Grid grid, TensorModel model) : IDisposable where V : struct, ILanes<V>
{
    private readonly PerWorker<EigenSegment<V>> eigen = job.PerWorker(arena => new EigenSegment<V>(grid.Dimensions, arena));
    private readonly PerWorker<Factors> factors = job.PerWorker(arena => new Factors(arena.Take(grid.RowStride)));
    private float unit;

    public StructurePass<V> Structure { get; } = new(job, grid, model.Scales);

    public long WorkerBytes => Structure.Rings.Bytes + eigen.Bytes + factors.Bytes;

    /// <summary>Whether D depends on the largest trace.</summary>
    public bool ScalesByTrace => model.UnitTrace;

    /// <summary>How often <see cref="Rescale"/> was called: once for each tensor update.</summary>
    public int Updates { get; private set; }

    /// <summary>The factor that S was last scaled by, with the spacing divided by its smallest entry; null if it is not scaled.</summary>
    public double? TraceScaling { get; private set; }

    /// <summary>Starts a tensor update. The largest trace is found here if it is needed and not given.</summary>
    public void Rescale(Field u, double time, double? largestTrace = null)
    {
        SetScale(u, time, model.UnitTrace ? largestTrace ?? Structure.FindLargestTrace(u) : 0);
        Updates++;
    }

    /// <summary>Scales the present update's tensors for a largest trace.</summary>
    public void SetScale(Field u, double time, double largest)
    {
        double factor = StructurePass<V>.Unit(u), gain = u.Values.Gain;
        if (model.UnitTrace)
        {
            if (model.TraceOfWholeImage is { } whole)
                largest = whole(time, largest / (gain * gain)) * gain * gain;

            // A flat image is not scaled.
            factor = largest > 0 ? 1 / largest : 1 / (gain * gain);
            TraceScaling = factor * gain * gain;
        }

        // The limit prevents overflow. It changes nothing, since at this factor every eigenvalue but 0 is already far above λ.
        unit = (float)Math.Min(factor / model.Lambda, 1e35 / grid.Channels);
    }

    /// <summary>Turns the structure tensors of a band into diffusion tensors, in place.</summary>
    [MethodImpl(Jit.Hot)]
    public void Convert(int worker, int z, int band, Components tensors)
    {
        if (model.Noise is var (map, whole))
            DivideByNoise(map, whole, z, grid.Band(band), tensors, factors[worker].Row);
        EigenSegment<V> segment = eigen[worker];
        for (int start = 0, pixels = grid.Band(band).Length * grid.RowStride; start < pixels; start += Segment.Pixels)
        {
            int length = Math.Min(Segment.Pixels, pixels - start);
            segment.Analyse(tensors + start, length, unit, model.Settings.LeastKappa);
            model.Method.Apply<V>(segment.Lambda, segment.Mu, length, model.Settings);
            segment.Compose(length, tensors + start);
        }
    }

    public void Dispose()
    {
        Structure.Dispose();
        eigen.Dispose();
        factors.Dispose();
    }

    [MethodImpl(Jit.Hot)]
    private void DivideByNoise(NoiseMap map, Box whole, int z, Interval rows, Components tensors, Ptr deviations)
    {
        for (int y = rows.Start; y < rows.End; y++, tensors += grid.RowStride)
        {
            map.GetRow(whole, grid, y, z, deviations.Span(grid.RowStride));
            for (nint i = 0; i < grid.RowStride; i += V.Count)
            {
                V perVariance = 1f / (V.Load(deviations, i) * V.Load(deviations, i));
                for (int k = 0; k < grid.TensorComponents; k++)
                    V.Store(tensors[k], i, V.Load(tensors[k], i) * perVariance);
            }
        }
    }

    private sealed record Factors(Ptr Row);
}
