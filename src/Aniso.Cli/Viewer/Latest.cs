namespace Aniso.Cli.Viewer;

/// <summary>Work that several requests share. Asking for other work cancels what is unfinished, and a few results are kept.</summary>
/// <param name="mostKept">How many results are kept.</param>
internal sealed class Latest<TKey, TResult>(int mostKept) : IDisposable where TKey : notnull
{
    private readonly List<(TKey Key, Task<TResult> Task, CancellationTokenSource Stop)> entries = [];

    public Task<TResult> Get(TKey key, Func<CancellationToken, TResult> work)
    {
        lock (entries)
        {
            CancelAllBut(other => other.Equals(key));
            entries.RemoveAll(entry => entry.Task.IsFaulted);
            if (entries.Find(entry => entry.Key.Equals(key)).Task is { } known)
                return known;
            if (entries.Count == mostKept)
                entries.RemoveAt(0);
            var stop = new CancellationTokenSource();
            Task<TResult> task = Task.Factory.StartNew(
                () => work(stop.Token), stop.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            entries.Add((key, task, stop));
            return task;
        }
    }

    public void CancelAllBut(Predicate<TKey> isWanted)
    {
        lock (entries)
        {
            foreach ((TKey _, Task<TResult> _, CancellationTokenSource stop) in entries.Where(e => !e.Task.IsCompleted && !isWanted(e.Key)))
                stop.Cancel();
            entries.RemoveAll(entry => entry.Stop.IsCancellationRequested);
        }
    }

    public void Dispose() => CancelAllBut(_ => false);
}
