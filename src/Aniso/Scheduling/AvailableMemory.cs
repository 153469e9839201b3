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
        long allowed = info.TotalAvailableMemoryBytes - (ReadLinuxSize("/proc/self/status", "VmRSS:") ?? Environment.WorkingSet);
        long free = ReadLinuxSize("/proc/meminfo", "MemAvailable:") ?? info.TotalAvailableMemoryBytes - info.MemoryLoadBytes;
        return Math.Max(0, Math.Min(allowed, (long)(free * Share)) - Runtime);
    }

    /// <summary>The runtime's own reader of these files takes 10 ms at its first call.</summary>
    private static long? ReadLinuxSize(string path, string key)
    {
        if (!OperatingSystem.IsLinux() || !File.Exists(path))
            return null;
        foreach (string line in File.ReadAllLines(path))
        {
            if (line.StartsWith(key, StringComparison.Ordinal))
                return long.Parse(line.AsSpan(key.Length, line.Length - key.Length - "kB".Length), CultureInfo.InvariantCulture) * 1024;
        }

        return null;
    }
}
