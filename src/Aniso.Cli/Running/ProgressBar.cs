using Spectre.Console;
using Spectre.Console.Rendering;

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
            terminal.Release();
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
        terminal.Hold();
        console.Progress().AutoClear(true)
            .Columns(new SpinnerColumn(), new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(),
                new RemainingTimeColumn())
            .Start(context =>
            {
                ProgressTask task = context.AddTask(label, maxValue: 1);
                do
                {
                    task.Value = state.Fraction;
                    foreach (string line in terminal.Hold())
                        console.Write(new WholeLine(line));
                }
                while (!done.Wait(100));
            });
    }

    /// <summary>Spectre's own text puts line ends in at the terminal's width, and a command with those cannot be pasted.</summary>
    private sealed class WholeLine(string text) : Renderable
    {
        private const string EraseBelow = "\e[J";

        protected override IEnumerable<Segment> Render(RenderOptions options, int maxWidth) =>
            [Segment.Control(options.Ansi ? EraseBelow : ""), new Segment(text), Segment.LineBreak];
    }

    private sealed class State : IProgress<double>
    {
        public double Fraction { get; private set; }

        public void Report(double value) => Fraction = value;
    }
}
