namespace Aniso.Tests;

/// <summary>One run of each kind by name, so that a property can be asked of all of them.</summary>
internal static class Runs
{
    /// <summary>The vector widths of this processor, in bits.</summary>
    public static int[] Widths { get; } = [.. new[] { 512, 256, 128 }
        .Select(bits => StructureTensor.Apply(new Image(new ImageInfo(1, 1)), new StructureOptions().At(bits)).Report.VectorBits)
            .Distinct()];

    /// <summary>The runs that diffuse an image of 2 or 3 dimensions.</summary>
    public static string[] Diffusing { get; } = ["ceed", "cced", "hybrid", "linear", "perona-malik", "axis", "curvature", "itk"];

    public static RunOptions Options(string name) => name switch
    {
        "linear" => new LinearOptions(),
        "denoise" => new DenoiseOptions(),
        "structure" => new StructureOptions(),
        "perona-malik" => new PeronaMalikOptions { Time = 1 },
        "axis" => new PeronaMalikOptions { Time = 1, Variant = PeronaMalikVariant.Axis, Estimator = KappaEstimator.Mad },
        "curvature" => new PeronaMalikOptions { Time = 1, Variant = PeronaMalikVariant.Curvature, Estimator = KappaEstimator.Canny },
        "itk" => new PeronaMalikOptions { Time = 1, ItkConductance = 1.5 },
        "scharr" => new DiffusionOptions { Scheme = Scheme.Scharr },
        _ => new DiffusionOptions { Method = Method.All.Single(method => method.Name == name), Time = 1.5 },
    };

    /// <summary>Each name in 2D, and in a volume of this depth unless it is a kernel scheme.</summary>
    public static TheoryData<string, int> In2DAnd3D(int depth, params string[] names) =>
        [.. names.Select(name => (name, 1)), .. names.Where(name => name != "scharr").Select(name => (name, depth))];

    public static T At<T>(this T options, int bits) where T : RunOptions => options.Using(options.Resources with { MaxVectorBits = bits });

    public static T Using<T>(this T options, Resources resources) where T : RunOptions =>
        (T)((RunOptions)options with { Resources = resources });

    public static Image Apply(string name, Image image, Image tensors = null) => Options(name).Apply(image, tensors).Image;

    /// <summary>Runs the filter that the options belong to. Without tensors, linear diffusion takes the phantom's.</summary>
    public static FilterResult Apply(
        this RunOptions options, Image image, Image tensors = null, IProgress<double> progress = null, CancellationToken token = default) =>
        options switch
        {
            DiffusionOptions own => Diffusion.Apply(image, own, progress, token),
            DenoiseOptions own => Denoiser.Apply(image, own, progress, token),
            PeronaMalikOptions own => PeronaMalik.Apply(image, own, progress, token),
            LinearOptions own => LinearDiffusion.Apply(image, tensors ?? Phantom.Tensors(image.Info), own, progress, token),
            _ => StructureTensor.Apply(image, (StructureOptions)options, progress, token),
        };

    public static void Hear(this List<string> heard, UserMessage message) => heard.Add(message.ToString());

    public static Image Identity(ImageInfo info) => Phantom.Uniform(info, info.Dimensions == 2 ? [1, 0, 1] : [1, 0, 0, 1, 0, 1]);
}

/// <summary>Passes progress on at once, on the thread that reports it.</summary>
internal sealed class Watcher(Action<double> report) : IProgress<double>
{
    public void Report(double value) => report(value);
}
