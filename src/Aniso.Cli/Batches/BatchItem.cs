using System.Text.Json;
using Aniso.Cli.Parsing;
using Aniso.Cli.Removals;
using Aniso.Cli.Running;
using Aniso.Formats;

namespace Aniso.Cli.Batches;

internal enum ItemState
{
    Waiting,
    Done,
    Skipped,
    Failed,
}

/// <summary>What a file may use while others run beside it. The bytes count only under --memory.</summary>
internal sealed record Share(int Threads, long Bytes);

/// <summary>One file of a batch: its names, and how it fared. It holds nothing of the image, so that a long batch stays small.</summary>
internal sealed class BatchItem(Batch batch, string input) : IProgress<double>
{
    // Opening and writing a file takes about as long as filtering this many samples.
    private const long Overhead = 20_000;

    private long reported;

    public string Input => input;

    public string Output => ResultNames.Of(batch.Call, input);

    public ItemState State { get; set; }

    /// <summary>Whether the work is under way. A file is opened before that too, and must not give its warnings twice.</summary>
    public bool IsRunning { get; set; }

    /// <summary>The format to write, where the name has no ending that would say it.</summary>
    public string? Format { get; set; }

    /// <summary>The image's samples; 0 until its header has been read.</summary>
    public long Samples { get; set; }

    public long ReaderBytes { get; set; }

    /// <summary>Its part in the progress of the batch.</summary>
    public long Weight => Samples + Overhead;

    /// <summary>Null for a file that runs alone.</summary>
    public Share? Share { get; set; }

    public string? Error { get; private set; }

    public List<string> Warnings { get; } = [];

    public Removed? Removed { get; set; }

    /// <summary>Writes what the running call did. It refers to that call's buffers, so only its <see cref="Entry"/> is kept.</summary>
    public Action<Utf8JsonWriter>? Describe { get; set; }

    /// <summary>A JSON object, for the report.</summary>
    public string? Entry { get; set; }

    /// <summary>The files that it gives, without the second files of formats.</summary>
    public IEnumerable<string> ListOutputs() =>
    [
        Output,
        .. (batch.Call.Get(Shared.Frames) ?? []).Select(time => Outputs.GetFramePath(Output, time)),
        .. Shared.Checking.Members.Where(batch.Call.Has).Select(option => ResultNames.Beside(batch.Call, input, option)),
    ];

    /// <summary>The single call that gives this file's result.</summary>
    public Call CreateCall()
    {
        Dictionary<string, string> given = new(batch.Call.Given.Where(one => !Shared.Batching.Members.Any(own => own.Name == one.Key)))
        {
            [Shared.In.Name] = input,
            [Shared.Out.Name] = Output,
        };
        foreach (Setting option in Shared.Checking.Members.Where(batch.Call.Has))
            given[option.Name] = ResultNames.Beside(batch.Call, input, option);
        if (Format is not null)
            given[Shared.Format.Name] = Format;
        return new Call(batch.Call, this, given);
    }

    /// <summary>Names the file and the cause at once, since the batch may go on for hours.</summary>
    public void Fail(Exception error)
    {
        string message = Failure.Describe(error).Message;
        if (error is ImageFormatException && message.StartsWith($"{Output}:", StringComparison.Ordinal) && !batch.Call.Has(Shared.Format))
            message += $" {Shared.Format} changes the ending.";
        if (!IsRunning && FilePatterns.HoldsImages(input))
            message += $"{(message.Contains('\n') ? '\n' : ' ')}To take each file in it by itself, give '{Path.Join(input, "*")}'.";
        (State, Error) = (ItemState.Failed, message);
        string named = message.StartsWith($"{input}:", StringComparison.Ordinal) ? message : $"{input}: {message}";
        batch.Call.Terminal.Say(CreateCall().WithNamesOnOneLine($"aniso: {named}"));
    }

    public void Note(string text) => batch.NoteOnce(input, text);

    public void Report(double value)
    {
        long now = (long)(value * Weight);
        batch.Advance(now - Interlocked.Exchange(ref reported, now));
    }
}
