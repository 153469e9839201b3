using System.Text.Json;
using System.Text.RegularExpressions;
using Aniso.Cli.Running;
using Aniso.Formats;

namespace Aniso.Cli.Tests;

/// <summary>How a command ended.</summary>
public sealed record Outcome(int Status, string Output, string Error)
{
    public Outcome Succeeded()
    {
        Assert.True(Status == 0, $"Status {Status}: {Error}{Output}");
        return this;
    }

    /// <summary>The status, and an error of one or two lines that holds all these words.</summary>
    public void Failed(int status, params string[] words)
    {
        Assert.True(Status == status, $"Status {Status}, not {status}: {Error}");
        Assert.All(words, word => Assert.Contains(word, Error));
        Assert.InRange(Error.TrimEnd().Split('\n').Length, 1, 2);
        Assert.StartsWith("aniso: ", Error);
        Assert.DoesNotContain("Exception", Error);
        Assert.Empty(Output);
    }
}

/// <summary>Runs commands in this process, on files in a folder of the test's own.</summary>
public abstract partial class CommandTest : IDisposable
{
    protected TempFolder Folder { get; } = new();

    public void Dispose() => Folder.Dispose();

    protected static Outcome Run(string[] args, CancellationToken token = default)
    {
        using StringWriter output = new(), error = new();
        return new Outcome(App.Run(args, new Terminal(output, error), token), output.ToString(), error.ToString());
    }

    protected Outcome Run(string line) => Run(Split(line));

    /// <summary>Splits a command line at spaces, and puts the names of files into the folder.</summary>
    protected string[] Split(string line) =>
        [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => FileName().IsMatch(word) ? Folder[word] : word)];

    protected Image Put(string name, Image image)
    {
        ImageFile.Write(Folder[name], image);
        return image;
    }

    /// <summary>Writes in.nrrd, and tensors.nrrd to go with it.</summary>
    protected Image PutInputs(Image image)
    {
        Put("tensors.nrrd", Phantom.Tensors(image.Info));
        return Put("in.nrrd", image);
    }

    protected Image Get(string name) => ImageFile.Read(Folder[name]);

    protected JsonElement GetJson(string name) => JsonElement.Parse(File.ReadAllText(Folder[name]));

    /// <summary>Whether a run has begun to write, as it does at its first frame.</summary>
    protected bool HasUnfinishedFile() => Folder.Entries.Any(name => name.EndsWith(".part"));

    /// <summary>Runs something that fails, and checks that an older out.nrrd is intact and nothing else has appeared.</summary>
    protected Outcome WithoutTrace(Func<Outcome> run)
    {
        File.WriteAllText(Folder["out.nrrd"], "older");
        string[] before = Folder.Entries;
        Outcome outcome = run();
        Assert.True(File.ReadAllText(Folder["out.nrrd"]) == "older", $"The output was replaced, with status {outcome.Status}.");
        Assert.Equal(before, Folder.Entries);
        return outcome;
    }

    [GeneratedRegex(@"^[a-z][\w/]*\.[a-z][a-z.]*$")]
    private static partial Regex FileName();
}
