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

    [Theory]
    [InlineData(nameof(Resources.ScratchFolder), "--scratch")]
    [InlineData(nameof(Resources.MemoryLimit), "--memory")]
    [InlineData(nameof(PeronaMalikOptions.Estimator), "--kappa")]
    [InlineData(nameof(DiffusionOptions.StepsPerUpdate), "--steps-per-update")]
    [InlineData(nameof(Resources.MaxVectorBits), "MaxVectorBits")]
    public void APropertyIsWordedAsItsFlagAndNoFlagIsInvented(string property, string flag) =>
        Assert.Equal(flag, Parsing.Names.OfOption(property));

    /// <summary>A message does not know its command, so a property must have the same flag in all.</summary>
    [Fact]
    public void APropertyHasOneFlag() => Assert.All(App.CreateCommands().SelectMany(command => command.Settings),
        setting => Assert.All(setting.Properties, property => Assert.Equal(setting.Name, Parsing.Names.OfOption(property))));
}
