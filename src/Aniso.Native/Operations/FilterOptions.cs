using Aniso.Cli.Commands;
using Aniso.Cli.Parsing;

namespace Aniso.Native.Operations;

/// <summary>Turns keywords into the library's options. Only what was given is set, so that it can be refused if unused.</summary>
internal static class FilterOptions
{
    /// <summary>The value of noise_model that has it measured.</summary>
    public const string Auto = "auto";

    public static DenoiseOptions ForDenoise(Request request)
    {
        Keywords given = request.Options;
        var options = new DenoiseOptions
        {
            Noise = given.Number("noise"),
            NoiseModel = given.Text("noise_model") is { } text and not Auto ? NoiseModel.Parse(text) : null,
            DiffusionOnly = given.Flag("diffusion_only"),
            Rician = given.Flag("rician"),
            HotPixels = given.Flag("hot_pixels"),
            AlongTime = given.Flag("along_time"),
        };
        return AddShared(request, options with { Strength = given.Number("strength") ?? options.Strength });
    }

    /// <summary>A model that is yet to be measured has a stand-in: see <see cref="Choice.CompleteNoiseModel"/>.</summary>
    public static DiffusionOptions ForFilter(Request request)
    {
        Keywords given = request.Options;
        DiffusionOptions options = new();
        options = options with
        {
            Method = given.Choice("method", Method.All, method => method.Name) ?? options.Method,
            Time = given.Number("time") ?? options.Time,
            Sigma = given.Number("sigma") ?? options.Sigma,
            Rho = given.Number("rho") ?? options.Rho,
            Adimensionize = !given.Flag("no_adimensionize"),
            Itk5Smoothing = given.Flag("itk5_smoothing"),
            CoherenceThreshold = given.Number("coherence_threshold"),
            Scheme = given.Choice<Scheme>("scheme") ?? options.Scheme,
            Step = given.Number("step"),
            TraceOnly = given.Flag("trace_only"),
            Guide = given.Choice<Guide>("guide") ?? options.Guide,
            NoiseModel = given.Text("noise_model") is { } text ? NoiseModel.Parse(text == Auto ? "sd=1" : text) : null,
            Patches = given.Number("patches") ?? options.Patches,
            Rician = given.Flag("rician"),
            HotPixels = given.Flag("hot_pixels"),
            AlongTime = given.Flag("along_time"),
        };
        options = given.Number("lambda_") is double lambda ? options with { Lambda = lambda } : options;
        options = given.Number("exponent") is double exponent ? options with { Exponent = exponent } : options;
        options = given.Number("alpha") is double alpha ? options with { Alpha = alpha } : options;
        options = given.Integer("steps_per_update") is int steps ? options with { StepsPerUpdate = steps } : options;
        options = given.Number("step_ratio") is double ratio ? options with { StepRatio = ratio } : options;
        options = given.Number("coherence_fraction") is double fraction ? options with { CoherenceFraction = fraction } : options;
        return AddShared(request, options);
    }

    public static PeronaMalikOptions ForPeronaMalik(Request request)
    {
        Keywords given = request.Options;
        PeronaMalikOptions options = new();
        return AddShared(request, options with
        {
            Kappa = given.IsText("kappa") ? null : given.Number("kappa"),
            Estimator = given.IsText("kappa") ? given.Choice<KappaEstimator>("kappa") : null,
            Region = given.Integers("region") switch
            {
                null => null,
                [int x0, int x1, int y0, int y1, int z0, int z1] => new Region(x0, y0, z0, x1 - x0, y1 - y0, z1 - z0),
                _ => throw new OptionException("region", "needs a start and an end along each of x, y and z"),
            },
            ItkConductance = given.Number("itk_conductance"),
            Diffusivity = given.Choice("diffusivity", Diffusivity.All, g => g.Name) ?? options.Diffusivity,
            Variant = given.Choice<PeronaMalikVariant>("variant") ?? options.Variant,
            Time = given.Number("time"),
            Iterations = given.Integer("iterations"),
            Step = given.Number("step"),
            Adimensionize = !given.Flag("no_adimensionize"),
        });
    }

    public static LinearOptions ForLinear(Request request)
    {
        Keywords given = request.Options;
        LinearOptions options = new();
        return AddShared(request, options with
        {
            Time = given.Number("time") ?? options.Time,
            MaxSteps = given.Integer("max_steps"),
            StepRatio = given.Number("step_ratio") ?? options.StepRatio,
        });
    }

    public static StructureOptions ForStructure(Request request)
    {
        Keywords given = request.Options;
        StructureOptions options = new();
        IEnumerable<StructureOutput?> maps =
            Enum.GetValues<StructureOutput>().Where(map => map <= StructureOutput.Kappa).Cast<StructureOutput?>();
        double pixel = StructureCommand.GetPixelIfInMetres(request.Image.Info) ?? 1;
        return AddShared(request, options with
        {
            Output = given.Choice("output", maps, map => map.ToString()!.ToLowerInvariant()) ?? options.Output,
            Sigma = given.Number("sigma") ?? options.Sigma * pixel,
            Rho = given.Number("rho") ?? options.Rho * pixel,
            UnitTrace = given.Flag("unit_trace"),
            Itk5Smoothing = given.Flag("itk5_smoothing"),
        });
    }

    /// <summary>Null for the system's temporary folder.</summary>
    public static string? GetScratchFolder(Keywords given) => given.Text("scratch") is not { } folder ? null
        : Directory.Exists(folder) ? folder
        : throw new OptionException("scratch", $"needs a folder that exists, not '{folder}'");

    private static T AddShared<T>(Request request, T options) where T : RunOptions => (T)((RunOptions)options with
    {
        Mask = request.Mask,
        NoData = request.Options.Number("nodata"),
        Slices = request.Options.Flag("slices"),
        Notice = text => request.Caller.Note(new UserMessage(text)),
        Warning = request.Caller.Warn,
        Resources = new Resources
        {
            Threads = request.Options.Integer("threads") ?? Resources.Default.Threads,
            MemoryLimit = GetMemory(request.Options),
            ScratchFolder = GetScratchFolder(request.Options),
        },
    });

    private static long? GetMemory(Keywords given)
    {
        try
        {
            return given.IsText("memory") ? Values.Size("memory", given.Text("memory")!) : given.Long("memory");
        }
        catch (UsageException error)
        {
            throw new ArgumentException(error.Message, error);
        }
    }
}
