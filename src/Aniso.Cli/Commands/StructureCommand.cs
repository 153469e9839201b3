using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class StructureCommand : Subcommand
{
    private static readonly StructureOptions Defaults = new();
    private static readonly SettingGroup Own = new();

    private static readonly Setting<StructureOutput?> Map = Own.Choice("--output", "NAME",
        "Eigenvalues ascend, coherence runs from 0 to 1, and orientation is a unit vector along lines. " +
        "In a PNG or JPEG, coherence is grey and orientation is colour.",
        StructureOutput.Tensor, StructureOutput.Eigenvalues, StructureOutput.Coherence, StructureOutput.Orientation, StructureOutput.Kappa)
        .Sets(Defaults.Output);

    private static readonly Setting<double?> Sigma = Own.Number("--sigma", "S",
        "The noise scale, in the spacing's unit. Raising it overlooks stronger noise and finer detail.").Sets(Defaults.Sigma);

    private static readonly Setting<double?> Rho = Own.Number("--rho", "R",
        "The feature scale, in the spacing's unit. Raising it averages direction over a wider area.").Sets(Defaults.Rho);

    private static readonly Setting UnitTrace = Own.Flag("--unit-trace",
        "Scale the tensor so that its largest trace is 1, as filter does.").StandsFor(nameof(Defaults.UnitTrace));

    private static readonly Setting Itk5Smoothing = Own.Flag("--itk5-smoothing",
        "Smooth by rho along x only, as ITK 5 did by mistake.").StandsFor(nameof(Defaults.Itk5Smoothing));

    public StructureCommand()
        : base("structure", "The structure tensor, or a map of it, in the file's own spacing.", [Own, Shared.Reading, .. Shared.FilterRun])
    {
    }

    public override string[] Examples => ["aniso structure photo.png orientation.png --output orientation --sigma 1 --rho 3"];

    public override void Execute(Call call)
    {
        var options = new StructureOptions
        {
            Output = call.Get(Map) ?? Defaults.Output,
            Sigma = call.Get(Sigma) ?? Defaults.Sigma,
            Rho = call.Get(Rho) ?? Defaults.Rho,
            UnitTrace = call.Has(UnitTrace),
            Itk5Smoothing = call.Has(Itk5Smoothing),
            Slices = call.Has(Shared.Slices),
        };
        bool picture = Outputs.GetExtension(call).ToLowerInvariant() is ".png" or ".jpg" or ".jpeg";
        if (picture && options.Output is not (StructureOutput.Orientation or StructureOutput.Coherence) && !call.Has(Shared.Type))
        {
            throw new UsageException($"{call.Path(Shared.Out)}: A picture can show {Map} coherence or orientation. " +
                $"For {Values.ToText(options.Output)}, choose a format of floats, such as .tif or .nrrd.");
        }

        if (picture && options.Output == StructureOutput.Orientation)
            options = options with { Output = StructureOutput.OrientationPicture };
        if (picture && options.Output == StructureOutput.Coherence)
            options = options with { Output = StructureOutput.CoherencePicture };

        using var run = new FilterRun(call);
        if (!(call.Has(Sigma) && call.Has(Rho)) && GetPixelIfInMetres(run.Inputs.Image.Info) is { } pixel)
        {
            options = options with { Sigma = call.Get(Sigma) ?? Defaults.Sigma * pixel, Rho = call.Get(Rho) ?? Defaults.Rho * pixel };
            call.Note($"The spacing is in metres, so the defaults of {Sigma} and {Rho} count pixels.");
        }

        run.Execute(options, StructureTensor.Stream, StructureTensor.Describe(run.Inputs.ForOutput, options));
        if (options.Output == StructureOutput.CoherencePicture)
            call.Note("The picture shows a coherence of 0 to 1 as 0 to 255.");
    }

    /// <summary>Electron microscopes state their pixel size in metres, where the default scales are far wider than the picture.</summary>
    public static double? GetPixelIfInMetres(ImageInfo info) =>
        info.Geometry is { Unit: "m", Spacing: { } h } && Math.Max(h.X * info.Width, h.Y * info.Height) < 0.1
            ? Math.Min(h.X, h.Y)
            : null;
}
