using Aniso.Cli.Parsing;

namespace Aniso.Cli.Running;

/// <summary>Words what a call does to an image, for the header of its result.</summary>
internal static class Derivation
{
    /// <summary>The command and the options that bear on the result. Paths are left out, since they may name a patient.</summary>
    public static string Describe(Call call, double? frameTime) => Describe(call.Command, call.Given, frameTime);

    public static string Describe(string command, IReadOnlyDictionary<string, string> given, double? frameTime)
    {
        Setting[] unrelated =
        [
            Shared.In, Shared.Series, Shared.Mpi, Shared.Report, Shared.Frames, .. Shared.Checking.Members,
            .. Shared.Writing.Members, .. Shared.Threading.Members, .. Shared.Streaming.Members, .. Shared.Speaking.Members,
        ];
        IEnumerable<string> options =
            from option in given
            where option.Key.StartsWith('-') && !Array.Exists(unrelated, setting => setting.Name == option.Key)
            select $"{option.Key} {(Path.Exists(option.Value) ? "FILE" : option.Value)}".TrimEnd();
        string stage = frameTime is { } time ? $" at time {Values.Format(time)}" : "";
        return $"Aniso {command}{stage}: {string.Join(' ', options)}".TrimEnd(':', ' ');
    }
}
