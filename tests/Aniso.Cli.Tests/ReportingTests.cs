using System.Globalization;
using System.Text.Json;

namespace Aniso.Cli.Tests;

/// <summary>What the commands say: reports, descriptions, notes and help.</summary>
public sealed class ReportingTests : CommandTest
{
    private readonly Image image;

    public ReportingTests() => image = PutInputs(Phantom.Scene(20, 16, 5).WithSpacing(0.5, 0.5, 1.25));

    [Fact]
    public void TheReportTellsWhatTheRunDid()
    {
        Run("filter in.nrrd out.nrrd --time 2 --threads 3 --report report.json").Succeeded();
        JsonElement report = GetJson("report.json");
        RunReport expected = Diffusion.Apply(image, new DiffusionOptions { Time = 2 }).Report;
        string[] names = ["time_reached", "steps", "tensor_updates", "vector_bits", "threads", "trace_scaling"];
        double[] figures = [2, expected.Steps, expected.TensorUpdates, expected.VectorBits, 3, expected.TraceScaling.Value];
        Assert.Equal(figures, names.Select(name => report.GetProperty(name).GetDouble()));
        Assert.True(report.GetProperty("seconds").GetDouble() > 0);
        string[] parameters = ["lambda", "sigma", "rho", "exponent", "alpha", "steps_per_update", "step_ratio"];
        Assert.Equal([0.05, 0.5, 2, 2, 0.01, 5, 0.7],
            parameters.Select(name => report.GetProperty("parameters").GetProperty(name).GetDouble()));
    }

    [Fact]
    public void TheTraceScalingIsOneOverTheLargestTrace()
    {
        Run("filter in.nrrd out.nrrd --time 0.01 --report report.json").Succeeded();
        Image s = StructureTensor.Apply(image.WithSpacing(1, 1, 2.5)).Image;
        double largest = Phantom.Draw(image.Info, (x, y, z, _) => s[x, y, z, 0] + s[x, y, z, 3] + s[x, y, z, 5]).Max();
        Assert.Equal(1, largest * GetJson("report.json").GetProperty("trace_scaling").GetDouble(), 1e-5);
    }

    [Fact]
    public void AStepLimitSaysWhatTimeWasReached()
    {
        Outcome outcome = Run("linear in.nrrd tensors.nrrd out.nrrd --time 50 --max-steps 3 --report report.json").Succeeded();
        double reached = GetJson("report.json").GetProperty("time_reached").GetDouble();
        Assert.InRange(reached, 0.01, 1);
        Assert.Contains(reached.ToString("G6", CultureInfo.InvariantCulture), outcome.Error);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--strength 1.5 --noise 0.03 --slices --type float64")]
    [InlineData("--spacing 0.001,0.002,0.003 --mask mask.nrrd")]
    [InlineData("--diffusion-only --hot-pixels")]
    [InlineData("--rician")]
    [InlineData("--noise-model photons=0.002,0.001")]
    public void TheCommandThatDenoisePrintsGivesTheSameResult(string options)
    {
        Put("mask.nrrd", Phantom.Mask(image.Info));
        string[] said = Run($"denoise in.nrrd out.nrrd {options}").Succeeded().Error.TrimEnd().Split('\n');
        Image denoised = Get("out.nrrd");
        Assert.InRange(Compare.Rms(image, denoised), 0.005, 0.06);
        File.Delete(Folder["out.nrrd"]);
        Assert.StartsWith("aniso filter ", said[^2]);
        Run([.. said[^2].TrimEnd().Split(' ')[1..].Select(word => word.Trim('\''))]).Succeeded();
        Compare.Identical(denoised, Get("out.nrrd"));
    }

    [Fact]
    public void AChosenKappaGoesToStandardErrorUnlessQuiet()
    {
        Outcome outcome = Run("perona-malik in.nrrd out.nrrd --kappa mad").Succeeded();
        Assert.Contains(PeronaMalik.EstimateKappa(image).Mad.ToString("G6", CultureInfo.InvariantCulture), outcome.Error);
        Assert.Empty(outcome.Output);
        Assert.Equal(new Outcome(0, "", ""), Run("perona-malik in.nrrd out.nrrd --quiet"));
    }

    [Fact]
    public void TheItkConductanceThatIsPrintedStartsWithTheSameKappa()
    {
        JsonElement found = JsonElement.Parse(Run("conductance in.nrrd --json --no-adimensionize --region 2:18,3:12").Succeeded().Output);
        string conductance = found.GetProperty("itk_conductance").GetProperty("canny").ToString();
        Run($"perona-malik in.nrrd out.nrrd --iterations 1 --itk-conductance {conductance} --report report.json").Succeeded();
        double kappa = GetJson("report.json").GetProperty("parameters").GetProperty("kappa").GetDouble();
        Assert.Equal(found.GetProperty("canny").GetDouble(), kappa, 1e-6);
        Assert.Equal(PeronaMalik.EstimateKappa(image.Crop(new Region(2, 3, 0, 16, 9, 5))).Canny / 0.5, kappa, 1e-6);
    }

    [Fact]
    public void InfoDescribesTheFiniteValues()
    {
        Image holed = Put("holed.nrrd", image.Fill(Phantom.Mask(image.Info), float.NaN));
        JsonElement info = JsonElement.Parse(Run("info holed.nrrd --json").Succeeded().Output);
        Assert.Equal([5, 16, 20], info.GetProperty("shape").Deserialize<int[]>());
        Assert.Equal("zyx", info.GetProperty("axes").GetString());
        Assert.Equal([0.5, 0.5, 1.25], info.GetProperty("spacing").Deserialize<double[]>());
        Assert.Equal((holed.Min(), holed.Max()), (info.GetProperty("min").GetDouble(), info.GetProperty("max").GetDouble()));
        Assert.Equal(holed.Mean(), info.GetProperty("mean").GetDouble(), 1e-9);
        Put("void.nrrd", image.Map(_ => double.NaN));
        Assert.Equal(JsonValueKind.Null, JsonElement.Parse(Run("info void.nrrd --json").Succeeded().Output).GetProperty("mean").ValueKind);
    }

    [Theory]
    [InlineData("info in.nrrd")]
    [InlineData("conductance in.nrrd")]
    [InlineData("perona-malik in.nrrd out.nrrd --time 0.5 --frames 0.25")]
    [InlineData("perona-malik in.nrrd out.nrrd --step 0.75")]
    [InlineData("linear in.nrrd tensors.nrrd out.nrrd --time 7.5 --max-steps 1")]
    public void NumbersAreTheSameInEveryLocale(string line)
    {
        CultureInfo before = CultureInfo.CurrentCulture, comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (comma.NumberFormat.NumberDecimalSeparator, comma.NumberFormat.NumberGroupSeparator) = (",", ".");
        (Outcome expected, string[] files) = (Run(line), Folder.Entries);
        try
        {
            CultureInfo.CurrentCulture = comma;
            Assert.Equal(expected, Run(line));
            Assert.Equal(files, Folder.Entries);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    /// <summary>The library's options hold null for these, so the help words them itself.</summary>
    [Theory]
    [InlineData("filter", "--scheme scharr", "--step")]
    [InlineData("perona-malik", "", "--iterations")]
    public void ADefaultThatTheHelpStatesIsTheOneInUse(string name, string others, string option)
    {
        Put("in.nrrd", Phantom.Scene(20, 16));
        string stated = App.CreateCommands().Single(known => known.Name == name).Settings.Single(known => known.Name == option).Default;
        Run($"{name} in.nrrd out.nrrd {others}").Succeeded();
        Run($"{name} in.nrrd stated.nrrd {others} {option} {stated}").Succeeded();
        Compare.Identical(Get("out.nrrd"), Get("stated.nrrd"));
    }

    [Theory]
    [InlineData("filter", "--time --lambda --sigma --rho --exponent --alpha --steps-per-update --step-ratio --coherence-threshold --step")]
    [InlineData("perona-malik", "--kappa --itk-conductance --time --iterations --step")]
    [InlineData("linear", "--time --max-steps --step-ratio")]
    [InlineData("structure", "--sigma --rho")]
    public void HelpSaysWhatRaisingEachParameterDoes(string name, string parameters)
    {
        Parsing.Subcommand command = App.CreateCommands().Single(known => known.Name == name);
        string help = Run($"{name} --help").Succeeded().Output;
        Assert.Contains(name, Run("--help").Succeeded().Output);
        foreach (string parameter in parameters.Split(' '))
        {
            Assert.Contains(parameter, help);
            Assert.Contains("Raising it", command.Settings.Single(option => option.Name == parameter).Help);
        }
    }
}
