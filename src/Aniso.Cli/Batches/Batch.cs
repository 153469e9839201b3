using System.Collections.Concurrent;
using System.Diagnostics;
using Aniso.Cli.Parsing;
using Aniso.Cli.Removals;
using Aniso.Cli.Running;
using Aniso.Formats;

namespace Aniso.Cli.Batches;

/// <summary>
/// A call with --into: list the files, check all outputs, run, and report. Each file has a transaction of its own, so what is done stays
/// done when another fails or the batch is interrupted.
/// </summary>
internal sealed class Batch(BatchCommand command, Call call)
{
    private readonly List<BatchItem> items = [];
    private readonly ConcurrentDictionary<string, bool> noted = [];
    private IProgress<double>? bar;
    private long done, total;

    public Call Call => call;

    public void Run()
    {
        var clock = Stopwatch.StartNew();
        var limits = new Limits(call);
        CheckOptions();
        ListFiles();
        var plan = new BatchPlan(command, call, items);
        plan.CheckNames();

        using var folders = new NewFolders();
        folders.Make(call.Path(Shared.Into));
        foreach (Setting option in Shared.Checking.Members.Where(call.Has))
            folders.Make(ResultNames.GetFolder(call, option));
        var typical = new TypicalFile(items);
        var summary = new BatchSummary(call, items);
        try
        {
            call.WithProgress(progress =>
            {
                plan.CheckOutputs();
                bool chooses = call.Has(Shared.SameSettings) && items.Exists(item => item.State == ItemState.Waiting);
                Action<Call> execute = chooses ? command.ChooseOnce(call, typical) : command.ExecuteOne;
                List<BatchItem> waiting = items.FindAll(item => item.State == ItemState.Waiting);
                (bar, total) = (progress, waiting.Sum(item => item.Weight));
                new Schedule(call, limits, execute).Run(waiting);
            });
        }
        catch (OperationCanceledException) when (items.Exists(item => item.State == ItemState.Done))
        {
            throw new BatchInterruptedException($"Interrupted. {summary.Count()} {Shared.SkipExisting} resumes.");
        }

        if (call.Has(Shared.Report))
        {
            using var transaction = new OutputTransaction { Force = call.Has(Shared.Force) };
            transaction.AddFile(call.Path(Shared.Report), stream => summary.WriteReport(stream, typical.Input, clock.Elapsed));
            transaction.Commit(CancellationToken.None);
        }

        summary.Close();
    }

    /// <summary>Advice that holds for many files is given for the first only.</summary>
    public void NoteOnce(string input, string text)
    {
        if (noted.TryAdd(text, true))
            call.Note($"{Terminal.OneLine(input)}: {text}");
    }

    public void Advance(long weight) => bar?.Report((double)Interlocked.Add(ref done, weight) / total);

    /// <summary>Refuses once what would fail for every file.</summary>
    private void CheckOptions()
    {
        if (call.Has(Shared.Mpi))
        {
            throw new UsageException($"{Shared.Mpi} shares one image among processes, and does not go with {Shared.Into}. " +
                "Leave it out, or make one call for each file.");
        }

        ResidualFile.CheckName(call);
        Comparison.CheckName(call);
        if (call.Get(Shared.Format) is { } format)
            ImageFile.GetOutputExtension(format);
        if (call.Has(Shared.Mask) && !Path.Exists(call.Path(Shared.Mask)))
            throw new FileNotFoundException($"{call.Path(Shared.Mask)}: No such file.");
        if (call.Files.Contains(""))
            throw new UsageException("One of the files has an empty name.");
    }

    private void ListFiles()
    {
        HashSet<string> seen = [];
        foreach (string word in call.Files)
        {
            List<string> names = FilePatterns.IsPattern(word) ? FilePatterns.Expand(word, except: call.Path(Shared.Into)) : [word];
            if (names.Count == 0)
            {
                items.Add(new BatchItem(this, word));
                items[^1].Fail(new FileNotFoundException($"{word}: No file matches."));
            }

            // Patterns may overlap. A name that one of them finds must not pass for an option.
            items.AddRange(names.Where(name => seen.Add(FilePatterns.FullName(name)))
                .Select(name => new BatchItem(this, name.StartsWith("--", StringComparison.Ordinal) ? Path.Join(".", name) : name)));
        }

        DropSecondFiles();
        if (call.Has(Shared.SkipExisting) && items.Find(item => seen.Contains(FilePatterns.FullName(item.Output))) is { } own)
        {
            throw new UsageException(Terminal.OneLine(
                $"{own.Output} is also an input, so {Shared.SkipExisting} cannot tell whether it is done. Choose another folder."));
        }
    }

    /// <summary>folder/* also finds the .raw of a .mhd, the .img of a .hdr and the .bval of a NIfTI. They go with their header.</summary>
    private void DropSecondFiles()
    {
        // Any other file may hold an image of its own, even where a header names it, as in an OME-TIFF set.
        static bool MayBeSecond(BatchItem item) => ImageFile.GetExtension(item.Input)?.ToLowerInvariant() is null or ".img" or ".img.gz";

        if (call.Has(Shared.RawShape) || !items.Exists(MayBeSecond))
            return;
        HashSet<string> parts = [];
        foreach (BatchItem item in items.Where(item => !MayBeSecond(item)))
        {
            call.CancellationToken.ThrowIfCancellationRequested();
            parts.UnionWith(ImageFile.ListFiles(item.Input).Select(FilePatterns.FullName));
        }

        items.RemoveAll(item => MayBeSecond(item) && File.Exists(item.Input) && parts.Contains(FilePatterns.FullName(item.Input)));
    }
}

/// <summary>A batch was interrupted after some of its files were written.</summary>
internal sealed class BatchInterruptedException(string message) : OperationCanceledException(message);
