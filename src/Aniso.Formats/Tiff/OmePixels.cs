using System.Globalization;
using System.Xml.Linq;
using Aniso.Formats.Headers;

namespace Aniso.Formats.Tiff;

/// <summary>What OME-XML's Pixels element says of sizes and channels. A colour is RGBA in a signed integer.</summary>
internal static class OmePixels
{
    public static Geometry ReadGeometry(XElement pixels)
    {
        (double? Length, string? Unit)[] sizes = [.. "XYZ".Select(axis => (
            TiffUnits.Positive(TiffUnits.Parse(pixels.Text("PhysicalSize" + axis))),
            TiffUnits.Normalise(pixels.Text($"PhysicalSize{axis}Unit") ?? "um")))];
        (double? known, string? unit) = Array.Find(sizes, size => size.Length is not null);
        double?[] lengths = Array.ConvertAll(sizes, s => s.Length is { } h ? TiffUnits.Positive(TiffUnits.Convert(h, s.Unit, unit)) : null);
        double? step = TiffUnits.Positive(TiffUnits.Parse(pixels.Text("TimeIncrement")));
        return (known is null ? Geometry.Unknown : TiffUnits.FromSizes(lengths[0] ?? lengths[1] ?? 1, lengths[1], lengths[2], unit)) with
        {
            TimeStep = step,
            TimeUnit = step is null ? null : TiffUnits.Normalise(pixels.Text("TimeIncrementUnit") ?? "s"),
        };
    }

    public static ChannelLabel[]? ReadChannels(XElement pixels) => Labels.Tidy(pixels.Children("Channel")
        .Select(channel => new ChannelLabel(
            channel.Text("Name"),
            long.TryParse(channel.Text("Color"), CultureInfo.InvariantCulture, out long rgba) ? (int)(rgba >> 8) & Labels.White : null)));

    public static void WriteChannel(XElement channel, ChannelLabel label)
    {
        channel.SetAttributeValue("Name", Labels.CleanName(label.Name));
        channel.SetAttributeValue("Color", label.Colour << 8 | 0xFF);
    }
}
