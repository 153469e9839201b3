using System.IO.Compression;
using System.Text.Json;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;
using Aniso.Formats;

namespace Aniso.Cli.Viewer;

/// <summary>Filters the whole file for download, as the offered command would. One run is kept at a time.</summary>
internal sealed class FullRun(Call call, ViewedImage image) : IDisposable, IProgress<double>
{
    private readonly Lock turn = new();
    private string outputName = image.Result.GetName(lossless: false);
    private DirectoryInfo? folder;
    private CancellationTokenSource? cancellation;
    private Task<Outcome>? running;
    private double fraction;

    /// <summary>A format that is a folder, or several files, comes as a zip archive.</summary>
    public string DownloadName => running is { IsCompletedSuccessfully: true } done ? Path.GetFileName(done.Result.Path)
        : outputName.EndsWith(".zarr", StringComparison.OrdinalIgnoreCase) ? outputName + ".zip" : outputName;

    public FullRun Start(Settings settings)
    {
        lock (turn)
        {
            Stop();
            var offer = new Offer(call, image, settings);
            folder = settings.Filter.Resources.ScratchFolder is { } scratch
                ? Directory.CreateDirectory(Path.Join(scratch, $"aniso-view-{Guid.NewGuid():N}"))
                : Directory.CreateTempSubdirectory("aniso-view-");
            (outputName, cancellation, fraction) = (offer.Output, new CancellationTokenSource(), 0);
            (string path, CancellationToken token) = (folder.FullName, cancellation.Token);
            running = Task.Factory.StartNew(
                () => Run(settings.Filter, offer, path, token), token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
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
            json.WriteString("message", state == "done" ? running!.Result.Warnings : Word(running?.Exception?.InnerException));
        }
    }

    public FileStream OpenResult()
    {
        lock (turn)
        {
            return running is { IsCompletedSuccessfully: true }
                ? new FileStream(running.Result.Path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete)
                : throw new UsageException("There is no result yet. Run the whole image first.");
        }
    }

    public void Report(double value) => fraction = value;

    public void Dispose() => Cancel();

    private static string? Word(Exception? error) => error is null ? null : Failure.Describe(error).Message;

    // The file is read again rather than taken from memory, so that even its double-precision samples pass through as in the command.
    private Outcome Run(DiffusionOptions options, Offer offer, string path, CancellationToken token)
    {
        string files = Directory.CreateDirectory(Path.Join(path, "result")).FullName, output = Path.Join(files, offer.Output);
        using var inputs = new Inputs(call);
        using ImageWriter writer = ImageFile.Create(
            output, inputs.ForOutput, image.Result.Options with { Threads = options.Resources.Threads, Derivation = offer.Header });
        List<UserMessage> warnings = [];
        Diffusion.Stream(inputs.Image, writer, options with { Mask = inputs.Mask, Warning = warnings.Add }, this, token);
        writer.Commit(token);
        if (!File.Exists(output) || Directory.GetFileSystemEntries(files).Length > 1)
        {
            output = Path.Join(path, offer.Output + ".zip");
            ZipFile.CreateFromDirectory(files, output, CompressionLevel.NoCompression, includeBaseDirectory: false);
        }

        return new Outcome(output, string.Join(' ', warnings.Concat(writer.WarningDetails).Select(Names.Word)));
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

    private sealed record Outcome(string Path, string Warnings);
}
