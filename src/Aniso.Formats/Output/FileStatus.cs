namespace Aniso.Formats.Output;

internal enum FileKind
{
    Missing,
    File,
    Folder,

    /// <summary>A pipe, device or socket.</summary>
    Special,
}

/// <summary>What a name stands for, with symbolic links followed.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Mode">Its permissions. On Windows only <see cref="UnixFileMode.UserWrite"/> has a meaning.</param>
internal readonly record struct FileStatus(FileKind Kind, UnixFileMode Mode = default)
{
    /// <summary>The device and inode, which all names of a file share; null where the system does not tell.</summary>
    public string? Identity { get; private init; }

    public bool HasHardLinks { get; private init; }

    public (uint User, uint Group)? Owner { get; private init; }

    /// <summary>This goes by the permission bits, so that a read-only file is protected from root too.</summary>
    public bool IsReadOnly => Kind is FileKind.File or FileKind.Folder && !Mode.HasFlag(UnixFileMode.UserWrite);

    public static FileStatus Of(string path)
    {
        if (Posix.GetStatus(Path.GetFullPath(path)) is not { } status)
            return OfPortably(path);
        FileKind kind = (status.Mode >> 12) switch { 8 => FileKind.File, 4 => FileKind.Folder, _ => FileKind.Special };
        return new(kind, (UnixFileMode)(status.Mode & 0xfff))
        {
            Identity = status.Inode == 0 ? null : $"{status.Device}:{status.Inode}",
            HasHardLinks = kind == FileKind.File && status.Links > 1,
            Owner = (status.User, status.Group),
        };
    }

    /// <summary>
    /// With .NET alone, a Unix pipe or device looks like an empty file. An empty file has nothing to lose by being written to as if it
    /// were one, so both count as special.
    /// </summary>
    public static FileStatus OfPortably(string path)
    {
        if (OperatingSystem.IsWindows() && Path.GetFullPath(path).StartsWith(@"\\.\", StringComparison.Ordinal))
            return new(FileKind.Special);
        string real = RealPath.Of(path);
        if (!Path.Exists(real))
            return new(FileKind.Missing);
        bool isFolder = Directory.Exists(real);
        if (OperatingSystem.IsWindows())
            return new(isFolder ? FileKind.Folder : FileKind.File, !isFolder && new FileInfo(real).IsReadOnly ? 0 : UnixFileMode.UserWrite);
        FileKind kind = isFolder ? FileKind.Folder : new FileInfo(real).Length == 0 ? FileKind.Special : FileKind.File;
        return new(kind, File.GetUnixFileMode(real));
    }

    /// <summary>Gives these permissions, and as far as is allowed this owner, to another file or folder.</summary>
    public void ApplyTo(string path)
    {
        if (Owner is var (user, group))
            Posix.TrySetOwner(path, user, group);
        if (OperatingSystem.IsWindows())
        {
            if (IsReadOnly)
                File.SetAttributes(path, File.GetAttributes(path) | FileAttributes.ReadOnly);
        }
        else if (File.GetUnixFileMode(path) != Mode)
        {
            File.SetUnixFileMode(path, Mode);
        }
    }
}
