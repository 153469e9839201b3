using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Aniso.Tests;

/// <summary>Threads that stand in for processes. A send waits for its receive, as MPI's may, so a bad order deadlocks.</summary>
internal sealed class ThreadGroup : ProcessGroup
{
    private readonly Wire[,] wires;

    private ThreadGroup(int rank, Wire[,] wires) => (Rank, this.wires) = (rank, wires);

    public override int Rank { get; }

    public override int Size => wires.GetLength(0);

    /// <summary>Runs every rank and returns their results. The first failure cancels the others, and is thrown.</summary>
    public static T[] Run<T>(int size, Func<ProcessGroup, CancellationToken, T> work)
    {
        var wires = new Wire[size, size];
        for (int i = 0; i < wires.Length; i++)
            wires[i / size, i % size] = new Wire([], new SemaphoreSlim(0));
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        var results = new T[size];
        Exception failure = null;
        List<Thread> threads = [.. Enumerable.Range(0, size).Select(rank => new Thread(() =>
        {
            try
            {
                results[rank] = work(new ThreadGroup(rank, wires), stop.Token);
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, error, null);
                stop.Cancel();
            }
        }))];
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());
        if (failure is not null)
            ExceptionDispatchInfo.Throw(failure);
        return results;
    }

    internal override void Send(ReadOnlySpan<float> values, int to, CancellationToken cancellationToken) =>
        Put(values.ToArray(), to, cancellationToken);

    internal override void Receive(Span<float> values, int from, CancellationToken cancellationToken) =>
        Take<float>(values.Length, from, cancellationToken).CopyTo(values);

    internal override void Reduce(Span<double> values, bool sum, CancellationToken cancellationToken)
    {
        if (Rank > 0)
        {
            Put(values.ToArray(), 0, cancellationToken);
            Take<double>(values.Length, 0, cancellationToken).CopyTo(values);
            return;
        }

        for (int other = 1; other < Size; other++)
        {
            double[] part = Take<double>(values.Length, other, cancellationToken);
            for (int i = 0; i < part.Length; i++)
                values[i] = sum ? values[i] + part[i] : Math.Max(values[i], part[i]);
        }

        for (int other = 1; other < Size; other++)
            Put(values.ToArray(), other, cancellationToken);
    }

    private void Put(Array message, int to, CancellationToken token)
    {
        wires[Rank, to].Messages.Add(message, token);
        wires[Rank, to].Received.Wait(token);
    }

    private T[] Take<T>(int length, int from, CancellationToken token)
    {
        T[] message = Assert.IsType<T[]>(wires[from, Rank].Messages.Take(token));
        wires[from, Rank].Received.Release();
        Assert.Equal(length, message.Length);
        return message;
    }

    private sealed record Wire(BlockingCollection<Array> Messages, SemaphoreSlim Received);
}
