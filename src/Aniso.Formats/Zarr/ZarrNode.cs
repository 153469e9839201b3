using System.Text.Json;
using Aniso.Formats.Headers;

namespace Aniso.Formats.Zarr;

/// <summary>A folder of a store: an array or a group.</summary>
/// <param name="Store">What holds its files.</param>
/// <param name="Folder">Where it is.</param>
/// <param name="Version">The Zarr format, 2 or 3.</param>
/// <param name="Array">The array's metadata; undefined for a group.</param>
/// <param name="Attributes">The user's attributes.</param>
internal sealed record ZarrNode(Store Store, string Folder, int Version, JsonElement Array, JsonElement Attributes)
{
    public bool IsArray => !Array.IsAbsent();

    /// <summary>The first OME multiscale image of a group. Version 0.5 moved it under "ome".</summary>
    public JsonElement Multiscale => Attributes.Get("ome").Or(Attributes).Get("multiscales").Items().FirstOrDefault();

    public static bool Exists(string folder) => Exists(Store.OnDisk, folder);

    public static bool Exists(Store store, string folder) =>
        store.HasFile(Path.Join(folder, "zarr.json")) || store.HasFile(Path.Join(folder, ".zarray")) ||
        store.HasFile(Path.Join(folder, ".zgroup")) || store.HasFile(Path.Join(folder, ".zattrs"));

    public static ZarrNode Load(Store store, string folder)
    {
        JsonElement node = Json.Load(store, Path.Join(folder, "zarr.json"));
        if (node.IsAbsent())
        {
            JsonElement array = Json.Load(store, Path.Join(folder, ".zarray"));
            CheckVersion(array.Or(Json.Load(store, Path.Join(folder, ".zgroup"))), 2);
            return new(store, folder, 2, array, Json.Load(store, Path.Join(folder, ".zattrs")));
        }

        CheckVersion(node, 3);
        return node.Get("node_type").Text() switch
        {
            "array" => new(store, folder, 3, node, node.Get("attributes")),
            "group" => new(store, folder, 3, default, node.Get("attributes")),
            _ => throw Json.Invalid("node_type", node.Get("node_type"), "array or group"),
        };
    }

    /// <summary>The array that this group's metadata names, which must lie inside the group.</summary>
    public ZarrNode LoadArray(string relative)
    {
        string folder = Folder, inside = Path.GetFullPath(Folder) + Path.DirectorySeparatorChar;
        foreach (string part in relative.Split('/').Where(part => part is not ("" or ".")))
        {
            if (part == ".." || relative[0] == '/' || part.AsSpan().ContainsAny('\\', ':', '\0'))
                throw Outside(relative);
            folder = Path.Join(folder, part);
            if (!Store.HasFolder(folder))
                throw Missing(relative);
            if (Store.ResolveLink(folder) is { } target && !target.StartsWith(inside, StringComparison.Ordinal))
                throw Outside(relative);
        }

        return Load(Store, folder) is { IsArray: true } node ? node : throw Missing(relative);
    }

    private static InvalidDataException Outside(string relative) =>
        new($"The metadata places the image at {HeaderText.Quote(relative)}, outside the store. If you trust it, open that array.");

    private static InvalidDataException Missing(string relative) =>
        new($"The array {HeaderText.Quote(relative)} that the metadata names is missing. Copy the store again, with its hidden files.");

    private static void CheckVersion(JsonElement metadata, int version)
    {
        if (!metadata.IsAbsent() && metadata.Get("zarr_format").Number() != version)
            throw Json.Invalid("zarr_format", metadata.Get("zarr_format"), $"{version}");
    }
}
