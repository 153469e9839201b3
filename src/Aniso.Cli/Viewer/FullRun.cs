using System.IO.Compression;
using System.Text.Json;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;
using Aniso.Formats;

namespace Aniso.Cli.Viewer;

/// <summary>Filters the whole file for download, as the filter command would. One run is kept at a time.</summary>
internal sealed class FullRun(Call call, Resources resources) : IDisposable, IProgress<double>
{
    private readonly Lock turn = new();
    private readonly string outputName = ChooseName(GetName(call));
    private DirectoryInfo? folder;
    private CancellationTokenSource? cancellation;
    private Task<IReadOnlyList<string>>? running;
    private double fraction;

    public string InputName => GetName(call);

    /// <summary>A format that is a folder comes as a zip archive.</summary>
    public string DownloadName => outputName.EndsWith(".zarr", StringComparison.OrdinalIgnoreCase) ? outputName + ".zip" : outputName;

    public string GetCommand(DiffusionOptions options) => FilterCommandLine.For(call, outputName, options);

    public FullRun Start(DiffusionOptions options)
    {
        lock (turn)
        {
            Stop();
            (folder, cancellation, fraction) = (Directory.CreateTempSubdirectory("aniso-view-"), new CancellationTokenSource(), 0);
            (string path, CancellationToken token) = (folder.FullName, cancellation.Token);
            running = Task.Factory.StartNew(
                () => Run(options, path, token), token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            return this;
        }
    }

    public FullRun Cancel()
    {
        lock (turn)
            Stop();
        return this;
    }

    public void Describe(Utf8JsonWriter json)
    {
        lock (turn)
        {
            string state = running switch
            {
                null => "idle",
                { IsCompleted: false } => "running",
                { IsCompletedSuccessfully: true } => "done",
                _ => "failed",
            };
            json.WriteString("state", state);
            json.WriteNumber("fraction", fraction);
            json.WriteString("name", DownloadName);
            json.WriteString("message", state == "done" ? string.Join(' ', running!.Result) : running?.Exception?.InnerException?.Message);
        }
    }

    public FileStream OpenResult()
    {
        lock (turn)
        {
            return running is { IsCompletedSuccessfully: true }
                ? new FileStream(
                    Path.Join(folder!.FullName, DownloadName), FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete)
                : throw new UsageException("There is no result yet. Run the whole image first.");
        }
    }

    public void Report(double value) => fraction = value;

    public void Dispose() => Cancel();

    private static string GetName(Call call) => Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(call.Path(Shared.In))));

    /// <summary>The input's name and format, or the nearest format that can be written as one file.</summary>
    private static string ChooseName(string name)
    {
        string ending = ImageFile.GetExtension(name) ?? "";
        string format = ending.ToLowerInvariant() switch
        {
            ".nhdr" => ".nrrd",
            ".mhd" => ".mha",
            ".hdr" or ".img" or ".hdr.gz" or ".img.gz" => ".nii",
            ".dcm" or ".dicom" or ".ima" => ".nii.gz",
            "" => ".nrrd",
            _ => ending,
        };
        return $"{name[..^ending.Length]}_filtered{format}";
    }

    // The file is read again rather than taken from memory, so that even its double-precision samples pass through as in the command.
    private IReadOnlyList<string> Run(DiffusionOptions options, string path, CancellationToken token)
    {
        string output = Path.Join(path, outputName);
        using var inputs = new Inputs(call);
        using ImageWriter writer = ImageFile.Create(output, inputs.ForOutput, new WriteOptions { Threads = resources.Threads });
        List<string> warnings = [];
        Diffusion.Stream(inputs.Image, writer, options with { Warning = warning => warnings.Add(Names.Word(warning)) }, this, token);
        writer.Commit(token);
        if (DownloadName != outputName)
            ZipFile.CreateFromDirectory(output, Path.Join(path, DownloadName), CompressionLevel.NoCompression, includeBaseDirectory: true);
        return [.. warnings, .. writer.WarningDetails.Select(Names.Word)];
    }

    private void Stop()
    {
        cancellation?.Cancel();

        // How it ended no longer matters, only that it has let go of its files.
        if (running is not null)
            Task.WaitAny(running);
        cancellation?.Dispose();
        folder?.Delete(recursive: true);
        (running, cancellation, folder, fraction) = (null, null, null, 0);
    }
}
