using System.Runtime.InteropServices;

namespace Aniso.Engine;

/// <summary>
/// The calls into an MPI library of either family. A handle is a pointer in Open MPI and an int in MPICH. Both go as a nint, since every
/// handle is passed in a register, and one that is returned lands in the low half of a variable that starts as zero.
/// </summary>
internal sealed unsafe class MpiLibrary
{
    private const int ThreadFunneled = 1, LongestVersion = 8192;

    // Waiting yields the core at first, and then sleeps, so that a process which is ahead does not slow one that shares its core.
    private const int PollsBeforeSleep = 2000;

    private readonly nint library, single, @double, sum, max, noInfo, inPlace, ignoreStatus;
    private readonly int sharedMemory;

    private MpiLibrary(nint library, string name, MpiFamily family)
    {
        (this.library, Name) = (library, name);
        if (family == MpiFamily.OpenMpi)
        {
            (World, noInfo) = (Export("ompi_mpi_comm_world"), Export("ompi_mpi_info_null"));
            (single, @double) = (Export("ompi_mpi_float"), Export("ompi_mpi_double"));
            (sum, max) = (Export("ompi_mpi_op_sum"), Export("ompi_mpi_op_max"));
            (inPlace, ignoreStatus, sharedMemory) = (1, 0, 0);
        }
        else
        {
            (World, noInfo) = (0x44000000, 0x1c000000);
            (single, @double) = (0x4c00040a, 0x4c00080b);
            (sum, max) = (0x58000003, 0x58000001);
            (inPlace, ignoreStatus, sharedMemory) = (-1, 1, 1);
        }
    }

    public string Name { get; }

    public nint World { get; }

    /// <summary>
    /// Whether a wait was cancelled in this process. Its request stays open with memory that has been freed, so MPI must not run again,
    /// not even to finalise.
    /// </summary>
    public static bool IsAbandoned { get; private set; }

    public bool IsInitialised => AskFlag("MPI_Initialized");

    public bool IsFinalised => AskFlag("MPI_Finalized");

    /// <summary>Null unless it loads and is of a known family.</summary>
    public static MpiLibrary? TryLoad(string name)
    {
        if (!NativeLibrary.TryLoad(name, out nint library))
            return null;
        if (NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out _))
            return new MpiLibrary(library, name, MpiFamily.OpenMpi);

        // MPICH's build for the standard interface of MPI 5 tells the same version, and has other handles.
        if (!NativeLibrary.TryGetExport(library, "MPI_Get_library_version", out nint ask)
            || name.Contains("mpi_abi", StringComparison.Ordinal))
            return null;
        byte* text = stackalloc byte[LongestVersion];
        int length;
        Check(((delegate* unmanaged<byte*, int*, int>)ask)(text, &length));
        string version = Marshal.PtrToStringUTF8((nint)text)!;
        bool isMpich = Array.Exists(["MPICH", "MVAPICH", "Intel(R) MPI"], maker => version.Contains(maker, StringComparison.Ordinal));
        return isMpich ? new MpiLibrary(library, name, MpiFamily.Mpich) : null;
    }

    public void Initialise()
    {
        int provided;
        Check(((delegate* unmanaged<nint, nint, int, int*, int>)Export("MPI_Init_thread"))(0, 0, ThreadFunneled, &provided));
    }

    public void Finalise() => _ = ((delegate* unmanaged<int>)Export("MPI_Finalize"))();

    public void Abort(int exitStatus) => Check(((delegate* unmanaged<nint, int, int>)Export("MPI_Abort"))(World, exitStatus));

    public int GetRank(nint communicator) => AskCount("MPI_Comm_rank", communicator);

    public int GetSize(nint communicator) => AskCount("MPI_Comm_size", communicator);

    /// <summary>The processes that share this one's memory. <see cref="Free"/> it afterwards.</summary>
    public nint SplitByNode()
    {
        nint node = 0;
        var split = (delegate* unmanaged<nint, int, int, nint, nint*, int>)Export("MPI_Comm_split_type");
        Check(split(World, sharedMemory, 0, noInfo, &node));
        return node;
    }

    public void Free(nint communicator) => Check(((delegate* unmanaged<nint*, int>)Export("MPI_Comm_free"))(&communicator));

    public void Send(ReadOnlySpan<float> values, int to, CancellationToken cancellationToken) =>
        Transfer("MPI_Isend", values, to, cancellationToken);

    public void Receive(Span<float> values, int from, CancellationToken cancellationToken) =>
        Transfer("MPI_Irecv", values, from, cancellationToken);

    public void Shift(ReadOnlySpan<float> sent, int to, Span<float> received, int from, CancellationToken cancellationToken)
    {
        fixed (float* source = sent, target = received)
        {
            nint receiving = Start("MPI_Irecv", target, received.Length, from), sending = Start("MPI_Isend", source, sent.Length, to);
            Wait(&receiving, cancellationToken);
            Wait(&sending, cancellationToken);
        }
    }

    public void Reduce(nint communicator, Span<double> values, bool sums, CancellationToken cancellationToken)
    {
        var start = (delegate* unmanaged<nint, double*, int, nint, nint, nint, nint*, int>)Export("MPI_Iallreduce");
        fixed (double* address = values)
        {
            nint request = 0;
            Check(start(inPlace, address, values.Length, @double, sums ? sum : max, communicator, &request));
            Wait(&request, cancellationToken);
        }
    }

    private static void Check(int code)
    {
        if (code != 0)
            throw new AnisoException($"An MPI call failed with code {code}.");
    }

    private nint Export(string name) => NativeLibrary.GetExport(library, name);

    private bool AskFlag(string function)
    {
        int flag;
        Check(((delegate* unmanaged<int*, int>)Export(function))(&flag));
        return flag != 0;
    }

    private int AskCount(string function, nint communicator)
    {
        int count;
        Check(((delegate* unmanaged<nint, int*, int>)Export(function))(communicator, &count));
        return count;
    }

    private void Transfer(string function, ReadOnlySpan<float> values, int other, CancellationToken cancellationToken)
    {
        fixed (float* address = values)
        {
            nint request = Start(function, address, values.Length, other);
            Wait(&request, cancellationToken);
        }
    }

    private nint Start(string function, float* values, int count, int other)
    {
        var start = (delegate* unmanaged<float*, int, nint, int, int, nint, nint*, int>)Export(function);
        nint request = 0;
        Check(start(values, count, single, other, 0, World, &request));
        return request;
    }

    /// <summary>Polls rather than blocks, so that a process whose partner has died can still be cancelled and remove its files.</summary>
    private void Wait(nint* request, CancellationToken cancellationToken)
    {
        var test = (delegate* unmanaged<nint*, int*, nint, int>)Export("MPI_Test");
        for (long polls = 0; ; polls++)
        {
            int done;
            Check(test(request, &done, ignoreStatus));
            if (done != 0)
                return;
            if (cancellationToken.IsCancellationRequested)
            {
                IsAbandoned = true;
                throw new OperationCanceledException(cancellationToken);
            }

            Thread.Sleep(polls > PollsBeforeSleep && polls % 64 == 0 ? 1 : 0);
        }
    }
}
