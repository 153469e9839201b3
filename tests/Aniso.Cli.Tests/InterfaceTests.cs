using System.CommandLine;

namespace Aniso.Cli.Tests;

/// <summary>Scripts rely on the commands, their options and the names that these take.</summary>
public class InterfaceTests
{
    private static readonly Command[] Commands = [.. App.CreateRoot().Subcommands];

    /// <summary>Add a line to Commands.Shipped.txt for what is new. None may change or go.</summary>
    [Fact]
    public void TheCommandsAreAsShipped()
    {
        List<string> lines = [];
        foreach (Command command in Commands)
        {
            lines.Add(string.Join(' ', [command.Name, .. command.Arguments.Select(argument => argument.Name)]));
            lines.AddRange(command.Options.Select(option => $"{command.Name} {option.Name} {option.HelpName}".TrimEnd()));
        }

        lines.AddRange(Method.All.Select(method => $"filter --method = {method.Name}"));
        lines.AddRange(Diffusivity.All.Select(diffusivity => $"perona-malik --diffusivity = {diffusivity.Name}"));
        Assert.Equal(File.ReadAllLines(Repository.PathOf("src/Aniso.Cli/Commands.Shipped.txt")), lines.Order(StringComparer.Ordinal));
    }

    [Fact]
    public void TheManualNamesEveryOption()
    {
        string manual = File.ReadAllText(Repository.PathOf("docs/command.md"));
        Assert.All(Commands.SelectMany(command => command.Options), option => Assert.Matches($"`{option.Name}[ `]", manual));
    }
}
