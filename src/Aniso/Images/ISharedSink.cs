namespace Aniso;

/// <summary>
/// An <see cref="ImageSink"/> to which each process of a <see cref="ProcessGroup"/> can write its own part. Unless the sinks of all
/// processes are such, that of rank 0 gets the whole image.
/// </summary>
public interface ISharedSink
{
    /// <summary>Is called on every process before each volume is written, so it may wait for the others.</summary>
    /// <param name="cancellationToken">Stops the wait.</param>
    /// <returns>
    /// The same on all processes and at every call: the size of the blocks that one process must write whole, or null if rank 0 is to
    /// write everything. Each process then gets its rows in storage order, without those of the others.
    /// </returns>
    (int Slices, int Rows)? Share(CancellationToken cancellationToken);
}
