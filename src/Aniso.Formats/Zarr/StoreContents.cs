using Aniso.Formats.Headers;
using Aniso.Formats.Output;

namespace Aniso.Formats.Zarr;

/// <summary>Which files of a store belong to an image, for those who are about to write there.</summary>
internal static class StoreContents
{
    private static readonly string[] MetadataNames = ["zarr.json", ".zarray", ".zgroup", ".zattrs", ".zmetadata"];

    /// <summary>The metadata of the groups above an array or group, which may hold its axes and spacing.</summary>
    public static IEnumerable<string> ListParentMetadata(string folder) => RealPath.GetParents(Path.GetFullPath(folder))
        .TakeWhile(ZarrNode.Exists).SelectMany(parent => MetadataNames.Select(name => Path.Join(parent, name))).Where(File.Exists);

    /// <summary>Whether a new file would be taken for metadata or for a chunk.</summary>
    public static bool IsStoreName(string path) => MetadataNames.Contains(Path.GetFileName(path)) || IsChunkName(Path.GetFileName(path));

    public static bool HasChunks(ZarrArray array) =>
        array.Store.ListFiles(array.Folder, array.Shape.Length).Any(file => IsChunkName(Path.GetFileName(file)));

    /// <summary>Something in a folder that is not part of one image and its levels, quoted; null if there is nothing.</summary>
    public static string? FindStranger(string folder)
    {
        HashSet<string> levels = [.. FindLevels(folder).Select(level => Path.GetFullPath(level))];
        HashSet<string> nodes = [folder, .. levels, .. levels.SelectMany(RealPath.GetParents)];
        foreach ((string path, bool isFolder, _) in FileTree.Walk(folder))
        {
            // The Finder leaves a .DS_Store wherever it has been.
            string name = Path.GetFileName(path);
            bool belongs = (isFolder ? nodes.Contains(path) : name == ".DS_Store")
                || (MetadataNames.Contains(name) && nodes.Contains(Path.GetDirectoryName(path)!))
                || (IsChunkName(name) && RealPath.GetParents(path).Any(levels.Contains));
            if (!belongs)
                return HeaderText.Quote(Path.GetRelativePath(folder, path));
        }

        return null;
    }

    // Version 2 has keys such as 0.1.2 or 0/1/2, and version 3 puts a c before them.
    private static bool IsChunkName(string name) => name.Split('.').All(part => part == "c" || (part != "" && part.All(char.IsAsciiDigit)));

    private static string[] FindLevels(string folder)
    {
        try
        {
            var image = ZarrImage.Find(folder, series: null);
            return image.Group is not { } group || image.Array.Folder == folder
                ? [image.Array.Folder]
                : [.. image.Multiscale.Get("datasets").Items().Select(level => group.LoadArray(level.Get("path").Text() ?? "").Folder)];
        }
        catch (Exception error) when (error is InvalidDataException or AnisoException or OptionException)
        {
            // There is no image, or there are several, or the metadata is damaged.
            return [];
        }
    }
}
