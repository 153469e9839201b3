using System.IO.Enumeration;

namespace Aniso.Formats.Output;

/// <summary>Walks, flushes and deletes a file, or a folder with all that is in it. Symbolic links are never followed.</summary>
internal static class FileTree
{
    public const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    // Flushes wait for the disk and not for a processor, and the file system serves those that wait together in one go.
    private const int FlushesAtOnce = 16;

    /// <summary>Everything in a folder, hidden entries too. A folder comes before what it holds.</summary>
    public static IEnumerable<(string Path, bool IsFolder, bool IsLink)> Walk(
        string folder, bool skipUnreadable = false, int depth = int.MaxValue)
    {
        var options = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = depth,
            AttributesToSkip = 0,
            IgnoreInaccessible = skipUnreadable,
        };
        return new FileSystemEnumerable<(string, bool, bool)>(
            folder, (ref entry) => (entry.ToFullPath(), entry.IsDirectory && !IsLink(ref entry), IsLink(ref entry)), options)
        {
            ShouldRecursePredicate = (ref entry) => !IsLink(ref entry),
        };

        // Windows also marks what is kept in the cloud, or deduplicated.
        static bool IsLink(ref FileSystemEntry entry) => entry.Attributes.HasFlag(FileAttributes.ReparsePoint)
            && (!OperatingSystem.IsWindows() || entry.ToFileSystemInfo().LinkTarget is not null);
    }

    /// <summary>Flushes a file, or a folder and the folders in it down to a depth.</summary>
    public static void Flush(string path, int depth = int.MaxValue)
    {
        if (!Directory.Exists(path))
        {
            FlushFile(path);
            return;
        }

        FlushEach(Walk(path, depth: depth).Select(entry => (entry.Path, entry.IsFolder)));
        Posix.FlushFolder(path);
    }

    /// <summary>Flushes files, and the lists of names in folders.</summary>
    public static void FlushEach(IEnumerable<(string Path, bool IsFolder)> entries)
    {
        try
        {
            Parallel.ForEach(
                entries, new ParallelOptions { MaxDegreeOfParallelism = FlushesAtOnce },
                entry => (entry.IsFolder ? Posix.FlushFolder : (Action<string>)FlushFile)(entry.Path));
        }
        catch (AggregateException errors)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }

    /// <summary>Deletes what is there, read-only or not. It never throws, since the outcome is settled by then.</summary>
    public static void TryDelete(string path)
    {
        if (TryDeleteAsItIs(path))
            return;
        try
        {
            Unlock(path, Directory.Exists(path));
            foreach ((string inner, bool isFolder, bool isLink) in Directory.Exists(path) ? Walk(path, skipUnreadable: true) : [])
            {
                if (!isLink)
                    Unlock(inner, isFolder);
            }
        }
        catch (Exception error) when (WriteError.IsFromSystem(error))
        {
            // What belongs to another user stays; the rest can still go.
        }

        TryDeleteAsItIs(path);
    }

    // Other processes may still have it open.
    private static void FlushFile(string path)
    {
        using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
        RandomAccess.FlushToDisk(file);
    }

    private static bool TryDeleteAsItIs(string path)
    {
        try
        {
            if (Directory.Exists(path))
                Directory.Delete(path, recursive: true);
            else
                File.Delete(path);
            return true;
        }
        catch (Exception error) when (WriteError.IsFromSystem(error))
        {
            return false;
        }
    }

    private static void Unlock(string path, bool isFolder)
    {
        if (OperatingSystem.IsWindows())
            File.SetAttributes(path, File.GetAttributes(path) & ~FileAttributes.ReadOnly);
        else if (isFolder)
            File.SetUnixFileMode(path, OwnerOnly);
    }
}
