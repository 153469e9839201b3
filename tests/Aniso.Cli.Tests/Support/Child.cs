using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace Aniso.Cli.Tests;

/// <summary>A real process. It is ended with its children if the test leaves it running.</summary>
internal sealed class Child : IDisposable
{
    public const int Interrupt = 2, Kill = 9, Terminate = 15;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);
    private readonly StringBuilder output = new(), error = new();
    private readonly Thread[] readers;

    public Child(string[] command, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in environment)
            start.Environment[name] = value;
        Process = Process.Start(start);
        readers = [Collect(Process.StandardOutput, output), Collect(Process.StandardError, error)];
    }

    /// <summary>The start of a command line that runs aniso.</summary>
    public static string[] Aniso { get; } = [Dotnet, typeof(App).Assembly.Location];

    public static string Dotnet =>
        Path.GetFullPath(Path.Join(RuntimeEnvironment.GetRuntimeDirectory(), "../../..",
            OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet"));

    public Process Process { get; }

    public string Output => Read(output);

    public static Outcome Run(string[] command, params (string Name, string Value)[] environment)
    {
        using var child = new Child(command, environment);
        return child.Finish();
    }

    /// <summary>The path of a program on Linux. One that is not installed skips the test, or fails it where CI is set.</summary>
    public static string Require(string program)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This test needs Linux.");
        string path = Environment.GetEnvironmentVariable("PATH").Split(':').Select(folder => Path.Join(folder, program))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI")), $"{program} is not installed.");
        Assert.True(path is not null, $"{program} is not installed.");
        return path;
    }

    public static void Signal(int process, int signal) => Assert.Equal(0, SendSignal(process, signal));

    /// <summary>Waits for something that must happen while the process runs.</summary>
    public void WaitUntil(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(10))
            Assert.False(Process.HasExited || clock.Elapsed > Patience, $"It did not happen: {Read(error)}{Output}");
    }

    public Outcome Finish()
    {
        Assert.True(Process.WaitForExit(Patience) && readers.All(reader => reader.Join(Patience)), $"It did not end: {Read(error)}");
        return new Outcome(Process.ExitCode, Output, Read(error));
    }

    public void Dispose()
    {
        Process.Kill(entireProcessTree: true);
        Process.WaitForExit();
        Array.ForEach(readers, reader => reader.Join(Patience));
        Process.Dispose();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int process, int signal);

    private static string Read(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }

    private static Thread Collect(StreamReader stream, StringBuilder text)
    {
        var thread = new Thread(() =>
        {
            for (int letter; (letter = stream.Read()) >= 0;)
            {
                lock (text)
                    text.Append((char)letter);
            }
        });
        thread.IsBackground = true;
        thread.Start();
        return thread;
    }
}
