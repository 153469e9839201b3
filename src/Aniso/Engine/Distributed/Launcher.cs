namespace Aniso.Engine;

/// <summary>The two binary interfaces of MPI. Intel MPI, Cray MPICH and MVAPICH have that of MPICH.</summary>
internal enum MpiFamily
{
    OpenMpi,
    Mpich,
}

/// <summary>What started this process, as far as the environment tells.</summary>
/// <param name="Processes">How many processes it started, or at least started.</param>
/// <param name="Family">The family that it most likely works with.</param>
/// <param name="ServesBoth">Whether it may work with the other family too, as srun does.</param>
internal readonly record struct Launcher(int Processes, MpiFamily Family, bool ServesBoth)
{
    public static Launcher Find() => Find(Environment.GetEnvironmentVariable, HasTerminal);

    public static Launcher Find(Func<string, string?> environment, Func<bool> hasTerminal)
    {
        // Within a Slurm job, mpirun starts its own helpers with srun, so their variables reach the ranks too. The innermost counts.
        if (Count("OMPI_COMM_WORLD_SIZE") is int ranks)
            return new(ranks, MpiFamily.OpenMpi, ServesBoth: false);
        int? pmi = Count("PMI_SIZE") ?? Count("MV2_COMM_WORLD_SIZE");
        if (Has("MV2_COMM_WORLD_SIZE") || (Has("MPI_LOCALNRANKS") && (Has("PMI_SIZE") || Has("PMI_ID"))))
            return new(pmi ?? AtLeast("MPI_LOCALNRANKS", "PMI_ID"), MpiFamily.Mpich, ServesBoth: false);

        // SLURM_NTASKS will not do: a batch script has it too. Of the tasks of srun --pty, only the user's shell lives on. A further srun
        // from that shell passes the shell's variables on, but not its terminal.
        bool inShell = Has("SLURM_PTY_PORT") && hasTerminal();
        int? step = inShell ? 1 : Count("SLURM_STEP_NUM_TASKS") ?? pmi;
        bool forMpich = Has("PALS_RANKID") || Has("ALPS_APP_PE") || (Has("PMI_RANK") && !Has("PMIX_RANK"));
        return new(
            step ?? AtLeast("PALS_LOCAL_SIZE", "PALS_RANKID", "ALPS_APP_PE", "PMIX_RANK", "PMI_RANK"),
            forMpich ? MpiFamily.Mpich : MpiFamily.OpenMpi, ServesBoth: true);

        bool Has(string variable) => environment(variable) is not null;

        int? Count(string variable) => SlurmGrant.ReadCount(environment, variable);

        // Some launchers tell only how many processes there are on this node, and which this one is.
        int AtLeast(string onNode, params string[] rank) => Math.Max(Count(onNode) ?? 1, 1 + (rank.Max(Count) ?? 0));
    }

    /// <summary>The folder in which the launcher is installed, if this process descends from one that is known. Only Linux tells.</summary>
    public static string? FindInstallation()
    {
        for (long? id = FindParent(Environment.ProcessId); id > 1; id = FindParent(id.Value))
        {
            string? program = SystemFiles.ReadLink($"/proc/{id}/exe");
            if (Path.GetFileName(program) is "orterun" or "orted" or "prte" or "prterun" or "prted" or "hydra_pmi_proxy" or "mpispawn")
                return Path.GetDirectoryName(Path.GetDirectoryName(program));
        }

        return null;
    }

    // The fifth field after the program's name is the number of the controlling terminal.
    private static bool HasTerminal() =>
        SystemFiles.ReadLines("/proc/self/stat") is [.., string line] && line.Split(") ")[^1].Split(' ') is [_, _, _, _, not "0", ..];

    private static long? FindParent(long id) => SystemFiles.ReadNumber($"/proc/{id}/status", "PPid:");
}
