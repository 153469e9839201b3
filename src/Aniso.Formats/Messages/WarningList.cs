using System.Collections;

namespace Aniso.Formats.Messages;

/// <summary>Collects warnings that may mention options, and lists them in the library's words.</summary>
/// <param name="notice">Is told each warning as it is added.</param>
internal sealed class WarningList(Action<string>? notice = null) : IReadOnlyList<string>
{
    private readonly List<UserMessage> details = [];

    public IReadOnlyList<UserMessage> Details => details;

    public int Count => details.Count;

    public string this[int index] => details[index].ToString();

    public void Add(string text)
    {
        details.Add(new UserMessage(text));
        notice?.Invoke(this[^1]);
    }

    public IEnumerator<string> GetEnumerator() => details.Select(detail => detail.ToString()).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
