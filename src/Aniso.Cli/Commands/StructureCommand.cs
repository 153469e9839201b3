using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class StructureCommand : Subcommand
{
    /// <summary>In the order of <see cref="StructureOutput"/>.</summary>
    private static readonly string[] Maps = ["tensor", "eigenvalues", "coherence", "orientation", "kappa"];

    public StructureCommand()
        : base("structure", "The structure tensor, or a map of it, in the file's own spacing.")
    {
        Value("--output", "NAME", "tensor (default), eigenvalues, coherence (0 to 1), orientation (a unit vector along lines) or kappa. " +
            "In a PNG or JPEG, coherence is grey and orientation is colour.");
        Value("--sigma", "S",
            "The noise scale, in the spacing's unit. Raising it overlooks stronger noise and finer detail. Default: 0.5.");
        Value("--rho", "R", "The feature scale, in the spacing's unit. Raising it averages direction over a wider area. Default: 2.");
        Flag("--unit-trace", "Scale the tensor so that its largest trace is 1, as filter does.");
        Flag("--itk5-smoothing", "Smooth by rho along x only, as ITK 5 did by mistake.");
        Filtering();
        Input();
        Output();
    }

    public override void Execute(Call call)
    {
        var options = new StructureOptions
        {
            Output = (StructureOutput)(call.Choice("--output", Maps) ?? 0),
            UnitTrace = call.Has("--unit-trace"),
            Itk5Smoothing = call.Has("--itk5-smoothing"),
            Slices = call.Has("--slices"),
        };
        options = options with { Sigma = call.Number("--sigma") ?? options.Sigma, Rho = call.Number("--rho") ?? options.Rho };
        bool picture = Outputs.GetExtension(call.Path("OUT")).ToLowerInvariant() is ".png" or ".jpg" or ".jpeg";
        if (picture && options.Output is not (StructureOutput.Orientation or StructureOutput.Coherence) && !call.Has("--type"))
        {
            throw new UsageException($"{call.Path("OUT")}: A picture can show --output coherence or orientation. " +
                $"For {Maps[(int)options.Output]}, choose a format of floats, such as .tif or .nrrd.");
        }

        if (picture && options.Output == StructureOutput.Orientation)
            options = options with { Output = StructureOutput.OrientationPicture };
        if (picture && options.Output == StructureOutput.Coherence)
            options = options with { Output = StructureOutput.CoherencePicture };

        using var run = new FilterRun(call);
        run.Execute(options, StructureTensor.Stream, StructureTensor.Describe(run.Inputs.ForOutput, options));
        if (options.Output == StructureOutput.CoherencePicture)
            call.Note("The picture shows a coherence of 0 to 1 as 0 to 255.");
    }
}
