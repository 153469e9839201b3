namespace Aniso.Cli.Running;

/// <summary>
/// Standard output and standard error. They are opened on first use, because that takes a noticeable part of a short run.
/// </summary>
internal sealed class Terminal(TextWriter? output = null, TextWriter? error = null)
{
    public TextWriter Output => output ?? Console.Out;

    public TextWriter Error => error ?? Console.Error;

    /// <summary>Whether a person is watching standard error.</summary>
    public bool IsInteractive => error is null && !Console.IsErrorRedirected;

    /// <summary>Takes the lines for standard error while a progress bar is shown.</summary>
    public Action<string>? AboveProgressBar { get; set; }

    /// <summary>Text from a file, or a file's name, must not steer the terminal.</summary>
    public static string Printable(string text) => string.Create(text.Length, text, (letters, source) =>
    {
        for (int i = 0; i < letters.Length; i++)
            letters[i] = char.IsControl(source[i]) && source[i] != '\n' ? '?' : source[i];
    });

    public void Say(string line) => (AboveProgressBar ?? Error.WriteLine)(Printable(line));
}
