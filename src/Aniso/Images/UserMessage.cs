using System.Text;

namespace Aniso;

/// <summary>
/// The text of an error or a warning, which may mention options. The library calls an option by the name of its property; a command
/// or a binding has its own names, and puts those in with <see cref="ToString(OptionWording)"/>.
/// </summary>
public sealed class UserMessage
{
    // Unicode sets these code points aside for a program's internal use, so they are in no text that is meant to be read.
    private const char Open = '\uFDD0', Assign = '\uFDD1', Close = '\uFDD2';

    private readonly string text;

    /// <summary>Creates a message.</summary>
    /// <param name="text">Sentences, with <see cref="Mention"/> wherever they speak of an option.</param>
    public UserMessage(string text) => this.text = text ?? throw new ArgumentNullException(nameof(text));

    /// <summary>The properties that the message mentions, in order.</summary>
    public IReadOnlyList<string> Options
    {
        get
        {
            List<string> options = [];
            ToString((option, _) =>
            {
                options.Add(option);
                return "";
            });
            return options;
        }
    }

    /// <summary>What stands for an option in the text of a new message.</summary>
    /// <param name="option">The name of its property.</param>
    /// <param name="value">The value that is meant, if any, as a user would type it.</param>
    public static string Mention(string option, string? value = null) =>
        value is null ? $"{Open}{option}{Close}" : $"{Open}{option}{Assign}{value}{Close}";

    /// <summary>The message in the library's words, as in "Set Axes = zyx".</summary>
    public override string ToString() => ToString((option, value) => value is null ? option : $"{option} = {value}");

    /// <summary>The message in a front end's words.</summary>
    /// <param name="wording">Words each option.</param>
    public string ToString(OptionWording wording)
    {
        ArgumentNullException.ThrowIfNull(wording);
        var worded = new StringBuilder();
        int done = 0;
        for (int close; (close = text.IndexOf(Close, done)) >= 0; done = close + 1)
        {
            int open = text.LastIndexOf(Open, close, close - done + 1);
            string[] parts = open < 0 ? [] : text[(open + 1)..close].Split(Assign, 2);
            worded.Append(text, done, (open < 0 ? close + 1 : open) - done);
            if (open >= 0)
                worded.Append(wording(parts[0], parts.Length > 1 ? parts[1] : null));
        }

        return worded.Append(text, done, text.Length - done).ToString();
    }
}

/// <summary>A front end's words for an option, such as its flag or keyword.</summary>
/// <param name="option">The name of the library's property.</param>
/// <param name="value">The value that is meant; null where the option itself is, or a switch that is to be turned on.</param>
public delegate string OptionWording(string option, string? value);
