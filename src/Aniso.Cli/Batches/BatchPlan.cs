using Aniso.Cli.Parsing;
using Aniso.Cli.Removals;
using Aniso.Cli.Running;
using Aniso.Formats;

namespace Aniso.Cli.Batches;

/// <summary>
/// Reads every header and checks every output, before any work. A file that cannot be read or written fails alone. An output that
/// would meet another, or something that is protected, is a wrong call, and nothing is done.
/// </summary>
internal sealed class BatchPlan(BatchCommand command, Call call, List<BatchItem> items)
{
    /// <summary>This needs no file to be read, so it also holds for those that are skipped or damaged.</summary>
    public void CheckNames()
    {
        Dictionary<string, BatchItem> owners = new(OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        foreach (BatchItem item in items.Where(item => item.State == ItemState.Waiting))
        {
            foreach (string output in item.ListOutputs())
            {
                if (!owners.TryAdd(output, item) && owners[output] != item)
                {
                    throw new UsageException(Terminal.OneLine($"{owners[output].Input} and {item.Input} would both be written as " +
                        $"{output}. Rename one, or do them in separate calls."));
                }
            }
        }
    }

    public void CheckOutputs()
    {
        using var plan = new OutputPlan(call.Has(Shared.Force));
        if (call.Has(Shared.Mask))
            plan.Protect(call.Path(Shared.Mask));
        foreach (BatchItem item in items.Where(item => item.State == ItemState.Waiting))
            Try(item, () => Protect(plan, item));
        foreach (BatchItem item in items.Where(item => item.State == ItemState.Waiting))
            Try(item, () => Rehearse(plan, item));
        try
        {
            if (call.Has(Shared.Report))
                plan.AddFile(call.Path(Shared.Report));
        }
        catch (OutputConflictException error)
        {
            throw new UsageException(Terminal.OneLine(Names.Word(error.Detail)));
        }
    }

    /// <summary>Outputs appear whole or not at all. So an empty one was made by something else, and is no result.</summary>
    private static bool IsThere(string output) => Directory.Exists(output)
        ? Directory.EnumerateFileSystemEntries(output).Any()
        : File.Exists(output) && (File.ResolveLinkTarget(output, returnFinalTarget: true) ?? new FileInfo(output))
            is FileInfo { Exists: true, Length: > 0 };

    private void Protect(OutputPlan plan, BatchItem item)
    {
        plan.Protect(item.Input);
        if (!call.Has(Shared.SkipExisting) || !item.ListOutputs().All(IsThere))
            return;

        // A result that is kept may have a second file, which a new result must not replace.
        item.State = ItemState.Skipped;
        plan.Protect(item.Output);
    }

    private void Rehearse(OutputPlan plan, BatchItem item)
    {
        using var inputs = new Inputs(item.CreateCall());
        (item.Samples, item.ReaderBytes) = (inputs.Image.Info.SampleCount, inputs.Image.BufferBytes + (inputs.Mask?.BufferBytes ?? 0));
        if (!call.Has(Shared.Format) && ImageFile.GetExtension(item.Output) is null)
            item.Format = KeepFormat(item, inputs.Reader);

        Call single = item.CreateCall();
        ImageInfo result = command.DescribeResult(inputs);
        plan.AddImage(item.Output, result, Outputs.GetOptions(single), item.Input);
        foreach (double time in call.Get(Shared.Frames) ?? [])
            plan.AddImage(Outputs.GetFramePath(item.Output, time), result, Outputs.GetOptions(single, time), item.Input);
        if (call.Has(Shared.Residual))
            plan.AddImage(single.Path(Shared.Residual), ResidualFile.Describe(result), options: null, item.Input);
        if (call.Has(Shared.Picture))
            plan.AddFile(single.Path(Shared.Picture), item.Input);
    }

    private string KeepFormat(BatchItem item, ImageReader reader) =>
        call.Has(Shared.RawShape) ? throw new AnisoException($"Samples without a header are only read. Give {Shared.Format}, such as nrrd.")
        : Directory.Exists(item.Input) && reader.Format is not ("DICOM" or "Zarr")
            ? throw new AnisoException($"This folder is read as one volume, which needs {Shared.Format}, such as tif.")
        : reader.Format;

    private void Try(BatchItem item, Action check)
    {
        call.CancellationToken.ThrowIfCancellationRequested();
        try
        {
            check();
        }
        catch (OutputConflictException error)
        {
            throw new UsageException(Terminal.OneLine($"{item.Input}: {Names.Word(error.Detail)}"));
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            item.Fail(error);
        }
    }
}
