using Aniso.Cli.Parsing;

namespace Aniso.Cli.Tests;

/// <summary>The help, its examples, and completion in real shells.</summary>
public sealed class HelpTests : CommandTest
{
    public static TheoryData<string> Commands => [.. App.CreateCommands().Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(Commands))]
    public void HelpShowsEveryOptionAndAnExample(string name)
    {
        Subcommand command = App.CreateCommands().Single(known => known.Name == name);
        string help = Run($"help {name}").Succeeded().Output;
        Assert.Equal(help, Run($"{name} --help").Succeeded().Output);
        Assert.All(command.Settings, setting => Assert.Contains(setting.Help, help));
        Assert.Contains($"aniso {name} ", help[help.IndexOf("\nExample")..]);
        Assert.Contains($"  {name} ", Run("help").Succeeded().Output);
    }

    [Theory]
    [InlineData("help smooth", "denoise")]
    [InlineData("completion fish", "powershell")]
    [InlineData("completion", "SHELL")]
    public void AWrongNameGetsTheRightOnes(string line, string words) => Run(line).Failed(2, words);

    [Fact]
    public void TheExamplesRun()
    {
        Put("tensors.nrrd", Phantom.Tensors(Put("scan.nii.gz", Phantom.Scene(20, 16, 4)).Info));
        Image photo = Phantom.Scene(20, 16).Map(value => 200 * value);
        Directory.CreateDirectory(Folder["photos"]);
        Put("photos/a.png", Put("photo.png", photo.With(photo.Info with { SampleType = SampleType.UInt8 })));
        IEnumerable<Subcommand> commands = App.CreateCommands().Where(command => command.Name is not ("view" or "completion"));
        foreach (string example in commands.SelectMany(command => command.Examples))
        {
            string[] words = Split(example);
            Run([.. words.Zip(words[1..], (before, word) => before == "--into" || word[0] == '\'' ? Folder[word.Trim('\'')] : word)])
                .Succeeded();
        }
    }

    [Theory]
    [InlineData("de", "denoise")]
    [InlineData("denoise a --s", "--strength --skip-existing --same-settings --spacing --series --slices --scratch")]
    [InlineData("filter --method cc", "cced")]
    [InlineData("convert --type = float", "float32 float64 float16")]
    [InlineData("help pe", "perona-malik")]
    [InlineData("denoise $(touch${IFS}ran)", "")]
    [InlineData("filter --method $(touch${IFS}ran)", "")]
    public void BashCompletes(string typed, string offered)
    {
        const string Ask = """cd "$0"; . ./script; COMP_WORDS=(aniso "$@"); COMP_CWORD=$#; _aniso; echo "${COMPREPLY[*]}" """;
        File.WriteAllText(Folder["script"], Run("completion bash").Succeeded().Output);
        Assert.Equal(new Outcome(0, offered + "\n", ""), Child.Run([Child.Require("bash"), "-c", Ask, Folder.Path, .. typed.Split(' ')]));
        Assert.Equal(["script"], Folder.Entries);
    }

    /// <summary>Zsh completes only in its line editor, so this types into one. The function aniso writes down what it is given.</summary>
    [Fact]
    public void ZshCompletesAndQuotesNames()
    {
        const string Type = """
            cd $1; zmodload zsh/zpty; zpty shell zsh -f -i
            zpty -w shell 'autoload -Uz compinit; compinit -u -D; . ./script; aniso() { print -rl -- "$@" >got }'
            zpty -w shell $'aniso fil\t--meth\tcc\tod\t--skip-e\t; exit'
            zpty -r shell >/dev/null
            """;
        File.WriteAllText(Folder["script"], Run("completion zsh").Succeeded().Output);
        File.WriteAllText(Folder["odd $(touch ran) 'a'.png"], "");
        Child.Run([Child.Require("zsh"), "-f", "-c", Type, "zsh", Folder.Path]);
        Assert.Equal(["filter", "--method=cced", "odd $(touch ran) 'a'.png", "--skip-existing"], File.ReadAllLines(Folder["got"]));
        Assert.DoesNotContain("ran", Folder.Entries);
    }

    [Fact]
    public void PowerShellCompletesAndQuotesNames()
    {
        const string Ask = """
            Set-Location $PSScriptRoot; Get-Content -Raw script | Invoke-Expression
            foreach ($line in 'aniso de', 'aniso filter a --meth', 'aniso filter --method cc',
                'aniso convert --type=float6', 'aniso denoise od') {
                (TabExpansion2 $line $line.Length).CompletionMatches.CompletionText
            }
            """;
        string shell = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator).Select(folder => Path.Join(folder, "pwsh"))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(shell is null, "PowerShell is not installed.");
        File.WriteAllText(Folder["script"], Run("completion powershell").Succeeded().Output);
        File.WriteAllText(Folder["ask.ps1"], Ask);
        File.WriteAllText(Folder["odd $(ni ran).png"], "");
        Outcome outcome = Child.Run([shell, "-NoProfile", "-File", Folder["ask.ps1"]],
            ("POWERSHELL_TELEMETRY_OPTOUT", "1"), ("POWERSHELL_UPDATECHECK", "Off")).Succeeded();
        Assert.Equal(["denoise", "--method", "cced", "--type=float64", "'./odd $(ni ran).png'"], outcome.Output.TrimEnd().Split('\n'));
    }
}
