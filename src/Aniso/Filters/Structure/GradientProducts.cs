namespace Aniso.Filters;

/// <summary>What a pass computes of the structure tensor.</summary>
internal enum TensorPart
{
    /// <summary>All its distinct entries.</summary>
    Whole,

    /// <summary>Its trace, as one component.</summary>
    Trace,
}

/// <summary>
/// Σ over the channels of ∇u_σ ⊗ ∇u_σ, for some rows of one plane. With holes, u_σ is the normalised convolution (K∗mu)/(K∗m), where m is
/// 1 on data, so a hole's edge is no edge of the image; the products are then followed by m itself.
/// </summary>
internal sealed class GradientProducts<V> where V : struct, ILanes<V>
{
    /// <summary>The weights of red, green and blue in ITU-R BT.709.</summary>
    private static readonly float[] LuminanceWeights = [0.2126f, 0.7152f, 0.0722f];

    private readonly Grid grid;
    private readonly bool luminance;
    private readonly AxisFilter alongX, alongY, alongZ;

    // Each is a pair: rows of the plane, smoothed and differentiated along z.
    private readonly Components values, presence, spare;

    // Single rows: three on their way through y and x; then u_σ and its gradient; then the same for the presence.
    private readonly Components lines, gradient, presenceGradient;

    public GradientProducts(Grid grid, StructureScales scales, int mostRows, Arena arena)
    {
        (this.grid, luminance) = (grid, scales.Luminance);
        (alongX, alongY, alongZ) = (new(scales.Noise[0]), new(scales.Noise[1]), new(scales.Noise[2]));
        int pixels = Math.Min(grid.Height, mostRows + 2 * alongY.Radius) * grid.RowStride, margin = alongX.Radius + Lanes.Widest;
        values = arena.TakeComponents(2, pixels, margin);
        lines = arena.TakeComponents(3, grid.RowStride, margin);
        gradient = arena.TakeComponents(4, grid.RowStride);
        presenceGradient = arena.TakeComponents(4, grid.RowStride);
        presence = arena.TakeComponents(2, pixels, margin);
        spare = arena.TakeComponents(2, luminance ? pixels : 0);
    }

    /// <summary>Multiplies gradients by a factor, which keeps their products in range whatever the image's units.</summary>
    public void SetGain(double gain)
    {
        alongX.SetGain(gain);
        alongY.SetGain(gain);
        alongZ.SetGain(gain);
    }

    /// <summary>Writes the tensor's components, or only its trace, for <paramref name="rows"/> of plane z.</summary>
    [MethodImpl(Jit.Hot)]
    public void Compute(Planes u, int z, Interval rows, bool holes, TensorPart part, Components products)
    {
        Interval read = rows.Widen(alongY.Radius, grid.Height);
        int stride = grid.RowStride, length = Lanes.RoundUp(grid.Width), pixels = read.Length * stride;
        int count = part == TensorPart.Trace ? 1 : grid.TensorComponents;

        // The plane that comes into reach next is fetched meanwhile. In 2D that is a row, too short to hide the wait for the very next.
        int upcoming = z + alongZ.Radius + (grid.Dimensions == 2 ? 2 : 1);
        alongZ.Aim(z, grid.Depth, grid.PlaneStride);
        if (holes)
        {
            Convolution<V>.Differentiate<Presence>(u.Row(z, 0, read.Start), alongZ, presence[0], presence[1], pixels);
            MarkPresence(u.Row(z, 0, rows.Start), products[count], rows.Length * stride);
        }

        for (int channel = 0; channel < (luminance ? 1 : grid.Channels); channel++)
        {
            if (luminance)
                FilterLuminanceAlongZ(u, z, read.Start, pixels, holes);
            else
                FilterAlongZ(u.Row(z, channel, read.Start), values, pixels, holes);
            for (int y = rows.Start; y < rows.End; y++)
            {
                if (y <= alongY.Radius || y >= grid.Height - alongY.Radius || y == rows.Start)
                    alongY.Aim(y, grid.Height, stride);
                FilterInPlane(values + (y - read.Start) * stride, gradient);
                if (holes)
                {
                    FilterInPlane(presence + (y - read.Start) * stride, presenceGradient);
                    ApplyQuotientRule(u.Row(z, 0, y), length);
                }

                Multiply(gradient, count, channel > 0, products + (y - rows.Start) * stride, length, u.Row(upcoming, channel, y));
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void MarkPresence(Ptr image, Ptr result, int length)
    {
        for (nint i = 0; i < length; i += V.Count)
            V.Store(result, i, Presence.Sample(V.Load(image, i)));
    }

    [MethodImpl(Jit.Inline)]
    private static void Put(Ptr row, nint i, V value, bool add) => V.Store(row, i, add ? V.Load(row, i) + value : value);

    /// <summary>Rounds to a multiple of 2⁻⁴⁶, so that no product is denormal.</summary>
    [MethodImpl(Jit.Inline)]
    private static V Flush(V slope) => slope + 1f / (1 << 22) - 1f / (1 << 22);

    [MethodImpl(Jit.Inline)]
    private void FilterAlongZ(Ptr source, Components result, int pixels, bool holes)
    {
        if (holes)
            Convolution<V>.Differentiate<Known>(source, alongZ, result[0], result[1], pixels);
        else
            Convolution<V>.Differentiate<Plain>(source, alongZ, result[0], result[1], pixels);
    }

    private void FilterLuminanceAlongZ(Planes u, int z, int y, int pixels, bool holes)
    {
        for (int channel = 0; channel < LuminanceWeights.Length; channel++)
        {
            FilterAlongZ(u.Row(z, channel, y), spare, pixels, holes);
            for (int k = 0; k < 2; k++)
            {
                if (channel == 0)
                    RowOps<V>.Scale(LuminanceWeights[channel], spare[k], values[k], pixels);
                else
                    RowOps<V>.MultiplyAdd(LuminanceWeights[channel], spare[k], values[k], values[k], pixels);
            }
        }
    }

    /// <summary>Finishes one row along y and x. The result is u_σ, ∂x, ∂z and, in 3D, ∂y.</summary>
    [MethodImpl(Jit.Hot)]
    private void FilterInPlane(Components fromZ, Components result)
    {
        int width = grid.Width, length = Lanes.RoundUp(width);
        if (grid.Dimensions == 3)
        {
            Convolution<V>.Differentiate<Plain>(fromZ[0], alongY, lines[0], lines[2], length);
            Convolution<V>.Smooth(fromZ[1], alongY, lines[1], length);
            fromZ = lines;
        }

        for (int k = 0; k < grid.Dimensions; k++)
            RowOps<V>.RepeatEdges(fromZ[k], width, alongX.Radius);
        Convolution<V>.Differentiate<Plain>(fromZ[0], alongX, result[0], result[1], length);
        for (int k = 1; k < grid.Dimensions; k++)
            Convolution<V>.SmoothAlongX(fromZ[k], alongX, result[k + 1], length);
    }

    /// <summary>∇(a/m) = (∇a − (a/m)·∇m)/m, and 0 in a hole.</summary>
    [MethodImpl(Jit.Hot)]
    private void ApplyQuotientRule(Ptr image, int length)
    {
        for (nint i = 0; i < length; i += V.Count)
        {
            V perM = 1f / V.Load(presenceGradient[0], i), mean = V.Load(gradient[0], i) * perM, known = V.IsNumber(V.Load(image, i));
            for (int k = 1; k <= grid.Dimensions; k++)
                V.Store(gradient[k], i, ((V.Load(gradient[k], i) - mean * V.Load(presenceGradient[k], i)) * perM) & known);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Multiply(Components slopes, int count, bool add, Components products, int length, Ptr upcoming)
    {
        Ptr xRow = slopes[1], zRow = slopes[2], yRow = slopes[3], result = products[0];
        nint stride = products.Stride;
        bool volume = grid.Dimensions == 3;
        for (nint i = 0; i < length; i += V.Count)
        {
            upcoming.Prefetch(i);
            V x = Flush(V.Load(xRow, i)), z = Flush(V.Load(zRow, i)), y = volume ? Flush(V.Load(yRow, i)) : default;
            if (count == 1)
            {
                Put(result, i, x * x + y * y + z * z, add);
                continue;
            }

            Put(result, i, x * x, add);
            if (volume)
            {
                Put(result, i + stride, x * y, add);
                Put(result, i + 3 * stride, y * y, add);
                Put(result, i + 4 * stride, y * z, add);
            }

            Put(result, i + (volume ? 2 : 1) * stride, x * z, add);
            Put(result, i + (count - 1) * stride, z * z, add);
        }
    }
}
