using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class ConductanceCommand : Subcommand
{
    public ConductanceCommand()
        : base("conductance", "Prints three estimates of Perona-Malik's kappa, and each as an ITK conductance.")
    {
        Value("--region", "X0:X1,Y0:Y1[,Z0:Z1]", "Estimate from these pixels only, counted from 0 and without the ends.");
        Flag("--no-adimensionize", "Give kappa in the file's own unit of length, not in pixels.");
        Flag("--json", "Print JSON.");
        Mask();
        Input();
        Limits();
    }

    public override void Execute(Call call)
    {
        var limits = new Limits(call);
        using var inputs = new Inputs(call);
        var options = new PeronaMalikOptions
        {
            Region = call.Text("--region") is { } region ? Values.Region("--region", region, inputs.Image.Info) : null,
            Adimensionize = !call.Has("--no-adimensionize"),
            Mask = inputs.Mask,
            NoData = call.Number("--nodata"),
            Notice = call.Note,
            Warning = text => call.Warn(call.Path("IN"), [text]),
            Resources = limits.Measure(),
        };
        KappaEstimates found = limits.Guard(() => PeronaMalik.EstimateKappa(inputs.Image, options, call.CancellationToken));
        (string Name, double Kappa)[] estimates = [("canny", found.Canny), ("mad", found.Mad), ("morphological", found.Morphological)];
        double ToConductance(double kappa) => found.ItkUnit > 0 ? kappa / found.ItkUnit : 0;

        TextWriter output = call.Terminal.Output;
        if (call.Has("--json"))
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
