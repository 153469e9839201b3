using Aniso.Cli.Parsing;
using Aniso.Formats;

namespace Aniso.Cli.Running;

/// <summary>The files that a command writes. They are checked before the work, and appear only at <see cref="Commit"/>.</summary>
internal sealed class Outputs(Call call, Inputs inputs) : IDisposable
{
    private readonly List<(string Path, ImageWriter Writer)> writers = [];
    private readonly List<string> claimed = [];

    /// <summary>The part of a name from which the format follows.</summary>
    public static string GetExtension(string path) => ImageFile.GetExtension(path) ?? throw new UsageException(
        $"{path}: The name does not say which format to write. End it in one of {string.Join(", ", ImageFile.OutputExtensions)}.");

    public static string GetFramePath(string path, double time)
    {
        string extension = GetExtension(path);
        return $"{Path.TrimEndingDirectorySeparator(path)[..^extension.Length]}_t{Values.Format(time)}{extension}";
    }

    /// <summary>A file to write; on the other processes of an MPI job, a sink that is never written to.</summary>
    public ImageSink Add(string path, ImageInfo info, int threads) => call.Leads ? Create(path, info, threads) : ImageSink.Discard(info);

    public ImageWriter Create(string path, ImageInfo info, int threads)
    {
        GetExtension(path);
        Claim(path);
        var options = new WriteOptions { SampleType = (SampleType?)call.Choice("--type", Values.SampleTypes), Threads = threads };
        ImageWriter writer = ImageFile.Create(path, info, options);
        writers.Add((path, writer));
        return writer;
    }

    /// <summary>Refuses a name that is an input's, unless that is allowed, or another output's.</summary>
    public void Claim(string path)
    {
        string resolved = Resolve(path);
        if (claimed.Contains(resolved))
            throw new UsageException($"{path} would be written twice. Give each output a name of its own.");
        claimed.Add(resolved);
        if (Path.Exists(path) && !call.Has("--force") && inputs.Paths.Exists(input => IsWithin(resolved, Resolve(input))))
            throw new UsageException($"{path} is also an input. Choose another name, or give --force to replace it.");
    }

    public void Commit()
    {
        call.CancellationToken.ThrowIfCancellationRequested();

        // Some systems cannot replace a file that is open.
        inputs.Dispose();
        foreach ((_, ImageWriter writer) in writers)
            writer.Commit(call.CancellationToken);

        // Frames would only repeat the warnings.
        if (writers.Count > 0)
            call.Warn(writers[0].Path, writers[0].Writer.Warnings);
    }

    public void Dispose()
    {
        foreach ((_, ImageWriter writer) in writers)
            writer.Dispose();
    }

    private static bool IsWithin(string path, string input)
    {
        StringComparison comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        return path.Equals(input, comparison) || path.StartsWith(input + Path.DirectorySeparatorChar, comparison);
    }

    /// <summary>The full path, with every symbolic link in it followed.</summary>
    private static string Resolve(string path)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } folder)
            return full;
        var entry = new FileInfo(Path.Join(Resolve(folder), Path.GetFileName(full)));
        return entry.LinkTarget is null ? entry.FullName : Resolve(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }
}
