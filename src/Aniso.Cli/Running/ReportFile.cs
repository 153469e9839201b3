using System.Globalization;
using System.Text;
using System.Text.Json;
using Aniso.Cli.Commands;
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
        json.WriteString("input", call.Path(Shared.In));
        json.WriteString("output", call.Path(Shared.Out));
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

        Setting[] repeated =
            [LinearCommand.Tensors, .. Shared.Masking.Members, .. Shared.Reading.Members, Shared.Type, Shared.Frames, Shared.Memory];
        foreach (Setting setting in repeated)
        {
            if (setting != Shared.In && call.Text(setting) is { } text)
                json.WriteString(setting.Name.TrimStart('-').Replace('-', '_').ToLowerInvariant(), text);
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
