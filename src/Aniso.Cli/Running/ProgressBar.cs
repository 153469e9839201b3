using Spectre.Console;

namespace Aniso.Cli.Running;

/// <summary>Shows a bar with the time left while work runs.</summary>
internal static class ProgressBar
{
    // Work that ends sooner needs no bar, and is spared the time that loading one takes.
    private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(400);

    public static void Run(Terminal terminal, string label, Action<IProgress<double>> work)
    {
        var state = new State();
        using var done = new ManualResetEventSlim();
        var painter = new Thread(() =>
        {
            if (!done.Wait(Delay))
                Paint(terminal, label, state, done);
        });
        painter.Start();
        try
        {
            work(state);
        }
        finally
        {
            done.Set();
            painter.Join();
        }
    }

    private static void Paint(Terminal terminal, string label, State state, ManualResetEventSlim done)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(terminal.Error),
            Interactive = InteractionSupport.Yes,
            Ansi = Environment.GetEnvironmentVariable("TERM") == "dumb" ? AnsiSupport.No : AnsiSupport.Yes,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Progress().AutoClear(true)
            .Columns(new SpinnerColumn(), new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(),
                new RemainingTimeColumn())
            .Start(context =>
            {
                ProgressTask task = context.AddTask(label, maxValue: 1);
                terminal.AboveProgressBar = line => console.WriteLine(line);
                do
                    task.Value = state.Fraction;
                while (!done.Wait(100));
                terminal.AboveProgressBar = null;
            });
    }

    private sealed class State : IProgress<double>
    {
        public double Fraction { get; private set; }

        public void Report(double value) => Fraction = value;
    }
}
