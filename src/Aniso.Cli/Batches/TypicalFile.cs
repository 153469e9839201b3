using Aniso.Cli.Running;

namespace Aniso.Cli.Batches;

/// <summary>
/// Finds the file whose settings a whole set gets: the median of a few that are spread over the set. Skipped files count and the order
/// of the names does not, so a resumed batch chooses as the first run did.
/// </summary>
internal sealed class TypicalFile(List<BatchItem> items)
{
    private const int MostMeasured = 9;

    /// <summary>The file that was chosen; null before that.</summary>
    public string? Input { get; private set; }

    public string Name => Terminal.OneLine(Input ?? "");

    /// <param name="options">The command's own options, to which each file's mask and the resources are added.</param>
    /// <param name="choose">Chooses for one file.</param>
    /// <param name="level">What the choices are ranked by. One at 0, as for a blank image, is taken only if all are.</param>
    public T Choose<TOptions, T>(TOptions options, Func<ImageSource, TOptions, CancellationToken, T> choose, Func<T, double> level)
        where TOptions : RunOptions
    {
        BatchItem[] all = [.. items.OrderBy(item => Path.GetFileName(FilePatterns.FullName(item.Input)), StringComparer.Ordinal)];
        int count = Math.Min(MostMeasured, all.Length);
        List<(T Choice, BatchItem Item)> found = [];
        for (int part = 0; part < count; part++)
        {
            // Each part of the set gives its first file that can be measured.
            foreach (BatchItem item in all[(part * all.Length / count)..((part + 1) * all.Length / count)])
            {
                if (item.State == ItemState.Failed)
                    continue;
                try
                {
                    Call call = item.CreateCall();
                    using var inputs = new Inputs(call);
                    var limits = new Limits(call);
                    TOptions complete = FilterRun.Complete(options, call, inputs, limits);
                    found.Add((limits.Guard(() => choose(inputs.Image, complete, call.CancellationToken)), item));
                    break;
                }
                catch (Exception error) when (error is not OperationCanceledException)
                {
                    if (item.State == ItemState.Waiting)
                        item.Fail(error);
                }
            }
        }

        if (found.Count == 0)
            throw new AnisoException("None of the files could be measured, so there are no settings for the set.");
        if (found.Exists(one => level(one.Choice) > 0))
            found.RemoveAll(one => !(level(one.Choice) > 0));
        (T choice, BatchItem typical) = found.OrderBy(one => level(one.Choice)).ElementAt((found.Count - 1) / 2);
        Input = typical.Input;
        return choice;
    }
}
