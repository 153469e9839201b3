namespace Aniso;

/// <summary>Processes that filter one image together, each holding a slab of it.</summary>
public abstract class ProcessGroup
{
    internal ProcessGroup()
    {
    }

    /// <summary>This process's number, from 0.</summary>
    public abstract int Rank { get; }

    /// <summary>The number of processes.</summary>
    public abstract int Size { get; }

    /// <summary>How many of them share this machine's memory.</summary>
    internal virtual int LocalSize => Size;

    /// <summary>Gives every process the numbers of all, by rank. All must call it; it suits short lists, of any lengths.</summary>
    /// <param name="own">This process's numbers.</param>
    /// <param name="cancellationToken">Stops the wait for the others. The group cannot be used after that.</param>
    public double[][] Gather(ReadOnlySpan<double> own, CancellationToken cancellationToken = default)
    {
        // Each process fills its own place, and holds zeros in the others.
        double[] ends = new double[Size + 1];
        ends.AsSpan(Rank + 1).Fill(own.Length);
        Reduce(ends, sum: true, cancellationToken);
        double[] all = new double[(int)ends[Size]];
        own.CopyTo(all.AsSpan((int)ends[Rank]));
        if (all.Length > 0)
            Reduce(all, sum: true, cancellationToken);
        return [.. Enumerable.Range(0, Size).Select(rank => all[(int)ends[rank]..(int)ends[rank + 1]])];
    }

    /// <summary>May wait until the other process receives.</summary>
    internal abstract void Send(ReadOnlySpan<float> values, int to, CancellationToken cancellationToken);

    internal abstract void Receive(Span<float> values, int from, CancellationToken cancellationToken);

    /// <summary>Sends to one process and receives from another, if it can at the same time. The processes must not form a ring.</summary>
    internal virtual void Shift(ReadOnlySpan<float> sent, int to, Span<float> received, int from, CancellationToken cancellationToken)
    {
        Send(sent, to, cancellationToken);
        Receive(received, from, cancellationToken);
    }

    /// <summary>Replaces each value by its sum, or its maximum, over all processes.</summary>
    internal abstract void Reduce(Span<double> values, bool sum, CancellationToken cancellationToken);

    /// <summary>Gives every process the numbers of the one that has any.</summary>
    internal double[] Broadcast(double[] own, CancellationToken cancellationToken) =>
        Array.Find(Gather(own, cancellationToken), numbers => numbers.Length > 0) ?? [];
}
