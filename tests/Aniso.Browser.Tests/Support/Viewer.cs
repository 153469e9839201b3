using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using Aniso.Formats;

namespace Aniso.Browser.Tests;

/// <summary>A real aniso view of an image, in a folder of its own.</summary>
public sealed class Viewer : IDisposable
{
    private const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries;
    private static readonly string Dotnet = Path.GetFullPath(Path.Join(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet"));
    private static readonly string Tool = Path.Join(AppContext.BaseDirectory, "Aniso.Cli.dll");
    private readonly Process process;
    private readonly Task<string> firstLine;

    public Viewer(string name, Image image, params string[] options)
        : this(folder => ImageFile.Write(folder[name], image), [name, .. options]) => Image = ImageFile.Read(Folder[name]);

    /// <summary>Starts with these arguments, once the files are written.</summary>
    public Viewer(Action<TempFolder> write, params string[] arguments)
    {
        write(Folder);
        process = Start([Dotnet, Tool, "view", .. arguments, "--no-open"]);
        firstLine = process.StandardOutput.ReadLineAsync();
    }

    public TempFolder Folder { get; } = new();

    /// <summary>The image as its file holds it.</summary>
    public Image Image { get; }

    /// <summary>A number from a file in /proc, such as rchar in io.</summary>
    public long ReadCounter(string file, string name) => long.Parse(
        File.ReadLines($"/proc/{process.Id}/{file}").Single(line => line.StartsWith($"{name}:")).Split([' ', '\t'], 3, Tidy)[1],
        CultureInfo.InvariantCulture);

    public async Task<Uri> GetAddress() => new(await firstLine);

    /// <summary>Runs a line in a shell in which aniso is the tool under test, and returns its status.</summary>
    public async Task<int> Paste(string line)
    {
        const string Define = """dotnet=$1 tool=$2; aniso() { "$dotnet" "$tool" "$@"; }""";
        using Process shell = Start("sh", "-c", $"{Define}; {line}", "sh", Dotnet, Tool);
        await shell.WaitForExitAsync();
        return shell.ExitCode;
    }

    public void Stop()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Stop();
        process.Dispose();
        Folder.Dispose();
    }

    // A killed viewer cannot remove its temporary files, so they go into the folder too.
    private Process Start(params string[] command) => Process.Start(new ProcessStartInfo(command[0], command[1..])
    {
        WorkingDirectory = Folder.Path,
        RedirectStandardOutput = true,
        Environment = { ["TMPDIR"] = Folder.Path },
    });
}
