using System.Globalization;
using System.Text;
using System.Text.Json;
using Aniso.Cli.Parsing;

namespace Aniso.Cli.Running;

/// <summary>The file of --report.</summary>
internal static class ReportFile
{
    public static void Write(Stream stream, Call call, RunReport report) =>
        stream.Write(Encoding.UTF8.GetBytes(Json.Object(json => WriteMembers(json, call, report)) + "\n"));

    private static void WriteMembers(Utf8JsonWriter json, Call call, RunReport report)
    {
        json.WriteString("command", call.Command);
        json.WriteString("input", call.Path("IN"));
        json.WriteString("output", call.Path("OUT"));
        json.WriteStartObject("parameters");
        foreach ((string property, object value) in report.Parameters)
        {
            string name = Names.Separate(property, '_');
            if (value is string text)
                json.WriteString(name, text);
            else if (value is bool flag)
                json.WriteBoolean(name, flag);
            else
                json.WriteFinite(name, Convert.ToDouble(value, CultureInfo.InvariantCulture));
        }

        string[] echoed = ["TENSORS", "--mask", "--nodata", "--spacing", "--axes", "--series", "--type", "--frames", "--memory"];
        foreach (string option in echoed)
        {
            if (call.Text(option) is { } text)
                json.WriteString(option.TrimStart('-').ToLowerInvariant(), text);
        }

        json.WriteEndObject();
        json.WriteFinite("time_reached", report.TimeReached);
        json.WriteNumber("steps", report.Steps);
        json.WriteNumber("tensor_updates", report.TensorUpdates);
        json.WriteFinite("trace_scaling", report.TraceScaling);
        json.WriteNumber("vector_bits", report.VectorBits);
        json.WriteNumber("threads", report.Threads);
        json.WriteNumber("processes", report.Processes);
        json.WriteNumber("halo_bytes", report.HaloBytes);
        json.WriteBoolean("streamed", report.Streamed);
        json.WriteNumber("seconds", report.Seconds);
        json.WriteStartObject("stage_seconds");
        foreach ((string stage, double seconds) in report.StageSeconds)
            json.WriteNumber(stage, seconds);
        json.WriteEndObject();
    }
}
