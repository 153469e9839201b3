namespace Aniso.Filters;

/// <summary>
/// Takes the tensors of one band of plane z, laid out like its pixels. They are 0 in the padding, and may be overwritten.
/// </summary>
internal delegate void TensorConsumer(int z, int band, Components tensors);

/// <summary>
/// The structure tensor S = K_ρ ∗ Σ ∇u_σ ⊗ ∇u_σ of a few bands, plane after plane. Only a ring of planes is kept, so S never exists
/// for the whole image.
/// </summary>
internal sealed class StructureRing<V> where V : struct, ILanes<V>
{
    // The floats of a ring plane that are smoothed along z at a time, so that the taps of a batch stay in the first-level cache.
    private const int FirstLevelFloats = 8192;

    private readonly Grid grid;
    private readonly GradientProducts<V> gradients;
    private readonly AxisFilter alongX;
    private readonly RowFilter alongY;
    private readonly RowFilter[] alongZ;
    private readonly int mostPlanes, slots, piece;
    private readonly Components products, lines, ring, finished;

    public StructureRing(Grid grid, StructureScales scales, int mostBands, Arena arena)
    {
        this.grid = grid;
        (alongX, alongY) = (new(scales.Feature[0]), new(scales.Feature[1]));

        // Planes are finished in batches. A wide ring is far larger than the caches, and larger batches fetch it less often.
        int radius = scales.Feature[2].Radius;
        alongZ = new RowFilter[Math.Clamp((radius + 4) / 8, 1, 4)];
        for (int i = 0; i < alongZ.Length; i++)
            alongZ[i] = new RowFilter(scales.Feature[2]);
        mostPlanes = alongZ.Length * RowFilter.Results;
        slots = Math.Min(grid.Depth, 2 * radius + mostPlanes);
        piece = Math.Max(1, FirstLevelFloats / slots / 64) * 64;

        int rows = Math.Min(grid.Height, mostBands * grid.BandRows), read = Math.Min(grid.Height, rows + 2 * alongY.Radius);
        int most = grid.TensorComponents + 1, margin = alongX.Radius + Lanes.Widest;
        gradients = new GradientProducts<V>(grid, scales, read, arena);
        lines = arena.TakeComponents(RowFilter.Results, grid.RowStride, margin);
        products = arena.TakeComponents(most, read * grid.RowStride, margin);
        finished = arena.TakeComponents(most * mostPlanes, grid.BandRows * grid.RowStride);
        ring = arena.TakeComponents(most * slots, rows * grid.RowStride + Lanes.Widest);
    }

    /// <param name="u">The image, with <see cref="StructureScales.Reach"/> planes on both sides.</param>
    /// <param name="gain">The factor on the image's values.</param>
    /// <param name="holes">Whether the image has holes.</param>
    /// <param name="bands">The bands.</param>
    /// <param name="planes">The planes.</param>
    /// <param name="part">What is given of the tensor.</param>
    /// <param name="consume">Takes the result.</param>
    [MethodImpl(Jit.Hot)]
    public void Sweep(Planes u, double gain, bool holes, Interval bands, Interval planes, TensorPart part, TensorConsumer consume)
    {
        var rows = new Interval(grid.Band(bands.Start).Start, grid.Band(bands.End - 1).End);
        int radius = alongZ[0].Radius, count = (part == TensorPart.Trace ? 1 : grid.TensorComponents) + (holes ? 1 : 0);
        int next = Math.Max(0, planes.Start - radius);
        gradients.SetGain(gain);
        for (int first = planes.Start; first < planes.End; first += mostPlanes)
        {
            int batch = Math.Min(mostPlanes, planes.End - first);
            for (; next < Math.Min(grid.Depth, first + batch + radius); next++)
            {
                Interval read = rows.Widen(alongY.Radius, grid.Height);
                gradients.Compute(u, next, read, holes, part, products);
                for (int k = 0; k < count; k++)
                    SmoothInPlane(products[k], read, rows, ring[k * slots + next % slots]);
            }

            for (int i = 0; i < alongZ.Length; i++)
                alongZ[i].Aim(first + i * RowFilter.Results, next, ring.Stride, slots);
            for (int band = bands.Start; band < bands.End; band++)
            {
                int pixels = grid.Band(band).Length * grid.RowStride;
                SmoothAlongZ(ring + (grid.Band(band).Start - rows.Start) * grid.RowStride, count, pixels);
                for (int i = 0; i < batch; i++)
                {
                    if (holes)
                        DivideByPresence(finished.From(i * count), count - 1, pixels);
                    consume(first + i, band, finished.From(i * count));
                }
            }
        }
    }

    /// <summary>Makes K_ρ an average over the pixels that have data.</summary>
    [MethodImpl(Jit.Hot)]
    private static void DivideByPresence(Components tensors, int count, int pixels)
    {
        for (nint i = 0; i < pixels; i += V.Count)
        {
            V perM = 1f / V.Max(V.Load(tensors[count], i), 1e-20f);
            for (int k = 0; k < count; k++)
                V.Store(tensors[k], i, V.Load(tensors[k], i) * perM);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void SmoothInPlane(Ptr source, Interval read, Interval rows, Ptr result)
    {
        int width = grid.Width, stride = grid.RowStride, length = Lanes.RoundUp(width);
        for (int i = 0; i < rows.Length; i++, result += stride)
        {
            if (grid.Dimensions == 3 && i % RowFilter.Results == 0)
            {
                alongY.Aim(rows.Start - read.Start + i, read.Length, stride);
                alongY.Smooth<V>(source, lines[0], lines.Stride, length);
            }

            Ptr row = grid.Dimensions == 3 ? lines[i % RowFilter.Results] : source;
            RowOps<V>.RepeatEdges(row, width, alongX.Radius);
            Convolution<V>.SmoothAlongX(row, alongX, result, length);
            RowOps<V>.Fill(result + width, length - width, default);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void SmoothAlongZ(Components source, int count, int pixels)
    {
        for (int k = 0; k < count; k++)
        {
            for (int start = 0; start < pixels; start += piece)
            {
                for (int i = 0; i < alongZ.Length; i++)
                {
                    Ptr result = finished[i * RowFilter.Results * count + k] + start;
                    alongZ[i].Smooth<V>(source[k * slots] + start, result, count * finished.Stride, Math.Min(piece, pixels - start));
                }
            }
        }
    }
}
