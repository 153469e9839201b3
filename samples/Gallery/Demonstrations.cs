using Aniso;
using static Gallery.Montage;

namespace Gallery;

/// <summary>One page for each demonstration. docs/gallery.md quotes the options, so change the two together.</summary>
internal static class Demonstrations
{
    public static Image BeforeAndAfter(Sample head, Sample cartoon) => Column(
        Row(Compare(head, volume => volume.Slice(43).Window(0, 680).Zoom(4), ("aniso denoise", Denoiser.Apply(head.Noisy)))),
        Row(Compare(cartoon, picture => picture, ("aniso denoise", Denoiser.Apply(cartoon.Noisy)))));

    public static Image NoisyCartoon(Sample cartoon)
    {
        var options = new DiffusionOptions { Time = 5, Lambda = 0.01, Sigma = 1, Rho = 1 };
        return Grid(2, Compare(cartoon, Cottage, Run(cartoon, options, Method.Ceed, Method.Cced, Method.Isotropic)));
    }

    public static Image Ridges()
    {
        Sample ridges = Scenes.Ridges();
        var options = new DiffusionOptions { Time = 20, Lambda = 0.02, Sigma = 1, Rho = 4 };
        return Row(Compare(ridges, image => image.Window(-1.2, 1.2), Run(ridges, options, Method.Ceed, Method.Cced, Method.Isotropic)));
    }

    public static Image Shells()
    {
        Sample shells = Scenes.Shells();
        var options = new DiffusionOptions { Time = 10, Lambda = 0.02, Sigma = 2, Rho = 4 };
        static Image Show(Image volume) => volume.Window(-1.3, 1.3).Cube(256);
        return Row([Show(shells.Clean).Label("clean"), .. Compare(shells, Show, Run(shells, options, Method.Ced))]);
    }

    public static Image Vectors()
    {
        Sample vortex = Scenes.Vortex();
        (string, FilterResult)[] runs = Run(vortex, new DiffusionOptions { Time = 10, Lambda = 0.2 }, Method.Ceed);
        static Image Show(Image field) => Column(field.Arrows(10), field.Norms().Window(0, 1.5).Zoom(5));
        return Row([Show(vortex.Clean).Label("clean"), .. Compare(vortex, Show, runs)]);
    }

    public static Image Corners()
    {
        Sample shapes = Scenes.Corners();
        var options = new DiffusionOptions { Time = 8, Lambda = 0.03 };
        return Row(Compare(shapes, image => image.Window(-0.15, 1.15).Zoom(4), Run(shapes, options, Method.Eed, Method.Ceed)));
    }

    public static Image Conductance(Sample cartoon)
    {
        (string, FilterResult) Estimate(KappaEstimator estimator)
        {
            FilterResult result = PeronaMalik.Apply(cartoon.Noisy, new PeronaMalikOptions { Estimator = estimator, Iterations = 15 });
            return ($"{Name(estimator)}, kappa {result.Report.Parameters[nameof(PeronaMalikOptions.Kappa)]:F1}", result);
        }

        return Grid(2, Compare(cartoon, Cottage, Enum.GetValues<KappaEstimator>().Select(Estimate)));
    }

    public static Image Filaments()
    {
        Sample tubes = Scenes.Filaments();

        // Each method has its best λ out of 0.003, 0.01, 0.03, 0.05, 0.1, 0.2 and 0.3.
        var options = new DiffusionOptions { Time = 8, Sigma = 1, Rho = 1.5 };
        return Row(Compare(tubes, volume => volume.Projection().Window(0, 1).Zoom(4),
        [
            .. Run(tubes, options with { Lambda = 0.003 }, Method.WeickertCed),
            .. Run(tubes, options with { Lambda = 0.05 }, Method.Isotropic),
            .. Run(tubes, options with { Lambda = 0.03 }, Method.Hybrid),
        ]));
    }

    public static Image Schemes(Sample cartoon)
    {
        var options = new DiffusionOptions { Method = Method.SmearAlong, Time = 5, Sigma = 1.5, Rho = 1.5 };
        IEnumerable<(string, FilterResult)> runs = Enum.GetValues<Scheme>()
            .OrderBy(scheme => scheme == Scheme.Lbr)
            .Select(scheme => (Name(scheme), Diffusion.Apply(cartoon.Noisy, options with { Scheme = scheme })));
        return Grid(3, Compare(cartoon, picture => picture.Crop(118, 16, 64, 64).Zoom(4), runs));
    }

    public static Image Smearing(Sample cartoon)
    {
        Image dabs = Scenes.Dabs(cartoon.Clean);
        var options = new DiffusionOptions { Method = Method.SmearAlong, Time = 5, Sigma = 1.5, Rho = 4, Guide = Guide.Luminance };
        return Grid(2,
        [
            dabs.Label("dabs"),
            Diffusion.Apply(dabs, options).Image.Label("smear-along, time 5"),
            Diffusion.Apply(dabs, options with { Time = 25 }).Image.Label("smear-along, time 25"),
            Diffusion.Apply(dabs, options with { Method = Method.SmearAcross }).Image.Label("smear-across, time 5"),
        ]);
    }

    public static Image Structure(Sample cartoon)
    {
        var options = new StructureOptions { Sigma = 1 };
        Image Map(StructureOutput output) => StructureTensor.Apply(cartoon.Noisy, options with { Output = output }).Image;
        return Row(Map(StructureOutput.CoherencePicture).Label("coherence"), Map(StructureOutput.OrientationPicture).Label("orientation"));
    }

    private static Image Cottage(Image cartoon) => cartoon.Crop(192, 128, 192, 112).Zoom(2);

    private static string Name(Enum value) => value.ToString().ToLowerInvariant();

    private static (string, FilterResult)[] Run(Sample sample, DiffusionOptions options, params Method[] methods) =>
        [.. methods.Select(method => (method.Name, Diffusion.Apply(sample.Noisy, options with { Method = method })))];

    /// <summary>Panels of the noisy image and of each result, labelled with the whole image's PSNR, which is printed too.</summary>
    private static Image[] Compare(Sample sample, Func<Image, Image> show, params IEnumerable<(string Name, FilterResult Result)> runs)
    {
        Image Panel(string name, Image image)
        {
            string label = $"{name}, {Pixels.Psnr(sample.Clean, image):F1} dB";
            Console.WriteLine($"  {label}");
            return show(image).Label(label);
        }

        return [Panel("noisy", sample.Noisy), .. runs.Select(run => Panel(run.Name, run.Result.Image))];
    }
}
