using Aniso.Cli.Running;

namespace Aniso.Cli.Tests;

public sealed class ProgressBarTests
{
    [Fact]
    public void LinesThatAreSaidBesideTheBarStayWholeAndInOrder()
    {
        string command = "aniso filter 'a [b].nrrd' " + string.Join(' ', Enumerable.Repeat("--time 1.25", 60));
        var screen = new Screen();
        var terminal = new Terminal(TextWriter.Null, screen);
        ProgressBar.Run(terminal, "denoise", _ =>
        {
            screen.WaitFor("%");
            terminal.Say(command);
            screen.WaitFor("aniso filter");
            terminal.Say("at the end");
        });
        terminal.Say("afterwards");
        Assert.Contains(command + "\n", screen.Text.ReplaceLineEndings("\n"));
        Assert.Matches("(?s)aniso filter.*%.*afterwards", screen.Text);
        Assert.Matches("(?s)aniso filter.*at the end.*afterwards", screen.Text);
    }

    private sealed class Screen : TextWriter
    {
        public string Text { get; private set; } = "";

        public override System.Text.Encoding Encoding => System.Text.Encoding.UTF8;

        public override void Write(char value) => Text += value;

        public void WaitFor(string text) => Assert.True(SpinWait.SpinUntil(() => Text.Contains(text), TimeSpan.FromSeconds(90)), Text);
    }
}
