using System.Diagnostics;

namespace Aniso.Engine;

/// <summary>What the passes of one call share: threads, processes, memory, progress, cancellation and timing.</summary>
internal sealed class Job(
    Resources resources, Action<string>? notice, Action<UserMessage>? warning, IProgress<double>? progress,
    CancellationToken cancellationToken)
    : IDisposable
{
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly HashSet<string> noticed = [];
    private readonly List<IDisposable> owned = [];
    private (double Start, double Length) share = (0, 1), stageShare = (0, 1);
    private long? available;
    private double reported;

    public Resources Resources => resources;

    public CancellationToken CancellationToken => cancellationToken;

    public Workers Workers { get; } = new(resources.Threads, cancellationToken);

    public int VectorBits { get; } = Math.Min(resources.MaxVectorBits, Lanes.AvailableBits);

    public int Rank => resources.Group?.Rank ?? 0;

    public int Processes => resources.Group?.Size ?? 1;

    /// <summary>Where the results go.</summary>
    public List<ImageSink> Sinks { get; } = [];

    /// <summary>What sources and sinks need for themselves.</summary>
    public long ReservedBytes { get; set; }

    /// <summary>The memory that the job may take, with <see cref="ReservedBytes"/>.</summary>
    public long MemoryBudget => resources.MemoryLimit ?? (available ??= AvailableMemory.Measure(resources.Group?.LocalSize ?? 1));

    public bool Streamed { get; set; }

    /// <summary>The bytes that this process has sent to others as halos.</summary>
    public long HaloBytes { get; set; }

    public double Seconds => Stopwatch.GetElapsedTime(started).TotalSeconds;

    public Dictionary<string, double> StageSeconds { get; } = [];

    /// <summary>The planes that a process owns.</summary>
    public Interval Share(Grid grid, int rank) => grid.AllPlanes.Part(rank, Processes);

    public PerWorker<T> PerWorker<T>(Func<Arena, T> layOut) where T : class => new(this, layOut);

    /// <summary>
    /// Makes sure that memory or a working file is freed when this part of the job ends, even if a constructor fails before it has an
    /// owner. The owner may free it sooner.
    /// </summary>
    public T Own<T>(T resource) where T : IDisposable
    {
        lock (owned)
            owned.Add(resource);
        return resource;
    }

    public NativeBuffer Allocate(long floats) => Own(new NativeBuffer(floats));

    /// <summary>Tells the user something, once.</summary>
    public void Notice(string text)
    {
        if (noticed.Add(text))
            notice?.Invoke(text);
    }

    /// <summary>Warns the user of something, once.</summary>
    public void Warn(string text)
    {
        if (noticed.Add(text))
            warning?.Invoke(new UserMessage(text));
    }

    /// <summary>Makes <see cref="Progress"/> refer to one of several equal parts of the job.</summary>
    public void BeginPart(int index, int count)
    {
        FreeOwned();
        (share, stageShare) = (((double)index / count, 1.0 / count), (0, 1));
    }

    /// <summary>Makes <see cref="Progress"/> refer to a stage of the present part.</summary>
    public void BeginStage(double start, double length) => stageShare = (start, length);

    /// <summary>
    /// Calls <paramref name="work"/>(worker, plane) on all threads, which take enough planes at a time to be worth waking.
    /// </summary>
    public void ForEachPlane(Grid grid, Interval planes, Action<int, int> work)
    {
        int size = Math.Max(1, (1 << 15) / grid.ChannelStride);
        Workers.For(planes.CountPieces(size), (worker, index) =>
        {
            Interval piece = planes.Piece(index, size);
            for (int z = piece.Start; z < piece.End; z++)
                work(worker, z);
        });
    }

    public void Progress(double fraction) =>
        progress?.Report(
            reported = Math.Clamp(share.Start + share.Length * (stageShare.Start + stageShare.Length * fraction), reported, 1));

    /// <summary>The maximum over all workers and processes.</summary>
    public double Max(params ReadOnlySpan<double> values)
    {
        Span<double> max = [double.NegativeInfinity];
        foreach (double value in values)
            max[0] = Math.Max(max[0], value);
        resources.Group?.Reduce(max, sum: false, cancellationToken);
        return max[0];
    }

    /// <summary>The sum over all workers and processes.</summary>
    public double Sum(params ReadOnlySpan<double> values)
    {
        Span<double> sum = [0];
        foreach (double value in values)
            sum[0] += value;
        SumEach(sum);
        return sum[0];
    }

    /// <summary>Sums each value over all processes.</summary>
    public void SumEach(Span<double> values) => resources.Group?.Reduce(values, sum: true, cancellationToken);

    /// <summary>Adds the time until the result is disposed to a stage.</summary>
    public StageTimer Time(string stage) => new(this, stage, Stopwatch.GetTimestamp());

    public void Dispose()
    {
        Workers.Dispose();
        FreeOwned();
    }

    private void FreeOwned()
    {
        foreach (IDisposable resource in owned)
            resource.Dispose();
        owned.Clear();
    }

    internal readonly struct StageTimer(Job job, string stage, long start) : IDisposable
    {
        public void Dispose() =>
            job.StageSeconds[stage] = job.StageSeconds.GetValueOrDefault(stage) + Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
