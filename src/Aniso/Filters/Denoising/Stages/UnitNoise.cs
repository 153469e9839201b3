using System.Buffers;

namespace Aniso.Filters;

/// <summary>The first and the last stage of denoising: from the image's values to unit noise, and back.</summary>
/// <param name="job">The job.</param>
/// <param name="grid">The volume.</param>
/// <param name="noise">The noise of each channel.</param>
/// <param name="whole">The whole volume, which reaches beyond the grid where that holds a crop.</param>
internal sealed class UnitNoise<V>(Job job, Grid grid, ChannelNoise[] noise, Box whole) where V : struct, ILanes<V>
{
    private readonly Interval[] groups = [.. ChannelNoise.Group(noise)];

    // For each channel, its range before and after it is brought to unit noise.
    private (float Min, float Max)[] before = [], after = [];

    /// <summary>Puts each channel in its stash, with hot pixels mended if that is asked for.</summary>
    public void Enter(Field u, Stash[] stashes, bool mendsHotPixels)
    {
        using Job.StageTimer timer = job.Time("unit noise");
        ChannelRanges given = new(grid), stabilised = new(grid);
        u.Scan(mendsHotPixels ? 1 : 0, slab =>
        {
            job.ForEachPlane(grid, slab.Range, (_, z) =>
            {
                slab.Current.Row(z).Span(grid.PlaneStride).CopyTo(slab.Next.Row(z).Span(grid.PlaneStride));
                for (int channel = 0; channel < grid.Channels && mendsHotPixels; channel++)
                    MendHotPixels(slab, z, channel);
                given.Widen<V>(slab.Next, z);
                ForEachGroup(slab.Next, z, Stabiliser.Apply);
                stabilised.Widen<V>(slab.Next, z);
            });
            for (int channel = 0; channel < grid.Channels; channel++)
                stashes[channel].Put(slab.Next, channel, slab.Range);
        });
        (before, after) = (given.Collect(job), stabilised.Collect(job));
        if (Array.Exists(after, range => Math.Max(range.Max, -range.Min) > 1e36f))
            throw new AnisoException("The image has values beyond 1e36 times its noise. If they stand for missing data, mask them.");
    }

    /// <summary>The range of some channels at unit noise.</summary>
    public ValueRange GetRange(Interval channels, long holes) => new(
        after[channels.Start..channels.End].Min(range => range.Min), after[channels.Start..channels.End].Max(range => range.Max), holes);

    /// <summary>Brings denoised planes back, each channel within the range that it had. The Rician bias is removed after that.</summary>
    public void Leave(Slab slab, bool rician)
    {
        using Job.StageTimer timer = job.Time("unit noise");
        job.ForEachPlane(grid, slab.Range, (_, z) =>
        {
            ForEachGroup(slab.Current, z, Stabiliser.Undo);
            for (int channel = 0; channel < grid.Channels; channel++)
            {
                Clamp(slab.Current.Row(z, channel), before[channel].Min, before[channel].Max);
                if (rician && noise[channel].Deviation > 0)
                    RemoveBias(slab.Current, z, channel);
            }
        });
    }

    private void ForEachGroup(Planes planes, int z, Action<ReadOnlySpan<ChannelNoise>, Func<int, Span<float>>> change)
    {
        foreach (Interval group in groups)
        {
            for (int y = 0; y < grid.Height; y++)
                change(noise.AsSpan(group.Start, group.Length), channel => planes.Row(z, group.Start + channel, y).Span(grid.Width));
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Clamp(Ptr plane, V min, V max)
    {
        for (nint i = 0; i < grid.Height * grid.RowStride; i += V.Count)
        {
            V value = V.Load(plane, i);
            V.Store(plane, i, V.Select(value < min, min, V.Select(value > max, max, value)));
        }
    }

    /// <summary>The map's factors along a row of a plane, or 1.</summary>
    private void GetFactors(int channel, int y, int z, Span<float> factors)
    {
        if (ChannelNoise.MapOf(noise, channel) is { } map)
            map.GetRow(whole, grid, y, z, factors);
        else
            factors.Fill(1);
    }

    [MethodImpl(Jit.Hot)]
    private void RemoveBias(Planes planes, int z, int channel)
    {
        float[] factors = ArrayPool<float>.Shared.Rent(grid.Width);
        for (int y = 0; y < grid.Height; y++)
        {
            GetFactors(channel, y, z, factors.AsSpan(0, grid.Width));
            Span<float> row = planes.Row(z, channel, y).Span(grid.Width);
            for (int x = 0; x < row.Length; x++)
            {
                double deviation = noise[channel].Deviation * factors[x];
                row[x] = (float)(deviation * Rice.SignalOf(row[x] / deviation));
            }
        }

        ArrayPool<float>.Shared.Return(factors);
    }

    [MethodImpl(Jit.Hot)]
    private void MendHotPixels(Slab slab, int z, int channel)
    {
        if (noise[channel].Deviation == 0)
            return;
        var stabiliser = new Stabiliser(noise[channel]);
        float[] factors = ArrayPool<float>.Shared.Rent(grid.Width);
        Span<float> neighbours = stackalloc float[26];
        for (int y = 0; y < grid.Height; y++)
        {
            GetFactors(channel, y, z, factors.AsSpan(0, grid.Width));
            Ptr row = slab.Current.Row(z, channel, y);
            for (int x = 0; x < grid.Width; x++)
            {
                if (x > 0 && x < grid.Width - 1 && HotPixel.IsRuledOut(row[x], row[x - 1], row[x + 1], stabiliser, factors[x]))
                    continue;
                int count = 0;
                for (int k = Math.Max(0, z - 1); k <= Math.Min(z + 1, grid.Depth - 1); k++)
                {
                    for (int j = Math.Max(0, y - 1); j <= Math.Min(y + 1, grid.Height - 1); j++)
                    {
                        Ptr other = slab.Current.Row(k, channel, j);
                        for (int i = Math.Max(0, x - 1); i <= Math.Min(x + 1, grid.Width - 1); i++)
                        {
                            if ((i, j, k) != (x, y, z) && !float.IsNaN(other[i]))
                                neighbours[count++] = other[i];
                        }
                    }
                }

                slab.Next.Row(z, channel, y)[x] = HotPixel.Mend(row[x], neighbours[..count], stabiliser, factors[x]);
            }
        }

        ArrayPool<float>.Shared.Return(factors);
    }
}
