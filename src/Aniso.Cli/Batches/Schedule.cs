using System.Collections.Concurrent;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Batches;

/// <summary>
/// Runs the files of a batch. Reading, choosing and writing keep one core busy, and for a small file they are much of the work. So small
/// files run side by side, as many as there are threads and memory for. Large ones follow one at a time, with all of both.
/// </summary>
internal sealed class Schedule(Call call, Limits limits, Action<Call> execute)
{
    private const long SmallSamples = 1 << 22;

    // A generous bound on what denoise takes, which is the most of any command.
    private const long BytesPerFile = 40 << 20, BytesPerSample = 100;

    public void Run(List<BatchItem> items)
    {
        RunSideBySide(items.FindAll(item => item.Samples <= SmallSamples));
        foreach (BatchItem item in items.Where(item => item.State == ItemState.Waiting))
        {
            call.CancellationToken.ThrowIfCancellationRequested();

            // What earlier files have left behind would count against the cap.
            if (call.Has(Shared.Memory))
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            RunOne(item, share: null);
        }

        if (items.Exists(item => item.State == ItemState.Waiting))
            call.CancellationToken.ThrowIfCancellationRequested();
    }

    private void RunSideBySide(List<BatchItem> items)
    {
        if (items.Count < 2)
            return;
        long budget = limits.Measure().MemoryLimit ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4;
        long largest = items.Max(item => BytesPerFile + BytesPerSample * item.Samples + item.ReaderBytes);

        // One more than the cores keeps them busy while a file waits to be flushed to the disk.
        int wanted = call.Has(Shared.Threads) || limits.Threads == 1 ? limits.Threads : limits.Threads + 1;
        int count = (int)Math.Min(Math.Min(wanted, items.Count), budget / largest);
        if (count < 2)
            return;

        var share = new Share(Math.Max(1, limits.Threads / count), budget / count);
        var queue = new ConcurrentQueue<BatchItem>(items);
        void Work()
        {
            while (!call.CancellationToken.IsCancellationRequested && queue.TryDequeue(out BatchItem? item))
                RunOne(item, share);
        }

        Task.WaitAll([.. Enumerable.Range(0, count).Select(
            _ => Task.Factory.StartNew(Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))]);
    }

    private void RunOne(BatchItem item, Share? share)
    {
        (item.Share, item.IsRunning) = (share, true);
        item.Warnings.Clear();
        try
        {
            execute(item.CreateCall());
            item.Entry = call.Has(Shared.Report) && item.Describe is { } describe ? Json.Object(describe) : null;
            item.State = ItemState.Done;
        }
        catch (Exception error) when (error is OperationCanceledException || (error is CapTooLowException && share is not null))
        {
            // It stays waiting. One that needs more than its share gets its turn among the large files.
        }
        catch (Exception error)
        {
            item.Fail(error);
        }

        (item.Describe, item.IsRunning) = (null, false);
        item.Report(item.State == ItemState.Waiting ? 0 : 1);
    }
}
