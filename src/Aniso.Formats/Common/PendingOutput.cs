namespace Aniso.Formats.Common;

/// <summary>Files that are written under hidden names beside their destinations, and take their places only when all are whole.</summary>
internal sealed class PendingOutput(string path) : IDisposable
{
    private readonly List<Entry> entries = [];

    /// <summary>The destination that the user named.</summary>
    public string Path => path;

    /// <summary>The folder that takes all the files.</summary>
    public string Folder => System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(path))!;

    /// <summary>Creates the file that will become <paramref name="destination"/>: <see cref="Path"/>, or a companion of it.</summary>
    public FileStream CreateFile(string destination) => Open(Reserve(destination));

    /// <summary>Creates a file that is deleted in any case.</summary>
    public FileStream CreateWorkingFile() => Open(Reserve(null));

    /// <summary>Creates the folder that will become <see cref="Path"/>, and returns its present name.</summary>
    public string CreateFolder() => Directory.CreateDirectory(Reserve(path)).FullName;

    public void Commit()
    {
        // The named file goes last, so that a header never appears before its data.
        foreach ((string temporary, string? final) in entries.OrderBy(entry => entry.Final == path).ToArray())
        {
            if (final is null)
                continue;
            if (Directory.Exists(temporary))
                ReplaceFolder(temporary, final);
            else
                ReplaceFile(temporary, final);
        }
    }

    public void Dispose()
    {
        foreach ((string temporary, _) in entries)
        {
            if (Directory.Exists(temporary))
                Directory.Delete(temporary, recursive: true);
            else if (File.Exists(temporary))
                File.Delete(temporary);
        }

        entries.Clear();
    }

    private static FileStream Open(string name) => new(name, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);

    private static void ReplaceFile(string temporary, string final)
    {
        // A scan that only its owner may read stays so.
        if (!OperatingSystem.IsWindows() && File.Exists(final))
            File.SetUnixFileMode(temporary, File.GetUnixFileMode(final));
        File.Move(temporary, final, overwrite: true);
    }

    private void ReplaceFolder(string temporary, string final)
    {
        if (!Directory.Exists(final))
        {
            Directory.Move(temporary, final);
            return;
        }

        string old = NewName();
        Directory.Move(final, old);
        try
        {
            Directory.Move(temporary, final);
        }
        catch (IOException)
        {
            Directory.Move(old, final);
            throw;
        }

        Directory.Delete(old, recursive: true);
    }

    private string Reserve(string? destination)
    {
        string name = NewName();
        entries.Add(new Entry(name, destination));
        return name;
    }

    private string NewName() => System.IO.Path.Join(Folder, $".aniso-{Random.Shared.NextInt64():x16}.part");

    private sealed record Entry(string Temporary, string? Final);
}
