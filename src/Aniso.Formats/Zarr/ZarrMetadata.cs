using System.Text.Json;
using Aniso.Formats.Headers;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Zarr;

/// <summary>The attributes of a store, and the image that they were true of.</summary>
/// <param name="image">Where the attributes are.</param>
/// <param name="original">The image as it was read.</param>
/// <param name="axes">The axes as they were stored.</param>
internal sealed class ZarrMetadata(ZarrImage image, ImageInfo original, string axes) : FormatMetadata, IHasExtras
{
    private readonly bool hasLabelImages = image.Group is { } group && ZarrNode.Exists(group.Store, Path.Join(group.Folder, "labels"));

    public override string Format => "Zarr";

    public string? Name => image.Multiscale.Get("name").Text();

    /// <summary>Whether the store's own attributes for the channels are still true.</summary>
    public bool HasChannelsOf(ImageInfo info) => HasSameSize(info)
        && (info.SampleType, info.ChannelKind) == (original.SampleType, original.ChannelKind) && info.HasLabelsOf(original);

    public IEnumerable<string> ListLost(bool sameFormat)
    {
        if (image.Multiscale.Get("datasets").Items().Length > 1)
            yield return "other pyramid levels";
        if (hasLabelImages)
            yield return "labels";
    }

    public void WriteImageAttributes(Utf8JsonWriter json, ImageInfo info) =>
        Write(json, info, image.Attributes.Members().Concat(image.Attributes.Get("ome").Members().Where(member => member.Name == "omero")));

    public void WriteLevelAttributes(Utf8JsonWriter json, ImageInfo info) =>
        Write(json, info, image.Group is null ? [] : image.Array.Attributes.Members());

    private void Write(Utf8JsonWriter json, ImageInfo info, IEnumerable<JsonProperty> attributes)
    {
        foreach (JsonProperty attribute in attributes.DistinctBy(attribute => attribute.Name))
        {
            if (StillHolds(attribute.Name, info))
                attribute.WriteTo(json);
        }
    }

    private bool StillHolds(string name, ImageInfo info) => name.ToLowerInvariant() switch
    {
        // These attributes are written anew, or describe parts of the store that are not written.
        "multiscales" or "ome" or AnisoAttribute.Name or "_array_dimensions" or "_creator" or "_zarrs" or "_nczarr_attr" or
        "labels" or "image-label" or "plate" or "well" or "bioformats2raw.layout" or "coordinates" or "chunks" => false,

        // These are statistics, which any filter changes.
        "min" or "max" or "mean" or "std" or "minimum" or "maximum" or "actual_range" or "histogram" or "checksum" => false,

        // Names, colours and display ranges of channels, and what the numbers stand for.
        "omero" or "channels" or "channel_names" or "dtype" or "scale_factor" or "add_offset" or "_fillvalue" or "missing_value" or
        "valid_range" or "valid_min" or "valid_max" => HasChannelsOf(info),

        // Other conventions for the geometry, which list a value for each stored axis.
        "resolution" or "pixelresolution" or "voxel_size" or "pixel_size" or "spacing" or "scale" or "offset" or "origin" or "translate" or
        "translation" or "transform" or "affine" or "direction" or "axes" or "axis_names" or "dimensions" or "shape" or "unit" or "units" =>
            HasSameSize(info) && info.Geometry == original.Geometry && OmeAttributes.AxesOf(info) == axes,
        _ => true,
    };

    private bool HasSameSize(ImageInfo info) => info.Axes == original.Axes && info.GetShape().SequenceEqual(original.GetShape());
}
