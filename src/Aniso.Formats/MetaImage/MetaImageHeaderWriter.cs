using System.Globalization;
using System.Text;
using Aniso.Formats.Headers;
using Aniso.Formats.Space;

namespace Aniso.Formats.MetaImage;

/// <summary>Writes a MetaImage header.</summary>
internal static class MetaImageHeaderWriter
{
    public static string TypeName(SampleType type) => type switch
    {
        SampleType.UInt8 => "MET_UCHAR",
        SampleType.Int8 => "MET_CHAR",
        SampleType.UInt16 => "MET_USHORT",
        SampleType.Int16 => "MET_SHORT",
        SampleType.UInt32 => "MET_UINT",
        SampleType.Int32 => "MET_INT",
        SampleType.UInt64 => "MET_ULONG_LONG",
        SampleType.Int64 => "MET_LONG_LONG",
        SampleType.Float32 => "MET_FLOAT",
        SampleType.Float64 => "MET_DOUBLE",
        _ => throw new ArgumentOutOfRangeException(nameof(type)),
    };

    /// <summary>The header, which has the same length for any <paramref name="compressedBytes"/> that is not null.</summary>
    public static string Write(ImageInfo info, long? compressedBytes, string? dataFile)
    {
        var text = new StringBuilder();
        var kept = info.Metadata as MetaImageMetadata;
        Geometry geometry = info.Geometry;
        int rank = info.TimePoints > 1 ? 4 : info.Depth > 1 || !geometry.IsFlat() || kept is { Rank: > 2 } ? 3 : 2;
        Field("ObjectType", "Image");
        Field("NDims", HeaderText.Format(rank));
        Field("BinaryData", "True");
        Field("BinaryDataByteOrderMSB", "False");
        Field("CompressedData", compressedBytes is null ? "False" : "True");
        Field("CompressedDataSize", compressedBytes?.ToString(CultureInfo.InvariantCulture).PadLeft(18));
        if (geometry.Directions is { } d)
        {
            string[] rows = [Numbers(d.X, 0), Numbers(d.Y, 0), Numbers(d.Z, 0), Numbers(default, 1)];
            Field("TransformMatrix", string.Join(' ', rows[..rank]));
            Field("AnatomicalOrientation", rank == 3 ? Orientation(d) : null);
        }

        if (geometry.Origin is not null || (rank == 4 && geometry.TimeOrigin is not null))
            Field("Offset", Numbers(geometry.Origin ?? default, geometry.TimeOrigin ?? 0));
        if (geometry.Spacing is not null || (rank == 4 && geometry.TimeStep is not null))
            Field("ElementSpacing", Numbers(geometry.SpacingOrOne(), geometry.TimeStep ?? 1));
        Field("DistanceUnits", geometry.Unit);
        foreach ((string key, string value) in kept?.Header.Lines ?? [])
            Field(key, Holds(key, kept!, info, rank) ? value : null);
        if (info.Channels > 1 && (info.HasAlpha || info.ChannelKind != AxisOrder.GuessKind(info)))
            Field(MetaImageHeader.Meaning, info.ChannelKind + (info.HasAlpha ? " Alpha" : ""));
        Field("DimSize", Numbers(new Xyz(info.Width, info.Height, info.Depth), info.TimePoints));
        Field("ElementNumberOfChannels", info.Channels > 1 ? HeaderText.Format(info.Channels) : null);
        Field("ElementType", TypeName(info.SampleType));
        Field(MetaImageHeader.DataFile, dataFile ?? "LOCAL");
        return text.ToString();

        string Numbers(Xyz space, double time) => HeaderText.Format(((ReadOnlySpan<double>)[space.X, space.Y, space.Z, time])[..rank]);

        // MetaIO takes the next line for the value of a field that has none.
        void Field(string key, string? value)
        {
            if (value is not null && !string.IsNullOrWhiteSpace(value = HeaderText.OneLine(value)))
                text.Append(HeaderText.OneLine(key)).Append(" = ").Append(value).Append('\n');
        }
    }

    /// <summary>Whether a field of the input is still true, and is not one of those that are written anew.</summary>
    private static bool Holds(string key, MetaImageMetadata kept, ImageInfo info, int rank) =>
        HeaderText.OneLine(key).Trim().ToLowerInvariant() switch
        {
            "objecttype" or "ndims" or "binarydata" or "binarydatabyteordermsb" or "elementbyteordermsb" or "compresseddata"
                or "compresseddatasize" or "transformmatrix" or "rotation" or "orientation" or "offset" or "position" or "origin"
                or "elementspacing" or "distanceunits" or "anisochannels" or "dimsize" or "elementnumberofchannels" or "elementtype"
                or "elementdatafile" or "headersize" or "elementmin" or "elementmax" or "" => false,
            "anatomicalorientation" => info.Geometry.Directions is null && rank == kept.Rank,
            "centerofrotation" or "sequenceid" => rank == kept.Rank,
            "elementsize" => rank == kept.Rank && info.Geometry.Spacing == kept.Original.Geometry.Spacing,
            "elementnbits" or "elementtointensityfunctionslope" or "elementtointensityfunctionoffset" => kept.HasValuesOf(info),
            _ => true,
        };

    /// <summary>For each axis, the side of the body that it starts from; null if two axes are nearest to the same one.</summary>
    private static string? Orientation(AxisDirections directions)
    {
        int[] sides = Array.ConvertAll(directions.ToArray(), direction =>
        {
            double[] v = direction.ToArray();
            int nearest = Enumerable.Range(0, 3).MaxBy(i => Math.Abs(v[i]));
            return v[nearest] > 0 ? nearest : nearest + 3;
        });
        return sides.DistinctBy(side => side % 3).Count() == 3 ? string.Concat(sides.Select(side => "RAILPS"[side])) : null;
    }
}
