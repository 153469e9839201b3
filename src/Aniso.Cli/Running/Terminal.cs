namespace Aniso.Cli.Running;

/// <summary>
/// Standard output and standard error. They are opened on first use, because that takes a noticeable part of a short run.
/// </summary>
internal sealed class Terminal(TextWriter? output = null, TextWriter? error = null)
{
    private readonly Lock turn = new();
    private List<string>? waiting;

    public TextWriter Output => output ?? Console.Out;

    public TextWriter Error => error ?? Console.Error;

    /// <summary>Whether a person is watching standard error.</summary>
    public bool IsInteractive => error is null && !Console.IsErrorRedirected;

    /// <summary>The columns of standard output; null where that is no terminal.</summary>
    public int? OutputWidth => output is null && !Console.IsOutputRedirected && Console.WindowWidth > 0 ? Console.WindowWidth : null;

    /// <summary>Text from a file, or a file's name, must not steer the terminal.</summary>
    public static string Printable(string text) => string.Create(text.Length, text, (letters, source) =>
    {
        for (int i = 0; i < letters.Length; i++)
        {
            bool turnsText = source[i] is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
            letters[i] = turnsText || (char.IsControl(source[i]) && source[i] != '\n') ? '?' : source[i];
        }
    });

    public static string OneLine(string name) => name.Replace('\n', '?');

    public void Say(string line)
    {
        lock (turn)
        {
            if (waiting is null)
                Error.WriteLine(Printable(line));
            else
                waiting.Add(Printable(line));
        }
    }

    /// <summary>Holds back further lines for a progress bar, which prints them above itself. Returns those held so far.</summary>
    public List<string> Hold()
    {
        lock (turn)
        {
            List<string> lines = waiting ?? [];
            waiting = [];
            return lines;
        }
    }

    /// <summary>Prints what is still held, and lets further lines through.</summary>
    public void Release()
    {
        lock (turn)
        {
            waiting?.ForEach(Error.WriteLine);
            waiting = null;
        }
    }
}
