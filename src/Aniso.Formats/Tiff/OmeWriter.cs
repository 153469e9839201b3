using System.Xml.Linq;
using Aniso.Formats.Headers;
using Aniso.Formats.Samples;
using Aniso.Formats.Space;

namespace Aniso.Formats.Tiff;

/// <summary>Composes OME-XML: that of the source, if it had any, with everything about the pixels put right.</summary>
internal static class OmeWriter
{
    private const string Blank = """<OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06">"""
        + """<Image ID="Image:0"><Pixels ID="Pixels:0"/></Image></OME>""";

    public static bool Holds(SampleType type) => type is not (SampleType.Float16 or SampleType.Int64 or SampleType.UInt64);

    public static string Compose(ImageInfo info, int channelPages, Dictionary<string, string> notes, TiffMetadata? source)
    {
        (string xml, int index) = source?.Ome ?? (Blank, 0);
        XElement root = OmeXml.Parse(xml), image = root.Children("Image").ElementAt(index), pixels = image.Child("Pixels")!;
        XNamespace ome = pixels.Name.Namespace;

        // The new file holds one image, so the source's identifier and its lists of images are dropped.
        root.SetAttributeValue("UUID", null);
        if (root.Children("Image").Count() > 1)
            root.ReplaceNodes(root.Elements().Where(element => element == image || !ListsImages(element)));

        bool sameSize = source?.HasSizeOf(info) ?? false;
        List<XElement> channels = [.. pixels.Children("Channel")], planes = sameSize ? [.. pixels.Children("Plane")] : [];
        bool keepsChannels = channels.Count == channelPages && source?.HasChannelsOf(info) == true;
        if (!keepsChannels)
        {
            channels = [.. Enumerable.Range(0, channelPages)
                .Select(c => new XElement(ome + "Channel", new XAttribute("ID", $"Channel:0:{c}")))];
            planes.Clear();
        }

        for (int c = 0; c < channels.Count; c++)
        {
            channels[c].SetAttributeValue("SamplesPerPixel", info.Channels / channelPages);
            if (channelPages == info.Channels && !(keepsChannels && source is { Ome: not null } && info.HasLabelsOf(source.Original)))
                OmePixels.WriteChannel(channels[c], info.ChannelLabels?[c] ?? default);
        }

        // An acquisition that stopped early lists planes that never came.
        planes.RemoveAll(
            plane => TiffUnits.Parse(plane.Text("TheT")) >= info.TimePoints || TiffUnits.Parse(plane.Text("TheZ")) >= info.Depth);
        planes.ForEach(plane => plane.Children("HashSHA1").Remove());
        long pages = (long)channelPages * info.Depth * info.TimePoints;
        var data = new XElement(ome + "TiffData", new XAttribute("IFD", 0), new XAttribute("PlaneCount", pages));
        pixels.ReplaceNodes(channels, data, planes);
        Describe(pixels, info, channelPages);
        RemoveAnnotations(root, name => name == OmeXml.NotesNamespace || name.EndsWith("/PyramidResolution", StringComparison.Ordinal)
            || (!sameSize && name.EndsWith("/modulo", StringComparison.Ordinal)));
        if (notes.Count > 0)
            AddNotes(root, image, notes);
        return """<?xml version="1.0" encoding="UTF-8"?>""" + root.ToString(SaveOptions.DisableFormatting);
    }

    private static bool ListsImages(XElement element) =>
        element.Name.LocalName is "Image" or "Plate" or "Screen" or "Dataset" or "Project" or "Folder";

    private static void Describe(XElement pixels, ImageInfo info, int channelPages)
    {
        pixels.SetAttributeValue("DimensionOrder", "XYCZT");
        pixels.SetAttributeValue(
            "Type", info.SampleType switch { SampleType.Float32 => "float", SampleType.Float64 => "double", var type => type.Name() });
        foreach ((char axis, int length) in "XYZCT".Zip([info.Width, info.Height, info.Depth, info.Channels, info.TimePoints]))
            pixels.SetAttributeValue("Size" + axis, length);
        pixels.SetAttributeValue("BigEndian", false);
        pixels.SetAttributeValue("Interleaved", channelPages < info.Channels ? true : null);
        pixels.SetAttributeValue("SignificantBits", null);

        Geometry geometry = info.Geometry;
        double? depth = Placement.StatedSliceSpacing(info);
        foreach ((char axis, double? length) in "XYZ".Zip([geometry.Spacing?.X, geometry.Spacing?.Y, depth]))
        {
            pixels.SetAttributeValue("PhysicalSize" + axis, length);
            pixels.SetAttributeValue($"PhysicalSize{axis}Unit", length is null ? null : TiffUnits.ToOmeLength(geometry.Unit) ?? "pixel");
        }

        pixels.SetAttributeValue("TimeIncrement", geometry.TimeStep);
        pixels.SetAttributeValue("TimeIncrementUnit", geometry.TimeStep is null ? null : TiffUnits.ToOmeTime(geometry.TimeUnit));
    }

    private static void RemoveAnnotations(XElement root, Func<string, bool> isStale)
    {
        List<XElement> stale = [.. root.Annotations().Where(annotation => isStale(annotation.Text("Namespace") ?? ""))];
        HashSet<string?> ids = [.. stale.Select(annotation => annotation.Text("ID"))];
        stale.Remove();
        root.Descendants().Where(element => element.Name.LocalName == "AnnotationRef" && ids.Contains(element.Text("ID"))).Remove();
    }

    private static void AddNotes(XElement root, XElement image, Dictionary<string, string> notes)
    {
        XNamespace ome = image.Name.Namespace;
        XElement? annotations = root.Child("StructuredAnnotations");
        if (annotations is null)
            image.AddAfterSelf(annotations = new XElement(ome + "StructuredAnnotations"));
        var id = new XAttribute("ID", "Annotation:Channels");
        var value = new XElement(ome + "Value", notes.Select(note => new XElement(ome + "M", new XAttribute("K", note.Key), note.Value)));
        annotations.Add(new XElement(ome + "MapAnnotation", id, new XAttribute("Namespace", OmeXml.NotesNamespace), value));
        image.Add(new XElement(ome + "AnnotationRef", id));
    }
}
