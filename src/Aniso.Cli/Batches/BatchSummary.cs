using System.Text.Json;
using Aniso.Cli.Parsing;
using Aniso.Cli.Removals;
using Aniso.Cli.Running;

namespace Aniso.Cli.Batches;

/// <summary>How a batch went: its closing lines and its report.</summary>
internal sealed class BatchSummary(Call call, List<BatchItem> items)
{
    private const int MostNamed = 5;

    public string Count()
    {
        int done = CountOf(ItemState.Done), skipped = CountOf(ItemState.Skipped);
        return $"{done} of {items.Count} {(items.Count == 1 ? "file" : "files")} written into {call.Path(Shared.Into)}"
            + (skipped == 0 ? "." : $"; {skipped} {(skipped == 1 ? "was" : "were")} there already.");
    }

    /// <summary>Says what was done. The failures come last and again, since their messages may have scrolled away.</summary>
    public void Close()
    {
        call.Note(Count() + DescribeRemoved());
        string[] failed = [.. items.Where(item => item.State == ItemState.Failed).Select(item => Terminal.OneLine(item.Input))];
        if (failed.Length > 0)
        {
            throw new IOException($"{failed.Length} of {items.Count} failed: {string.Join(", ", failed.Take(MostNamed))}"
                + (failed.Length > MostNamed ? $" and {failed.Length - MostNamed} more." : "."));
        }
    }

    public void WriteReport(Stream stream, string? settingsFrom, TimeSpan elapsed) => Json.Write(stream, json =>
    {
        json.WriteString("command", call.Command);
        json.WriteString("into", call.Path(Shared.Into));
        foreach (ItemState state in (ItemState[])[ItemState.Done, ItemState.Skipped, ItemState.Failed])
            json.WriteNumber(Values.ToText(state), CountOf(state));
        json.WriteNumber("seconds", elapsed.TotalSeconds);
        if (settingsFrom is not null)
            json.WriteString("settings_from", settingsFrom);
        json.WriteStartArray("files");
        items.ForEach(item => WriteEntry(json, item));
        json.WriteEndArray();
    });

    private static void WriteEntry(Utf8JsonWriter json, BatchItem item)
    {
        json.WriteStartObject();
        json.WriteString("input", item.Input);
        json.WriteString("output", item.State == ItemState.Failed ? null : item.Output);
        json.WriteString("status", Values.ToText(item.State));
        if (item.Error is not null)
            json.WriteString("error", item.Error);
        json.WriteStartArray("warnings");
        item.Warnings.ForEach(json.WriteStringValue);
        json.WriteEndArray();
        using (var entry = JsonDocument.Parse(item.Entry ?? "{}"))
        {
            foreach (JsonProperty member in entry.RootElement.EnumerateObject())
                member.WriteTo(json);
        }

        json.WriteEndObject();
        json.Flush();
    }

    private int CountOf(ItemState state) => items.Count(item => item.State == state);

    private string DescribeRemoved()
    {
        (double Ratio, BatchItem Item)[] all = [.. items.SelectMany(item => (item.Removed?.Ratios ?? []).Select(ratio => (ratio, item)))];
        if (all.Length == 0)
            return items.Exists(item => item.Removed is not null) ? " No noise was found." : "";
        (double ratio, BatchItem item) = all.MaxBy(one => one.Ratio);
        (string least, string most) = (Removed.WordRatio(all.Min(one => one.Ratio)), Removed.WordRatio(ratio));
        return least == most
            ? $" Removed {most} times the {Removed.GetOrigin(call)} noise."
            : $" Removed {least} to {most} times the {Removed.GetOrigin(call)} noise, the most from {Terminal.OneLine(item.Input)}.";
    }
}
