namespace Aniso.Formats.Output;

/// <summary>
/// One file or folder that a transaction writes. It is made under a hidden name beside its place. What was there before is kept under
/// another until the whole transaction has succeeded.
/// </summary>
internal sealed class Destination
{
    private readonly ImageFormat? format;
    private string working;
    private string? older;
    private bool olderLeft, placed, joined;
    private FileShare sharing = FileShare.None;

    /// <param name="name">The name as the user gave it.</param>
    /// <param name="format">The format of the image that it holds, if any.</param>
    /// <param name="force">Whether protected things may be replaced.</param>
    /// <param name="standsAlone">Whether it is the only file of its output, so that it can go into a pipe.</param>
    public Destination(string name, ImageFormat? format, bool force, bool standsAlone)
    {
        (Name, this.format, Force) = (name, format, force);
        Place = RealPath.Of(name, out bool isDescriptor);
        FileStatus status = FileStatus.Of(name);
        standsAlone &= !IsFolder;

        // Where the system gives no inode, an empty file looks like a pipe or device.
        IsStream = isDescriptor || (status.Kind == FileKind.Special && (standsAlone || status.Identity is not null));
        if (IsStream && !standsAlone)
            throw new IOException($"{name}: Cannot be written: a pipe or device takes only a format of one file, such as .nrrd.");
        Folder = IsStream ? Disk.DefaultScratchFolder : Path.GetDirectoryName(Place) ?? Place;
        working = NewName();
    }

    public string Name { get; }

    /// <summary>Where the name leads.</summary>
    public string Place { get; }

    /// <summary>The folder of the working file.</summary>
    public string Folder { get; }

    public bool Force { get; }

    /// <summary>Whether it is a pipe or device, which is written to and never replaced.</summary>
    public bool IsStream { get; }

    public bool IsFolder => format is { WritesFolder: true };

    /// <summary>Whether several processes write it, each of which flushes its own part.</summary>
    public bool IsShared { get; set; }

    public string WorkingName => Path.GetFileName(working);

    public bool HasWorkingFile => Path.Exists(working);

    /// <summary>A hidden name that is not taken.</summary>
    public string NewName(string ending = "part") => Path.Join(Folder, $".aniso-{Random.Shared.NextInt64():x16}.{ending}");

    /// <summary>Refuses to replace what is there now, if that is impossible or needs force.</summary>
    public void Check()
    {
        FileStatus status = FileStatus.Of(Name);
        if (status.Kind == FileKind.Missing)
            return;
        if (IsFolder != (status.Kind == FileKind.Folder))
            throw new IOException($"{Name}: Cannot be written: a {(IsFolder ? "file" : "folder")} has that name.");
        if (Force || IsStream)
            return;
        if (format?.DescribeOtherContents(Place) is { } reason)
            throw OutputConflictException.NeedsForce(Name, reason);
        if (status.IsReadOnly || (IsFolder && FileTree.Walk(Place).Any(entry => !entry.IsLink && FileStatus.Of(entry.Path).IsReadOnly)))
            throw OutputConflictException.NeedsForce(Name, "is read-only");
    }

    /// <summary>This only tests that a file can be made. The real one is made by the first write, so a killed run leaves nothing.</summary>
    public void TryOut() => WriteError.Guard(Name, () =>
    {
        File.Create(NewName(), 1, FileOptions.DeleteOnClose).Dispose();
        try
        {
            // The working file has a short name, so the final name is tested here in case it is too long.
            File.GetAttributes(Place);
        }
        catch (IOException error) when (error is FileNotFoundException || IsStream)
        {
        }
    });

    /// <summary>Lets other processes open the working file.</summary>
    public void AllowOthers() => sharing = FileShare.ReadWrite | FileShare.Delete;

    /// <summary>Takes the working file of another process for this one's, if it is to be seen from here.</summary>
    public bool TryJoin(string workingName)
    {
        joined = Path.Exists(Path.Join(Folder, workingName));
        working = joined ? Path.Join(Folder, workingName) : working;
        return joined;
    }

    /// <summary>Leaves a working file that was joined to its owner, so that <see cref="CleanUp"/> does not delete it.</summary>
    public void Leave() => (working, joined) = (joined ? NewName() : working, false);

    public FileStream CreateFile() => joined ? new FileStream(working, FileMode.Open, FileAccess.Write, sharing, 0) : CreateFile(working);

    /// <summary>What will replace a private file is private while it is being written, too.</summary>
    public FileStream CreateFile(string name)
    {
        var settings = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = sharing,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows() && (IsStream || name != working || FileStatus.Of(Place).Kind == FileKind.File))
            settings.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        return new FileStream(name, settings);
    }

    public string CreateFolder() => joined ? working
        : !OperatingSystem.IsWindows() && Directory.Exists(Place) ? Directory.CreateDirectory(working, FileTree.OwnerOnly).FullName
        : Directory.CreateDirectory(working).FullName;

    /// <summary>Brings the working file to the disk, and gives it the permissions of what it replaces.</summary>
    public void Flush()
    {
        // Of a shared store only the metadata is left to flush, which lies in the top two folders.
        FileTree.Flush(working, IsShared ? 1 : int.MaxValue);
        FileStatus status = FileStatus.Of(Place);
        if (status.Kind == FileKind.Missing)
            return;
        if (IsFolder)
            PassOnInnerPermissions(status);
        status.ApplyTo(working);
    }

    /// <summary>
    /// A hard link keeps the older file without moving it, so that its name never stands empty. Elsewhere it is moved aside, which Windows
    /// allows even for many a file that is open and so cannot be replaced.
    /// </summary>
    public void KeepOlder()
    {
        if (!Path.Exists(Place))
            return;
        string name = NewName("old");
        if (IsFolder || !Posix.TryLink(Place, name))
        {
            Move(Place, name);
            olderLeft = true;
        }

        older = name;
    }

    public void PutInPlace()
    {
        Move(working, Place);
        placed = olderLeft = true;
    }

    /// <summary>Copies the working file into the pipe or device. A pipe waits for its reader, so the wait can be cancelled.</summary>
    public void Send(CancellationToken cancellationToken) => Task.Factory.StartNew(
        () =>
        {
            using var target = new FileStream(Name, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            cancellationToken.ThrowIfCancellationRequested();

            // Standard output may lead into a log, whose earlier lines stay.
            if (target.CanSeek && FileStatus.Of(Name).Kind == FileKind.File)
                target.Seek(0, SeekOrigin.End);
            using FileStream source = File.OpenRead(working);
            source.CopyTo(target);
        },
        cancellationToken, TaskCreationOptions.LongRunning, TaskScheduler.Default).WaitAsync(cancellationToken).GetAwaiter().GetResult();

    /// <summary>Undoes <see cref="KeepOlder"/> and <see cref="PutInPlace"/>, as far as they got.</summary>
    /// <returns>Null, or what the user must know if that failed too.</returns>
    public string? RollBack()
    {
        try
        {
            if (placed && (IsFolder || older is null))
                Move(Place, working);
            if (older is not null && olderLeft)
                Move(older, Place);
            return null;
        }
        catch (Exception error) when (WriteError.IsFromSystem(error))
        {
            // The older file's hidden name is forgotten, so that cleaning up does not delete it.
            (string? kept, older) = (older, null);
            return kept is null ? $"{Name} could not be removed again." : $"The older {Name} could not be put back, and is now {kept}.";
        }
    }

    /// <summary>Deletes whatever is left under the hidden names.</summary>
    public void CleanUp()
    {
        FileTree.TryDelete(IsShared && IsFolder ? Withdraw() : working);
        if (older is not null)
            FileTree.TryDelete(older);
    }

    /// <summary>Takes the working folder from under the other processes, which would otherwise fill it while it is being deleted.</summary>
    private string Withdraw()
    {
        try
        {
            string name = NewName();
            Move(working, name);
            return name;
        }
        catch (Exception error) when (WriteError.IsFromSystem(error))
        {
            return working;
        }
    }

    private void Move(string from, string to) => BusyFiles.Retry(() =>
    {
        if (IsFolder)
            Directory.Move(from, to);
        else
            File.Move(from, to, overwrite: true);
    });

    // A new store may have other chunks than the older one. Those take after the older store's first file, and folders after its root.
    private void PassOnInnerPermissions(FileStatus root)
    {
        string? anyFile = FileTree.Walk(Place, skipUnreadable: true).FirstOrDefault(entry => !entry.IsFolder && !entry.IsLink).Path;
        FileStatus usual = anyFile is null ? default : FileStatus.Of(anyFile);
        foreach ((string path, bool isFolder, _) in FileTree.Walk(working))
        {
            FileKind kind = isFolder ? FileKind.Folder : FileKind.File;
            FileStatus same = FileStatus.Of(Path.Join(Place, Path.GetRelativePath(working, path)));
            FileStatus model = same.Kind == kind ? same : isFolder ? root : usual;
            if (model.Kind == kind)
                model.ApplyTo(path);
        }
    }
}
