namespace Aniso.Filters;

/// <summary>
/// One thread's copy of a box of the image, with room for the estimates of the references in its middle. Beyond the image, and in
/// holes, the pilot is NaN, so no patch that touches those is ever chosen.
/// </summary>
internal sealed class PatchWorkspace<V> where V : struct, ILanes<V>
{
    private readonly PatchSetting setting;
    private readonly int channels, rowStride, sliceStride, length;
    private readonly Components pilots, residuals, sums;
    private readonly PatchSearch<V> search;
    private readonly PatchGroup<V> group;
    private Box box;

    public PatchWorkspace(PatchSetting setting, int channels, int[] span, Arena arena)
    {
        (this.setting, this.channels) = (setting, channels);
        int Extent(int axis) => span[axis] - 1 + setting.Side[axis] + 2 * setting.Reach[axis];
        rowStride = (int)Arena.Stride(Extent(0) + Quads.Count);
        sliceStride = (int)Arena.Stride(rowStride * Extent(1));
        length = sliceStride * Extent(2) + Lanes.Widest;
        (pilots, residuals) = (arena.TakeComponents(channels, length), arena.TakeComponents(channels, length));
        sums = arena.TakeComponents(channels + 1, length);
        (search, group) = (new(setting, rowStride, sliceStride, arena), new(setting, rowStride, sliceStride, arena));
    }

    /// <summary>Copies in the surroundings of some references, from planes that hold the input's channels and then the pilot's.</summary>
    [MethodImpl(Jit.Hot)]
    public void Load(Planes image, Box references, bool hasHoles)
    {
        box = Box.From(axis => new Interval(
            references[axis].Start - setting.Reach[axis], references[axis].End - 1 + setting.Side[axis] + setting.Reach[axis]));
        Box inside = box.Intersect(Box.Of(image.Grid));
        for (int channel = 0; channel <= channels; channel++)
            RowOps<V>.Fill(sums[channel], box.Z.Length * sliceStride, default);
        if (inside != box)
            RowOps<V>.Fill(pilots[0], length, float.NaN);
        for (int channel = 0; channel < channels; channel++)
        {
            for (int z = inside.Z.Start; z < inside.Z.End; z++)
            {
                for (int y = inside.Y.Start; y < inside.Y.End; y++)
                {
                    int at = Offset(inside.X.Start, y, z), count = inside.X.Length;
                    Ptr pilot = pilots[channel] + at, residual = residuals[channel] + at;
                    (image.Line(y, z, channels + channel) + inside.X.Start).Span(count).CopyTo(pilot.Span(count));
                    RowOps<V>.MultiplyAdd(-1, pilot, image.Line(y, z, channel) + inside.X.Start, residual, count);
                    for (int x = 0; hasHoles && x < count; x++)
                    {
                        if (float.IsNaN(pilot[x]))
                            (pilot[x], residual[x]) = (MeanOfNeighbours(image, channels + channel, inside.X.Start + x, y, z), 0);
                    }
                }
            }
        }
    }

    /// <summary>Estimates the group of the reference that begins at a pixel.</summary>
    [MethodImpl(Jit.Hot)]
    public void Estimate(int x, int y, int z, float variance, float[]?[] precisions)
    {
        int corner = Offset(x - setting.Reach[0], y - setting.Reach[1], z - setting.Reach[2]);
        Span<int> members = stackalloc int[PatchSetting.GroupSize];
        members = members[..search.Find(pilots[0] + corner, members)];
        if (members.IsEmpty)
            return;
        for (int channel = 0; channel < channels; channel++)
        {
            if (group.Estimate(pilots[channel] + corner, residuals[channel] + corner, members, variance, precisions[channel]))
                group.AddChanges(members, sums[channel] + corner);
        }

        group.AddWeights(members, sums[channels] + corner);
    }

    /// <summary>Adds the sums and the weights to those of a slab. Threads take turns at each plane.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddTo(Slab slab, Lock[] turns)
    {
        Box own = box.Intersect(Box.Of(slab.Next.Grid, slab.Range));
        for (int z = own.Z.Start; z < own.Z.End; z++)
        {
            for (int y = own.Y.Start; y < own.Y.End; y++)
            {
                lock (turns[(slab.Next.Grid.Dimensions == 2 ? y : z) % turns.Length])
                {
                    for (int channel = 0; channel <= channels; channel++)
                        AddIntegers(sums[channel] + Offset(own.X.Start, y, z), slab.Next.Line(y, z, channel) + own.X.Start, own.X.Length);
                }
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void AddIntegers(Ptr from, Ptr to, int count)
    {
        nint i = 0;
        for (; i + V.Count <= count; i += V.Count)
            V.Store(to, i, V.IntAdd(V.Load(to, i), V.Load(from, i)));
        for (; i < count; i++)
            to.At<int>(i) += from.At<int>(i);
    }

    /// <summary>Fills the rim of a hole, so that scattered holes do not rule out every patch. Further in, the result is NaN.</summary>
    [MethodImpl(Jit.Hot)]
    private static float MeanOfNeighbours(Planes image, int channel, int x, int y, int z)
    {
        Box whole = Box.Of(image.Grid);
        (float sum, int count) = (0, 0);
        foreach ((int i, int j, int k) in (ReadOnlySpan<(int, int, int)>)
            [(x - 1, y, z), (x + 1, y, z), (x, y - 1, z), (x, y + 1, z), (x, y, z - 1), (x, y, z + 1)])
        {
            if (whole.X.Contains(i) && whole.Y.Contains(j) && whole.Z.Contains(k)
                && image.Line(j, k, channel)[i] is var value and not float.NaN)
                (sum, count) = (sum + value, count + 1);
        }

        return sum / count;
    }

    [MethodImpl(Jit.Inline)]
    private int Offset(int x, int y, int z) => (z - box.Z.Start) * sliceStride + (y - box.Y.Start) * rowStride + x - box.X.Start;
}
