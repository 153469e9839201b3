using System.Runtime.InteropServices;
using Aniso.Native.Arrays;
using Aniso.Native.Operations;

namespace Aniso.Native;

/// <summary>
/// A job, which runs on a thread of its own and speaks to the caller in messages. The caller is never called back, so its own thread stays
/// free for signals, progress bars and allocation, in whatever language it is written.
/// </summary>
internal sealed class Conversation : IProgress<double>, IDisposable
{
    private static readonly nint OutOfMemory =
        Marshal.StringToCoTaskMemUTF8(Failure.Describe(new InsufficientMemoryException()).ToJsonString());

    private readonly CancellationTokenSource stop = new();
    private readonly ManualResetEventSlim posted = new(false, spinCount: 0);
    private readonly SemaphoreSlim answered = new(0);
    private readonly JsonArray warnings = [], notes = [];
    private readonly Thread thread;
    private readonly CallerArray[] given;
    private CallerArray[] answer = [];
    private nint message;
    private bool isAsking;

    public Conversation(string request, CallerArray[] arrays)
    {
        given = arrays;
        thread = new Thread(() => Run(request)) { IsBackground = true };
        thread.Start();
    }

    public CancellationToken CancellationToken => stop.Token;

    /// <summary>The fraction of the work that is done.</summary>
    public double Done { get; private set; }

    public void Report(double value) => Done = Math.Max(Done, value);

    public void Warn(UserMessage warning) => Add(warnings, warning);

    public void Note(UserMessage note) => Add(notes, note);

    /// <summary>One of the arrays that the job was started with.</summary>
    public CallerArray? Find(string name) => Array.Find(given, array => array.Name == name)?.Check();

    /// <summary>Sends a message that asks for an array, and waits for it.</summary>
    public CallerArray Ask(JsonObject question)
    {
        isAsking = true;
        Post(question);
        answered.Wait(CancellationToken);
        return answer is [{ HasSamples: true } array]
            ? array.Check()
            : throw new ArgumentException("The job asked for one array with samples, and got something else.");
    }

    /// <summary>For the caller: the latest message, or 0 if there is none in time.</summary>
    public nint Wait(int milliseconds) => posted.Wait(milliseconds) ? message : 0;

    /// <summary>For the caller: ignored unless a question is open.</summary>
    public void Answer(CallerArray[] arrays)
    {
        if (!posted.IsSet || !isAsking)
            return;
        (answer, isAsking) = (arrays, false);
        posted.Reset();
        answered.Release();
    }

    public void Dispose()
    {
        stop.Cancel();
        thread.Join();
        Replace(0);
        stop.Dispose();
        posted.Dispose();
        answered.Dispose();
    }

    private static void Add(JsonArray list, UserMessage text)
    {
        lock (list)
            list.Add((JsonNode)Wording.Word(text));
    }

    private void Run(string request)
    {
        try
        {
            JsonObject last = Execute(request);
            (last["warnings"], last["notes"]) = (warnings, notes);
            Post(last);
        }
        catch (OutOfMemoryException)
        {
            Replace(OutOfMemory);
            posted.Set();
        }
    }

    private JsonObject Execute(string text)
    {
        try
        {
            JsonObject result = Operation.Execute(new Request(text, this));
            (result["status"], Done) = ("done", 1);
            return result;
        }
        catch (Exception error)
        {
            return Failure.Describe(error);
        }
    }

    private void Post(JsonObject next)
    {
        Replace(Marshal.StringToCoTaskMemUTF8(next.ToJsonString()));
        posted.Set();
    }

    private void Replace(nint next)
    {
        if (message != OutOfMemory)
            Marshal.FreeCoTaskMem(message);
        message = next;
    }
}
