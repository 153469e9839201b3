using Aniso.Formats.Pictures;

namespace Aniso.Formats.Jpeg;

/// <summary>Picks the comments and application segments that stay true of the decoded, upright picture.</summary>
internal static class JpegFields
{
    // Each piece of a profile follows the signature, its own number from 1, and the number of pieces.
    private const int ProfileStart = 14, PieceBytes = ushort.MaxValue - 2 - ProfileStart;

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
                    fields.Insert(0, new PictureField(marker, [.. data[..12], 0, 0], false, Describe(marker, data))); // no thumbnail
                continue;
            }

            if (marker == JpegMarker.Exif && data.AsSpan().StartsWith("Exif\0\0"u8))
                stated ??= Exif.TakeOrientation(data.AsSpan(6), jpeg.Width, jpeg.Height);
            fields.Add(new PictureField(marker, data, profile, Describe(marker, data)));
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

    /// <summary>The ICC profile among a file's fields; empty if there is none.</summary>
    public static byte[] JoinProfile(List<PictureField> fields, Action<string> warn)
    {
        byte[][] pieces = [.. fields.Where(field => field is { DescribesColour: true, Data.Length: >= ProfileStart })
            .Select(field => field.Data).OrderBy(piece => piece[ProfileStart - 2])];
        if (pieces.Index().All(piece => piece.Item[ProfileStart - 2] == piece.Index + 1 && piece.Item[ProfileStart - 1] == pieces.Length))
            return [.. pieces.SelectMany(piece => piece[ProfileStart..])];
        warn("The ICC profile is incomplete, and is passed on only to JPEG.");
        return [];
    }

    public static IEnumerable<PictureField> SplitProfile(ReadOnlyMemory<byte> profile)
    {
        byte[][] pieces = [.. profile.ToArray().Chunk(PieceBytes)];
        return pieces.Select((piece, i) =>
            new PictureField(JpegMarker.Profile, [.. "ICC_PROFILE\0"u8, (byte)(i + 1), (byte)pieces.Length, .. piece], true));
    }

    private static string? Describe(byte marker, byte[] data) => marker switch
    {
        // The density is per inch or per centimetre. Without a unit it only gives the pixels' shape.
        JpegMarker.Jfif when data[7] is 1 or 2 => PrintResolution.Describe((data[8] << 8 | data[9]) * (data[7] == 2 ? 2.54 : 1)),
        JpegMarker.Exif => data.AsSpan().StartsWith("Exif"u8) ? "EXIF data" : "XMP data",
        JpegMarker.Comment => "comment",
        _ => null,
    };
}
