using System.Text.Json;
using Aniso.Formats.Headers;
using Aniso.Formats.Messages;
using Aniso.Formats.Space;

namespace Aniso.Formats.Zarr;

/// <summary>Reads spacing, origin and units from the coordinate transformations of an OME-Zarr image.</summary>
internal static class OmeGeometry
{
    public static Geometry Read(ZarrImage image, string axes, Action<string> warn)
    {
        if (image.Group is null)
            return VoxelAttributes.Read(image.Attributes, axes, warn);
        double[]? scale = null, translation = null;

        // The level's own transformations come first, then those that all levels share.
        foreach (JsonElement step in Steps(image.Dataset).Concat(Steps(image.Multiscale)))
        {
            string? type = step.Get("type").Text();
            double[]? values = type is null ? null : step.Get(type).Numbers(axes.Length);
            if (type == "scale" && values is not null)
                (scale, translation) = (Combine(scale, values, (a, b) => a * b), translation?.Zip(values, (a, b) => a * b).ToArray());
            else if (type == "translation" && values is not null)
                translation = Combine(translation, values, (a, b) => a + b);
            else if (type != "identity")
                warn($"The transformation {step.Show()} is ignored: only a scale or translation of {axes.Length} numbers is read.");
        }

        JsonElement[] described = ZarrAxes.Described(image);
        string? UnitOf(char axis) =>
            Units.Normalise(HeaderText.OneLine(described.ElementAtOrDefault(axes.IndexOf(axis)).Get("unit").Text() ?? ""));
        double ValueOf(double[] values, char axis, double absent) => axes.Contains(axis) ? values[axes.IndexOf(axis)] : absent;

        string? unit = UnitOf('x');
        double FactorOf(char axis)
        {
            double? factor = unit is not null && UnitOf(axis) is { } own ? Units.Convert(1, own, unit) : 1;
            if (factor is null)
            {
                warn($"The {axis} axis is in {UnitOf(axis)} and the x axis in {unit}; both are taken as {unit}. " +
                    $"{Mention.Spacing()} corrects that.");
            }

            return factor ?? 1;
        }

        (double yFactor, double zFactor) = (FactorOf('y'), FactorOf('z'));
        Xyz InSpace(double[] values, double absent) =>
            new(ValueOf(values, 'x', absent), ValueOf(values, 'y', absent) * yFactor, ValueOf(values, 'z', absent) * zFactor);

        var geometry = new Geometry { Unit = unit, TimeUnit = UnitOf('t'), Origin = translation is null ? null : InSpace(translation, 0) };
        if (translation is not null && ValueOf(translation, 't', 0) is not 0 and double start && double.IsFinite(start))
            geometry = geometry with { TimeOrigin = start };
        if (scale is null)
            return geometry;

        // A scale is compulsory, so a 1 without a unit says nothing about time.
        double interval = ValueOf(scale, 't', 0);
        if (interval > 0 && double.IsFinite(interval) && (interval != 1 || geometry.TimeUnit is not null))
            geometry = geometry with { TimeStep = interval };
        return WithSpacing(geometry, InSpace(scale, 1), warn);
    }

    private static Geometry WithSpacing(Geometry geometry, Xyz scale, Action<string> warn)
    {
        (double x, double y, double z) = scale;
        if (!double.IsNormal(x) || !double.IsNormal(y) || !double.IsNormal(z))
        {
            warn($"The scale is 0 or infinite along an axis, so the spacing is unknown. {Mention.Spacing()} gives it.");
            return geometry;
        }

        return geometry with
        {
            Spacing = new Xyz(Math.Abs(x), Math.Abs(y), Math.Abs(z)),
            Directions = x < 0 || y < 0 || z < 0 ? new(new(Math.Sign(x), 0, 0), new(0, Math.Sign(y), 0), new(0, 0, Math.Sign(z))) : null,
        };
    }

    private static IEnumerable<JsonElement> Steps(JsonElement owner) => owner.Get("coordinateTransformations").Items()
        .SelectMany(step => step.Get("type").Text() == "sequence" ? step.Get("transformations").Items() : [step]);

    private static double[] Combine(double[]? earlier, double[] later, Func<double, double, double> combine) =>
        earlier is null ? later : [.. earlier.Zip(later, combine)];
}
