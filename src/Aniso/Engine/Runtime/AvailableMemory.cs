using static Aniso.Engine.SystemFiles;

namespace Aniso.Engine;

/// <summary>
/// Finds how much memory a job may take when the user sets no limit. The engine's buffers lie outside the managed heap, so the
/// garbage collector's own limit, which is three quarters of a container's, plays no part.
/// </summary>
internal static class AvailableMemory
{
    /// <summary>
    /// The share of the machine's free memory that a job may take. The rest is left to the system, mainly for its file cache.
    /// </summary>
    private const double MachineShare = 0.85;

    /// <summary>The bytes that are held back for the .NET runtime, which still grows during a run.</summary>
    private const long Runtime = 32 << 20;

    /// <param name="processes">How many processes of the job share the machine. Each is taken to hold as much as this one.</param>
    /// <param name="proc">Where Linux tells of its processes.</param>
    public static long Measure(int processes = 1, string proc = "/proc")
    {
        long own = 1024 * ReadNumber($"{proc}/self/status", "VmRSS:") ?? Environment.WorkingSet;
        long free = 1024 * ReadNumber($"{proc}/meminfo", "MemAvailable:") ?? AskCollector();

        // The garbage collector's threshold is nine tenths of the machine's or container's memory, on every system.
        long whole = Math.Min(GC.GetGCMemoryInfo().HighMemoryLoadThresholdBytes, SlurmGrant.Current.Bytes ?? long.MaxValue);
        long allowed = Math.Min(whole - own * processes, InControlGroups($"{proc}/self/cgroup", "/sys/fs/cgroup"));
        return Math.Max(0, Math.Min(allowed, (long)(free * MachineShare)) / processes - Runtime);
    }

    /// <summary>
    /// The least that is left under the limit of the process's control group and of each group above it, as containers and Slurm set
    /// them. Other processes in a group count as use; cached files do not, because the system drops them when it must.
    /// </summary>
    /// <param name="membership">The file that lists the process's groups.</param>
    /// <param name="mount">Where the groups are mounted.</param>
    public static long InControlGroups(string membership, string mount)
    {
        long least = long.MaxValue;
        foreach (string line in ReadLines(membership))
        {
            // Version 2 names no controller. Version 1 has a tree for each.
            if (line.Split(':', 3) is not [_, var controllers and ("" or "memory"), var path])
                continue;
            (string limit, string use, string prefix) =
                controllers == "" ? ("memory.max", "memory.current", "") : ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_");

            // A container may see its own group at the top of the tree, with the rest of the path missing.
            for (string? group = path; group is not null; group = Path.GetDirectoryName(group))
            {
                string folder = Path.Join(mount, controllers, group), statistics = Path.Join(folder, "memory.stat");
                if (ReadNumber(Path.Join(folder, limit), "") is not (long most and < 1L << 60))
                    continue;
                long cached = ReadNumber(statistics, $"{prefix}inactive_file ") + ReadNumber(statistics, $"{prefix}active_file ") ?? 0;
                least = Math.Min(least, most - Math.Max(0, ReadNumber(Path.Join(folder, use), "") - cached ?? 0));
            }
        }

        return least;
    }

    /// <summary>The free memory on any system. The collector looks at it only when it goes beyond the youngest objects.</summary>
    private static long AskCollector()
    {
        GC.Collect(1);
        GCMemoryInfo info = GC.GetGCMemoryInfo();
        return info.HighMemoryLoadThresholdBytes - info.MemoryLoadBytes;
    }
}
