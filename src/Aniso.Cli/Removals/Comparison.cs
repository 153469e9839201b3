using Aniso.Cli.Batches;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Removals;

/// <summary>The file of --picture: before, after and removed side by side, in a row for each cut and channel.</summary>
internal sealed class Comparison
{
    private const int MostChannels = 4, Gap = 12, Line = Canvas.LineHeight, LeastColumn = 300, Head = Gap + 2 * Line + Gap;

    // What was removed is drawn from black to white over this many deviations of the noise on each side of 0.
    private const int Reach = 3;

    private static readonly Colour Paper = new(24, 24, 28), Ink = new(235, 235, 235), Faint = new(165, 170, 180), Mark = new(255, 214, 80);

    private readonly string name;
    private readonly double? noData;
    private readonly ImageInfo image;
    private readonly List<Cut> cuts;
    private readonly int channels, shown, column;
    private readonly bool isColour;

    public Comparison(Call call, Inputs inputs)
    {
        (name, noData) = (Path.GetFileName(FilePatterns.FullName(call.Path(Shared.In))), call.Get(Shared.NoData));
        image = inputs.Image.Info;
        channels = image.Channels - (image.HasAlpha ? 1 : 0);
        (shown, isColour) = (Math.Min(channels, MostChannels), image.ChannelKind == ChannelKind.Rgb && channels == 3);
        cuts = Cuts.Choose(image, inputs.Reader.Format, shown);
        column = Math.Max(LeastColumn, cuts.Max(cut => cut.Width));
        int rows = cuts.Sum(cut => Line + cut.Height + Gap) * (isColour ? 1 : shown);
        Info = new ImageInfo(3 * column + 4 * Gap, Head + rows + 2 * Line + Gap, Channels: 3)
        {
            SampleType = SampleType.UInt8,
            ChannelKind = ChannelKind.Rgb,
        };
    }

    /// <summary>The picture. Its size is known before the work, so that it can be checked with the other outputs.</summary>
    public ImageInfo Info { get; }

    /// <summary>The memory that the cuts take while the filter runs.</summary>
    public long Bytes => cuts.Sum(cut => 2L * sizeof(float) * cut.Before.Length);

    private int Time => image.TimePoints / 2;

    public static void CheckName(Call call)
    {
        if (call.Has(Shared.Picture) && !call.Path(Shared.Picture).EndsWith(".png", StringComparison.OrdinalIgnoreCase))
            throw new UsageException($"{Shared.Picture} needs a name that ends in .png, not '{call.Path(Shared.Picture)}'.");
    }

    /// <summary>Keeps what the cuts show of some rows.</summary>
    public void Take(Rows rows, ReadOnlySpan<double> before, ReadOnlySpan<double> after)
    {
        int length = image.Width * image.Channels;
        for (int row = 0; rows.Time == Time && row < rows.Count; row++)
        {
            foreach (Cut cut in cuts)
                cut.Take(rows.Y + row, rows.Z, before[(row * length)..], after[(row * length)..], image.Channels);
        }
    }

    public Canvas Draw(Removed removed)
    {
        var canvas = new Canvas(Info, Paper);
        string part = (image.TimePoints > 1 ? $"time point {Time} of {image.TimePoints}   " : "")
            + (shown < channels ? $"the first {shown} of {channels} channels" : "");
        canvas.Write(name, Gap, Gap, Info.Width - 3 * Gap - Canvas.Measure(part), Ink);
        canvas.Write(part, Info.Width - Gap - Canvas.Measure(part), Gap, Info.Width, Faint);
        string summary = removed.Describe(isBrief: Canvas.Measure(removed.Describe()) > Info.Width - 2 * Gap);
        canvas.Write(summary, Gap, Gap + Line, Info.Width - 2 * Gap, Faint);
        int top = Head;
        for (int channel = 0; channel < (isColour ? 1 : shown); channel++)
        {
            (double low, double high) = FindWindow(channel);
            double Of(double[] values) => isColour ? Removed.Pool(values) : values[channel];
            double reach = Reach * (Of(removed.Noise) > 0 ? Of(removed.Noise) : Of(removed.Rms));
            string share = !isColour && channels > 1 && Of(removed.Noise) > 0
                ? $", {Removed.WordRatio(Of(removed.Rms) / Of(removed.Noise))} of the noise"
                : "";
            foreach (Cut cut in cuts)
            {
                string what = string.Join(", ", ((string[])[NameChannel(channel), cut.Title]).Where(text => text != ""));
                string window = $"{Removed.WordValue(low)} to {Removed.WordValue(high)}";
                DrawPanel(canvas, cut, channel, (0, top), ("Before", what), i => (cut.Before[i] - low) / (high - low));
                DrawPanel(canvas, cut, channel, (1, top), ("After", window), i => (cut.After[i] - low) / (high - low));
                DrawPanel(canvas, cut, channel, (2, top), ("Removed", $"±{Removed.WordValue(reach)}{share}"),
                    i => 0.5 + (cut.Before[i] - cut.After[i]) / (2 * reach) is var level && double.IsNaN(level) ? 0.5 : level);
                top += Line + cut.Height + Gap;
            }
        }

        DrawLegend(canvas, top, removed.Ratios.Any() ? "noise" : "root mean square");
        return canvas;
    }

    private string NameChannel(int channel) => isColour || channels == 1 ? ""
        : image.ChannelLabels?[channel].Name is { Length: > 0 } label ? label
        : $"channel {channel}";

    /// <summary>Black and white, the same before and after. Padding would take up most of the range, so it plays no part.</summary>
    private (double Low, double High) FindWindow(int channel)
    {
        if (isColour && image is { SampleType: SampleType.UInt8, Scale: null })
            return (0, byte.MaxValue);
        bool IsData(float value) => float.IsFinite(value) && value != (float?)noData
            && !(value >= (float?)image.Padding?.Min && value <= (float?)image.Padding?.Max);

        float[] values = [.. cuts.SelectMany(cut => cut.Before.Where((value, i) => (isColour || i % shown == channel) && IsData(value)))];
        if (values.Length == 0)
            return (0, 1);
        Array.Sort(values);
        (double low, double high) = (values[values.Length / 500], values[^(1 + values.Length / 500)]);
        (low, high) = high > low ? (low, high) : (values[0], values[^1]);
        return high > low ? (low, high) : (low - 0.5, low + 0.5);
    }

    private void DrawPanel(
        Canvas canvas, Cut cut, int channel, (int Column, int Top) place, (string Name, string Detail) caption, Func<int, double> level)
    {
        int start = Gap + place.Column * (column + Gap), indent = Canvas.Measure(caption.Name) + Gap;
        canvas.Write(caption.Name, start, place.Top, column, Ink);
        canvas.Write(caption.Detail, start + indent, place.Top, column - indent, Faint);
        (int left, int top) = (start + (column - cut.Width) / 2, place.Top + Line);
        for (int y = 0, i = channel; y < cut.Height; y++)
        {
            for (int x = 0; x < cut.Width; x++, i += shown)
                canvas.Set(left + x, top + y, isColour ? Colour.Of(level(i), level(i + 1), level(i + 2)) : Colour.Grey(level(i)));
        }

        if (cut.Edges is not { } edges || place.Column > 0)
            return;
        (int middle, int right, int bottom) = (cut.Width / 2 - 4, cut.Width - 14, cut.Height - Line);
        (int X, int Y)[] places = [(4, bottom / 2), (right, bottom / 2), (middle, 0), (middle, bottom)];

        // In a thin cut the letters for top and bottom would lie on each other.
        for (int edge = 0; edge < (cut.Height < 2 * Line ? 2 : 4); edge++)
        {
            (string letter, int x, int y) = (edges[edge..(edge + 1)], left + places[edge].X, top + places[edge].Y);

            // A dark rim sets the letter off from bright bone.
            for (int around = 0; around < 9; around++)
                canvas.Write(letter, x + around % 3 - 1, y + around / 3 - 1, Line, Colour.Grey(0));
            canvas.Write(letter, x, y, Line, Mark);
        }
    }

    private void DrawLegend(Canvas canvas, int top, string unit)
    {
        int left = 3 * Gap + 2 * column;
        for (int x = 0; x < column; x++)
        {
            for (int y = 0; y < Gap; y++)
                canvas.Set(left + x, top + y, Colour.Grey(x / (column - 1.0)));
        }

        (string least, string middle, string most) = ($"-{Reach}", $"times the {unit}", $"+{Reach}");
        canvas.Write(least, left, top + Gap, column, Faint);
        canvas.Write(middle, left + (column - Canvas.Measure(middle)) / 2, top + Gap, column, Faint);
        canvas.Write(most, left + column - Canvas.Measure(most), top + Gap, column, Faint);
        canvas.Write("Edges and shapes under Removed are detail that was lost.", Gap, top + Gap, 2 * column, Faint);
    }
}
