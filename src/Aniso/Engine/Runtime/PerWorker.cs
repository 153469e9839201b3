namespace Aniso.Engine;

/// <summary>An object with native buffers for each worker, made when that worker first asks.</summary>
/// <param name="job">The job.</param>
/// <param name="layOut">Makes the object. It must not touch the memory that it takes.</param>
internal sealed class PerWorker<T>(Job job, Func<Arena, T> layOut) : IDisposable where T : class
{
    private readonly T?[] objects = new T[job.Resources.Threads];
    private readonly NativeBuffer?[] buffers = new NativeBuffer[job.Resources.Threads];

    /// <summary>The memory of one worker.</summary>
    public long Bytes { get; } = Measure(layOut);

    public T this[int worker] => objects[worker] ??= layOut(new Arena((buffers[worker] = job.Allocate(Bytes / sizeof(float))).Start));

    public static long Measure(Func<Arena, T> layOut)
    {
        var arena = new Arena();
        layOut(arena);
        return arena.Length * sizeof(float);
    }

    public void Dispose()
    {
        foreach (NativeBuffer? buffer in buffers)
            buffer?.Dispose();
        Array.Clear(buffers);
        Array.Clear(objects);
    }
}
