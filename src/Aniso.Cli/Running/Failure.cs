using Aniso.Cli.Batches;
using Aniso.Cli.Parsing;
using Aniso.Formats;

namespace Aniso.Cli.Running;

/// <summary>Turns an exception into an exit status and a message.</summary>
internal static class Failure
{
    public static (int Status, string Message) Describe(Exception error) => error switch
    {
        BatchInterruptedException => (App.Interrupted, error.Message),
        OperationCanceledException => (App.Interrupted, "Interrupted. Nothing was written."),
        UsageException => (App.WrongCall, error.Message),
        OptionException wrong => (App.WrongCall, Names.Word(wrong.Detail)),
        AnisoException failed => (App.Failed, Names.Word(failed.Detail)),
        OutputConflictException conflict => (App.Failed, Names.Word(conflict.Detail)),
        IOException or UnauthorizedAccessException => (App.Failed, error.Message),
        OutOfMemoryException => (App.Failed, $"Out of memory. Give {Shared.Memory}, so that the job is streamed."),
        _ => (App.Failed, $"A fault in Aniso itself: {error.GetType().Name}: {error.Message}"),
    };
}
