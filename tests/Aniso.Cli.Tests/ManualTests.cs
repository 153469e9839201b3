using System.Text.RegularExpressions;
using Aniso.Cli.Parsing;

namespace Aniso.Cli.Tests;

/// <summary>The tables of options in docs/command.md are made from the declarations.</summary>
public partial class ManualTests
{
    private static readonly Subcommand[] Commands = [.. App.CreateCommands().Where(command => command.Settings.Contains(Shared.In))];

    [Fact]
    public void TheTablesAreUpToDate()
    {
        string path = Repository.PathOf("docs/command.md"), manual = File.ReadAllText(path).ReplaceLineEndings("\n");
        string fresh = Table().Replace(manual, table => $"{table.Groups["start"]}{MakeTable(table.Groups["name"].Value)}<!-- end -->");
        if (Environment.GetEnvironmentVariable("ANISO_REWRITE") == "1")
            File.WriteAllText(path, manual = fresh);
        Assert.True(manual == fresh, "docs/command.md is stale. Run this test with ANISO_REWRITE=1 to rewrite its tables.");
        Assert.All(
            Commands.Where(command => OwnOptions(command).Any()), command => Assert.Contains($"options: {command.Name} -->", manual));
    }

    private static string[] CommandsWith(Setting option) =>
        [.. Commands.Where(command => command.Settings.Contains(option)).Select(command => command.Name)];

    private static IEnumerable<Setting> OwnOptions(Subcommand command) =>
        command.Settings.Where(setting => setting.IsOption && CommandsWith(setting).Length == 1);

    private static string MakeTable(string name)
    {
        IEnumerable<string[]> rows = name == "shared"
            ? Commands.SelectMany(command => command.Settings).Distinct()
                .Where(setting => setting.IsOption && CommandsWith(setting).Length > 1)
                .Select(option => (string[])[.. Cells(option), WordCommands(CommandsWith(option))])
                .Prepend(["Option", "Default", "Meaning", "Commands"])
            : OwnOptions(Commands.Single(command => command.Name == name)).Select(Cells).Prepend(["Option", "Default", "Meaning"]);
        List<string[]> table = [.. rows];
        table.Insert(1, Array.ConvertAll(table[0], _ => "---"));
        return string.Concat(table.Select(row => $"| {string.Join(" | ", row.Select(cell => cell.Replace("|", @"\|")))} |\n"));
    }

    private static string[] Cells(Setting option) =>
    [
        $"`{$"{option.Name} {option.Placeholder}".TrimEnd()}`",
        option.Default ?? "",
        Flag().Replace(option.Help, "`$0`") + (option.Choices.Any() ? $" One of `{string.Join("` `", option.Choices)}`." : ""),
    ];

    private static string WordCommands(string[] names)
    {
        string[] others = [.. Commands.Select(command => command.Name).Except(names)];
        return others.Length == 0 ? "all"
            : others.Length < names.Length ? $"not {string.Join(", ", others)}"
            : string.Join(", ", names);
    }

    [GeneratedRegex(@"(?<start><!-- options: (?<name>\S+) -->\n).*?<!-- end -->", RegexOptions.Singleline)]
    private static partial Regex Table();

    [GeneratedRegex("--[a-z0-9-]+")]
    private static partial Regex Flag();
}
