using Aniso.Cli.Help;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class CompletionCommand : Subcommand
{
    private static readonly SettingGroup Own = new();

    private static readonly Setting<Shell?> ShellName = Own.Choice("SHELL", "", "The shell.", Enum.GetValues<Shell>());

    public CompletionCommand()
        : base("completion", "Prints a script with which the Tab key completes commands, options and their values.", Own)
    {
    }

    private enum Shell
    {
        Bash,
        Zsh,
        PowerShell,
    }

    public override string[] Examples =>
    [
        "eval \"$(aniso completion bash)\"   # in ~/.bashrc",
        "eval \"$(aniso completion zsh)\"    # in ~/.zshrc",
        "aniso completion powershell | Out-String | Invoke-Expression   # in $PROFILE",
    ];

    public override void Execute(Call call)
    {
        Subcommand[] commands = App.CreateCommands();
        string script = call.Get(ShellName) switch
        {
            Shell.Bash => CompletionScripts.ForBash(commands),
            Shell.Zsh => CompletionScripts.ForZsh(commands),
            _ => CompletionScripts.ForPowerShell(commands),
        };
        call.Terminal.Output.Write(script.ReplaceLineEndings("\n") + "\n");
    }
}
