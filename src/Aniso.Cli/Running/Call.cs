using System.CommandLine;
using System.CommandLine.Parsing;
using Aniso.Cli.Batches;
using Aniso.Cli.Parsing;

namespace Aniso.Cli.Running;

/// <summary>One run of a command: what was typed, where to print, and the other processes, if any.</summary>
internal sealed class Call
{
    private readonly Dictionary<string, string> given = [];
    private readonly List<string> files = [];
    private MpiGroup? mpi;

    public Call(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
    {
        (Command, Terminal, CancellationToken) = (parsed.CommandResult.Command.Name, terminal, cancellationToken);
        TakesMany = parsed.CommandResult.Command is BatchCommand;
        foreach (SymbolResult result in parsed.CommandResult.Children)
        {
            if (result is OptionResult { Implicit: false } option)
            {
                given[option.Option.Name] = option.Tokens.Count > 0 ? option.Tokens[^1].Value : "";
            }
            else if (result is ArgumentResult { Tokens.Count: > 0 } argument)
            {
                given[argument.Argument.Name] = argument.Tokens[0].Value;
                files.AddRange(argument.Tokens.Select(token => token.Value));
            }
        }

        // Open MPI 5 gives each rank a pseudo-terminal, and .NET would write that terminal's start-up codes into the job's log.
        if (Has(Shared.Mpi) && !terminal.IsInteractive)
            Environment.SetEnvironmentVariable("TERM", null);
    }

    /// <summary>The single call that does one file of a batch.</summary>
    public Call(Call batch, BatchItem item, Dictionary<string, string> given) =>
        (Command, Terminal, CancellationToken, Item, this.given) = (batch.Command, batch.Terminal, batch.CancellationToken, item, given);

    public string Command { get; }

    /// <summary>Whether the call could have had --into.</summary>
    public bool TakesMany { get; }

    public Terminal Terminal { get; }

    public CancellationToken CancellationToken { get; }

    /// <summary>The words that are no options, in order.</summary>
    public IReadOnlyList<string> Files => files;

    /// <summary>The file of a batch that this call does; null outside a batch.</summary>
    public BatchItem? Item { get; }

    /// <summary>The processes of an MPI job, or null without --mpi. The first use joins the job.</summary>
    public MpiGroup? Group => Has(Shared.Mpi) ? mpi ??= MpiGroup.Join() : null;

    /// <summary>Whether this process writes the files and prints the messages. In an MPI job only the first does.</summary>
    public bool Leads => (mpi?.Rank ?? 0) == 0;

    /// <summary>The names of the files and options that were given, each with its value as it was typed.</summary>
    public IReadOnlyDictionary<string, string> Given => given;

    public bool Has(Setting setting) => given.ContainsKey(setting.Name);

    /// <summary>The value as it was typed; empty for a flag, and null if it was not given.</summary>
    public string? Text(Setting setting) => given.GetValueOrDefault(setting.Name);

    /// <summary>The value; null if it was not given.</summary>
    public T? Get<T>(Setting<T> setting) => Text(setting) is { } text ? setting.Parse(text) : default;

    /// <summary>The name of a file or folder that was given.</summary>
    public string Path(Setting<string> setting) => given[setting.Name] switch
    {
        "" => throw new UsageException($"{setting} is empty; it needs a name."),
        ['-', '-', ..] path => throw new UsageException($"{path} is not an option of {Command}. See aniso {Command} --help."),
        string path => path,
    };

    public void Note(string text)
    {
        if (Item is not null)
            Item.Note(text);
        else if (Leads && !Has(Shared.Quiet))
            Terminal.Say(WithNamesOnOneLine(text));
    }

    public void Warn(string path, IEnumerable<UserMessage> warnings)
    {
        foreach (string warning in Leads && Item is not { IsRunning: false } ? warnings.Select(Names.Word) : [])
        {
            Item?.Warnings.Add(warning);
            Terminal.Say(WithNamesOnOneLine($"aniso: warning: {path}: {warning}"));
        }
    }

    /// <summary>Runs work, with a progress bar if someone is watching.</summary>
    public void WithProgress(Action<IProgress<double>?> work)
    {
        if (Item is not null)
            work(Item);
        else if (Leads && !Has(Shared.Quiet) && Terminal.IsInteractive)
            ProgressBar.Run(Terminal, Command, work);
        else
            work(null);
    }

    public int Fail(int status, string message)
    {
        // Most errors occur in every process. The others wait a moment, so that the first can print it once and end the job.
        if (!Leads)
            CancellationToken.WaitHandle.WaitOne(TimeSpan.FromSeconds(1));
        if (Leads || !CancellationToken.IsCancellationRequested)
            Terminal.Say(WithNamesOnOneLine(Leads ? $"aniso: {message}" : $"aniso: rank {mpi!.Rank}: {message}"));
        return status;
    }

    /// <summary>Messages may have several lines, but a line end in a file's name must not start one that passes for a message.</summary>
    public string WithNamesOnOneLine(string text) => given.Values.Concat(files).Where(name => name.Contains('\n'))
        .Aggregate(text, (done, name) => done.Replace(name, Terminal.OneLine(name), StringComparison.Ordinal));

    /// <summary>Leaves an MPI job. After a failure it also ends the other processes, which would otherwise wait for this one.</summary>
    public void Leave(int status)
    {
        if (status != App.Done)
            mpi?.Abort(status);
        mpi?.Dispose();
    }
}
