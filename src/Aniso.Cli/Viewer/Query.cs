using Aniso.Cli.Parsing;
using Aniso.Cli.Running;
using Microsoft.AspNetCore.Http;

namespace Aniso.Cli.Viewer;

/// <summary>Reads and checks the parameters of a request.</summary>
/// <param name="query">The parameters.</param>
/// <param name="image">The image.</param>
/// <param name="start">The options of the command line, which hold where a request gives no others.</param>
internal sealed class Query(IQueryCollection query, ImageInfo image, DenoiseOptions start)
{
    // No slider goes this far, and a preview past it would run for minutes. In units of the finest spacing.
    private const double MostTime = 1000, MostScale = 100;

    public int Choice(string name, string[] choices) => Values.Choice(name, Text(name), choices);

    /// <summary>Null if it is not given.</summary>
    public bool? Flag(string name) => query.ContainsKey(name) ? Choice(name, ["false", "true"]) == 1 : null;

    public int Integer(string name, int least, int most) => Within(name, Values.Integer(name, Text(name)), least, most);

    /// <summary>A rectangle in a slice across an axis. Its columns and rows run along the other two axes, the faster first.</summary>
    public Region GetRegion(out int width, out int height)
    {
        int axis = Choice("axis", ["x", "y", "z"]);
        int[] size = [image.Width, image.Height, image.Depth], first = [0, 0, 0], count = [1, 1, 1];
        (int across, int down) = (axis == 0 ? 1 : 0, axis == 2 ? 1 : 2);
        first[axis] = Integer("slice", 0, size[axis] - 1);
        (first[across], first[down]) = (Integer("left", 0, size[across] - 1), Integer("top", 0, size[down] - 1));
        width = count[across] = Integer("width", 1, size[across] - first[across]);
        height = count[down] = Integer("height", 1, size[down] - first[down]);
        return new Region(first[0], first[1], first[2], count[0], count[1], count[2]);
    }

    /// <summary>A list, or else one channel, where −1 stands for red, green and blue together.</summary>
    public int[] GetChannels()
    {
        if (query.ContainsKey("channels"))
            return [.. Values.Integers("channels", Text("channels")).Select(one => Within("channels", one, 0, image.Channels - 1))];
        int channel = Integer("channel", image.Channels >= 3 ? -1 : 0, image.Channels - 1);
        return channel < 0 ? [0, 1, 2] : [channel];
    }

    /// <summary>An empty value takes an option of the command line back.</summary>
    public DenoiseOptions GetDenoising()
    {
        DenoiseOptions options = start with
        {
            Strength = Optional("strength", start.Strength) ?? 1,
            Noise = Optional("noise", start.Noise),
            NoiseModel = !query.ContainsKey("noiseModel") ? start.NoiseModel
                : Text("noiseModel") is "" or NoiseModels.Auto ? null : NoiseModel.Parse(Text("noiseModel")),
            DiffusionOnly = Flag("diffusionOnly") ?? start.DiffusionOnly,
            Rician = Flag("rician") ?? start.Rician,
            HotPixels = Flag("hotPixels") ?? start.HotPixels,
            AlongTime = Flag("alongTime") ?? start.AlongTime,
            Slices = Flag("slices") ?? start.Slices,
            NoData = Optional("nodata", start.NoData),
        };
        options.Validate();
        return options;
    }

    public DiffusionOptions GetDiffusion()
    {
        bool adimensionize = Choice("adimensionize", ["false", "true"]) == 1;
        double pixel = adimensionize ? 1 : Description.GetFinestSpacing(image, GetDenoising());
        var options = new DiffusionOptions
        {
            Method = Method.All[Choice("method", [.. Method.All.Select(method => method.Name)])],
            Time = Number("time", MostTime * pixel * pixel),
            Sigma = Number("sigma", MostScale * pixel),
            Rho = Number("rho", MostScale * pixel),
            Alpha = Number("alpha", 1),
            Adimensionize = adimensionize,
        };
        options = options.Method.UsesLambda ? options with { Lambda = Number("lambda", double.MaxValue) } : options;
        return options.Method.UsesExponent ? options with { Exponent = Number("exponent", 100) } : options;
    }

    public double GetPatches() => Optional("patches", null) ?? 0;

    private static int Within(string name, int value, int least, int most) =>
        value >= least && value <= most ? value : throw new UsageException($"{name} must be between {least} and {most}.");

    private double? Optional(string name, double? otherwise) =>
        !query.ContainsKey(name) ? otherwise : Text(name) == "" ? null : Values.Number(name, Text(name));

    private double Number(string name, double most) => Values.Number(name, Text(name)) is double value && value <= most
        ? value
        : throw new UsageException($"{name} must be at most {Values.Brief(most)}.");

    private string Text(string name) =>
        query[name] is [{ } text] ? text : throw new UsageException($"The request needs one value for {name}.");
}
