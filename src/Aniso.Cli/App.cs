using System.CommandLine;
using System.CommandLine.Parsing;
using Aniso.Cli.Commands;
using Aniso.Cli.Help;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli;

/// <summary>Parses the command line, runs the command, and turns a failure into a message and an exit status.</summary>
internal static class App
{
    public const int Done = 0, Failed = 1, WrongCall = 2, Interrupted = 130;

    public static Subcommand[] CreateCommands() =>
    [
        new DenoiseCommand(),
        new FilterCommand(),
        new PeronaMalikCommand(),
        new LinearCommand(),
        new StructureCommand(),
        new ConductanceCommand(),
        new InfoCommand(),
        new ConvertCommand(),
        new ViewCommand(),
        new HelpCommand(),
        new CompletionCommand(),
    ];

    public static Command CreateRoot()
    {
        var root = new Command("aniso")
        {
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
        };
        foreach (Subcommand command in CreateCommands())
            root.Add(command);
        return root;
    }

    public static int Run(string[] args, Terminal terminal, CancellationToken cancellationToken)
    {
        // A file's name may start with @, so that does not mean a file of arguments.
        ParseResult parsed = CreateRoot()
            .Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is System.CommandLine.Help.HelpAction)
        {
            new HelpText(terminal).Write(parsed.CommandResult.Command as Subcommand);
            return args is [] ? WrongCall : Done;
        }

        if (parsed.Action is not null and not System.CommandLine.Invocation.ParseErrorAction)
            return parsed.Invoke(new InvocationConfiguration { Output = terminal.Output });

        var call = new Call(parsed, terminal, cancellationToken);
        int status = Execute(parsed, call);
        call.Leave(status);
        return status;
    }

    public static UsageException NoSuchCommand(string? name) => new(
        (name is null ? "A command is missing" : $"There is no command '{name}'") +
        $". The commands are {string.Join(", ", CreateCommands().Select(known => known.Name))}.");

    private static int Execute(ParseResult parsed, Call call)
    {
        try
        {
            if (parsed.Errors.Count > 0 || parsed.CommandResult.Command is not Subcommand command)
                throw DescribeMistake(parsed);
            foreach (Setting setting in command.Settings)
            {
                if (call.Text(setting) is { } text)
                    setting.Check(text);
            }

            OutputClaim.Check(call, command);
            command.Execute(call);
            return Done;
        }
        catch (Exception error)
        {
            (int status, string message) = Failure.Describe(error);
            return call.Fail(status, message);
        }
    }

    private static UsageException DescribeMistake(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        if (command is not Subcommand)
            return NoSuchCommand(parsed.UnmatchedTokens.Count > 0 ? parsed.UnmatchedTokens[0] : null);

        // An unknown option is taken for a file's name where one is still missing.
        string? unknown = parsed.Tokens.Where(token => token.Type == TokenType.Argument).Select(token => token.Value)
            .FirstOrDefault(text => text.StartsWith("--", StringComparison.Ordinal));
        string? missing = command.Arguments.Where(argument => argument.Arity.MinimumNumberOfValues > 0)
            .FirstOrDefault(argument => parsed.GetResult(argument) is not { Tokens.Count: > 0 })?.Name;
        string names = string.Join(" ", command.Arguments.Select(argument => argument.Name));
        string mistake = unknown is not null ? $"{unknown} is not an option of {command.Name}."
            : missing is not null && parsed.Tokens.Any(token => token.Type == TokenType.Option && token.Value == Shared.Into.Name)
                ? $"{Shared.Into} names the folder for the results, and the files to read are missing."
            : missing is not null ? $"{command.Name} needs {names}; {missing} is missing."
            : parsed.Errors[0].Message;
        return new($"{mistake} See aniso {command.Name} --help.");
    }
}
