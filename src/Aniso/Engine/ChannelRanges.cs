namespace Aniso.Engine;

/// <summary>The least and greatest finite value of each channel, gathered plane by plane from any thread.</summary>
internal sealed class ChannelRanges(Grid grid)
{
    private readonly (float Min, float Max)[] ranges = [.. Enumerable.Repeat((float.MaxValue, float.MinValue), grid.Channels)];

    [MethodImpl(Jit.Hot)]
    public void Widen<V>(Planes planes, int z) where V : struct, ILanes<V>
    {
        for (int channel = 0; channel < grid.Channels; channel++)
        {
            (float min, float max) = (float.MaxValue, float.MinValue);
            for (int y = 0; y < grid.Height; y++)
                RowOps<V>.WidenRange(planes.Row(z, channel, y), grid.Width, ref min, ref max);
            lock (ranges)
                ranges[channel] = (Math.Min(ranges[channel].Min, min), Math.Max(ranges[channel].Max, max));
        }
    }

    /// <summary>The ranges over all processes, each of which must call this.</summary>
    public (float Min, float Max)[] Collect(Job job) =>
        Array.ConvertAll(ranges, range => ((float)-job.Max(-range.Min), (float)job.Max(range.Max)));
}
