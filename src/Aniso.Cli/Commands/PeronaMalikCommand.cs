using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class PeronaMalikCommand : Subcommand
{
    private static readonly string[] Estimators = ["canny", "mad", "morphological"], Variants = ["full", "axis", "curvature"];

    public PeronaMalikCommand()
        : base("perona-malik", "Diffusion that is the same in all directions, and slower at edges.")
    {
        Value("--kappa", "NUMBER|canny|mad|morphological",
            "The gradient that counts as an edge, or how to estimate it. Raising it smooths over " +
            $"stronger edges. Default: {Estimators[(int)PeronaMalikOptions.DefaultEstimator]}.");
        Value("--region", "X0:X1,Y0:Y1[,Z0:Z1]", "Estimate kappa from these pixels only, counted from 0 and without the ends.");
        Value("--itk-conductance", "C",
            "In place of kappa: the conductance of ITK, SimpleITK and 3D Slicer, with their results. Raising it smooths more.");
        Value("--diffusivity", "NAME", "exponential (default), rational, charbonnier or tukey.");
        Value("--variant", "NAME", "full (default; as ITK's gradient filter), axis (as MedPy) or curvature (as ITK's curvature filter).");
        Value("--time", "T", "How long to diffuse. Raising it smooths more.");
        Value("--iterations", "N", "In place of a time: the number of steps. Raising it smooths more. Default: 10.");
        Value("--step", "TAU", "The step. Raising it is faster; an unstable one is refused. Default: half the stable limit.");
        Flag("--no-adimensionize", "Take kappa, step and time in the file's own unit of length, not in pixels.");
        Frames();
        Filtering();
        Input();
        Output();
    }

    public override void Execute(Call call)
    {
        string? kappa = call.Text("--kappa");
        bool estimated = kappa is [char first, ..] && char.IsLetter(first);
        var options = new PeronaMalikOptions
        {
            Kappa = estimated ? null : call.Number("--kappa"),
            Estimator = estimated ? (KappaEstimator?)call.Choice("--kappa", Estimators) : null,
            ItkConductance = call.Number("--itk-conductance"),
            Diffusivity = Diffusivity.All[call.Choice("--diffusivity", [.. Diffusivity.All.Select(g => g.Name)]) ?? 0],
            Variant = (PeronaMalikVariant)(call.Choice("--variant", Variants) ?? 0),
            Time = call.Number("--time"),
            Iterations = call.Integer("--iterations"),
            Step = call.Number("--step"),
            Adimensionize = !call.Has("--no-adimensionize"),
        };
        options.Validate();
        using var run = new FilterRun(call);
        if (call.Text("--region") is { } region)
            options = options with { Region = Values.Region("--region", region, run.Inputs.Image.Info) };
        RunReport report = run.Execute(options, PeronaMalik.Stream);
        if (report.Parameters.TryGetValue(nameof(options.Estimator), out object? estimator))
        {
            call.Note($"kappa {Values.Brief((double)report.Parameters[nameof(options.Kappa)])} by the {estimator} estimate, " +
                $"step {Values.Brief((double)report.Parameters[nameof(options.Step)])}, time {Values.Brief(report.TimeReached)}");
        }
    }
}
