using System.Runtime.CompilerServices;
using System.Text.Json;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Commands;

internal sealed class InfoCommand : Subcommand
{
    public InfoCommand()
        : base("info", "Describes an image: its shape, sample type, geometry and values.", Shared.Printing, Shared.Reading, Shared.Speaking)
    {
    }

    public override string[] Examples => ["aniso info scan.nii.gz"];

    public override void Execute(Call call)
    {
        using var inputs = new Inputs(call);
        var values = new Statistics();
        call.WithProgress(progress => values.Add(inputs.Image, progress, call.CancellationToken));
        ImageInfo info = inputs.Image.Info;
        if (call.Has(Shared.AsJson))
            call.Terminal.Output.WriteLine(Json.Object(json => WriteJson(json, inputs.Reader.Format, info, values)));
        else
            WriteText(call.Terminal.Output, inputs.Reader.Format, info, values);
    }

    private static double[]? Spacing(ImageInfo info) => info.Geometry.Spacing is { } h ? ToArray(h)[..info.Dimensions] : null;

    private static double[] ToArray(Xyz vector) => [vector.X, vector.Y, vector.Z];

    private static string? ColourName(ChannelLabel label) => label.Colour is int colour ? $"#{colour:X6}" : null;

    private static string KindName(ImageInfo info) => Names.Separate(info.ChannelKind.ToString(), '-');

    private static void WriteJson(Utf8JsonWriter json, string format, ImageInfo info, Statistics values)
    {
        Geometry geometry = info.Geometry;
        json.WriteString("format", format);
        json.WriteNumbers("shape", Array.ConvertAll(info.GetShape(), length => (double)length));
        json.WriteString("axes", info.Axes);
        json.WriteString("type", Values.ToText(info.SampleType));
        json.WriteFinite("slope", info.Scale?.Slope);
        json.WriteFinite("intercept", info.Scale?.Intercept);
        json.WriteString("channel_kind", KindName(info));
        json.WriteBoolean("alpha", info.HasAlpha);
        json.WriteNumbers("spacing", Spacing(info));
        json.WriteString("unit", geometry.Unit);
        json.WriteNumbers("origin", geometry.Origin is { } origin ? ToArray(origin) : null);
        json.WriteNumbers(
            "directions", geometry.Directions is { } axes ? [.. ToArray(axes.X), .. ToArray(axes.Y), .. ToArray(axes.Z)] : null);
        json.WriteFinite("time_step", geometry.TimeStep);
        json.WriteString("time_unit", geometry.TimeUnit);
        json.WriteFinite("time_origin", geometry.TimeOrigin);
        json.WriteBoolean("slice_spacing_assumed", geometry.LacksSliceSpacing);
        json.WriteString("value_unit", info.ValueUnit);
        WriteLabels(json, "channel_names", info, label => label.Name);
        WriteLabels(json, "channel_colours", info, ColourName);
        json.WriteNumbers("b_values", info.Gradients?.Select(gradient => gradient.BValue).ToArray());
        json.WriteFinite("min", values.Min);
        json.WriteFinite("max", values.Max);
        json.WriteFinite("mean", values.Mean);
        json.WriteNumber("non_finite", info.SampleCount - values.Count);
    }

    private static void WriteLabels(Utf8JsonWriter json, string name, ImageInfo info, Func<ChannelLabel, string?> text)
    {
        if (info.ChannelLabels is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartArray(name);
        foreach (ChannelLabel label in info.ChannelLabels)
            json.WriteStringValue(text(label));
        json.WriteEndArray();
    }

    private static void WriteText(TextWriter output, string format, ImageInfo info, Statistics values)
    {
        void Line(string name, string? text)
        {
            if (text is not null)
                output.WriteLine(Terminal.Printable($"{name,-12}{text}".TrimEnd()));
        }

        static string Join(string separator, double[] numbers) => string.Join(separator, numbers.Select(Values.Brief));
        static string Point(Xyz vector) => $"({Join(", ", ToArray(vector))})";

        Geometry geometry = info.Geometry;
        string scale = info.Scale is { } s ? $", times {Values.Brief(s.Slope)} plus {Values.Brief(s.Intercept)}" : "";
        Line("format", format);
        Line("shape", $"{string.Join(" x ", info.GetShape())} ({info.Axes})");
        Line("type", Values.ToText(info.SampleType) + scale);
        Line("channels", info.Channels > 1 ? KindName(info) + (info.HasAlpha ? ", with alpha" : "") : null);
        Line("names", info.ChannelLabels is { } labels ? string.Join(", ", labels.Select(l => $"{l.Name} {ColourName(l)}".Trim())) : null);
        Line("spacing", Spacing(info) is { } spacing ? $"{Join(" x ", spacing)} {geometry.Unit}".TrimEnd() + " (x first)" : "not given");
        Line("", geometry.LacksSliceSpacing ? "z is not given; the pixel size stands in for it" : null);
        Line("origin", geometry.Origin is { } origin ? Point(origin) : null);
        Line("directions", geometry.Directions is { } axes ? $"x {Point(axes.X)}, y {Point(axes.Y)}, z {Point(axes.Z)}" : null);
        Line("time step", geometry.TimeStep is double step ? $"{Values.Brief(step)} {geometry.TimeUnit}" : null);
        Line("time origin", geometry.TimeOrigin is double start ? $"{Values.Brief(start)} {geometry.TimeUnit}" : null);
        Line("b values", info.Gradients is { } gradients ? Join(", ", [.. gradients.Select(g => Math.Round(g.BValue)).Distinct()]) : null);
        Line("value unit", info.ValueUnit);
        if (values.Count > 0)
            Line("values", $"{Values.Brief(values.Min)} to {Values.Brief(values.Max)}, mean {Values.Brief(values.Mean)}");
        Line("no data", values.Count < info.SampleCount ? $"{info.SampleCount - values.Count} samples are NaN or infinite" : null);
    }

    /// <summary>Of the finite samples in all channels.</summary>
    private sealed class Statistics
    {
        private double sum;

        public double Min { get; private set; } = double.PositiveInfinity;

        public double Max { get; private set; } = double.NegativeInfinity;

        public long Count { get; private set; }

        public double Mean => sum / Count;

        public void Add(ImageSource image, IProgress<double>? progress, CancellationToken cancellationToken)
        {
            double[] batch = [];
            long read = 0;
            foreach (Rows rows in image.Info.GetBatches())
            {
                cancellationToken.ThrowIfCancellationRequested();
                int length = rows.Count * image.Info.Width * image.Info.Channels;
                if (batch.Length < length)
                    batch = new double[length];
                image.Read(rows, batch.AsSpan(0, length));
                Add(batch.AsSpan(0, length));
                progress?.Report((double)(read += length) / image.Info.SampleCount);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Add(ReadOnlySpan<double> samples)
        {
            (double min, double max, double part, int count) = (Min, Max, 0, 0);
            foreach (double value in samples)
            {
                if (double.IsFinite(value))
                    (min, max, part, count) = (double.MinNative(min, value), double.MaxNative(max, value), part + value, count + 1);
            }

            (Min, Max, sum, Count) = (min, max, sum + part, Count + count);
        }
    }
}
