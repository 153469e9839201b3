using System.CommandLine;
using Aniso.Cli.Running;

namespace Aniso.Cli.Parsing;

/// <summary>A command of aniso. The parser only splits the line; each setting reads its own text, and words its mistakes.</summary>
internal abstract class Subcommand : Command
{
    protected Subcommand(string name, string description, params SettingGroup[] groups)
        : base(name, description)
    {
        foreach (SettingGroup group in groups)
            Settings.AddRange(group.Members);
        foreach (Setting setting in Settings)
        {
            // In a batch, OUT stands for all files after the first.
            if (setting == Shared.Out && Settings.Contains(Shared.Into))
                Add(new Argument<string[]>(setting.Name) { Arity = ArgumentArity.ZeroOrMore, CustomParser = _ => [] });
            else if (!setting.IsOption)
                Add(new Argument<string>(setting.Name));
            else if (setting.Placeholder is null)
                Add(new Option<bool>(setting.Name) { Arity = ArgumentArity.Zero });
            else
                Add(new Option<string>(setting.Name) { HelpName = setting.Placeholder });
        }
    }

    public List<Setting> Settings { get; } = [];

    /// <summary>Whole command lines, for the help.</summary>
    public abstract string[] Examples { get; }

    public abstract void Execute(Call call);
}
