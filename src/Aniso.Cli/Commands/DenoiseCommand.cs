using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class DenoiseCommand : Subcommand
{
    public DenoiseCommand()
        : base("denoise", "Removes noise and keeps edges, choosing every parameter itself.")
    {
        Value("--strength", "S", "A factor on the chosen time and lambda. Raising it removes more noise, and more detail. Default: 1.");
        Value("--noise", "SD", "The noise's standard deviation, in the image's values. Raising it smooths more. Default: estimated.");
        Filtering();
        Input();
        Output();
    }

    public override void Execute(Call call)
    {
        var options = new DenoiseOptions
        {
            Strength = call.Number("--strength") ?? 1,
            Noise = call.Number("--noise"),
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
            ? "No noise was found, so the image is left as it is; --noise gives a level. The same result comes from:"
            : $"Noise of standard deviation {Values.Brief(choice.Noise)}{kind}. The same result comes from:");
        call.Note(FilterCommandLine.For(call, call.Path("OUT"), choice.Options));
    }
}
