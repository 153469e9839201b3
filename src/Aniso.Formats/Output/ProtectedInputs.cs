namespace Aniso.Formats.Output;

/// <summary>Every file and folder that the inputs of a transaction consist of, under any of its names.</summary>
/// <remarks>Most outputs are new files, so headers are read and folders walked only once something is to be replaced.</remarks>
internal sealed class ProtectedInputs
{
    // Keys are real paths and identities; values are the inputs as the user named them.
    private readonly Dictionary<string, string> parts = new(RealPath.Comparer), holders = new(RealPath.Comparer);
    private readonly Dictionary<string, string> namedFolders = new(RealPath.Comparer);
    private readonly Queue<(string Path, string Input)> unlisted = [], unwalked = [], unidentified = [];

    public void Add(string input)
    {
        unlisted.Enqueue((Path.GetFullPath(input), input));
        if (Directory.Exists(input))
            namedFolders.TryAdd(RealPath.Of(input), input);
    }

    /// <summary>Refuses a destination that would change an input.</summary>
    public void Check(Destination destination)
    {
        if (destination.Force)
            return;
        FileStatus status = FileStatus.Of(destination.Name);
        string place = destination.Place;
        if ((status.Kind == FileKind.Missing ? DescribeJoining(place) : DescribeReplacing(place, status)) is { } reason)
            throw OutputConflictException.NeedsForce(destination.Name, reason);
    }

    private static string[] GetKeys(string real) => FileStatus.Of(real).Identity is { } identity ? [real, identity] : [real];

    private static string? Find(Dictionary<string, string> known, string real) =>
        GetKeys(real).Select(key => known.GetValueOrDefault(key)).FirstOrDefault(input => input is not null);

    private static string[] ListFiles(string path)
    {
        try
        {
            return FileStatus.Of(path).Kind is FileKind.File or FileKind.Folder
                ? [path, .. KnownFormats.ToRead(path, _ => { }).ListFiles(path)]
                : [path];
        }
        catch (ImageFormatException)
        {
            // A file that is not an image has no other files that belong to it.
            return [path];
        }
    }

    private string? DescribeJoining(string place)
    {
        foreach (string folder in RealPath.GetParents(place))
        {
            if (namedFolders.TryGetValue(folder, out string? input) && KnownFormats.OfFolder(folder) is { } format
                && format.WouldRead(folder, place))
                return $"would become part of the input {input}";
        }

        return null;
    }

    private string? DescribeReplacing(string place, FileStatus status)
    {
        while (unlisted.TryDequeue(out (string Path, string Input) next))
            Array.ForEach(ListFiles(next.Path), part => AddPart(part, next.Input));
        while (unwalked.TryDequeue(out (string Path, string Input) next))
        {
            foreach ((string link, _, _) in FileTree.Walk(next.Path, skipUnreadable: true).Where(entry => entry.IsLink))
                AddLink(link, next.Input);
        }

        while (status.HasHardLinks && unidentified.TryDequeue(out (string Path, string Input) next))
        {
            foreach ((string file, _, _) in FileTree.Walk(next.Path, skipUnreadable: true))
            {
                if (Posix.GetStatus(file) is not null && FileStatus.Of(file) is { HasHardLinks: true, Identity: { } identity })
                    parts.TryAdd(identity, next.Input);
            }
        }

        string? input = RealPath.GetParents(place).Prepend(place).Select(path => Find(parts, path)).OfType<string>().FirstOrDefault();
        if (input is not null)
            return RealPath.Comparer.Equals(RealPath.Of(input), place) ? "is also an input" : $"is part of the input {input}";
        return Find(holders, place) is { } held ? $"holds the input {held}" : null;
    }

    private void AddPart(string path, string input)
    {
        string real = Register(path, input);
        if (!Directory.Exists(real))
            return;
        unwalked.Enqueue((real, input));
        unidentified.Enqueue((real, input));
    }

    // Readers follow a link to a folder only within a store, so other such links protect nothing.
    private void AddLink(string link, string input)
    {
        try
        {
            if (!Directory.Exists(link) || RealPath.GetParents(link).Any(KnownFormats.FollowsFolderLinksIn))
                Register(link, input);
        }
        catch (IOException)
        {
            // A loop of links leads to no file.
        }
    }

    private string Register(string path, string input)
    {
        string real = RealPath.Of(path);
        foreach (string key in GetKeys(real))
            parts.TryAdd(key, input);
        foreach (string key in RealPath.GetParents(real).TakeWhile(folder => !holders.ContainsKey(folder)).SelectMany(GetKeys))
            holders.TryAdd(key, input);
        return real;
    }
}
