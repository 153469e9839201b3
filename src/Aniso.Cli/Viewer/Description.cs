using System.Text.Json;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Viewer;

/// <summary>What the page needs to know beside the pictures: the image, the methods, and what the denoiser chose.</summary>
internal static class Description
{
    /// <summary>Where slices are filtered apart, the distance between them does not count.</summary>
    public static double GetFinestSpacing(ImageInfo info, DenoiseOptions options) =>
        (options.Slices || options.AlongTime ? info with { Depth = 1 } : info).FinestSpacing;

    public static void WriteImage(Utf8JsonWriter json, ViewedImage image, DenoiseOptions start)
    {
        ImageInfo info = image.Info;
        json.WriteString("name", image.Result.InputName);
        json.WriteNumbers("size", [info.Width, info.Height, info.Depth]);
        json.WriteString("type", Values.ToText(info.SampleType));
        json.WriteString("valueUnit", info.ValueUnit);
        json.WriteNumber("timePoints", info.TimePoints);
        WriteGeometry(json, info, image.Format);
        WriteChannels(json, info);
        json.WriteBoolean("masked", image.Mask is not null);
        json.WriteBoolean("padded", info.Padding is not null);
        json.WriteBoolean("held", image.IsHeld);
        json.WriteNumber("mostPreviewed", image.MostPreviewed);
        json.WriteNumber("mostExact", image.MostExact);
        WriteStart(json, start);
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
    }

    public static void WriteChoice(Utf8JsonWriter json, ImageInfo info, DenoiseOptions options, DenoiseChoice choice)
    {
        json.WriteNumber("noise", choice.Noise);
        json.WriteString("noiseInWords", choice.NoiseModel.Describe());
        json.WriteNumber("finestFiltered", GetFinestSpacing(info, options));
        json.WriteString("suggestions", string.Join(' ', choice.Suggestions.Select(Names.Word)));

        // One for each channel of each part that is filtered on its own.
        int parts = options.AlongTime ? info.Depth : info.TimePoints * (options.Slices ? info.Depth : 1), channels = CountChannels(info);
        json.WriteNumbers("deviations",
            [.. Enumerable.Range(0, parts * channels).Select(i => choice.NoiseModel.GetDeviation(i % channels, i / channels))]);

        // With no noise to go by, the defaults show more than a time of 0 would.
        DiffusionOptions start = choice.Noise > 0 ? choice.Options : new DiffusionOptions();
        json.WriteStartObject("automatic");
        json.WriteString("method", start.Method.Name);
        json.WriteNumber("time", start.Time);
        json.WriteNumber("lambda", start.Lambda);
        json.WriteNumber("sigma", start.Sigma);
        json.WriteNumber("rho", start.Rho);
        json.WriteNumber("exponent", start.Exponent);
        json.WriteNumber("alpha", start.Alpha);
        json.WriteBoolean("adimensionize", start.Adimensionize);
        json.WriteBoolean("model", start.NoiseModel is not null);
        json.WriteNumber("patches", start.Patches);
        json.WriteEndObject();
    }

    private static int CountChannels(ImageInfo info) => info.Channels - (info.HasAlpha ? 1 : 0);

    /// <summary>
    /// Microscopes and ITK's writers state directions too, for what is no patient. Only NIfTI and DICOM are taken at their word there.
    /// </summary>
    private static bool IsAnatomical(ImageInfo info, string format) => format switch
    {
        "DICOM" => true,
        "NIfTI" => info.ChannelKind != ChannelKind.Rgb || info.Depth > 1,
        "MRC" => false,
        _ => info.Geometry.Unit is null or "mm" or "cm" or "m" && (info.Depth > 1 || info.Geometry.Directions != AxisDirections.Identity),
    };

    private static void WriteGeometry(Utf8JsonWriter json, ImageInfo info, string format)
    {
        static double[] List(Xyz v) => [v.X, v.Y, v.Z];

        Geometry geometry = info.Geometry;
        json.WriteNumbers("spacing", List(geometry.Spacing ?? new Xyz(1, 1, 1)));
        json.WriteNumber("finest", info.FinestSpacing);
        json.WriteString("unit", geometry.Unit);
        json.WriteNumbers("origin", geometry.Origin is { } origin ? List(origin) : null);
        json.WriteNumbers(
            "directions", geometry.Directions is var (x, y, z) && IsAnatomical(info, format) ? [.. List(x), .. List(y), .. List(z)] : null);
        json.WriteFinite("timeStep", geometry.TimeStep);
        json.WriteString("timeUnit", geometry.TimeUnit);
    }

    private static void WriteChannels(Utf8JsonWriter json, ImageInfo info)
    {
        json.WriteNumber("channels", CountChannels(info));
        json.WriteBoolean("colour", info.ChannelKind == ChannelKind.Rgb);
        json.WriteStartArray("labels");
        foreach (ChannelLabel label in info.ChannelLabels ?? [])
        {
            json.WriteStartObject();
            json.WriteString("name", label.Name);
            json.WriteString("colour", label.Colour is int rgb ? $"#{rgb & 0xFFFFFF:x6}" : null);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteStart(Utf8JsonWriter json, DenoiseOptions start)
    {
        json.WriteStartObject("start");
        json.WriteNumber("strength", start.Strength);
        json.WriteString("noise", start.Noise is double noise ? Values.Format(noise) : "");
        json.WriteString("noiseModel", start.NoiseModel?.ToString() ?? "");
        json.WriteBoolean("diffusionOnly", start.DiffusionOnly);
        json.WriteBoolean("rician", start.Rician);
        json.WriteBoolean("hotPixels", start.HotPixels);
        json.WriteBoolean("alongTime", start.AlongTime);
        json.WriteBoolean("slices", start.Slices);
        json.WriteString("nodata", start.NoData is double value ? Values.Format(value) : "");
        json.WriteEndObject();
    }
}
