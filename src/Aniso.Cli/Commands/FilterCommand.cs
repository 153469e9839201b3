using Aniso.Cli.Batches;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class FilterCommand : BatchCommand
{
    private static readonly DiffusionOptions Defaults = new();
    private static readonly SettingGroup Own = new();

    public static readonly Setting<Method> MethodName = Own.Choice("--method", "NAME",
        "ceed removes noise and keeps edges and corners; ced and cced close gaps in lines and sheets; hybrid is for filaments.",
        Method.All, method => method.Name).Sets(Defaults.Method);

    public static readonly Setting<double?> Time = Own.Number("--time", "T",
        "How long to diffuse. Raising it smooths more.").Sets(Defaults.Time);

    public static readonly Setting<double?> Lambda = Own.Number("--lambda", "L",
        "How strong an edge or line must be to count, as a share of the strongest. Raising it keeps fewer.").Sets(Defaults.Lambda);

    public static readonly Setting<double?> Sigma = Own.Number("--sigma", "S",
        "The noise scale, in pixels. Raising it overlooks stronger noise and finer detail.").Sets(Defaults.Sigma);

    public static readonly Setting<double?> Rho = Own.Number("--rho", "R",
        "The feature scale, in pixels. Raising it averages direction over a wider area and bridges longer gaps.").Sets(Defaults.Rho);

    public static readonly Setting<double?> Exponent = Own.Number("--exponent", "M",
        "Raising it makes the switch at lambda sharper.").Sets(Defaults.Exponent);

    public static readonly Setting<double?> Alpha = Own.Number("--alpha", "A",
        "The least diffusivity: at most 1, and with lbr at least 0.0001. Raising it blurs edges more.").Sets(Defaults.Alpha);

    public static readonly Setting NoAdimensionize = Own.Flag("--no-adimensionize",
        "Take lengths and time in the file's own unit, and lambda as a squared gradient.");

    private static readonly Setting<int?> StepsPerUpdate = Own.Integer("--steps-per-update", "N",
        "The most steps of lbr between tensor updates. Raising it is faster and follows the image less closely.")
        .Sets(Defaults.StepsPerUpdate);

    private static readonly Setting<double?> StepRatio = Own.Number("--step-ratio", "R",
        "The step of lbr as a share of the longest stable one, up to 1. Raising it is faster and less exact.").Sets(Defaults.StepRatio);

    private static readonly Setting Itk5Smoothing = Own.Flag("--itk5-smoothing",
        "Smooth by rho along x only, as ITK 5 did by mistake. For reproducing old results.").StandsFor(nameof(Defaults.Itk5Smoothing));

    private static readonly Setting<double?> CoherenceThreshold = Own.Number("--coherence-threshold", "K",
        "For weickert-ced and hybrid, in place of lambda: below this kappa (see structure --output kappa) diffusion is isotropic. " +
        "Raising it follows only stronger lines.").Sets(Defaults.CoherenceThreshold);

    private static readonly Setting<double?> CoherenceFraction = Own.Number("--coherence-fraction", "F",
        "Raising it makes diffusion along lines set in more steeply at the coherence threshold.").Sets(Defaults.CoherenceFraction);

    private static readonly Setting<Scheme?> SchemeName = Own.Choice("--scheme", "NAME",
        "lbr is always stable; the others are kernel schemes, for 2D images with square pixels.", Enum.GetValues<Scheme>())
        .Sets(Defaults.Scheme);

    private static readonly Setting<double?> Step = Own.Number("--step", "TAU",
        "A kernel scheme's step. Raising it is faster and blows up sooner.").Sets(Defaults.Step).ByDefault("0.125");

    private static readonly Setting TraceOnly = Own.Flag("--trace-only",
        "Leave the derivatives of the tensor out of a kernel scheme.").StandsFor(nameof(Defaults.TraceOnly));

    private static readonly Setting<Guide?> GuideName = Own.Choice("--guide", "NAME",
        "What a colour image's structure is taken from: all its channels, or its luminance.", Enum.GetValues<Guide>())
        .Sets(Defaults.Guide);

    public static readonly Setting<double?> Patches = Own.Number("--patches", "S",
        "The strength of denoise's patch stage, which needs a noise model: 0 leaves it out, and 1 gives the least error.")
        .Sets(Defaults.Patches);

    public FilterCommand()
        : base("filter", "Nonlinear tensor diffusion, with the parameters that you give.",
        [
            Own, Shared.Denoising, Shared.Batching, Shared.Choosing, Shared.Checking, Shared.Evolving, Shared.Reading, .. Shared.FilterRun,
        ])
    {
    }

    public override string[] Examples =>
    [
        "aniso filter scan.nii.gz smooth.nii.gz --method ceed --time 3 --lambda 0.02",
        "aniso filter 'photos/*.png' --into lines --method cced --time 10 --rho 4",
    ];

    public override void Validate(Call call)
    {
        ReadOptions(call).Validate();
        if (call.Has(Shared.SameSettings) && !NoiseModels.IsAuto(call))
        {
            throw new UsageException($"{Shared.SameSettings} applies to filter only with {Shared.NoiseModel} {NoiseModels.Auto}. " +
                "Otherwise every file gets your settings anyway.");
        }
    }

    public override void ExecuteOne(Call call) => Run(call, shared: null);

    public override Action<Call> ChooseOnce(Call call, TypicalFile typical)
    {
        NoiseModel model = typical.Choose(
            ReadOptions(call), (source, options, token) => NoiseModels.Measure(source, options, token).NoiseModel!, one => one.Deviation);
        call.Note($"Every file gets the noise model of {typical.Name}: standard deviation {model.Describe()}.");
        return file => Run(file, model);
    }

    private static void Run(Call call, NoiseModel? shared)
    {
        using var run = new FilterRun(call);
        run.Execute(ReadOptions(call), (source, sink, options, progress, token) =>
        {
            if (NoiseModels.IsAuto(call))
            {
                options = shared is null ? NoiseModels.Measure(source, options, token) : options with { NoiseModel = shared };
                run.Noise = options.NoiseModel;
            }

            return Diffusion.Stream(source, sink, options, progress, token);
        });
        run.Close();
    }

    private static DiffusionOptions ReadOptions(Call call)
    {
        var options = new DiffusionOptions
        {
            Method = call.Get(MethodName) ?? Defaults.Method,
            Adimensionize = !call.Has(NoAdimensionize),
            Itk5Smoothing = call.Has(Itk5Smoothing),
            CoherenceThreshold = call.Get(CoherenceThreshold),
            Scheme = call.Get(SchemeName) ?? Defaults.Scheme,
            Step = call.Get(Step),
            TraceOnly = call.Has(TraceOnly),
            Guide = call.Get(GuideName) ?? Defaults.Guide,
            NoiseModel = NoiseModels.IsAuto(call) ? NoiseModels.Pending : NoiseModels.Read(call),
            Patches = call.Get(Patches) ?? Defaults.Patches,
            Rician = call.Has(Shared.Rician),
            HotPixels = call.Has(Shared.HotPixels),
            AlongTime = call.Has(Shared.AlongTime),
        };

        // Only what was given is set, so that the library can refuse what does not apply.
        options = call.Get(Time) is double time ? options with { Time = time } : options;
        options = call.Get(Lambda) is double lambda ? options with { Lambda = lambda } : options;
        options = call.Get(Sigma) is double sigma ? options with { Sigma = sigma } : options;
        options = call.Get(Rho) is double rho ? options with { Rho = rho } : options;
        options = call.Get(Exponent) is double exponent ? options with { Exponent = exponent } : options;
        options = call.Get(Alpha) is double alpha ? options with { Alpha = alpha } : options;
        options = call.Get(StepsPerUpdate) is int steps ? options with { StepsPerUpdate = steps } : options;
        options = call.Get(StepRatio) is double ratio ? options with { StepRatio = ratio } : options;
        return call.Get(CoherenceFraction) is double fraction ? options with { CoherenceFraction = fraction } : options;
    }
}
