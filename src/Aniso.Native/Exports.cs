using System.Reflection;
using System.Runtime.InteropServices;
using Aniso.Native.Arrays;

namespace Aniso.Native;

/// <summary>What C/library.c calls. An exception that left one of these would end the caller's process.</summary>
internal static unsafe class Exports
{
    /// <summary>Returns 0 if there is no memory for a job or its thread.</summary>
    [UnmanagedCallersOnly(EntryPoint = "engine_start")]
    public static nint Start(byte* request, CallerArray.Struct* arrays, int count)
    {
        try
        {
            return GCHandle.ToIntPtr(GCHandle.Alloc(new Conversation(ToText(request), ToArrays(arrays, count))));
        }
        catch (Exception error) when (error is OutOfMemoryException or ThreadStartException)
        {
            return 0;
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_wait")]
    public static nint Wait(nint job, int milliseconds, double* progress)
    {
        Conversation conversation = Find(job);
        nint message = conversation.Wait(Math.Max(milliseconds, Timeout.Infinite));
        if (progress is not null)
            *progress = conversation.Done;
        return message;
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_answer")]
    public static void Answer(nint job, CallerArray.Struct* arrays, int count) => Find(job).Answer(ToArrays(arrays, count));

    [UnmanagedCallersOnly(EntryPoint = "engine_end")]
    public static void End(nint job)
    {
        if (job == 0)
            return;
        Find(job).Dispose();
        GCHandle.FromIntPtr(job).Free();
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_main")]
    public static int RunCommand(int count, byte** words)
    {
        // A library has no entry assembly, from which --version is read.
        Assembly.SetEntryAssembly(typeof(Cli.Program).Assembly);
        return Cli.Program.Main([.. Enumerable.Range(1, Math.Max(0, count - 1)).Select(index => ToText(words[index]))]);
    }

    public static string ToText(byte* text) => Marshal.PtrToStringUTF8((nint)text) ?? "";

    private static Conversation Find(nint job) => (Conversation)GCHandle.FromIntPtr(job).Target!;

    private static CallerArray[] ToArrays(CallerArray.Struct* arrays, int count) =>
        [.. Enumerable.Range(0, Math.Max(0, count)).Select(index => new CallerArray(arrays + index))];
}
