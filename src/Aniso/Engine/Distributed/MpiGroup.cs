namespace Aniso;

/// <summary>
/// The processes of an MPI job, under Open MPI or the MPICH family. Put it in <see cref="Resources.Group"/>, and make all calls from the
/// thread that joined.
/// </summary>
public sealed class MpiGroup : ProcessGroup, IDisposable
{
    private readonly MpiLibrary library;
    private readonly bool started;
    private bool disposed;

    private MpiGroup(MpiLibrary library)
    {
        this.library = library;
        if (MpiLibrary.IsAbandoned || library.IsFinalised)
            throw new InvalidOperationException("This process has left its MPI job, and MPI starts only once. Keep one group.");
        if (started = !library.IsInitialised)
            library.Initialise();
        (Rank, Size) = (library.GetRank(library.World), library.GetSize(library.World));

        nint node = library.SplitByNode();
        (LocalSize, ThreadsPerProcess) = (library.GetSize(node), CountThreads(node));
        library.Free(node);
    }

    /// <summary>
    /// How many processes mpirun, mpiexec or srun started, this one included; 1 without them. It loads no library, so where a launcher
    /// does not tell the number, as Cray's does not, it is a lower bound.
    /// </summary>
    public static int LaunchedProcesses => Launcher.Find().Processes;

    /// <inheritdoc/>
    public override int Rank { get; }

    /// <inheritdoc/>
    public override int Size { get; }

    /// <summary>This process's share of the cores that it may run on. Each core is split among all who may use it.</summary>
    public int ThreadsPerProcess { get; }

    internal override int LocalSize { get; }

    private MpiLibrary Running => disposed || MpiLibrary.IsAbandoned || library.IsFinalised
        ? throw new ObjectDisposedException(nameof(MpiGroup), "This process has left its MPI job.")
        : library;

    /// <summary>
    /// Loads the launcher's MPI library, or the one at the path in the environment variable ANISO_MPI_LIBRARY, and joins the job.
    /// </summary>
    /// <exception cref="AnisoException">There is no such library, or it sees fewer processes than the launcher started.</exception>
    /// <exception cref="InvalidOperationException">The process has left the job. MPI starts only once.</exception>
    public static MpiGroup Join()
    {
        Launcher launcher = Launcher.Find();
        var group = new MpiGroup(MpiSearch.Load(launcher));
        if (group.Size >= launcher.Processes)
            return group;
        group.Dispose();
        string remedy = launcher.ServesBoth ? "Have srun use PMIx for Open MPI or PMI-2 for MPICH" : "Use that library's own launcher";
        throw new AnisoException(
            $"{launcher.Processes} processes were started, but the MPI library {group.library.Name} sees {group.Size}, " +
            $"so each would do the whole job. {remedy}, or set {MpiSearch.LibraryVariable} to the path of the library that fits.");
    }

    /// <summary>Ends every process of the job. Call it after a failure, or the others wait for this one for ever.</summary>
    /// <param name="exitStatus">The job's exit status.</param>
    public void Abort(int exitStatus)
    {
        ObjectDisposedException.ThrowIf(library.IsFinalised, this);
        disposed = true;

        // MPICH's launcher drops the output that it has not passed on yet, and with it the message that names the failure.
        Thread.Sleep(300);

        // MPICH then waits to be killed, which takes half a minute if Slurm is already ending the job.
        new Thread(() =>
        {
            Thread.Sleep(3000);
            Environment.Exit(exitStatus);
        })
        { IsBackground = true }.Start();
        library.Abort(exitStatus);
    }

    /// <summary>Leaves the job, once all processes have come this far.</summary>
    public void Dispose()
    {
        if (started && !disposed && !MpiLibrary.IsAbandoned && !library.IsFinalised)
            library.Finalise();
        disposed = true;
    }

    internal override void Send(ReadOnlySpan<float> values, int to, CancellationToken cancellationToken) =>
        Running.Send(values, to, cancellationToken);

    internal override void Receive(Span<float> values, int from, CancellationToken cancellationToken) =>
        Running.Receive(values, from, cancellationToken);

    internal override void Shift(ReadOnlySpan<float> sent, int to, Span<float> received, int from, CancellationToken cancellationToken) =>
        Running.Shift(sent, to, received, from, cancellationToken);

    internal override void Reduce(Span<double> values, bool sum, CancellationToken cancellationToken) =>
        Running.Reduce(library.World, values, sum, cancellationToken);

    private int CountThreads(nint node)
    {
        int[] allowed = CoreShare.FindAllowed();
        Span<double> last = [allowed.Max()];
        library.Reduce(node, last, sums: false, CancellationToken.None);
        double[] users = new double[(int)last[0] + 1];
        Array.ForEach(allowed, core => users[core] = 1);
        library.Reduce(node, users, sums: true, CancellationToken.None);
        int granted = SlurmGrant.Current.GetCores(library.GetSize(node)) ?? int.MaxValue;
        return Math.Min(granted, CoreShare.CountThreads(allowed, users, Environment.ProcessorCount));
    }
}
