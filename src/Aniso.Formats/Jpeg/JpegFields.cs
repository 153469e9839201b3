using Aniso.Formats.Pictures;

namespace Aniso.Formats.Jpeg;

/// <summary>Picks the comments and application segments that stay true of the decoded, upright picture.</summary>
internal static class JpegFields
{
    public static List<PictureField> Collect(JpegStructure jpeg, out int orientation)
    {
        List<PictureField> fields = [];
        int? stated = null;
        foreach ((byte marker, ReadOnlyMemory<byte> memory, _) in jpeg.Segments)
        {
            if (marker is not (JpegMarker.Comment or (>= JpegMarker.Jfif and <= JpegMarker.LastApplication)))
                continue;
            byte[] data = memory.ToArray();
            bool profile = marker == JpegMarker.Profile && data.AsSpan().StartsWith("ICC_PROFILE\0"u8);

            // These describe the old coding, the inks of a CMYK picture, and further pictures after the end marker.
            if (marker == JpegMarker.Adobe || (profile && jpeg.Components == 4) || data.AsSpan().StartsWith("MPF\0"u8))
                continue;
            if (marker == JpegMarker.Jfif)
            {
                if (data.Length >= 14 && data.AsSpan().StartsWith("JFIF\0"u8) && !fields.Exists(field => field.Type == marker))
                    fields.Insert(0, new PictureField(marker, [.. data[..12], 0, 0], DescribesColour: false)); // without its thumbnail
                continue;
            }

            if (marker == JpegMarker.Exif && data.AsSpan().StartsWith("Exif\0\0"u8))
                stated ??= Exif.TakeOrientation(data.AsSpan(6), jpeg.Width, jpeg.Height);
            fields.Add(new PictureField(marker, data, profile));
        }

        orientation = stated ?? 1;
        foreach (PictureField field in fields)
        {
            if (field.Type == JpegMarker.Exif && orientation != 1)
                Exif.ResetXmpOrientation(field.Data);
            if (field is { Type: JpegMarker.Jfif, Data: var jfif } && Exif.SwapsAxes(orientation))
                (jfif[8], jfif[9], jfif[10], jfif[11]) = (jfif[10], jfif[11], jfif[8], jfif[9]); // the two densities
        }

        return fields;
    }
}
