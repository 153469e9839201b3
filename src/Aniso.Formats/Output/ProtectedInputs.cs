namespace Aniso.Formats.Output;

/// <summary>Every file and folder that the inputs of a transaction consist of, under any of its names.</summary>
/// <remarks>Most outputs are new files, so headers are read and folders walked only once something is to be replaced.</remarks>
internal sealed class ProtectedInputs
{
    // Keys are real paths and identities; values are the inputs as the user named them. Of inputs that share a key, two are kept, which
    // is enough to find one that is not a given input.
    private readonly Dictionary<string, (string First, string? Second)> parts = new(RealPath.Comparer), holders = new(RealPath.Comparer);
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
        if (!destination.Force && Describe(destination, except: null) is { } reason)
            throw OutputConflictException.NeedsForce(destination.Name, reason);
    }

    /// <summary>How a destination would change any input but one, worded to follow its name; null if it would not.</summary>
    public string? Describe(Destination destination, string? except)
    {
        FileStatus status = FileStatus.Of(destination.Name);
        string place = destination.Place;
        return status.Kind == FileKind.Missing ? DescribeJoining(place, except) : DescribeReplacing(place, status, except);
    }

    public static string[] ListFiles(string path)
    {
        try
        {
            return FileStatus.Of(path).Kind is FileKind.File or FileKind.Folder
                ? [path, .. KnownFormats.ToRead(path, _ => { }).ListFiles(path)]
                : [path];
        }
        catch (Exception error) when (error is ImageFormatException or IOException or UnauthorizedAccessException)
        {
            // A file that cannot be read as an image has no other files that belong to it.
            return [path];
        }
    }

    private static string[] GetKeys(string real) => FileStatus.Of(real).Identity is { } identity ? [real, identity] : [real];

    private static string? Find(Dictionary<string, (string First, string? Second)> known, string real, string? except) => GetKeys(real)
        .Select(key => known.GetValueOrDefault(key))
        .Select(inputs => inputs.First == except ? inputs.Second : inputs.First)
        .FirstOrDefault(input => input is not null);

    private static void Note(Dictionary<string, (string First, string? Second)> known, string key, string input)
    {
        if (!known.TryAdd(key, (input, null)) && known[key] is (string first, null) && first != input)
            known[key] = (first, input);
    }

    private string? DescribeJoining(string place, string? except)
    {
        foreach (string folder in RealPath.GetParents(place))
        {
            if (namedFolders.TryGetValue(folder, out string? input) && input != except && KnownFormats.OfFolder(folder) is { } format
                && format.WouldRead(folder, place))
                return $"would become part of the input {input}";
        }

        return null;
    }

    private string? DescribeReplacing(string place, FileStatus status, string? except)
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
                    Note(parts, identity, next.Input);
            }
        }

        string? input = RealPath.GetParents(place).Prepend(place).Select(path => Find(parts, path, except))
            .OfType<string>().FirstOrDefault();
        if (input is not null)
            return RealPath.Comparer.Equals(RealPath.Of(input), place) ? "is also an input" : $"is part of the input {input}";
        return Find(holders, place, except) is { } held ? $"holds the input {held}" : null;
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
            Note(parts, key, input);
        bool IsNews(string folder) => holders.GetValueOrDefault(folder) is (var first, null) && first != input;
        foreach (string key in RealPath.GetParents(real).TakeWhile(IsNews).SelectMany(GetKeys))
            Note(holders, key, input);
        return real;
    }
}
