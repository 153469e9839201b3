using System.CommandLine;
using Aniso.Cli.Help;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class HelpCommand : Subcommand
{
    private static readonly SettingGroup Own = new();

    private static readonly Setting<string> Topic = Own.File("COMMAND", "The command to explain. Without it, all are listed.")
        .Suggests(() => App.CreateCommands().Select(command => command.Name));

    public HelpCommand()
        : base("help", "Explains a command, with its options and examples.", Own) => Arguments[0].Arity = ArgumentArity.ZeroOrOne;

    public override string[] Examples => ["aniso help denoise"];

    public override void Execute(Call call) => new HelpText(call.Terminal).Write(call.Get(Topic) is { } name
        ? Array.Find(App.CreateCommands(), command => command.Name == name) ?? throw App.NoSuchCommand(name)
        : null);
}
