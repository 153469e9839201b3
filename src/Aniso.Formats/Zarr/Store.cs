namespace Aniso.Formats.Zarr;

/// <summary>Where the files of a store lie: in folders on the disk, unless a derived class says otherwise.</summary>
internal class Store
{
    public static Store OnDisk { get; } = new();

    /// <summary>What the store keeps in memory.</summary>
    public virtual long BufferBytes => 0;

    public virtual bool HasFile(string file) => File.Exists(file);

    public virtual bool HasFolder(string folder) => Directory.Exists(folder);

    /// <summary>Where a folder leads if it is a link; else null.</summary>
    public virtual string? ResolveLink(string folder) => Directory.ResolveLinkTarget(folder, returnFinalTarget: true)?.FullName;

    public virtual IEnumerable<string> ListFolders(string folder, bool withLinks) => Directory.EnumerateDirectories(
        folder, "*", new EnumerationOptions { AttributesToSkip = withLinks ? 0 : FileAttributes.ReparsePoint });

    /// <summary>The files in a folder and in those below it that are not hidden, as the metadata of version 2 is.</summary>
    public virtual IEnumerable<string> ListFiles(string folder, int depth) =>
        Directory.EnumerateFiles(folder, "*", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = depth });

    /// <summary>The contents of a file, whose stream the caller disposes of; null if it is not stored.</summary>
    /// <param name="file">The file.</param>
    /// <param name="most">The most bytes that it can rightly have.</param>
    /// <param name="inParts">Whether only a part will be read, as of a shard.</param>
    public virtual ByteRange? Open(string file, long most, bool inParts = false)
    {
        // File.Exists is also false in a folder that may not be read, and a chunk would silently become the fill value.
        FileAttributes attributes = new FileInfo(file).Attributes;
        if ((int)attributes == -1)
            return null;
        if (attributes.HasFlag(FileAttributes.Directory))
            throw new InvalidDataException("it is a folder");
        FileStream stream = OpenFile(file);
        return new ByteRange(stream, 0, stream.Length);
    }

    /// <summary>What opening a file in a folder may take in memory.</summary>
    public virtual long GetFileBytes(string folder, long most, bool inParts) => 0;

    protected static FileStream OpenFile(string file) =>
        new(file, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize: 0);
}
