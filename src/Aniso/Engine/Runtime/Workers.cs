using System.Runtime.ExceptionServices;

namespace Aniso.Engine;

/// <summary>
/// The threads of one run; the calling thread is worker 0. They are its own rather than the thread pool's, which in a busy host can
/// take longer to supply a thread than a whole pass lasts.
/// </summary>
internal sealed class Workers(int count, CancellationToken cancellationToken) : IDisposable
{
    private readonly List<SemaphoreSlim> starts = [];
    private readonly SemaphoreSlim done = new(0);
    private Action<int, int>? body;
    private int tasks, next;
    private volatile Exception? failure;

    /// <summary>The most threads that a pass uses.</summary>
    public int Count { get; set; } = count;

    /// <summary>
    /// Calls <paramref name="task"/>(worker, index) for every index below <paramref name="taskCount"/>, starting them in order.
    /// </summary>
    public void For(int taskCount, Action<int, int> task)
    {
        int helpers = Math.Min(Count, taskCount) - 1;
        (body, tasks, next, failure) = (task, taskCount, -1, null);
        while (starts.Count < helpers)
            AddThread();
        for (int i = 0; i < helpers; i++)
            starts[i].Release();
        Work(0);
        for (int i = 0; i < helpers; i++)
            done.Wait(CancellationToken.None);
        if (failure is not null)
            ExceptionDispatchInfo.Throw(failure);
    }

    public void Dispose()
    {
        body = null;
        foreach (SemaphoreSlim start in starts)
            start.Release();
        starts.Clear();
        done.Dispose();
    }

    private void AddThread()
    {
        var start = new SemaphoreSlim(0);
        int worker = starts.Count + 1;
        new Thread(() =>
        {
            for (start.Wait(); body is not null; start.Wait())
            {
                Work(worker);
                done.Release();
            }
        })
        { IsBackground = true }.Start();
        starts.Add(start);
    }

    private void Work(int worker)
    {
        try
        {
            for (int index; failure is null && (index = Interlocked.Increment(ref next)) < tasks;)
            {
                cancellationToken.ThrowIfCancellationRequested();
                body!(worker, index);
            }
        }
        catch (Exception error)
        {
            failure ??= error;
        }
    }
}
