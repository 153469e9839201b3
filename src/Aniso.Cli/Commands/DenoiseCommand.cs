using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class DenoiseCommand : Subcommand
{
    private static readonly DenoiseOptions Defaults = new();
    private static readonly SettingGroup Own = new();

    private static readonly Setting<double?> Strength = Own.Number("--strength", "S",
        "A factor on the chosen time, lambda and patch stage. Raising it removes more noise, and more detail.").Sets(Defaults.Strength);

    public static readonly Setting<double?> Noise = Own.Number("--noise", "SD",
        "The noise's standard deviation, in the image's values. Raising it smooths more.").Sets(Defaults.Noise).ByDefault("estimated");

    private static readonly Setting DiffusionOnly = Own.Flag("--diffusion-only",
        "Leave out the patch stage, and search for the best diffusion instead.").StandsFor(nameof(Defaults.DiffusionOnly));

    public DenoiseCommand()
        : base("denoise", "Removes noise and keeps edges, choosing every parameter itself.",
            [Own, Shared.Denoising, Shared.Reading, .. Shared.FilterRun])
    {
    }

    public override void Execute(Call call)
    {
        var options = new DenoiseOptions
        {
            Strength = call.Get(Strength) ?? Defaults.Strength,
            Noise = call.Get(Noise),
            NoiseModel = NoiseModels.Read(call),
            DiffusionOnly = call.Has(DiffusionOnly),
            Rician = call.Has(Shared.Rician),
            HotPixels = call.Has(Shared.HotPixels),
            AlongTime = call.Has(Shared.AlongTime),
            Chosen = choice => Announce(call, choice),
        };
        options.Validate();
        using var run = new FilterRun(call);
        run.Execute(options, Denoiser.Stream);
    }

    private static void Announce(Call call, DenoiseChoice choice)
    {
        foreach (UserMessage suggestion in choice.Suggestions)
            call.Note(Names.Word(suggestion));
        call.Note(choice.Noise == 0
            ? $"No noise was found, so the image is left as it is; {Noise} gives a level. The same result comes from:"
            : $"Noise of standard deviation {choice.NoiseModel.Describe()}. The same result comes from:");
        call.Note(FilterCommandLine.For(call, call.Path(Shared.Out), choice.Options));
    }
}
