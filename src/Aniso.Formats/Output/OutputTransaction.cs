using Aniso.Formats.Output;

namespace Aniso.Formats;

/// <summary>
/// Files that appear together or not at all. Each is checked when it is added, before any work. After a failure, or without
/// <see cref="Commit"/>, every older file is intact and no working file is left. Use it from one thread at a time.
/// </summary>
/// <remarks>
/// An ordinary older file is replaced, and passes on its permissions. A symbolic link is written through. A pipe or device is written to
/// last, and never replaced.
/// </remarks>
public sealed class OutputTransaction : IDisposable
{
    private readonly ProtectedInputs inputs = new();
    private readonly List<Destination> destinations = [];
    private readonly List<ImageWriter> writers = [];
    private readonly List<(Destination Destination, Action<Stream> Write)> files = [];

    // The places of all destinations and the folders above them, each with the name of a destination.
    private readonly Dictionary<string, string> places = new(RealPath.Comparer), parents = new(RealPath.Comparer);
    private bool closed;

    /// <summary>
    /// Allows every output to change an input, and to replace a read-only file, or a store or folder that holds more than one image.
    /// </summary>
    public bool Force { get; init; }

    /// <summary>
    /// The processes that write together, or null. All of them add the same images, pass the writers to a run with this group, and commit.
    /// Each writes its own part where the format and the disk allow it. Rank 0 does the rest: it checks the names, writes the other files,
    /// has the warnings, and puts everything in place once all parts are on the disk. If a process fails, end the whole job.
    /// </summary>
    public ProcessGroup? Group { get; init; }

    /// <summary>Is told the name of each step of <see cref="Commit"/> before it is taken, so that tests can make it fail.</summary>
    internal Action<string>? BeforeStep { get; init; }

    private bool Leads => (Group?.Rank ?? 0) == 0;

    /// <summary>Keeps the outputs from changing an input: any file that it consists of, under any name, or a store that holds it.</summary>
    /// <param name="path">An image as <see cref="ImageFile.Open"/> takes it, or any other file or folder.</param>
    /// <exception cref="OutputConflictException">An output that was already added would change it.</exception>
    public void Protect(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ObjectDisposedException.ThrowIf(closed, this);
        if (!Leads)
            return;
        inputs.Add(Path.TrimEndingDirectorySeparator(path));
        destinations.ForEach(inputs.Check);
    }

    /// <summary>
    /// Checks that an image can be written, and returns a writer for its rows. The transaction commits the writer and disposes of it.
    /// </summary>
    /// <inheritdoc cref="ImageFile.Create"/>
    public ImageWriter AddImage(string path, ImageInfo info, WriteOptions? options = null) => AddImage(path, info, options, alone: false);

    /// <summary>Checks that a file of any other kind, such as a report, can be written.</summary>
    /// <param name="path">The file to create or replace.</param>
    /// <param name="write">Writes the contents. <see cref="Commit"/> calls it once the images are complete.</param>
    /// <exception cref="OutputConflictException">The name is protected, or is that of another output.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void AddFile(string path, Action<Stream> write)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(write);
        ObjectDisposedException.ThrowIf(closed, this);
        if (Path.EndsInDirectorySeparator(path))
            throw new IOException($"{path}: Cannot be written: that is the name of a folder.");
        if (!Leads)
            return;
        var destination = new Destination(path, format: null, Force, standsAlone: true);
        Check([destination]);
        Claim(destination);
        files.Add((destination, write));
    }

    /// <summary>Completes all files, flushes them to the disk and puts them in place. Succeed or fail, it ends the transaction.</summary>
    /// <param name="cancellationToken">Stops it; nothing is then replaced.</param>
    /// <exception cref="InvalidOperationException">Not all rows of an image were written.</exception>
    /// <exception cref="IOException">A file cannot be written.</exception>
    public void Commit(CancellationToken cancellationToken = default)
    {
        ObjectDisposedException.ThrowIf(closed, this);
        try
        {
            foreach (ImageWriter writer in writers)
            {
                Step("finish", writer.Path, () => { }, cancellationToken);
                writer.Finish(cancellationToken);
            }

            // A process that fails deletes the shared working files. It must not from here on, when rank 0 may be putting them in place.
            if (writers.Exists(writer => writer.IsShared))
            {
                destinations.ForEach(destination => destination.Leave());
                Group!.Gather([], cancellationToken);
            }

            if (!Leads)
                return;
            foreach ((Destination destination, Action<Stream> write) in files)
                Step("write", destination.Name, () => WriteFile(destination, write), cancellationToken);
            List<Destination> stored = destinations.FindAll(destination => !destination.IsStream);
            foreach (Destination destination in stored)
                Step("flush", destination.Name, destination.Flush, cancellationToken);

            // The work may have taken hours, in which something else can have taken a place.
            destinations.ForEach(destination => destination.Check());
            Publish(stored, cancellationToken);
        }
        finally
        {
            Dispose();
        }
    }

    /// <summary>Discards all files, unless they were committed.</summary>
    public void Dispose()
    {
        if (closed)
            return;
        closed = true;
        writers.ForEach(writer => writer.Close());
        destinations.ForEach(destination => destination.CleanUp());
    }

    /// <summary>Adds an image. The writer of one that is <paramref name="alone"/> commits the transaction and disposes of it.</summary>
    internal ImageWriter AddImage(string path, ImageInfo info, WriteOptions? options, bool alone)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(info);
        ObjectDisposedException.ThrowIf(closed, this);
        (path, options) = (Path.TrimEndingDirectorySeparator(path), options ?? new WriteOptions());
        string withEnding = KnownFormats.WithEnding(path, options.Format);
        ImageFormat format = KnownFormats.ToWrite(withEnding).ForOutput(path, info);
        if (options.Dataset is { } dataset)
            format = format.WithDataset(dataset);
        if (options.Compression is { } compression)
            format = format.WithCompression(compression);
        var output = new PendingOutput(format, path, info, Force || options.Force, withEnding);
        var writer = new ImageWriter(format, output, info, options, alone ? this : null, Group);
        if (Leads)
        {
            Check(output.Destinations);
            writer.CheckRoom(writers);
        }

        Array.ForEach(output.Destinations, Claim);
        writers.Add(writer);
        return writer;
    }

    /// <summary>Lets go of the outputs so far, and returns their files. Their places stay taken, so a long plan stays small.</summary>
    internal Destination[] KeepOnlyPlaces()
    {
        Destination[] added = [.. destinations];
        writers.ForEach(writer => writer.Close());
        writers.Clear();
        files.Clear();
        destinations.Clear();
        return added;
    }

    private static void WriteFile(Destination destination, Action<Stream> write)
    {
        using var stream = new BufferedStream(destination.CreateFile());
        write(stream);
    }

    private void Check(Destination[] added)
    {
        // The named file comes last, and is the one that a refusal should name.
        foreach (Destination destination in Enumerable.Reverse(added))
        {
            (string name, string place) = (destination.Name, destination.Place);
            if (places.ContainsKey(place) || added.Count(other => RealPath.Comparer.Equals(other.Place, place)) > 1)
                throw new OutputConflictException($"{name} would be written twice. Give each output a name of its own.");
            if ((parents.GetValueOrDefault(place) ?? RealPath.GetParents(place).FirstOrDefault(places.ContainsKey)) is { } nested)
                throw new OutputConflictException($"Of the outputs {name} and {nested}, one lies in the other. Put them side by side.");
            inputs.Check(destination);
            destination.Check();
        }

        foreach (Destination destination in Enumerable.Reverse(added))
            destination.TryOut();
    }

    private void Claim(Destination destination)
    {
        destinations.Add(destination);
        places.TryAdd(destination.Place, destination.Name);
        foreach (string folder in RealPath.GetParents(destination.Place))
            parents.TryAdd(folder, destination.Name);
    }

    private void Publish(List<Destination> stored, CancellationToken cancellationToken)
    {
        try
        {
            foreach (Destination destination in stored)
            {
                Step("keep", destination.Name, destination.KeepOlder, cancellationToken);
                Step("place", destination.Name, destination.PutInPlace, cancellationToken);
            }

            foreach (Destination destination in stored.DistinctBy(destination => destination.Folder))
                Step("flush folder", destination.Name, () => Posix.FlushFolder(destination.Folder), cancellationToken);

            // What has gone into a pipe cannot be taken back, so pipes come last.
            foreach (Destination destination in destinations.Where(destination => destination.IsStream))
                Step("send", destination.Name, () => destination.Send(cancellationToken), cancellationToken);
        }
        catch (Exception error)
        {
            string[] troubles = [.. Enumerable.Reverse(stored).Select(destination => destination.RollBack()).OfType<string>()];
            if (troubles.Length > 0)
                throw new IOException($"{error.Message} {string.Join(' ', troubles)}", error);
            throw;
        }
    }

    private void Step(string step, string path, Action action, CancellationToken cancellationToken) => WriteError.Guard(path, () =>
    {
        BeforeStep?.Invoke(step);
        cancellationToken.ThrowIfCancellationRequested();
        action();
    });
}
