using System.Globalization;

namespace Aniso.Scheduling;

/// <summary>Finds how much memory a job may take when the user sets no limit.</summary>
internal static class AvailableMemory
{
    /// <summary>The rest is left to the system, for the file cache above all.</summary>
    private const double Share = 0.85;

    /// <summary>What the runtime itself may still take.</summary>
    private const long Runtime = 32 << 20;

    public static long Measure()
    {
        // The runtime knows the limits of a container, and of a Slurm job. It knows the load only after a collection.
        GCMemoryInfo info = GC.GetGCMemoryInfo();
        long allowed = info.TotalAvailableMemoryBytes - Environment.WorkingSet;
        long free = (OperatingSystem.IsLinux() ? ReadLinuxAvailable() : null) ?? info.TotalAvailableMemoryBytes - info.MemoryLoadBytes;
        return Math.Max(0, Math.Min(allowed, (long)(free * Share)) - Runtime);
    }

    private static long? ReadLinuxAvailable()
    {
        const string Path = "/proc/meminfo", Key = "MemAvailable:";
        if (!File.Exists(Path))
            return null;
        foreach (string line in File.ReadLines(Path))
        {
            if (line.StartsWith(Key, StringComparison.Ordinal))
                return long.Parse(line.AsSpan(Key.Length).TrimEnd("kB"), CultureInfo.InvariantCulture) * 1024;
        }

        return null;
    }
}
