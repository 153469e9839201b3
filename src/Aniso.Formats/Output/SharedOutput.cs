namespace Aniso.Formats.Output;

/// <summary>What a <see cref="FormatWriter"/> can do so that several processes write one file, each its own rows.</summary>
internal interface IPartWriter
{
    /// <summary>The slices and rows that one process must write whole; null if this file can only be written in order.</summary>
    (int Slices, int Rows)? Block { get; }

    /// <summary>Where the samples start in the file. The processes must agree on it.</summary>
    long DataStart { get; }

    /// <summary>Brings this process's rows to the disk, and returns what the header must know of their values.</summary>
    double[] FinishPart();

    /// <summary>On rank 0, takes in what <see cref="FinishPart"/> returned on another process.</summary>
    void AddPart(ReadOnlySpan<double> summary);
}

/// <summary>
/// One process's side of an image that a group writes. Rank 0 makes the working file, and the others open it. If one of them cannot, as
/// where each node has a disk of its own, rank 0 writes alone.
/// </summary>
internal sealed class SharedOutput(ProcessGroup group, PendingOutput output, ImageInfo info)
{
    private bool agreed;

    public bool Leads => group.Rank == 0;

    public int Processes => group.Size;

    /// <summary>Null until the processes have agreed to share the writing.</summary>
    public (int Slices, int Rows)? Block { get; private set; }

    /// <summary>Whether a process that failed has removed the working file. That one reports the cause.</summary>
    public bool IsGone => Block is not null && !output.Samples.HasWorkingFile;

    /// <summary>
    /// Whether a file system keeps apart what several machines write into one file. The clients of these cache whole pages, and write them
    /// back over a neighbour's bytes.
    /// </summary>
    public static bool IsCoherent(string fileSystem) => !Array.Exists(
        ["nfs", "cifs", "smb", "fuse", "afs", "9p", "v9fs", "virtiofs"],
        name => fileSystem.StartsWith(name, StringComparison.OrdinalIgnoreCase));

    /// <param name="open">Starts this process's writer.</param>
    /// <param name="cancellationToken">Stops the wait for the others.</param>
    public void Agree(Func<FormatWriter> open, CancellationToken cancellationToken)
    {
        if (agreed)
            return;
        agreed = true;
        output.Samples.AllowOthers();
        IPartWriter? part = Leads && !output.Samples.IsStream ? open() as IPartWriter : null;
        double[] invitation = group.Gather(part?.Block is null ? [] : Spell(output.Samples.WorkingName), cancellationToken)[0];
        if (invitation is [])
            return;
        if (!Leads)
            part = TryJoin(string.Concat(invitation.Select(letter => (char)letter)), open);

        double[][] layouts = group.Gather(part?.Block is null || !SuitsTheDisk() ? [] : Describe(part), cancellationToken);
        if (Array.TrueForAll(layouts, layout => layout is not [] && layout.SequenceEqual(layouts[0])))
            (Block, output.Samples.IsShared) = (part!.Block, true);
        else
            output.Samples.Leave();
    }

    /// <summary>Waits for all processes. Rank 0 gets the numbers of the others, and they get nothing.</summary>
    public double[][] Collect(ReadOnlySpan<double> own, CancellationToken cancellationToken) =>
        group.Gather(own, cancellationToken) is var all && Leads ? all[1..] : [];

    private static double[] Spell(string text) => [.. text.Select(letter => (double)letter)];

    private IPartWriter? TryJoin(string workingName, Func<FormatWriter> open)
    {
        try
        {
            return output.Samples.TryJoin(workingName) ? open() as IPartWriter : null;
        }
        catch (Exception error) when (WriteError.IsFromSystem(error))
        {
            return null;
        }
    }

    // In a folder, each file has one writer.
    private bool SuitsTheDisk() => output.Samples.IsFolder || IsCoherent(Disk.GetFileSystem(output.Folder) ?? "");

    private double[] Describe(IPartWriter part) =>
    [
        part.DataStart, (int)info.SampleType, info.Width, info.Height, info.Depth, info.SampleCount,
        .. Spell(Path.GetFileName(output.Path)),
    ];
}
