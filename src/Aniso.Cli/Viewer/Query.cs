using Aniso.Cli.Parsing;
using Microsoft.AspNetCore.Http;

namespace Aniso.Cli.Viewer;

/// <summary>Reads and checks the parameters of a request.</summary>
internal sealed class Query(IQueryCollection query, ImageInfo image)
{
    // No slider goes this far, and a preview past it would run for minutes. In units of the finest spacing.
    private const double MostTime = 1000, MostScale = 100;

    public int Choice(string name, string[] choices) => Values.Choice(name, Text(name), choices);

    public int Integer(string name, int least, int most) => Values.Integer(name, Text(name)) is int value && value >= least && value <= most
        ? value
        : throw new UsageException($"{name} must be between {least} and {most}.");

    /// <summary>A rectangle in a slice across an axis. Its columns and rows run along the other two axes, the faster first.</summary>
    public Region GetRegion(out int width, out int height)
    {
        int axis = Choice("axis", ["x", "y", "z"]);
        int[] size = [image.Width, image.Height, image.Depth], start = [0, 0, 0], count = [1, 1, 1];
        (int across, int down) = (axis == 0 ? 1 : 0, axis == 2 ? 1 : 2);
        start[axis] = Integer("slice", 0, size[axis] - 1);
        (start[across], start[down]) = (Integer("left", 0, size[across] - 1), Integer("top", 0, size[down] - 1));
        width = count[across] = Integer("width", 1, size[across] - start[across]);
        height = count[down] = Integer("height", 1, size[down] - start[down]);
        return new Region(start[0], start[1], start[2], count[0], count[1], count[2]);
    }

    public DiffusionOptions GetOptions(Resources resources)
    {
        bool adimensionize = Choice("adimensionize", ["false", "true"]) == 1;
        double pixel = adimensionize ? 1 : image.FinestSpacing;
        var options = new DiffusionOptions
        {
            Method = Method.All[Choice("method", [.. Method.All.Select(method => method.Name)])],
            Time = Number("time", MostTime * pixel * pixel),
            Sigma = Number("sigma", MostScale * pixel),
            Rho = Number("rho", MostScale * pixel),
            Alpha = Number("alpha", 1),
            Adimensionize = adimensionize,
            Resources = resources,
        };
        options = options.Method.UsesLambda ? options with { Lambda = Number("lambda", double.MaxValue) } : options;
        options = options.Method.UsesExponent ? options with { Exponent = Number("exponent", 100) } : options;
        options.Validate();
        return options;
    }

    private double Number(string name, double most) => Values.Number(name, Text(name)) is double value && value <= most
        ? value
        : throw new UsageException($"{name} must be at most {Values.Brief(most)}.");

    private string Text(string name) =>
        query[name] is [{ } text] ? text : throw new UsageException($"The request needs one value for {name}.");
}
