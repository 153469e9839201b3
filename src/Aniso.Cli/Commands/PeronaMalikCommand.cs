using Aniso.Cli.Batches;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class PeronaMalikCommand : BatchCommand
{
    private static readonly PeronaMalikOptions Defaults = new();
    private static readonly SettingGroup Own = new();

    private static readonly Setting<KappaChoice> Kappa = Own.Value("--kappa", "NUMBER|canny|mad|morphological",
        "The gradient that counts as an edge, or how to estimate it. Raising it smooths over stronger edges.", ParseKappa)
        .StandsFor(nameof(Defaults.Kappa), nameof(Defaults.Estimator)).ByDefault(Values.ToText(PeronaMalikOptions.DefaultEstimator))
        .Suggests(() => Enum.GetValues<KappaEstimator>().Select(Values.ToText));

    private static readonly Setting<Func<ImageInfo, Region>> Part = Own.Value("--region", "X0:X1,Y0:Y1[,Z0:Z1]",
        "Estimate kappa from these pixels only, counted from 0 and without the ends.", Values.Region).StandsFor(nameof(Defaults.Region));

    private static readonly Setting<double?> ItkConductance = Own.Number("--itk-conductance", "C",
        "In place of kappa: the conductance of ITK, SimpleITK and 3D Slicer, with their results. Raising it smooths more.")
        .Sets(Defaults.ItkConductance);

    private static readonly Setting<Diffusivity> DiffusivityName = Own.Choice("--diffusivity", "NAME",
        "How diffusion falls off as the gradient grows.", Diffusivity.All, g => g.Name).Sets(Defaults.Diffusivity);

    private static readonly Setting<PeronaMalikVariant?> Variant = Own.Choice("--variant", "NAME",
        "full is as ITK's gradient filter, axis as MedPy, and curvature as ITK's curvature filter.", Enum.GetValues<PeronaMalikVariant>())
        .Sets(Defaults.Variant);

    private static readonly Setting<double?> Time = Own.Number("--time", "T",
        "How long to diffuse. Raising it smooths more.").Sets(Defaults.Time);

    private static readonly Setting<int?> Iterations = Own.Integer("--iterations", "N",
        "In place of a time: the number of steps. Raising it smooths more.").Sets(Defaults.Iterations).ByDefault("10");

    private static readonly Setting<double?> Step = Own.Number("--step", "TAU",
        "The step. Raising it is faster; an unstable one is refused.").Sets(Defaults.Step).ByDefault("half the stable limit");

    private static readonly Setting NoAdimensionize = Own.Flag("--no-adimensionize",
        "Take kappa, step and time in the file's own unit of length, not in pixels.");

    public PeronaMalikCommand()
        : base("perona-malik", "Diffusion that is the same in all directions, and slower at edges.",
            [Own, Shared.Batching, Shared.Choosing, Shared.Checking, Shared.Evolving, Shared.Reading, .. Shared.FilterRun])
    {
    }

    public override string[] Examples =>
    [
        "aniso perona-malik scan.nii.gz smooth.nii.gz --kappa canny --iterations 10",
        "aniso perona-malik 'photos/*.png' --into smooth --same-settings",
    ];

    public override void Validate(Call call)
    {
        PeronaMalikOptions options = ReadOptions(call);
        options.Validate();
        if (call.Has(Shared.SameSettings) && (options.Kappa ?? options.ItkConductance) is not null)
            throw new UsageException($"{Shared.SameSettings} applies to perona-malik only where {Kappa} is estimated.");
    }

    public override void ExecuteOne(Call call)
    {
        using var run = new FilterRun(call);
        PeronaMalikOptions options = WithRegion(call, ReadOptions(call), run.Inputs.Image);
        RunReport report = run.Execute(options, PeronaMalik.Stream);
        if (call.Item is null && report.Parameters.TryGetValue(nameof(options.Estimator), out object? estimator))
        {
            call.Note($"kappa {Values.Brief((double)report.Parameters[nameof(options.Kappa)])} by the {estimator} estimate, " +
                $"step {Values.Brief((double)report.Parameters[nameof(options.Step)])}, time {Values.Brief(report.TimeReached)}");
        }

        run.Close();
    }

    public override Action<Call> ChooseOnce(Call call, TypicalFile typical)
    {
        PeronaMalikOptions given = ReadOptions(call);
        KappaEstimator estimator = given.Estimator ?? PeronaMalikOptions.DefaultEstimator;
        double Pick(KappaEstimates all) =>
            estimator switch { KappaEstimator.Canny => all.Canny, KappaEstimator.Mad => all.Mad, _ => all.Morphological };

        double kappa = Pick(typical.Choose(
            given, (source, options, token) => PeronaMalik.EstimateKappa(source, WithRegion(call, options, source), token), Pick));
        if (kappa == 0)
            throw new AnisoException($"The files are too flat for the {Values.ToText(estimator)} estimate. Give {Kappa} a number.");
        call.Note($"Every file gets {Kappa} {Values.Format(kappa)}, the {Values.ToText(estimator)} estimate for {typical.Name}.");
        return file =>
        {
            using var run = new FilterRun(file);
            run.Execute(given with { Kappa = kappa, Estimator = null }, PeronaMalik.Stream);
        };
    }

    private static PeronaMalikOptions ReadOptions(Call call) => new()
    {
        Kappa = call.Get(Kappa)?.Value,
        Estimator = call.Get(Kappa)?.Estimator,
        ItkConductance = call.Get(ItkConductance),
        Diffusivity = call.Get(DiffusivityName) ?? Defaults.Diffusivity,
        Variant = call.Get(Variant) ?? Defaults.Variant,
        Time = call.Get(Time),
        Iterations = call.Get(Iterations),
        Step = call.Get(Step),
        Adimensionize = !call.Has(NoAdimensionize),
    };

    private static PeronaMalikOptions WithRegion(Call call, PeronaMalikOptions options, ImageSource image) =>
        options with { Region = call.Get(Part)?.Invoke(image.Info) };

    private static KappaChoice ParseKappa(string option, string text)
    {
        if (text is not [char first, ..] || !char.IsLetter(first))
            return new KappaChoice(Values.Number(option, text), null);
        KappaEstimator[] estimators = Enum.GetValues<KappaEstimator>();
        return new KappaChoice(null, estimators[Values.Choice(option, text, Array.ConvertAll(estimators, Values.ToText))]);
    }

    private sealed record KappaChoice(double? Value, KappaEstimator? Estimator);
}
