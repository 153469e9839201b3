using Aniso.Cli.Parsing;
using Aniso.Formats;

namespace Aniso.Cli.Running;

/// <summary>The files that a command writes. They are checked before the work, and appear only at <see cref="Commit"/>.</summary>
internal sealed class Outputs(Call call, Inputs inputs) : IDisposable
{
    private readonly OutputTransaction transaction = new() { Force = call.Has(Shared.Force), Group = call.Group };
    private (string Path, ImageWriter Writer)? first;
    private int protectedInputs;

    /// <summary>The ending from which the format of OUT follows: its own, or that of --format.</summary>
    public static string GetExtension(Call call)
    {
        string path = call.Path(Shared.Out);
        string? chosen = call.Get(Shared.Format) is { } format ? ImageFile.GetOutputExtension(format) : null;
        return ImageFile.GetExtension(path) ?? chosen ?? throw new UsageException($"{path}: The name does not say which format to write. " +
            $"End it in one of {string.Join(", ", ImageFile.OutputExtensions)}, or give {Shared.Format}." +
            (call.TakesMany ? $" For results that keep their names in a folder, give {Shared.Into} {path}." : ""));
    }

    public static string GetFramePath(string path, double time)
    {
        string extension = ImageFile.GetExtension(path) ?? "";
        return $"{Path.TrimEndingDirectorySeparator(path)[..^extension.Length]}_t{Values.Format(time)}{extension}";
    }

    /// <summary>How to write OUT, or its frame at a time.</summary>
    public static WriteOptions GetOptions(Call call, double? frameTime = null) => new()
    {
        Format = call.Get(Shared.Format),
        Derivation = Derivation.Describe(call, frameTime),
        SampleType = call.Get(Shared.Type),
        Compression = call.Get(Shared.Compression),
        Dataset = call.Get(Shared.Dataset),
    };

    /// <summary>A file to write. Every process of an MPI job adds it, since each may write its own part.</summary>
    public ImageSink Add(string path, ImageInfo info, int threads, double? frameTime = null) => Create(path, info, threads, frameTime);

    public ImageWriter Create(string path, ImageInfo info, int threads, double? frameTime = null)
    {
        GetExtension(call);
        ImageWriter writer = AddImage(path, info, GetOptions(call, frameTime) with { Threads = threads });
        first ??= (path, writer);
        return writer;
    }

    /// <summary>An image to which the options for OUT do not apply.</summary>
    public ImageWriter AddImage(string path, ImageInfo info, WriteOptions options)
    {
        ImageWriter writer = null!;
        Plan(() => writer = transaction.AddImage(path, info, options));
        return writer;
    }

    /// <summary>A file that is no image. Its contents are asked for after the work.</summary>
    public void AddFile(string path, Action<Stream> write) => Plan(() => transaction.AddFile(path, write));

    public void Commit()
    {
        call.CancellationToken.ThrowIfCancellationRequested();

        // Some systems cannot replace a file that is open.
        inputs.Dispose();
        transaction.Commit(call.CancellationToken);

        // Frames would only repeat the warnings.
        if (first is var (path, writer))
            call.Warn(path, writer.WarningDetails);
    }

    public void Dispose() => transaction.Dispose();

    // Inputs are protected here, because a command may open more of them after this object was made. A refusal at this stage counts as a
    // wrong call.
    private void Plan(Action add)
    {
        try
        {
            while (protectedInputs < inputs.Paths.Count)
                transaction.Protect(inputs.Paths[protectedInputs++]);
            add();
        }
        catch (OutputConflictException error)
        {
            throw new UsageException(Names.Word(error.Detail));
        }
    }
}
