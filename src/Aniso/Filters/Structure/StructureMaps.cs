namespace Aniso.Filters;

/// <summary>What users look at in a structure tensor, for a segment at a time.</summary>
internal sealed class StructureMaps<V>(int dimensions, Arena arena) where V : struct, ILanes<V>
{
    private readonly EigenSegment<V> eigen = new(dimensions, arena);
    private readonly Components projector = arena.TakeComponents(6, Segment.Pixels);
    private readonly Ptr coherence = arena.Take(Segment.Pixels);

    public void Eigenvalues(Components tensors, int length, float unit, Components result)
    {
        eigen.Analyse(tensors, length, unit);
        for (int rank = 0; rank < dimensions; rank++)
            eigen.Lambda[rank].Span(length).CopyTo(result[rank].Span(length));
    }

    /// <summary>κ = Σ (λ_i − λ_j)², or the coherence κ / ((d − 1)(tr S)²) if <paramref name="relative"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public void Kappa(Components tensors, int length, float unit, bool relative, Ptr result)
    {
        eigen.Analyse(tensors, length, unit);
        Components lambda = eigen.Lambda;
        for (nint i = 0; i < length; i += V.Count)
        {
            V first = V.Load(lambda[0], i), second = V.Load(lambda[1], i), third = dimensions == 3 ? V.Load(lambda[2], i) : default;
            V scale = relative ? 1f / V.Max(first + second + third, LaneMath<V>.Tiny) : 1f;
            V a = (second - first) * scale, b = (third - second) * scale, c = (third - first) * scale;
            V kappa = dimensions == 3 ? a * a + b * b + c * c : a * a;
            V.Store(result, i, relative ? V.Min(kappa / (dimensions - 1), 1f) : kappa);
        }
    }

    /// <summary>The unit vector along which the image changes least, with its largest component positive; 0 where there is none.</summary>
    [MethodImpl(Jit.Hot)]
    public void Orientation(Components tensors, int length, Components result)
    {
        Project(tensors, length);
        for (nint i = 0; i < length; i += V.Count)
        {
            // Every column of the projector lies along the vector; that with the largest diagonal entry is the most exact.
            Symmetric3<V> p = LoadProjector(i);
            V useY = p.YY > p.XX, useZ = p.ZZ > V.Max(p.XX, p.YY);
            V x = V.Select(useZ, p.XZ, V.Select(useY, p.XY, p.XX)), y = V.Select(useZ, p.YZ, V.Select(useY, p.YY, p.XY));
            V z = V.Select(useZ, p.ZZ, V.Select(useY, p.YZ, p.XZ));
            V scale = (1f / V.Sqrt(x * x + y * y + z * z)) & (V.Load(coherence, i) > 0f);
            V.Store(result[0], i, x * scale);
            V.Store(result[1], i, y * scale);
            if (dimensions == 3)
                V.Store(result[2], i, z * scale);
        }
    }

    /// <summary>
    /// The orientation as red, green and blue from 0 to 255, darker where the coherence is low. In 2D the hue goes once round the
    /// colour wheel in half a turn; in 3D the colours are the vector's components.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void OrientationColours(Components tensors, int length, Components result)
    {
        Project(tensors, length);
        for (nint i = 0; i < length; i += V.Count)
        {
            Symmetric3<V> p = LoadProjector(i);
            V cosine = p.XX - p.YY, sine = p.XY * 1.7320508f, brightness = V.Sqrt(V.Load(coherence, i)) * 255f;
            for (int colour = 0; colour < 3; colour++)
            {
                V share = dimensions == 3
                    ? V.Sqrt(V.Max(colour == 0 ? p.XX : colour == 1 ? p.YY : p.ZZ, 0f))
                    : 0.5f + 0.5f * (colour == 0 ? cosine : (colour == 1 ? sine : -sine) - 0.5f * cosine);
                V.Store(result[colour], i, V.Min(V.Max(share, 0f), 1f) * brightness);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private Symmetric3<V> LoadProjector(nint i) => dimensions == 3
        ? Symmetric3<V>.Load(projector[0], projector.Stride, i)
        : new(V.Load(projector[0], i), V.Load(projector[1], i), default, V.Load(projector[2], i), default, default);

    /// <summary>Finds the coherence, and the projector onto the smallest eigenvalue's direction.</summary>
    private void Project(Components tensors, int length)
    {
        Kappa(tensors, length, 1, relative: true, coherence);
        for (int rank = 0; rank < dimensions; rank++)
            eigen.Mu[rank].Span(length).Fill(rank == 0 ? 1 : 0);
        eigen.Compose(length, projector);
    }
}
