using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class LinearCommand : Subcommand
{
    private static readonly LinearOptions Defaults = new();
    private static readonly SettingGroup Own = new();

    public static readonly Setting<string> Tensors = Own.File(
        "TENSORS", "A positive definite tensor for each pixel, as the channels xx xy yy, or xx xy xz yy yz zz.");

    private static readonly Setting<double?> Time = Own.Number("--time", "T",
        "How long to diffuse. Raising it smooths more.").Sets(Defaults.Time);

    private static readonly Setting<int?> MaxSteps = Own.Integer("--max-steps", "N",
        "Stop after this many steps, and say what time was reached. Raising it lets the run go further.")
        .Sets(Defaults.MaxSteps).ByDefault("no limit");

    private static readonly Setting<double?> StepRatio = Own.Number("--step-ratio", "R",
        "The step as a share of the longest stable one, up to 1. Raising it is faster and less exact.").Sets(Defaults.StepRatio);

    public LinearCommand()
        : base("linear", "Diffusion along a tensor field that you give, in the file's own spacing.",
            [Shared.Reading, Own, Shared.Checking, Shared.Evolving, .. Shared.FilterRun])
    {
    }

    public override string[] Examples => ["aniso linear scan.nii.gz tensors.nrrd smooth.nii.gz --time 5"];

    public override void Execute(Call call)
    {
        var options = new LinearOptions
        {
            Time = call.Get(Time) ?? Defaults.Time,
            MaxSteps = call.Get(MaxSteps),
            StepRatio = call.Get(StepRatio) ?? Defaults.StepRatio,
        };
        using var run = new FilterRun(call);
        ImageSource tensors = run.Inputs.OpenCompanion(Tensors, hasChannels: true);
        try
        {
            run.Execute(
                options, (source, sink, all, progress, token) => LinearDiffusion.Stream(source, tensors, sink, all, progress, token));
            run.Close();
        }
        catch (TensorFieldException error)
        {
            throw new AnisoException($"{call.Path(Tensors)}: {error.Message}", error);
        }
    }
}
