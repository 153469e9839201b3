namespace Aniso.Engine;

/// <summary>One channel of a process's planes, set aside between the stages of a run: in memory, or in a working file.</summary>
internal sealed class Stash(Job job, Grid grid, Interval owned, bool inMemory) : IDisposable
{
    private readonly int length = grid.Height * grid.RowStride;
    private readonly NativeBuffer? memory = inMemory ? job.Allocate(GetBytes(grid, owned) / sizeof(float)) : null;
    private readonly ScratchFile? file = inMemory ? null : ScratchFile.For(job);

    public static long GetBytes(Grid grid, Interval owned) => (long)owned.Length * grid.Height * grid.RowStride * sizeof(float);

    public void Put(Planes from, int channel, Interval planes) => ForEach(planes, (z, position) =>
    {
        if (memory is null)
            file!.Write(position, from.Row(z, channel), length);
        else
            from.Row(z, channel).Span(length).CopyTo((memory.Start + (nint)position).Span(length));
    });

    public void Get(Planes to, int channel, Interval planes) => ForEach(planes, (z, position) =>
    {
        if (memory is null)
            file!.Read(position, to.Row(z, channel), length);
        else
            (memory.Start + (nint)position).Span(length).CopyTo(to.Row(z, channel).Span(length));
    });

    public void Dispose()
    {
        memory?.Dispose();
        file?.Dispose();
    }

    private void ForEach(Interval planes, Action<int, long> move) =>
        job.ForEachPlane(grid, planes, (_, z) => move(z, (long)(z - owned.Start) * length));
}
