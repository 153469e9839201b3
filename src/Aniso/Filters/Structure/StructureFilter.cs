namespace Aniso.Filters;

/// <summary>Writes the structure tensor, or a map of it.</summary>
internal sealed class StructureFilter(StructureOptions options) : Filter(options)
{
    private readonly NoDataCheck noData = new();

    protected override bool Flattens => false;

    public static ImageInfo Describe(ImageInfo source, StructureOutput output, bool slices)
    {
        int d = slices ? 2 : source.Dimensions;
        (int channels, ChannelKind kind) = output switch
        {
            StructureOutput.Tensor => (d * (d + 1) / 2, ChannelKind.SymmetricTensor),
            StructureOutput.Eigenvalues => (d, ChannelKind.Intensity),
            StructureOutput.Orientation => (d, ChannelKind.Vector),
            StructureOutput.OrientationPicture => (3, ChannelKind.Rgb),
            _ => (1, ChannelKind.Intensity),
        };
        return new ImageInfo(source.Width, source.Height, source.Depth, channels, source.TimePoints)
        {
            ChannelKind = kind,
            SampleType = output is StructureOutput.CoherencePicture or StructureOutput.OrientationPicture
                ? SampleType.UInt8
                : SampleType.Float32,
            Geometry = source.Geometry,
        };
    }

    public override ImageInfo DescribeResult(ImageInfo source) => Describe(source, options.Output, options.Slices);

    protected override RunReport Run<V>(Job job, Volume volume, ImageSink sink)
    {
        Grid grid = volume.Grid;
        var scales = new StructureScales(grid, options.Sigma / grid.FinestSpacing, options.Rho / grid.FinestSpacing, options.Itk5Smoothing);
        using var structure = new StructurePass<V>(job, grid, scales);
        using PerWorker<StructureMaps<V>> maps = job.PerWorker(arena => new StructureMaps<V>(grid.Dimensions, arena));
        int channels = sink.Info.Channels, done = 0;
        using var u = new Field(job, volume, new Demand(structure.Halo, structure.Rings.Bytes + maps.Bytes), channels);
        u.Load<V>();
        noData.See(u);
        double natural = StructurePass<V>.Unit(u), largest = options.UnitTrace ? structure.FindLargestTrace(u) : 0;
        double unit = largest > 0 ? 1 / largest : natural;
        if (unit > float.MaxValue / 16 && options.Output is StructureOutput.Tensor or StructureOutput.Eigenvalues or StructureOutput.Kappa)
            throw new AnisoException("The structure tensor of this image is too large for single precision. Scale it to unit trace.");

        using (job.Time("structure"))
        {
            u.Advance(structure.Halo, slab => structure.Sweep(u, slab, TensorPart.Whole, worker => (z, band, tensors) =>
            {
                Interval rows = grid.Band(band);
                var result = new Components(slab.Next.Row(z, 0, rows.Start), grid.ChannelStride);
                int pixels = rows.Length * grid.RowStride;
                for (int k = 0; k < grid.TensorComponents && u.Values.HasHoles; k++)
                    RowOps<V>.ClearHoles(slab.Current.Row(z, 0, rows.Start), tensors[k], pixels);
                for (int start = 0; start < pixels; start += Segment.Pixels)
                    Map(maps[worker], tensors + start, Math.Min(Segment.Pixels, pixels - start), (float)unit, result + start, channels);
                int finished = Interlocked.Increment(ref done);
                if (worker == 0)
                    job.Progress((double)finished / grid.Bands / u.Owned.Length);
            }));
        }

        u.WriteTo(sink, next: true);
        return new RunReport { Parameters = ListParameters(), TensorUpdates = 1, TraceScaling = options.UnitTrace ? unit / natural : null };
    }

    private void Map<V>(StructureMaps<V> maps, Components tensors, int length, float unit, Components result, int channels)
        where V : struct, ILanes<V>
    {
        switch (options.Output)
        {
            case StructureOutput.Tensor:
                for (int k = 0; k < channels; k++)
                    RowOps<V>.Scale(unit, tensors[k], result[k], length);
                break;
            case StructureOutput.Eigenvalues:
                maps.Eigenvalues(tensors, length, unit, result);
                break;
            case StructureOutput.Kappa:
                maps.Kappa(tensors, length, unit, relative: false, result[0]);
                break;
            case StructureOutput.Orientation:
                maps.Orientation(tensors, length, result);
                break;
            case StructureOutput.OrientationPicture:
                maps.OrientationColours(tensors, length, result);
                break;
            default:
                maps.Kappa(tensors, length, 1, relative: true, result[0]);
                if (options.Output == StructureOutput.CoherencePicture)
                    RowOps<V>.Scale(255, result[0], result[0], length);
                break;
        }
    }

    private Dictionary<string, object> ListParameters() => new()
    {
        [nameof(options.Sigma)] = options.Sigma,
        [nameof(options.Rho)] = options.Rho,
        [nameof(options.UnitTrace)] = options.UnitTrace,
        [nameof(options.Itk5Smoothing)] = options.Itk5Smoothing,
        [nameof(options.Output)] = options.Output.ToString().ToLowerInvariant().Replace("picture", "-picture", StringComparison.Ordinal),
        [nameof(options.Slices)] = options.Slices,
    };
}
