using System.Text.Json;
using Aniso.Formats.Messages;

namespace Aniso.Formats.Zarr;

/// <summary>The array of a store that is read, and what OME-Zarr says about it.</summary>
/// <param name="Array">The array.</param>
/// <param name="Group">The multiscale image that it is a level of, if any.</param>
/// <param name="Dataset">The group's entry for this level.</param>
internal sealed record ZarrImage(ZarrNode Array, ZarrNode? Group = null, JsonElement Dataset = default)
{
    // Deep enough for a plate: row, column, field.
    private const int MaxDepth = 6;

    /// <summary>Whether the image was found inside a group, where there may be a choice.</summary>
    public bool WasChosen { get; private init; }

    public JsonElement Multiscale => Group?.Multiscale ?? default;

    public JsonElement Attributes => (Group ?? Array).Attributes;

    public static ZarrImage Find(string path, string? series, ZipStore? zip = null)
    {
        var root = ZarrNode.Load(zip ?? Store.OnDisk, zip?.Root ?? path);
        if (root.IsArray)
            return AsLevel(root) ?? new(root);
        if (!root.Multiscale.IsAbsent())
            return Of(root);

        List<ZarrNode> found = [];
        Collect(root, MaxDepth, found);
        if (found.Count == 0)
            throw new InvalidDataException("This Zarr group holds no array. Copy the store again, with its hidden files.");
        string[] names = [.. found.Select(node => Path.GetRelativePath(root.Folder, node.Folder).Replace('\\', '/'))];

        // The images of a converted microscope file are called 0, 1 and so on, so a number always means a place in the list.
        int index = SeriesList.Pick(path, "images", names, series, names);
        return Of(found[index]) with { WasChosen = true };
    }

    private static ZarrImage Of(ZarrNode node)
    {
        if (node.IsArray)
            return new(node);

        // Levels are listed from the finest to the coarsest.
        JsonElement dataset = node.Multiscale.Get("datasets").Items().FirstOrDefault();
        string relative = dataset.Get("path").Text() ?? throw Json.Invalid("the first dataset's path", dataset.Get("path"), "a name");
        return new(node.LoadArray(relative), node, dataset);
    }

    /// <summary>One level of a pyramid, opened by its own folder, has its axes and spacing in the folder above.</summary>
    private static ZarrImage? AsLevel(ZarrNode array)
    {
        string folder = Path.GetFullPath(array.Folder);
        if (Path.GetDirectoryName(folder) is not { } parent || !ZarrNode.Exists(array.Store, parent))
            return null;
        var group = ZarrNode.Load(array.Store, parent);
        JsonElement dataset = group.Multiscale.Get("datasets").Items()
            .FirstOrDefault(level => level.Get("path").Text() == Path.GetFileName(folder));
        return dataset.IsAbsent() ? null : new(array, group, dataset);
    }

    private static void Collect(ZarrNode group, int depth, List<ZarrNode> found)
    {
        IEnumerable<string> children = group.Store.ListFolders(group.Folder, withLinks: false);
        foreach (string child in children.OrderBy(name => name.Length).ThenBy(name => name, StringComparer.Ordinal))
        {
            if (!ZarrNode.Exists(group.Store, child))
                continue;
            var node = ZarrNode.Load(group.Store, child);
            if (node.IsArray ? node.Array.Get("shape").Items().Length >= 2 : !node.Multiscale.IsAbsent())
                found.Add(node);
            else if (!node.IsArray && depth > 1)
                Collect(node, depth - 1, found);
        }
    }
}
