using Aniso.Formats.Output;

namespace Aniso.Formats;

/// <summary>
/// Checks the outputs of a batch against each other and against all its inputs, before any work. It writes nothing: each job then has
/// an <see cref="OutputTransaction"/> of its own. Name the inputs first, and use it from one thread at a time.
/// </summary>
/// <param name="force">As <see cref="OutputTransaction.Force"/>, but of the inputs an output may change only its own source.</param>
public sealed class OutputPlan(bool force = false) : IDisposable
{
    private readonly OutputTransaction rehearsal = new() { Force = force };
    private readonly ProtectedInputs inputs = new();
    private bool hasOutputs;

    /// <summary>Keeps the outputs from changing an input: any file that it consists of, under any name, or a store that holds it.</summary>
    /// <param name="path">An image as <see cref="ImageFile.Open"/> takes it, or any other file or folder.</param>
    /// <exception cref="IOException">The name is a loop of symbolic links.</exception>
    /// <exception cref="InvalidOperationException">An output was added already.</exception>
    public void Protect(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (hasOutputs)
            throw new InvalidOperationException("The inputs must be named before the outputs.");

        // A loop must fail here, and not while another job's output is checked.
        RealPath.Of(path);
        rehearsal.Protect(path);
        inputs.Add(Path.TrimEndingDirectorySeparator(path));
    }

    /// <summary>Checks that an image could be written, and takes the names of all its files.</summary>
    /// <param name="path">The file to create or replace.</param>
    /// <param name="info">The image that will be written.</param>
    /// <param name="options">The format and sample type.</param>
    /// <param name="source">The input that it is made from, as that was given to <see cref="Protect"/>.</param>
    /// <exception cref="ImageFormatException">The format is unknown, or would lose values.</exception>
    /// <exception cref="OutputConflictException">A name is protected, or is that of another output.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void AddImage(string path, ImageInfo info, WriteOptions? options = null, string? source = null)
    {
        rehearsal.AddImage(path, info, options);
        CheckAdded(source);
    }

    /// <summary>Checks that a file of any other kind could be written, and takes its name.</summary>
    /// <inheritdoc cref="AddImage"/>
    public void AddFile(string path, string? source = null)
    {
        rehearsal.AddFile(path, _ => { });
        CheckAdded(source);
    }

    /// <summary>Ends the plan.</summary>
    public void Dispose() => rehearsal.Dispose();

    private void CheckAdded(string? source)
    {
        hasOutputs = true;
        foreach (Destination destination in rehearsal.KeepOnlyPlaces().Where(destination => destination.Force))
        {
            if (inputs.Describe(destination, except: source is null ? null : Path.TrimEndingDirectorySeparator(source)) is { } reason)
                throw new OutputConflictException($"{destination.Name} {reason}, which the batch still needs. Choose another name.");
        }
    }
}
