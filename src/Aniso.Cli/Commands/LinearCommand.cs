using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class LinearCommand : Subcommand
{
    public LinearCommand()
        : base("linear", "Diffusion along a tensor field that you give, in the file's own spacing.")
    {
        Value("--time", "T", "How long to diffuse. Raising it smooths more. Default: 1.");
        Value("--max-steps", "N",
            "Stop after this many steps, and say what time was reached. Raising it lets the run go further. Default: no limit.");
        Value("--step-ratio", "R",
            "The step as a share of the longest stable one, up to 1. Raising it is faster and less exact. Default: 0.7.");
        Frames();
        Filtering();
        Input();
        File("TENSORS", "A positive definite tensor for each pixel, as the channels xx xy yy, or xx xy xz yy yz zz.");
        Output();
    }

    public override void Execute(Call call)
    {
        var options = new LinearOptions { MaxSteps = call.Integer("--max-steps") };
        options = options with
        {
            Time = call.Number("--time") ?? options.Time,
            StepRatio = call.Number("--step-ratio") ?? options.StepRatio,
        };
        using var run = new FilterRun(call);
        ImageSource tensors = run.Inputs.OpenCompanion("TENSORS", hasChannels: true);
        try
        {
            run.Execute(
                options, (source, sink, all, progress, token) => LinearDiffusion.Stream(source, tensors, sink, all, progress, token));
        }
        catch (TensorFieldException error)
        {
            throw new AnisoException($"{call.Path("TENSORS")}: {error.Message}", error);
        }
    }
}
