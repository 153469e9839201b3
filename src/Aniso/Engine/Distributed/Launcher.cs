using System.Globalization;

namespace Aniso.Engine;

/// <summary>The two binary interfaces of MPI. Intel MPI, Cray MPICH and MVAPICH have that of MPICH.</summary>
internal enum MpiFamily
{
    OpenMpi,
    Mpich,
}

/// <summary>What started this process, as far as the environment tells.</summary>
/// <param name="Processes">How many processes it started.</param>
/// <param name="Family">The family that it most likely works with.</param>
/// <param name="ServesBoth">Whether it may work with the other family too, as srun does.</param>
internal readonly record struct Launcher(int Processes, MpiFamily Family, bool ServesBoth)
{
    public static Launcher Find() => Find(Environment.GetEnvironmentVariable);

    public static Launcher Find(Func<string, string?> environment)
    {
        // Within a Slurm job, mpirun starts its own helpers with srun, so their variables reach the ranks too. The innermost counts.
        if (ReadCount(environment, "OMPI_COMM_WORLD_SIZE") is int ranks)
            return new(ranks, MpiFamily.OpenMpi, ServesBoth: false);
        int? pmi = ReadCount(environment, "PMI_SIZE") ?? ReadCount(environment, "MV2_COMM_WORLD_SIZE");
        if (pmi is not null && (environment("MPI_LOCALNRANKS") ?? environment("MV2_COMM_WORLD_SIZE")) is not null)
            return new(pmi.Value, MpiFamily.Mpich, ServesBoth: false);

        // SLURM_NTASKS will not do: a batch script has it too. Of the tasks of srun --pty, only the user's shell lives on.
        bool inShell = environment("SLURM_PTY_PORT") is not null && environment("SLURM_PROCID") is null or "0";
        int? step = inShell ? null : ReadCount(environment, "SLURM_STEP_NUM_TASKS") ?? pmi;
        bool speaksPmi = (environment("PMI_RANK") ?? environment("PALS_RANKID")) is not null && environment("PMIX_RANK") is null;
        return new(step ?? 1, speaksPmi ? MpiFamily.Mpich : MpiFamily.OpenMpi, ServesBoth: true);
    }

    public static int? ReadCount(Func<string, string?> environment, string variable) =>
        int.TryParse(environment(variable), CultureInfo.InvariantCulture, out int count) && count > 0 ? count : null;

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

    private static long? FindParent(long id) => SystemFiles.ReadNumber($"/proc/{id}/status", "PPid:");
}
