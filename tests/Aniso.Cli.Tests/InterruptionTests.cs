namespace Aniso.Cli.Tests;

/// <summary>Signals to a real process in the middle of a run that would take many minutes.</summary>
public sealed class InterruptionTests : CommandTest
{
    public InterruptionTests() => Put("in.nrrd", Phantom.Scene(64, 64, 32));

    /// <summary>A shell starts background jobs with SIGINT ignored, and children inherit that.</summary>
    private static string[] Aniso => [Child.Require("env"), "--default-signal=INT", .. Child.Aniso];

    [Theory]
    [InlineData(Child.Interrupt)]
    [InlineData(Child.Terminate)]
    public void ASignalEndsTheRunAndLeavesNoPartialFile(int signal) => WithoutTrace(() =>
    {
        using var child = new Child([.. Aniso, .. Split("filter in.nrrd out.nrrd --time 100000 --frames 0.1 --threads 1")]);
        child.WaitUntil(HasUnfinishedFile);
        Child.Signal(child.Process.Id, signal);
        return child.Finish();
    }).Failed(130, "Interrupted");

    [Fact]
    public void ATerminalShowsProgressAndCtrlCEndsTheRun()
    {
        string line =
            string.Join(' ', Aniso.Concat(Split("filter in.nrrd out.nrrd --time 100000 --threads 1")).Select(word => $"'{word}'"));
        Outcome outcome = WithoutTrace(() =>
        {
            string[] command = [Child.Require("script"), "-qec", $"stty cols 100 rows 30; exec {line}", "/dev/null"];
            using var terminal = new Child(command, ("TERM", "xterm"), ("SHELL", "/bin/sh"));
            terminal.WaitUntil(() => terminal.Output.Contains('%'));
            terminal.Process.StandardInput.Write('\x03');
            return terminal.Finish();
        });
        Assert.Equal(130, outcome.Status);
        Assert.Contains("Interrupted", outcome.Output);
    }
}
