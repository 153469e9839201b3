using System.Globalization;

namespace Aniso.Engine;

/// <summary>Shares a node's cores among its processes, whether each is bound to cores of its own, to a socket, or to none.</summary>
internal static class CoreShare
{
    /// <summary>The cores that this process may run on. Where the system does not tell, all processes are taken to share all.</summary>
    public static int[] FindAllowed() =>
        Parse(SystemFiles.ReadValue("/proc/self/status", "Cpus_allowed_list:")) ?? [.. Enumerable.Range(0, Environment.ProcessorCount)];

    /// <summary>Reads a list such as 0-3,8.</summary>
    public static int[]? Parse(string? list)
    {
        List<int> cores = [];
        foreach (string[] ends in (list ?? "").Split(',').Select(range => range.Split('-')))
        {
            if (!int.TryParse(ends[0], CultureInfo.InvariantCulture, out int first)
                || !int.TryParse(ends[^1], CultureInfo.InvariantCulture, out int last) || last < first)
                return null;
            cores.AddRange(Enumerable.Range(first, last - first + 1));
        }

        return [.. cores];
    }

    /// <param name="allowed">This process's cores.</param>
    /// <param name="users">For each core of the node, how many processes may run on it.</param>
    /// <param name="usable">How many of its cores the process can keep busy, which a container's quota may make fewer.</param>
    public static int CountThreads(int[] allowed, double[] users, int usable)
    {
        // The margin keeps a sum of thirds from falling just short of a whole number.
        double share = allowed.Average(core => 1 / users[core]) * Math.Min(usable, allowed.Length);
        return Math.Clamp((int)(share + 1e-6), 1, 1024);
    }
}
