namespace Aniso.Formats.Output;

/// <summary>Full paths with no symbolic link in them, which can be compared as text.</summary>
internal static class RealPath
{
    private const int MaxLinks = 40;

    public static StringComparer Comparer => OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>Follows every link, also one whose target does not exist yet.</summary>
    public static string Of(string path) => Of(path, out _);

    /// <param name="path">Any name.</param>
    /// <param name="isDescriptor">Whether the name stands for a file that a process has open, as /dev/stdout does.</param>
    public static string Of(string path, out bool isDescriptor)
    {
        string real = "";
        var ahead = new Stack<string>();
        Follow(Path.GetFullPath(path));
        isDescriptor = false;
        for (int links = 0; ahead.TryPop(out string? part);)
        {
            string next = part switch { "." => real, ".." => Path.GetDirectoryName(real) ?? real, _ => Path.Join(real, part) };
            isDescriptor |= ahead.Count == 0
                && (real == "/dev/fd" || (real.StartsWith("/proc/", StringComparison.Ordinal) && Path.GetFileName(real) == "fd"));
            if (new FileInfo(next).LinkTarget is not { } target)
                real = next;
            else if (++links <= MaxLinks)
                Follow(target);
            else
                throw new IOException($"{path}: Its symbolic links form a loop.");
        }

        return real;

        void Follow(string name)
        {
            string root = Path.GetPathRoot(name) ?? "";
            real = root.Length > 0 ? root : real;
            string[] parts = name[root.Length..].Split([Path.DirectorySeparatorChar, '/'], StringSplitOptions.RemoveEmptyEntries);
            for (int i = parts.Length - 1; i >= 0; i--)
                ahead.Push(parts[i]);
        }
    }

    /// <summary>The folders that hold a full path, from the nearest to the root.</summary>
    public static IEnumerable<string> GetParents(string path)
    {
        for (string? folder = Path.GetDirectoryName(path); folder is not null; folder = Path.GetDirectoryName(folder))
            yield return folder;
    }
}
