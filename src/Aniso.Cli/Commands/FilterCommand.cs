using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class FilterCommand : Subcommand
{
    private static readonly string[] Schemes = ["lbr", "central", "sobel", "scharr", "kroon"], Guides = ["channels", "luminance"];

    public FilterCommand()
        : base("filter", "Nonlinear tensor diffusion, with the parameters that you give.")
    {
        Value("--method", "NAME",
            "ceed (default; removes noise, keeps edges and corners), eed, isotropic; ced and cced (close gaps in lines and " +
            "sheets); weickert-eed, weickert-ced, hybrid (filaments), cottet-germain, smear-along, smear-across.");
        Value("--time", "T", "How long to diffuse. Raising it smooths more. Default: 1.");
        Value("--lambda", "L",
            "How strong an edge or line must be to count, as a share of the strongest. Raising it keeps fewer. Default: 0.05.");
        Value("--sigma", "S", "The noise scale, in pixels. Raising it overlooks stronger noise and finer detail. Default: 0.5.");
        Value("--rho", "R",
            "The feature scale, in pixels. Raising it averages direction over a wider area and bridges longer gaps. Default: 2.");
        Value("--exponent", "M", "Raising it makes the switch at lambda sharper. Default: 2.");
        Value("--alpha", "A", "The least diffusivity, from 0.0001 to 1. Raising it blurs edges more. Default: 0.01.");
        Flag("--no-adimensionize", "Take lengths and time in the file's own unit, and lambda as a squared gradient.");
        Value("--steps-per-update", "N",
            "The most steps between tensor updates. Raising it is faster and follows the image less closely. Default: 5.");
        Value("--step-ratio", "R",
            "The step as a share of the longest stable one, up to 1. Raising it is faster and less exact. Default: 0.7.");
        Flag("--itk5-smoothing", "Smooth by rho along x only, as ITK 5 did by mistake. For reproducing old results.");
        Value("--coherence-threshold", "K",
            "For weickert-ced and hybrid, in place of lambda: below this kappa (see structure --output kappa) " +
            "diffusion is isotropic. Raising it follows only stronger lines.");
        Value("--coherence-fraction", "F",
            "Raising it makes diffusion along lines set in more steeply at the coherence threshold. Default: 1.");
        Value("--scheme", "NAME", "lbr (default; always stable), or for 2D images a kernel scheme: central, sobel, scharr, kroon.");
        Value("--step", "TAU", "A kernel scheme's step. Raising it is faster and blows up sooner. Default: 0.125.");
        Flag("--trace-only", "Leave the derivatives of the tensor out of a kernel scheme.");
        Value("--guide", "NAME", "What a colour image's structure is taken from: channels (default; all of them) or luminance.");
        Frames();
        Filtering();
        Input();
        Output();
    }

    public override void Execute(Call call)
    {
        DiffusionOptions options = ReadOptions(call);
        options.Validate();
        using var run = new FilterRun(call);
        run.Execute(options, Diffusion.Stream);
    }

    private static DiffusionOptions ReadOptions(Call call)
    {
        var options = new DiffusionOptions
        {
            Method = Method.All[call.Choice("--method", [.. Method.All.Select(method => method.Name)]) ?? 0],
            Adimensionize = !call.Has("--no-adimensionize"),
            Itk5Smoothing = call.Has("--itk5-smoothing"),
            CoherenceThreshold = call.Number("--coherence-threshold"),
            Scheme = (Scheme)(call.Choice("--scheme", Schemes) ?? 0),
            Step = call.Number("--step"),
            TraceOnly = call.Has("--trace-only"),
            Guide = (Guide)(call.Choice("--guide", Guides) ?? 0),
        };

        // Only what was given is set, so that the library can refuse what does not apply.
        options = call.Number("--time") is double time ? options with { Time = time } : options;
        options = call.Number("--lambda") is double lambda ? options with { Lambda = lambda } : options;
        options = call.Number("--sigma") is double sigma ? options with { Sigma = sigma } : options;
        options = call.Number("--rho") is double rho ? options with { Rho = rho } : options;
        options = call.Number("--exponent") is double exponent ? options with { Exponent = exponent } : options;
        options = call.Number("--alpha") is double alpha ? options with { Alpha = alpha } : options;
        options = call.Integer("--steps-per-update") is int steps ? options with { StepsPerUpdate = steps } : options;
        options = call.Number("--step-ratio") is double ratio ? options with { StepRatio = ratio } : options;
        return call.Number("--coherence-fraction") is double fraction ? options with { CoherenceFraction = fraction } : options;
    }
}
