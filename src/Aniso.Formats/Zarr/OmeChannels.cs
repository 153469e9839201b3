using System.Runtime.CompilerServices;
using System.Text.Json;
using Aniso.Formats.Headers;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Zarr;

/// <summary>OME-Zarr's "omero" attribute, which gives each channel a name, a colour and the range of values that viewers show.</summary>
internal sealed class OmeChannels(ImageInfo info) : ISampleSummary
{
    private readonly double[] least = [.. Enumerable.Repeat(double.PositiveInfinity, info.Channels)];
    private readonly double[] greatest = [.. Enumerable.Repeat(double.NegativeInfinity, info.Channels)];
    private readonly double[] values = new double[Math.Max(1, 4096 / info.Channels) * info.Channels];

    public double[] State => [.. least, .. greatest];

    public static ChannelLabel[]? Read(JsonElement attributes) => Labels.Tidy(
        attributes.Get("ome").Get("omero").Or(attributes.Get("omero")).Get("channels").Items()
            .Select(channel => new ChannelLabel(channel.Get("label").Text(), Labels.ParseColour(channel.Get("color").Text()))));

    /// <summary>Null unless the attribute has to be made anew.</summary>
    public static OmeChannels? For(ImageInfo info) =>
        info.ChannelLabels is not null && (info.Metadata as ZarrMetadata)?.HasChannelsOf(info) != true ? new(info) : null;

    /// <summary>Finds the range of each channel, without which the attribute is not valid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<byte> samples)
    {
        for (int size = info.SampleType.Size(), length; !samples.IsEmpty; samples = samples[(length * size)..])
        {
            length = Math.Min(values.Length, samples.Length / size);
            StoredSamples.Decode(samples, info.SampleType, null, values.AsSpan(0, length));
            for (int c = 0; c < least.Length; c++)
            {
                (double low, double high) = (least[c], greatest[c]);
                for (int i = c; i < length; i += least.Length)
                {
                    if (double.IsFinite(values[i]))
                        (low, high) = (double.MinNative(low, values[i]), double.MaxNative(high, values[i]));
                }

                (least[c], greatest[c]) = (low, high);
            }
        }
    }

    public void Merge(ReadOnlySpan<double> state)
    {
        for (int c = 0; c < least.Length; c++)
            (least[c], greatest[c]) = (Math.Min(least[c], state[c]), Math.Max(greatest[c], state[least.Length + c]));
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject("omero");
        json.WriteStartArray("channels");
        foreach ((int c, ChannelLabel label) in info.ChannelLabels!.Index())
        {
            (double low, double high) = least[c] <= greatest[c] ? (least[c], greatest[c]) : (0, 1);
            json.WriteStartObject();
            if (Labels.CleanName(label.Name) is { } name)
                json.WriteString("label", name);
            json.WriteString("color", Labels.FormatColour(label.Colour ?? Labels.White));
            json.WriteBoolean("active", true);
            json.WriteStartObject("window");
            json.WriteNumber("min", low);
            json.WriteNumber("max", high);
            json.WriteNumber("start", low);
            json.WriteNumber("end", high);
            json.WriteEndObject();
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }
}
