namespace Aniso.Formats.Output;

/// <summary>The files of one image, as its format sees them. An <see cref="OutputTransaction"/> puts them in place.</summary>
internal sealed class PendingOutput
{
    private readonly List<string> workingFiles = [];
    private readonly (string Path, byte[] Contents)[] sidecars;

    public PendingOutput(ImageFormat format, string name, ImageInfo info, bool force, string? withEnding = null)
    {
        string path = withEnding ?? name;
        (Name, Path) = (name, path);
        Companion = ChooseCompanion(format, path, info);
        if (Companion is not null && name != path)
            throw new ImageFormatException(name, $"This form of {format.Name} has two files, so the name needs its ending: {path}.");
        var named = new Destination(name, format, force, standsAlone: Companion is null);

        // The named file goes last, so that a header does not appear before its data.
        Destination? second = Companion is null ? null : new Destination(Companion, format, force, standsAlone: false);
        Samples = second is null || format.CompanionIsHeader(path) ? named : second;
        sidecars = format.GetSidecars(path, info);
        IEnumerable<Destination> beside = sidecars.Select(sidecar => new Destination(sidecar.Path, null, force, standsAlone: true));
        Destinations = second is null ? [.. beside, named] : [second, .. beside, named];
    }

    /// <summary>The destination that the user named.</summary>
    public string Name { get; }

    /// <summary>That name, with the ending of the format added if it has none. Formats choose their variants by it.</summary>
    public string Path { get; }

    /// <summary>The second file of a format that has two.</summary>
    public string? Companion { get; }

    public Destination[] Destinations { get; }

    /// <summary>The destination that takes the samples.</summary>
    public Destination Samples { get; }

    /// <summary>The folder that takes the samples.</summary>
    public string Folder => Samples.Folder;

    /// <summary>Creates the file that will become <paramref name="destination"/>: <see cref="Path"/> or <see cref="Companion"/>.</summary>
    public FileStream CreateFile(string destination) =>
        Destinations.Single(planned => planned.Name == (destination == Path ? Name : destination)).CreateFile();

    /// <summary>Creates a file that is deleted in any case.</summary>
    public FileStream CreateWorkingFile()
    {
        workingFiles.Add(Samples.NewName());
        return Samples.CreateFile(workingFiles[^1]);
    }

    /// <summary>Creates the folder that will become <see cref="Path"/>, and returns its present name.</summary>
    public string CreateFolder() => Samples.CreateFolder();

    public void WriteSidecars()
    {
        foreach ((string path, byte[] contents) in sidecars)
        {
            WriteError.Guard(path, () =>
            {
                using FileStream file = CreateFile(path);
                file.Write(contents);
            });
        }
    }

    public void DeleteWorkingFiles()
    {
        workingFiles.ForEach(FileTree.TryDelete);
        workingFiles.Clear();
    }

    // Where only the header is a link, the data belongs beside its target, or the target would be left with the older data.
    private static string? ChooseCompanion(ImageFormat format, string path, ImageInfo info)
    {
        string? beside = format.GetCompanion(path, info);
        if (beside is null || System.IO.Path.Exists(beside) || new FileInfo(path).LinkTarget is null)
            return beside;
        string target = RealPath.Of(path);
        if (ImageFile.GetExtension(target) != ImageFile.GetExtension(path) || format.GetCompanion(target, info) is not { } far)
            return beside;

        // A reader looks beside the link first, and must not find a stranger of that name there.
        string near = System.IO.Path.Join(System.IO.Path.GetDirectoryName(path), System.IO.Path.GetFileName(far));
        return System.IO.Path.Exists(near) && RealPath.Of(near) != RealPath.Of(far) ? beside : far;
    }
}
