using System.Text.Json;
using Aniso.Formats.Headers;
using Aniso.Formats.Space;

namespace Aniso.Formats.Zarr;

/// <summary>An attribute of our own for what OME-Zarr 0.4 cannot say, so that it survives the way through a store.</summary>
internal static class AnisoAttribute
{
    public const string Name = "aniso";

    public static void Write(Utf8JsonWriter json, ImageInfo info)
    {
        Geometry geometry = info.Geometry;
        json.WriteStartObject(Name);
        json.WriteString("channel_kind", info.ChannelKind.ToString());
        json.WriteBoolean("alpha", info.HasAlpha);

        // OME-Zarr demands a scale even where none is known.
        json.WriteBoolean("spacing_known", geometry.Spacing is not null);
        if (geometry.LacksSliceSpacing)
            json.WriteBoolean("slice_spacing_known", false);
        if (info.ValueUnit is { } unit)
            json.WriteString("value_unit", Labels.CleanName(unit));
        if (info.Gradients is { } gradients)
        {
            json.WriteNumbers("b_values", [.. gradients.Select(gradient => gradient.BValue)]);
            json.WriteNumbers("gradients_lps", [.. gradients.SelectMany(gradient => gradient.Direction.ToArray())]);
        }

        if (geometry.Directions is (Xyz x, Xyz y, Xyz z))
            json.WriteNumbers("directions_lps", x.X, x.Y, x.Z, y.X, y.Y, y.Z, z.X, z.Y, z.Z);
        if (info.Depth == 1)
            json.WriteNumbers("slice_spacing_and_position", geometry.Spacing?.Z ?? 1, geometry.Origin?.Z ?? 0);
        json.WriteEndObject();
    }

    /// <summary>Adds what still fits the image: another program may have changed the array and kept the attribute.</summary>
    public static ImageInfo Apply(JsonElement attribute, ImageInfo info)
    {
        if (attribute.IsAbsent())
            return info;
        Geometry geometry = info.Geometry;
        if (attribute.Get("spacing_known").ValueKind == JsonValueKind.False && geometry.Spacing == new Xyz(1, 1, 1))
            geometry = geometry with { Spacing = null };
        if (attribute.Get("directions_lps").Numbers(9) is { } d && d.Chunk(3).All(v => Math.Abs(v.Sum(e => e * e) - 1) < 1e-2))
            geometry = geometry with { Directions = new(new(d[0], d[1], d[2]), new(d[3], d[4], d[5]), new(d[6], d[7], d[8])) };
        if (info.Depth == 1 && attribute.Get("slice_spacing_and_position").Numbers(2) is [> 0 and double step, double position])
        {
            geometry = geometry with
            {
                Spacing = geometry.Spacing is { } spacing ? spacing with { Z = step } : null,
                Origin = geometry.Origin is { } origin ? origin with { Z = position } : null,
            };
        }

        if (attribute.Get("slice_spacing_known").ValueKind == JsonValueKind.False
            && geometry.WithoutSliceSpacing().Spacing == geometry.Spacing)
            geometry = geometry.WithoutSliceSpacing();
        int volumes = attribute.Get("b_values").Items().Length;
        if (attribute.Get("b_values").Numbers(volumes) is [_, ..] b && attribute.Get("gradients_lps").Numbers(3 * volumes) is { } g)
            info = info with { Gradients = [.. b.Zip(g.Chunk(3), (value, v) => new DiffusionGradient(value, Placement.ToXyz(v)))] };

        bool alpha = attribute.Get("alpha").ValueKind == JsonValueKind.True && info.Channels > 1;
        ChannelKind kind = (attribute.Get("channel_kind").Text(), info.Channels - (alpha ? 1 : 0)) switch
        {
            (nameof(ChannelKind.Rgb), 3) => ChannelKind.Rgb,
            (nameof(ChannelKind.Vector), _) => ChannelKind.Vector,
            (nameof(ChannelKind.SymmetricTensor), 3 or 6) => ChannelKind.SymmetricTensor,
            _ => ChannelKind.Intensity,
        };
        return info with { Geometry = geometry, HasAlpha = alpha, ChannelKind = kind, ValueUnit = attribute.Get("value_unit").Text() };
    }
}
