using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class DenoiseCommand : Subcommand
{
    private static readonly DenoiseOptions Defaults = new();
    private static readonly SettingGroup Own = new();

    private static readonly Setting<double?> Strength = Own.Number("--strength", "S",
        "A factor on the chosen time and lambda. Raising it removes more noise, and more detail.").Sets(Defaults.Strength);

    private static readonly Setting<double?> Noise = Own.Number("--noise", "SD",
        "The noise's standard deviation, in the image's values. Raising it smooths more.").Sets(Defaults.Noise).ByDefault("estimated");

    public DenoiseCommand()
        : base("denoise", "Removes noise and keeps edges, choosing every parameter itself.", [Own, Shared.Reading, .. Shared.FilterRun])
    {
    }

    public override void Execute(Call call)
    {
        var options = new DenoiseOptions
        {
            Strength = call.Get(Strength) ?? Defaults.Strength,
            Noise = call.Get(Noise),
            Chosen = choice => Announce(call, choice),
        };
        using var run = new FilterRun(call);
        run.Execute(options, Denoiser.Stream);
    }

    private static void Announce(Call call, DenoiseChoice choice)
    {
        string kind = (choice.NoiseIsCorrelated ? ", correlated between pixels" : "")
            + (choice.NoiseVaries ? ", varying with intensity" : "");
        call.Note(choice.Noise == 0
            ? $"No noise was found, so the image is left as it is; {Noise} gives a level. The same result comes from:"
            : $"Noise of standard deviation {Values.Brief(choice.Noise)}{kind}. The same result comes from:");
        call.Note(FilterCommandLine.For(call, call.Path(Shared.Out), choice.Options));
    }
}
