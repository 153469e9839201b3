using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Help;

/// <summary>Words the help from the declarations. The parser's own has room neither for a second form of a call nor for examples.</summary>
internal sealed class HelpText(Terminal terminal)
{
    private const int WidestName = 26, LeastText = 30;

    /// <summary>The help of a command; for null, the list of all.</summary>
    public void Write(Subcommand? command)
    {
        if (command is null)
            WriteOverview();
        else
            WriteCommand(command);
    }

    private static string Explain(Setting setting) => setting.Help
        + (setting.Choices.Any() ? $" One of {string.Join(", ", setting.Choices)}." : "")
        + (setting.Default is { } value ? $" Default: {value}." : "");

    private static IEnumerable<string> Wrap(string text, int width)
    {
        while (text.Length > width && text.LastIndexOf(' ', width) is > 0 and int space)
        {
            yield return text[..space];
            text = text[(space + 1)..];
        }

        yield return text;
    }

    private void WriteOverview()
    {
        Subcommand[] commands = App.CreateCommands();
        WriteStart("Anisotropic diffusion for 2D and 3D images: removes noise, and keeps edges and fibres.");
        WriteLines("Usage", ["aniso COMMAND [options]", "aniso help COMMAND", "aniso --version"]);
        WriteTable("Commands", [.. commands.Select(command => (command.Name, command.Description!))]);
        WriteLines("Examples", commands[0].Examples);
    }

    private void WriteCommand(Subcommand command)
    {
        Setting[] files = [.. command.Settings.Where(setting => !setting.IsOption)], options = [.. command.Settings.Except(files)];
        string start = $"aniso {command.Name}", end = options.Length > 0 ? " [options]" : "";
        bool takesMany = options.Contains(Shared.Into);
        string single = $"{start} {string.Join(' ', files.Select(file => file.Name))}{end}";
        WriteStart(command.Description!);
        WriteLines("Usage", takesMany ? [single, $"{start} FILES... {Shared.Into} {Shared.Into.Placeholder}{end}"] : [single]);
        WriteLines(command.Examples.Length > 1 ? "Examples" : "Example", command.Examples);
        List<(string, string)> arguments = [.. files.Select(file => (file.Name, Explain(file)))];
        if (takesMany)
            arguments.Add(("FILES", "Images like IN, or patterns with *, ?, [a-z] and ** for any folders below."));
        WriteTable("Arguments", arguments);
        WriteTable("Options", [
            .. options.Select(option => ($"{option.Name} {option.Placeholder}".TrimEnd(), Explain(option))),
            ("-h, --help", "Show this help."),
        ]);
    }

    private void WriteStart(string text)
    {
        foreach (string line in Wrap(text, Math.Max(LeastText, (terminal.OutputWidth ?? int.MaxValue) - 1)))
            terminal.Output.WriteLine(line);
    }

    // These are never wrapped, so that they can be pasted.
    private void WriteLines(string title, IEnumerable<string> lines)
    {
        terminal.Output.WriteLine();
        terminal.Output.WriteLine($"{title}:");
        foreach (string line in lines)
            terminal.Output.WriteLine($"  {line}");
    }

    private void WriteTable(string title, List<(string Name, string Text)> rows)
    {
        int indent = Math.Min(WidestName, rows.Max(row => row.Name.Length)) + 2;
        int width = Math.Max(LeastText, (terminal.OutputWidth ?? int.MaxValue) - indent - 3);
        WriteLines(title, rows.SelectMany(row => row.Name.Length > WidestName
            ? Wrap(row.Text, width).Select(line => new string(' ', indent) + line).Prepend(row.Name)
            : Wrap(row.Text, width).Select((line, index) => (index == 0 ? row.Name : "").PadRight(indent) + line)));
    }
}
