using System.Text.Json;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Viewer;

/// <summary>What the page needs to know before it can ask for a picture: the image, the methods and where to start.</summary>
internal static class Description
{
    public static void Write(Utf8JsonWriter json, string name, ImageInfo info, DenoiseChoice choice)
    {
        Xyz h = info.Geometry.Spacing ?? new Xyz(1, 1, 1);

        // With no noise to go by, the defaults show more than a time of 0 would.
        DiffusionOptions start = choice.Noise > 0 ? choice.Options : new DiffusionOptions();
        json.WriteString("name", name);
        json.WriteNumbers("size", [info.Width, info.Height, info.Depth]);
        json.WriteNumbers("spacing", [h.X, h.Y, h.Z]);
        json.WriteNumber("finest", info.FinestSpacing);
        json.WriteString("unit", info.Geometry.Unit);
        json.WriteString("type", Values.ToText(info.SampleType));
        json.WriteNumber("channels", info.Channels - (info.HasAlpha ? 1 : 0));
        json.WriteBoolean("colour", info.ChannelKind == ChannelKind.Rgb);
        json.WriteNumber("timePoints", info.TimePoints);
        json.WriteNumber("noise", choice.Noise);
        json.WriteStartArray("methods");
        foreach (Method method in Method.All)
        {
            json.WriteStartObject();
            json.WriteString("name", method.Name);
            json.WriteBoolean("lambda", method.UsesLambda);
            json.WriteBoolean("exponent", method.UsesExponent);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteStartObject("automatic");
        json.WriteString("method", start.Method.Name);
        json.WriteNumber("time", start.Time);
        json.WriteNumber("lambda", start.Lambda);
        json.WriteNumber("sigma", start.Sigma);
        json.WriteNumber("rho", start.Rho);
        json.WriteNumber("exponent", start.Exponent);
        json.WriteNumber("alpha", start.Alpha);
        json.WriteBoolean("adimensionize", start.Adimensionize);
        json.WriteEndObject();
    }
}
