namespace Aniso.Cli.Batches;

/// <summary>Makes the folders of a batch, and removes again those that stay empty, so that a refusal changes nothing.</summary>
internal sealed class NewFolders : IDisposable
{
    private readonly Stack<string> made = [];

    public void Make(string folder)
    {
        List<string> missing = [];
        for (string? path = FilePatterns.FullName(folder); path is not null && !Directory.Exists(path); path = Path.GetDirectoryName(path))
            missing.Insert(0, path);
        foreach (string path in missing)
        {
            if (Path.Exists(path))
                throw new IOException($"{folder}: Cannot be made as a folder: a file has the name {Path.GetFileName(path)}.");
            made.Push(Directory.CreateDirectory(path).FullName);
        }
    }

    public void Dispose()
    {
        foreach (string folder in made)
        {
            try
            {
                Directory.Delete(folder, recursive: false);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // It holds results.
            }
        }
    }
}
