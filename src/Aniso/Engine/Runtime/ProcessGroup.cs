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

    /// <summary>May wait until the other process receives.</summary>
    internal abstract void Send(ReadOnlySpan<float> values, int to, CancellationToken cancellationToken);

    internal abstract void Receive(Span<float> values, int from, CancellationToken cancellationToken);

    /// <summary>Replaces each value by its sum, or its maximum, over all processes.</summary>
    internal abstract void Reduce(Span<double> values, bool sum, CancellationToken cancellationToken);

    /// <summary>Gives every process the numbers of the one that has any, as their sums with the others' zeros.</summary>
    internal double[] Broadcast(double[] own, CancellationToken cancellationToken)
    {
        Span<double> length = [own.Length];
        Reduce(length, sum: true, cancellationToken);
        double[] shared = own.Length > 0 ? [.. own] : new double[(int)length[0]];
        Reduce(shared, sum: true, cancellationToken);
        return shared;
    }
}
