using System.Diagnostics;
using System.Security.Cryptography;

namespace Aniso.Testing;

/// <summary>Sets up and inspects folders.</summary>
public static class Tree
{
    /// <summary>A line for everything in a folder, hidden or not, with its permissions and its contents or target.</summary>
    public static string[] Describe(string folder) =>
    [
        .. new DirectoryInfo(folder).EnumerateFileSystemInfos().OrderBy(entry => entry.Name, StringComparer.Ordinal).SelectMany(entry =>
            entry.LinkTarget is { } target ? [$"{entry.FullName} -> {target}"]
            : entry is FileInfo file ? [$"{file.FullName} {file.UnixFileMode} {Hash(file)}"]
            : Describe(entry.FullName).Prepend($"{entry.FullName} {entry.UnixFileMode}")),
    ];

    public static void Copy(string from, string to)
    {
        foreach (string file in Directory.Exists(from) ? Directory.GetFiles(from, "*", SearchOption.AllDirectories) : [from])
        {
            string copy = to + file[from.Length..];
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.WriteAllBytes(copy, File.ReadAllBytes(file));
        }
    }

    /// <summary>Runs a standard Unix tool, such as mkfifo or ln. Skips the test on other systems than Linux.</summary>
    public static string Tool(string name, params string[] arguments)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The test needs Linux's files and tools.");
        using var process = Process.Start(new ProcessStartInfo(name, arguments) { RedirectStandardOutput = true });
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.Equal(0, process.ExitCode);
        return output.Trim();
    }

    // A pipe has no length, and reading it would wait.
    private static string Hash(FileInfo file) =>
        file.Length == 0 ? "" : Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file.FullName)));
}
