using System.Text.Json;
using Aniso.Formats.Headers;
using Aniso.Formats.Space;

namespace Aniso.Formats.Zarr;

/// <summary>The voxel size of a plain array, in the attributes that programs for volume electron microscopy write.</summary>
internal static class VoxelAttributes
{
    public static Geometry Read(JsonElement attributes, string axes, Action<string> warn)
    {
        // N5's attribute lists x first. The others follow the array's axes, with or without those that are not spatial.
        JsonElement n5 = attributes.Get("pixelResolution"), microns = attributes.Get("element_size_um");
        string spatial = string.Concat(axes.Where("zyx".Contains));
        if ((Along(attributes.Get("voxel_size").Or(attributes.Get("resolution")).Or(microns))
            ?? Spread(n5.Get("dimensions"), string.Concat(spatial.Reverse()))) is not { X: > 0, Y: > 0 } size || size.Z < 0)
            return Geometry.Unknown;

        JsonElement units = attributes.Get("units").Or(attributes.Get("unit")).Or(n5.Get("unit"));
        string? unit = Units.Normalise(HeaderText.OneLine(units.Items().LastOrDefault().Or(units).Text() ?? ""));

        // xarray's "units" are those of the values.
        if (!Units.IsLength(unit))
            unit = microns.IsAbsent() ? null : "um";
        if (unit is null)
            warn("The attributes give the voxel size without a unit. It is taken to be in nm, as is usual in electron microscopy.");
        return new Geometry
        {
            Spacing = size.Z > 0 ? size : size with { Z = 1 },
            Origin = Along(attributes.Get("offset")),
            Unit = unit ?? "nm",
        };

        Xyz? Along(JsonElement list) => Spread(list, spatial) ?? Spread(list, axes);
    }

    private static Xyz? Spread(JsonElement list, string axes) => list.Numbers(axes.Length) is { } numbers
        ? Placement.ToXyz([.. "xyz".Select(axis => axes.Contains(axis) ? numbers[axes.IndexOf(axis)] : 0)])
        : null;
}
