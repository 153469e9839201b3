using System.Globalization;
using System.Text.Json;
using Aniso.Cli.Commands;
using Aniso.Cli.Parsing;
using Aniso.Cli.Removals;

namespace Aniso.Cli.Running;

/// <summary>The file of --report.</summary>
internal static class ReportFile
{
    /// <summary>Adds the report to a call's outputs, if it is asked for. In a batch it becomes the file's entry.</summary>
    /// <param name="call">The call.</param>
    /// <param name="outputs">Its outputs.</param>
    /// <param name="describe">Writes what the call did, once that is done.</param>
    public static void Add(Call call, Outputs outputs, Action<Utf8JsonWriter> describe)
    {
        if (call.Item is not null)
        {
            call.Item.Describe = describe;
        }
        else if (call.Has(Shared.Report) && call.Leads)
        {
            outputs.AddFile(call.Path(Shared.Report), stream => Json.Write(stream, json =>
            {
                json.WriteString("command", call.Command);
                json.WriteString("input", call.Path(Shared.In));
                json.WriteString("output", call.Path(Shared.Out));
                describe(json);
            }));
        }
    }

    /// <summary>What a filter did, with any parameters that were chosen before its run.</summary>
    public static void WriteRun(
        Utf8JsonWriter json, Call call, RunReport report, IReadOnlyDictionary<string, object> chosen, Removed? removed)
    {
        json.WriteStartObject("parameters");
        foreach ((string property, object value) in report.Parameters.UnionBy(chosen, parameter => parameter.Key))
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
        if (removed is null)
            return;
        json.WriteStartObject("removed");
        json.WriteNumbers("rms", removed.Rms);
        json.WriteNumbers("noise", removed.Noise);
        json.WriteEndObject();
    }
}
