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
            if (!setting.IsOption)
                Add(new Argument<string>(setting.Name));
            else if (setting.Placeholder is null)
                Add(new Option<bool>(setting.Name) { Arity = ArgumentArity.Zero });
            else
                Add(new Option<string>(setting.Name) { HelpName = setting.Placeholder });
        }
    }

    public List<Setting> Settings { get; } = [];

    public abstract void Execute(Call call);

    /// <summary>Words the help. That waits until it is asked for, since a run should start quickly.</summary>
    public void PrepareHelp()
    {
        foreach (Symbol symbol in Children)
        {
            Setting setting = Settings.First(declared => declared.Name == symbol.Name);
            symbol.Description = setting.Help
                + (setting.Choices.Any() ? $" One of {string.Join(", ", setting.Choices)}." : "")
                + (setting.Default is { } value ? $" Default: {value}." : "");
        }
    }
}
