using System.Globalization;
using System.Runtime.InteropServices;

namespace Aniso;

/// <summary>
/// The processes of an Open MPI job. Put it in <see cref="Resources.Group"/>, and make all calls from the thread that joined.
/// </summary>
public sealed unsafe class MpiGroup : ProcessGroup, IDisposable
{
    private const string LibraryVariable = "ANISO_MPI_LIBRARY";
    private const int ThreadFunneled = 1;
    private const nint InPlace = 1, IgnoreStatus = 0;

    // Waiting yields the core at first, and then sleeps, so that a process which is ahead does not slow one that shares its core.
    private const int PollsBeforeSleep = 2000;

    // In Open MPI, handles such as MPI_COMM_WORLD are the addresses of exported symbols.
    private readonly nint library, world;
    private readonly bool started;
    private bool left;

    private MpiGroup(nint library)
    {
        this.library = library;
        world = Export("ompi_mpi_comm_world");
        int running, provided, rank, size;
        Check(((delegate* unmanaged<int*, int>)Export("MPI_Initialized"))(&running));
        if (started = running == 0)
            Check(((delegate* unmanaged<nint, nint, int, int*, int>)Export("MPI_Init_thread"))(0, 0, ThreadFunneled, &provided));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_rank"))(world, &rank));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_size"))(world, &size));
        (Rank, Size) = (rank, size);
    }

    /// <inheritdoc/>
    public override int Rank { get; }

    /// <inheritdoc/>
    public override int Size { get; }

    /// <summary>This process's share of the cores: those it is bound to, or an equal part of its machine's.</summary>
    public int ThreadsPerProcess => Math.Max(1, ReadCount("SLURM_CPUS_PER_TASK")
        ?? Environment.ProcessorCount / (ReadCount("OMPI_MCA_orte_bound_at_launch") is null ? LocalSize : 1));

    internal override int LocalSize => ReadCount("OMPI_COMM_WORLD_LOCAL_SIZE") ?? 1;

    /// <summary>Loads Open MPI, from the path in the environment variable ANISO_MPI_LIBRARY if that is set, and joins the job.</summary>
    /// <exception cref="AnisoException">Open MPI is not installed.</exception>
    public static MpiGroup Join()
    {
        string[] names = Environment.GetEnvironmentVariable(LibraryVariable) is { Length: > 0 } chosen
            ? [chosen]
            : ["libmpi.so.40", "libmpi.40.dylib"];
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint library) && NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out _))
                return new MpiGroup(library);
        }

        throw new AnisoException(
            $"Open MPI's library {names[0]} was not found. Install Open MPI (on Debian and Ubuntu: apt install openmpi-bin), " +
            $"load its module, or set {LibraryVariable} to the library's path.");
    }

    /// <summary>Ends every process of the job. Call it after a failure, or the others wait for this one for ever.</summary>
    /// <param name="exitStatus">The job's exit status.</param>
    public void Abort(int exitStatus)
    {
        left = true;
        Check(((delegate* unmanaged<nint, int, int>)Export("MPI_Abort"))(world, exitStatus));
    }

    /// <summary>Leaves the job, once all processes have come this far.</summary>
    public void Dispose()
    {
        if (started && !left)
            _ = ((delegate* unmanaged<int>)Export("MPI_Finalize"))();
        left = true;
    }

    internal override void Send(ReadOnlySpan<float> values, int to, CancellationToken cancellationToken) =>
        Transfer("MPI_Isend", values, to, cancellationToken);

    internal override void Receive(Span<float> values, int from, CancellationToken cancellationToken) =>
        Transfer("MPI_Irecv", values, from, cancellationToken);

    internal override void Reduce(Span<double> values, bool sum, CancellationToken cancellationToken)
    {
        var start = (delegate* unmanaged<nint, double*, int, nint, nint, nint, nint*, int>)Export("MPI_Iallreduce");
        fixed (double* address = values)
        {
            nint request, operation = Export(sum ? "ompi_mpi_op_sum" : "ompi_mpi_op_max");
            Check(start(InPlace, address, values.Length, Export("ompi_mpi_double"), operation, world, &request));
            Wait(&request, cancellationToken);
        }
    }

    private static int? ReadCount(string variable) =>
        int.TryParse(Environment.GetEnvironmentVariable(variable), CultureInfo.InvariantCulture, out int count) && count > 0 ? count : null;

    private static void Check(int code)
    {
        if (code != 0)
            throw new AnisoException($"An MPI call failed with code {code}.");
    }

    private nint Export(string name) => NativeLibrary.GetExport(library, name);

    private void Transfer(string function, ReadOnlySpan<float> values, int other, CancellationToken cancellationToken)
    {
        var start = (delegate* unmanaged<float*, int, nint, int, int, nint, nint*, int>)Export(function);
        fixed (float* address = values)
        {
            nint request;
            Check(start(address, values.Length, Export("ompi_mpi_float"), other, 0, world, &request));
            Wait(&request, cancellationToken);
        }
    }

    /// <summary>Polls rather than blocks, so that a process whose partner has died can still be cancelled and remove its files.</summary>
    private void Wait(nint* request, CancellationToken cancellationToken)
    {
        var test = (delegate* unmanaged<nint*, int*, nint, int>)Export("MPI_Test");
        for (long polls = 0; ; polls++)
        {
            int done;
            Check(test(request, &done, IgnoreStatus));
            if (done != 0)
                return;

            // The request stays open with memory that is about to be freed, so MPI must not run again, not even to finalise.
            left |= cancellationToken.IsCancellationRequested;
            cancellationToken.ThrowIfCancellationRequested();
            Thread.Sleep(polls > PollsBeforeSleep && polls % 64 == 0 ? 1 : 0);
        }
    }
}
