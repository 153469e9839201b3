using Aniso.Cli.Batches;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class DenoiseCommand : BatchCommand
{
    private static readonly DenoiseOptions Defaults = new();
    public static readonly SettingGroup Own = new();

    public static readonly Setting<double?> Strength = Own.Number("--strength", "S",
        "A factor on the chosen time, lambda and patch stage. Raising it removes more noise, and more detail.").Sets(Defaults.Strength);

    public static readonly Setting<double?> Noise = Own.Number("--noise", "SD",
        "The noise's standard deviation, in the image's values. Raising it smooths more.").Sets(Defaults.Noise).ByDefault("estimated");

    public static readonly Setting DiffusionOnly = Own.Flag("--diffusion-only",
        "Leave out the patch stage, and search for the best diffusion instead.").StandsFor(nameof(Defaults.DiffusionOnly));

    public DenoiseCommand()
        : base("denoise", "Removes noise and keeps edges, choosing every parameter itself.",
            [Own, Shared.Denoising, Shared.Batching, Shared.Choosing, Shared.Checking, Shared.Reading, .. Shared.FilterRun])
    {
    }

    public override string[] Examples =>
    [
        "aniso denoise scan.nii.gz clean.nii.gz",
        "aniso denoise scan.nii.gz clean.nii.gz --strength 0.7 --picture check.png",
        "aniso denoise 'photos/*.png' --into clean --skip-existing",
    ];

    public static DenoiseOptions ReadOptions(Call call) => new()
    {
        Strength = call.Get(Strength) ?? Defaults.Strength,
        Noise = call.Get(Noise),
        NoiseModel = NoiseModels.Read(call),
        DiffusionOnly = call.Has(DiffusionOnly),
        Rician = call.Has(Shared.Rician),
        HotPixels = call.Has(Shared.HotPixels),
        AlongTime = call.Has(Shared.AlongTime),
    };

    public override void Validate(Call call) => ReadOptions(call).Validate();

    public override void ExecuteOne(Call call)
    {
        using var run = new FilterRun(call) { TellsRemoved = true };
        void Chosen(DenoiseChoice choice)
        {
            run.Noise = choice.NoiseModel;
            Announce(call, choice, call.Path(Shared.Out));
        }

        run.Execute(ReadOptions(call) with { Chosen = Chosen }, Denoiser.Stream);
        run.Close();
    }

    public override Action<Call> ChooseOnce(Call call, TypicalFile typical)
    {
        DenoiseOptions given = ReadOptions(call);
        (DenoiseChoice choice, double pixel) = typical.Choose(
            given, (source, options, token) => (Choice: Denoiser.Choose(source, options, token), source.Info.FinestSpacing),
            one => one.Choice.Noise);
        call.Note($"Every file gets the settings of {typical.Name}.");
        Announce(call, choice, call.Path(Shared.Into));
        return file =>
        {
            using var run = new FilterRun(file) { TellsRemoved = true, Noise = choice.NoiseModel };
            run.Chosen[nameof(given.Noise)] = choice.Noise;
            run.Chosen[nameof(given.NoiseModel)] = choice.NoiseModel.ToString();
            run.Chosen[nameof(given.Strength)] = given.Strength;
            run.Chosen[nameof(given.DiffusionOnly)] = given.DiffusionOnly;
            double stretch = run.Inputs.Image.Info.FinestSpacing / pixel;
            if (stretch != 1)
                file.Note("It has another pixel size. Unlike with the filter command, such files get the same settings in pixels.");
            run.Execute(Stretch(choice.Options, stretch), Diffusion.Stream);
        };
    }

    /// <summary>The choice is in the file's unit of length, but noise belongs to pixels, whatever their size.</summary>
    private static DiffusionOptions Stretch(DiffusionOptions options, double factor) => options with
    {
        Time = options.Time * factor * factor,
        Lambda = options.Lambda / (factor * factor),
        Sigma = options.Sigma * factor,
        Rho = options.Rho * factor,
    };

    private static void Announce(Call call, DenoiseChoice choice, string output)
    {
        foreach (UserMessage suggestion in choice.Suggestions)
            call.Note(Names.Word(suggestion));

        // In a batch, each file's choice goes to the report alone.
        if (call.Item is not null)
            return;
        call.Note(choice.Noise == 0
            ? $"No noise was found, so the image is left as it is; {Noise} gives a level. The same result comes from:"
            : $"Noise of standard deviation {choice.NoiseModel.Describe()}. The same result comes from:");
        call.Note(FilterCommandLine.For(call, output, choice.Options));
    }
}
