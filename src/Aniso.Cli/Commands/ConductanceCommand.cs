using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class ConductanceCommand : Subcommand
{
    private static readonly SettingGroup Own = new();

    private static readonly Setting<Func<ImageInfo, Region>> Part = Own.Value("--region", "X0:X1,Y0:Y1[,Z0:Z1]",
        "Estimate from these pixels only, counted from 0 and without the ends.", Values.Region)
        .StandsFor(nameof(PeronaMalikOptions.Region));

    private static readonly Setting NoAdimensionize = Own.Flag(
        "--no-adimensionize", "Give kappa in the file's own unit of length, not in pixels.");

    public ConductanceCommand()
        : base("conductance", "Prints three estimates of Perona-Malik's kappa, and each as an ITK conductance.",
            Own, Shared.Printing, Shared.Reading, Shared.Masking, Shared.Threading, Shared.Streaming, Shared.Speaking)
    {
    }

    public override string[] Examples => ["aniso conductance scan.nii.gz --json"];

    public override void Execute(Call call)
    {
        var limits = new Limits(call);
        using var inputs = new Inputs(call);
        var options = new PeronaMalikOptions
        {
            Region = call.Get(Part)?.Invoke(inputs.Image.Info),
            Adimensionize = !call.Has(NoAdimensionize),
            Mask = inputs.Mask,
            NoData = call.Get(Shared.NoData),
            Notice = call.Note,
            Warning = text => call.Warn(call.Path(Shared.In), [text]),
            Resources = limits.Measure(),
        };
        KappaEstimates found = limits.Guard(() => PeronaMalik.EstimateKappa(inputs.Image, options, call.CancellationToken));
        (string Name, double Kappa)[] estimates = [("canny", found.Canny), ("mad", found.Mad), ("morphological", found.Morphological)];
        double ToConductance(double kappa) => found.ItkUnit > 0 ? kappa / found.ItkUnit : 0;

        TextWriter output = call.Terminal.Output;
        if (call.Has(Shared.AsJson))
        {
            output.WriteLine(Json.Object(json =>
            {
                foreach ((string name, double kappa) in estimates)
                    json.WriteFinite(name, kappa);
                json.WriteStartObject("itk_conductance");
                foreach ((string name, double kappa) in estimates)
                    json.WriteFinite(name, ToConductance(kappa));
                json.WriteEndObject();
            }));
            return;
        }

        output.WriteLine($"{"estimator",-15}{"kappa",-14}ITK conductance");
        foreach ((string name, double kappa) in estimates)
            output.WriteLine($"{name,-15}{Values.Brief(kappa),-14}{Values.Brief(ToConductance(kappa))}");
    }
}
