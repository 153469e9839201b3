using Aniso.Cli.Parsing;

namespace Aniso.Cli.Help;

/// <summary>
/// Writes the declarations as scripts for the Tab key. They start no program, so they answer at once. Names of files are left to the
/// shell's own completion, which quotes them; neither they nor the typed line is ever evaluated.
/// </summary>
internal static class CompletionScripts
{
    private enum Takes
    {
        Nothing,
        Anything,
        Words,
        Files,
        Folders,
    }

    public static string ForBash(Subcommand[] commands)
    {
        static string Action(Setting setting) => Classify(setting) switch
        {
            Takes.Words => $"words='{string.Join(' ', setting.Suggestions)}'",
            Takes.Files => "return",
            Takes.Folders => "compopt +o default -o dirnames 2>/dev/null; return",
            _ => "words=''",
        };

        IEnumerable<string> values =
            from command in commands
            from option in command.Settings
            where option.IsOption && Classify(option) != Takes.Nothing
            group $"{command.Name}:{option.Name}" by Action(option) into same
            select $"        {string.Join('|', same)}) {same.Key} ;;";
        IEnumerable<string> options = commands.Select(
            command => $"                    {command.Name}) words='{string.Join(' ', ListOptions(command))}' ;;");
        IEnumerable<string> arguments = commands.Where(command => GetWords(command).Length > 0).Select(
            command => $"                    {command.Name}) words='{string.Join(' ', GetWords(command))}' ;;");
        return $$"""
            # Completion of aniso for bash.
            _aniso() {
                local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} command=${COMP_WORDS[1]} words one
                COMPREPLY=()
                # Bash splits --type=float32 into three words.
                if [[ $word == = ]]; then word=''; elif [[ $before == = ]]; then before=${COMP_WORDS[COMP_CWORD-2]}; fi
                case $command:$before in
            {{string.Join('\n', values)}}
                    *)
                        if [[ $COMP_CWORD == 1 ]]; then
                            words='{{string.Join(' ', commands.Select(command => command.Name))}} --help --version'
                        elif [[ $word == -* ]]; then
                            case $command in
            {{string.Join('\n', options)}}
                            esac
                        else
                            case $command in
            {{string.Join('\n', arguments)}}
                                *) return ;;
                            esac
                        fi ;;
                esac
                compopt +o default 2>/dev/null
                for one in $words; do
                    if [[ $one == "$word"* ]]; then COMPREPLY+=("$one"); fi
                done
            }
            complete -o default -F _aniso aniso
            """;
    }

    public static string ForZsh(Subcommand[] commands)
    {
        static string Quote(string text) => $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";
        static string Escape(string text) =>
            string.Concat(text.Select(letter => letter is '[' or ']' or ':' or '\\' ? $"\\{letter}" : $"{letter}"));
        static string Describe(Setting option) => Classify(option) switch
        {
            Takes.Nothing => $"{option.Name}[{Escape(Summarise(option))}]",
            Takes takes => $"{option.Name}=[{Escape(Summarise(option))}]:{Escape(option.Placeholder!)}:" + takes switch
            {
                Takes.Words => $"({string.Join(' ', option.Suggestions)})",
                Takes.Files => "_files",
                Takes.Folders => "_files -/",
                _ => " ",
            },
        };
        static string Case(Subcommand command)
        {
            string rest = GetWords(command) is { Length: > 0 } words ? $"1:name:({string.Join(' ', words)})" : "*:file:_files";
            string[] all = [.. command.Settings.Where(setting => setting.IsOption).Select(Describe), "--help[Show the help]", rest];
            return $"        {command.Name}) _arguments -S \\\n            {string.Join(" \\\n            ", all.Select(Quote))} ;;";
        }

        return $$"""
            #compdef aniso
            _aniso() {
                if (( CURRENT == 2 )); then
                    local -a names=(
            {{string.Join('\n', commands.Select(command => $"            {Quote($"{command.Name}:{command.Description}")}"))}}
                    )
                    [[ $PREFIX == -* ]] && names=('--help:Show the help' '--version:Show the version')
                    _describe command names
                    return
                fi
                shift words
                (( CURRENT-- ))
                case $words[1] in
            {{string.Join('\n', commands.Select(Case))}}
                esac
            }
            # As a file named _aniso in $fpath, this is the function's first call.
            if [[ $funcstack[1] == _aniso ]]; then
                _aniso "$@"
            else
                (( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
                compdef _aniso aniso
            fi
            """;
    }

    public static string ForPowerShell(Subcommand[] commands)
    {
        static string Quote(string text) => $"'{text.Replace("'", "''", StringComparison.Ordinal)}'";
        static string List(IEnumerable<string> words) => $"@({string.Join(", ", words.Select(Quote))})";
        static string Table(IEnumerable<(string Key, string Value)> entries) =>
            $"@{{\n{string.Concat(entries.Select(entry => $"        {Quote(entry.Key)} = {entry.Value}\n"))}    }}";

        IEnumerable<(string, string)> values =
            from command in commands
            from option in command.Settings
            where option.IsOption && Classify(option) != Takes.Nothing
            select ($"{command.Name} {option.Name}", List(option.Suggestions));
        return $$"""
            # Completion of aniso for PowerShell. Where this offers nothing, PowerShell offers files.
            Register-ArgumentCompleter -Native -CommandName aniso, aniso.exe -ScriptBlock {
                param($word, $line, $cursor)
                $options = {{Table(commands.Select(command => (command.Name, List(ListOptions(command)))))}}
                $arguments = {{Table(commands.Select(command => (command.Name, List(GetWords(command)))))}}
                $values = {{Table(values)}}
                $typed = @($line.CommandElements | Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.Extent.Text })
                $start = ''
                if ($word -match '^(--[^=]+)=(.*)$') { $typed += $Matches[1]; $start = $Matches[1] + '='; $word = $Matches[2] }
                $key = "$($typed[1]) $($typed[-1])"
                $words = if ($typed.Count -lt 2) { {{List([.. commands.Select(command => command.Name), "--help", "--version"])}} }
                    elseif ($values.ContainsKey($key)) { $values[$key] }
                    elseif ($word.StartsWith('-')) { $options[$typed[1]] }
                    else { $arguments[$typed[1]] }
                foreach ($one in $words) {
                    if ($one.StartsWith($word, [StringComparison]::OrdinalIgnoreCase)) {
                        [System.Management.Automation.CompletionResult]::new($start + $one, $one, 'ParameterValue', $one)
                    }
                }
            }
            """;
    }

    private static Takes Classify(Setting option) => option.Placeholder switch
    {
        null => Takes.Nothing,
        _ when option.Suggestions.Any() => Takes.Words,
        "DIR" or "FOLDER" => Takes.Folders,
        ['F', 'I', 'L', 'E', ..] => Takes.Files,
        _ => Takes.Anything,
    };

    private static IEnumerable<string> ListOptions(Subcommand command) =>
        command.Settings.Where(setting => setting.IsOption).Select(option => option.Name).Append("--help");

    /// <summary>What a command takes in place of files.</summary>
    private static string[] GetWords(Subcommand command) =>
        [.. command.Settings.Where(setting => !setting.IsOption).SelectMany(setting => setting.Suggestions)];

    private static string Summarise(Setting option) => option.Help.Split(". ")[0].TrimEnd('.');
}
