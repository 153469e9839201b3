using System.Text.Json;

namespace Aniso.Native;

/// <summary>Turns an exception into the message that ends a job.</summary>
internal static class Failure
{
    public static JsonObject Describe(Exception error) =>
        new() { ["status"] = "failed", ["error"] = Classify(error), ["text"] = Word(error) };

    private static string Classify(Exception error) => error switch
    {
        MemoryLimitException or OutOfMemoryException or { InnerException: OutOfMemoryException } => "memory",
        FileNotFoundException or DirectoryNotFoundException => "missing",
        UnauthorizedAccessException => "forbidden",
        OutputConflictException => "exists",
        IOException or ImageFormatException or { InnerException: IOException or UnauthorizedAccessException } => "file",
        ArgumentException or AnisoException or JsonException => "value",
        _ => "fault",
    };

    private static string Word(Exception error) => error switch
    {
        OptionException option => Wording.Word(option.Detail),
        TensorFieldException => $"tensors: {error.Message}",
        AnisoException known => Wording.Word(known.Detail),
        OutputConflictException conflict => Wording.Word(conflict.Detail),
        OutOfMemoryException => "Out of memory. Give memory a size, so that the job is streamed.",
        IOException or UnauthorizedAccessException or ArgumentException or JsonException => error.Message,
        _ => $"A fault in Aniso itself: {error.GetType().Name}: {error.Message}",
    };
}
