using System.Globalization;

namespace Aniso.Engine;

/// <summary>
/// What Slurm granted on this node. Most clusters also bind a job to its cores and confine its memory, but some only trust it to keep
/// within them, or kill it afterwards.
/// </summary>
internal readonly struct SlurmGrant(Func<string, string?> environment)
{
    public static SlurmGrant Current => new(Environment.GetEnvironmentVariable);

    /// <summary>The memory of all processes together; null outside Slurm, and where the job has the whole node's.</summary>
    public long? Bytes => (Count("SLURM_MEM_PER_NODE") ?? (long?)Count("SLURM_MEM_PER_CPU") * Count("SLURM_CPUS_ON_NODE")) << 20;

    public static int? ReadCount(Func<string, string?> environment, string variable) =>
        int.TryParse(environment(variable), CultureInfo.InvariantCulture, out int count) && count > 0 ? count : null;

    /// <summary>
    /// The cores of each of so many processes; null outside Slurm. Under mpirun the ranks need not be Slurm's tasks, and the step of
    /// mpirun's helper may count fewer cores than the job has, so the larger figure holds.
    /// </summary>
    public int? GetCores(int processes) => (Count("SLURM_CPUS_ON_NODE") / processes, Count("SLURM_CPUS_PER_TASK")) switch
    {
        (null, null) => null,
        var (share, perTask) => Math.Max(share ?? 0, perTask ?? 1),
    };

    private int? Count(string variable) => ReadCount(environment, variable);
}
