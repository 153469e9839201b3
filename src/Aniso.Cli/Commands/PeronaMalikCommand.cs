using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class PeronaMalikCommand : Subcommand
{
    private static readonly PeronaMalikOptions Defaults = new();
    private static readonly SettingGroup Own = new();

    private static readonly Setting<KappaChoice> Kappa = Own.Value("--kappa", "NUMBER|canny|mad|morphological",
        "The gradient that counts as an edge, or how to estimate it. Raising it smooths over stronger edges.", ParseKappa)
        .StandsFor(nameof(Defaults.Kappa), nameof(Defaults.Estimator)).ByDefault(Values.ToText(PeronaMalikOptions.DefaultEstimator));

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
            [Own, Shared.Evolving, Shared.Reading, .. Shared.FilterRun])
    {
    }

    public override void Execute(Call call)
    {
        var options = new PeronaMalikOptions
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
        options.Validate();
        using var run = new FilterRun(call);
        options = options with { Region = call.Get(Part)?.Invoke(run.Inputs.Image.Info) };
        RunReport report = run.Execute(options, PeronaMalik.Stream);
        if (report.Parameters.TryGetValue(nameof(options.Estimator), out object? estimator))
        {
            call.Note($"kappa {Values.Brief((double)report.Parameters[nameof(options.Kappa)])} by the {estimator} estimate, " +
                $"step {Values.Brief((double)report.Parameters[nameof(options.Step)])}, time {Values.Brief(report.TimeReached)}");
        }
    }

    private static KappaChoice ParseKappa(string option, string text)
    {
        if (text is not [char first, ..] || !char.IsLetter(first))
            return new KappaChoice(Values.Number(option, text), null);
        KappaEstimator[] estimators = Enum.GetValues<KappaEstimator>();
        return new KappaChoice(null, estimators[Values.Choice(option, text, Array.ConvertAll(estimators, Values.ToText))]);
    }

    private sealed record KappaChoice(double? Value, KappaEstimator? Estimator);
}
